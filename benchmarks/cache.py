"""What the cache costs an evaluation, and how that grows. The peer is the same run without it.

python benchmarks/cache.py [--evaluations 100000] [--rounds 3] [--ways serial] [--algorithms nsga2]
"""

import argparse
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from statistics import median
from typing import NamedTuple

import duckdb
from commands import Usage, moo, usage_of
from measure import report

WAYS = ("minimize", "serial", "ray")
# One evaluates a population at a time, and the other a single point.
ALGORITHMS = ("nsga2", "eps_moea")
POPULATION = 100
GROWTH = 10


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def run(way: str, algorithm: str, evaluations: int, out: Path, *, cache: bool) -> Usage:
    """In a new process, which must therefore read what the folder holds."""
    if way == "minimize":
        arguments = f"{algorithm!r}, {evaluations=}, cache={str(out) if cache else None!r}"
        return usage_of(sys.executable, "-c", f"import moo; moo.minimize('dtlz2', {arguments})")
    words = f"algorithm={algorithm} problem=dtlz2 seed=0 {evaluations=} sample_every=0"
    words += f" backend={way} tracking=none cache={str(cache).lower()}"
    return moo("run", *words.split(), f"out={out}")


def real_calls(out: Path) -> int:
    rows = duckdb.read_parquet(f"{out}/evaluations/*.parquet")
    return rows.filter("called").count("*").fetchall()[0][0]


def costs(way: str, algorithm: str, evaluations: int) -> dict[str, Cost]:
    """What the cache adds to a run that fills it, to one that only opens it, and to a replay."""
    budgets = {"writing": evaluations, "opening": POPULATION, "replay": evaluations - 1}
    found = {}
    with tempfile.TemporaryDirectory() as scratch:
        cached, plain = Path(scratch, "cached"), Path(scratch, "plain")
        for stage, budget in budgets.items():
            peer = run(way, algorithm, budget, plain, cache=False)
            ours = run(way, algorithm, budget, cached, cache=True)
            found[stage] = Cost(
                ours.wall_seconds - peer.wall_seconds, ours.megabytes - peer.megabytes
            )
            print(
                f"       {stage} {evaluations:,}: {ours.wall_seconds:.1f} s and "
                f"{ours.megabytes:.0f} MB, {ours.wall_seconds / peer.wall_seconds:.1f} and "
                f"{ours.megabytes / peer.megabytes:.1f} times those without the cache",
                flush=True,
            )
        if not 0 < real_calls(cached) <= evaluations + POPULATION:
            raise RuntimeError(f"{real_calls(cached)} real calls: the run was not replayed")
    return found


def medians(rounds: Sequence[dict[str, Cost]]) -> dict[str, Cost]:
    return {
        stage: Cost(*map(median, zip(*(each[stage] for each in rounds), strict=True)))
        for stage in rounds[0]
    }


def measure(way: str, algorithm: str, evaluations: int, rounds: int) -> list[bool]:
    print(f"{way}, {algorithm}", flush=True)
    with tempfile.TemporaryDirectory() as scratch:  # to compile
        run(way, algorithm, 2 * POPULATION, Path(scratch), cache=True)
    sizes = evaluations, GROWTH * evaluations
    pairs = [[costs(way, algorithm, size) for size in sizes] for _ in range(rounds)]
    few, many = map(medians, zip(*pairs, strict=True))
    met = []
    for stage, cost in many.items():
        each = 1000 * cost.seconds / (GROWTH * evaluations)
        met.append(report(f"{stage}, ms for an evaluation", each, at_most=1))
        # A smaller difference between two commands is noise, and no base for a ratio.
        for what, part, least in (("time", 0, 1.0), ("memory", 1, 10.0)):
            growth = cost[part] / max(few[stage][part], least)
            met.append(report(f"{stage}, growth of its {what}", growth, at_most=GROWTH))
    return met


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--evaluations", type=int, default=100_000, help="of the smaller run")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--ways", nargs="+", choices=WAYS, default=WAYS)
    parser.add_argument("--algorithms", nargs="+", default=ALGORITHMS)
    arguments = parser.parse_args()
    met = [
        each
        for way in arguments.ways
        for algorithm in arguments.algorithms
        for each in measure(way, algorithm, arguments.evaluations, arguments.rounds)
    ]
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())
