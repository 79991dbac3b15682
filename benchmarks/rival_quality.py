"""Whether one of our baselines is worse in IGD⁺ than the same algorithm in pymoo or Platypus.

python benchmarks/rival_quality.py [VARIANT ...] [--keep FILE] [--first-seed N]
"""

import argparse
import json
import sys
from collections.abc import Iterator
from pathlib import Path

from measure import report

# isort: split
import moocore
import numpy as np
from rivals import INSTANCES, VARIANTS, Task, ours, with_platypus, with_pymoo
from scipy.stats import mannwhitneyu
from statsmodels.stats.multitest import multipletests

from moo._support.arrays import Floats

SEEDS = 20
# The population for 3 and 8 objectives, and the generations. Slow peers get smaller runs.
USUAL, SMALL, SMALLEST = ({3: 91, 8: 156}, 100), ({3: 55, 8: 44}, 100), ({3: 20, 8: 20}, 100)
SIZES = {"ibea": SMALLEST} | dict.fromkeys(("moead", "smsemoa", "agemoea2"), SMALL)


def tasks(variants: list[str]) -> Iterator[Task]:
    for variant in variants:
        populations, generations = SIZES.get(VARIANTS[variant][0], USUAL)
        for problem, n_obj in INSTANCES:
            if variant != "smsemoa" or n_obj == 3:
                yield Task(variant, problem, n_obj, populations[n_obj], generations)


def igd_plus(F: Floats, task: Task) -> float:
    """From the preferred region, for an algorithm that aims at one."""
    built = task.built
    region = task.algorithm.needs_preference and built.preference.beams(built.signs)
    return moocore.igd_plus(
        F, built.front.region(region).sample if region else built.front.reference
    )


def peers_values(task: Task, seeds: range, kept: Path | None) -> list[float]:
    lines = kept.read_text().splitlines() if kept and kept.exists() else []
    for earlier, values in map(json.loads, lines):
        if earlier == [*task, seeds.start]:
            return values
    peer = with_platypus if task.variant.startswith(("ibea", "moead de")) else with_pymoo
    values = [igd_plus(peer(task, seed), task) for seed in seeds]
    if kept:
        with kept.open("a") as file:
            print(json.dumps([[*task, seeds.start], values]), file=file)
    return values


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("variants", nargs="*", metavar="VARIANT", help=", ".join(VARIANTS))
    parser.add_argument("--keep", type=Path, help="keeps the peers' values, which take long")
    parser.add_argument("--first-seed", type=int, default=0, help="to try a near miss afresh")
    arguments = parser.parse_args()
    seeds = range(arguments.first_seed, arguments.first_seed + SEEDS)
    chosen, chances = list(tasks(arguments.variants or list(VARIANTS))), []
    for task in chosen:
        theirs = peers_values(task, seeds, arguments.keep)
        mine = [igd_plus(ours(task, seed).F, task) for seed in seeds]
        chances.append(mannwhitneyu(mine, theirs, alternative="greater").pvalue)
        print(
            f"{task.variant} on {task.problem}, n_obj={task.n_obj}: median IGD⁺ "
            f"{np.median(mine):.4g} against {np.median(theirs):.4g}, ratio "
            f"{np.median(mine) / np.median(theirs):.3f}, p that ours is worse {chances[-1]:.2g}",
            flush=True,
        )
    worse = multipletests(chances, 0.05, "holm")[0]
    for task in (task for task, flagged in zip(chosen, worse, strict=True) if flagged):
        print(f"worse: {task.variant} on {task.problem}, n_obj={task.n_obj}")
    what = (
        f"of {len(chosen)} cases, worse by a one-sided rank-sum test at 5% with Holm's correction"
    )
    return int(not report(what, worse.sum(), at_most=0))


if __name__ == "__main__":
    sys.exit(main())
