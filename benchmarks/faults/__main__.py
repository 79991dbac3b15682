"""A fault campaign: seeded random kills, after which all must equal an undisturbed sweep.

python benchmarks/faults [--kills 300] [--seed 0] [--keep DIR]

The seed decides the victims and the delays. What a process is doing at that instant varies.
"""

import argparse
import os
import random
import sys
import tempfile
from collections import Counter
from pathlib import Path

sys.path.append(str(Path(__file__).parents[1]))

from commands import moo
from measure import report
from outcomes import Outcome
from upkeep import strike_compaction, strike_merge
from victims import PROBLEM, strike_sweep

# Of all kills. The first four strike a sweep on a cluster of two nodes.
SHARES = {"driver": 5, "worker": 7, "node": 3, "mirror": 5, "moo merge": 5, "moo compact": 5}
RUNS_A_KILL = 15


def campaign(kills: int, rng: random.Random) -> bool:
    victims = rng.choices([*SHARES], [*SHARES.values()], k=kills)
    counts = Counter(victims)
    Path("slow.py").write_text(PROBLEM)
    words = ["run", "problem=slow.py:problem", "algorithm=nsga2,spea2", "population=4"]
    words += ["generations=3", f"seed=range({RUNS_A_KILL * kills // 2})", "cache=true"]
    words += ["checkpoint_every=2", "indicators=cpu_seconds"]
    moo(*words, "backend=serial", "out=calm")
    moo(*words, "backend=serial", "tracking=none", "part=2/3", "out=part")
    moo("sync", "calm")
    calm, in_sweep = Outcome(Path("calm")), [v for v in victims if not v.startswith("moo ")]

    struck = strike_sweep(words, Path("struck"), in_sweep, rng)
    moo("sync", "struck")
    differences = {"the sweep": calm.differences(Path("struck"), with_mlflow=True)}
    merged, differences["merging"] = strike_merge(
        ["part", "struck"], counts["moo merge"], calm, rng
    )
    compacted, differences["compacting"] = strike_compaction(counts["moo compact"], calm, rng)

    made = struck + merged + compacted
    for victim, times in sorted(made.items()):
        print(f"{times:4} × {victim}")
    print(f"{len(calm.tables['runs'])} runs, {len(calm.tables['evaluations'])} evaluations")
    met = report("kills", made.total(), at_least=kills)
    for stage, found in differences.items():
        met &= report(f"differences after {stage} {found or ''}", len(found), at_most=0)
    return met


def main() -> int:
    parser = argparse.ArgumentParser()
    parser.add_argument("--kills", type=int, default=300)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--keep", type=Path, help="a new folder in which to leave all files")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        if arguments.keep:
            arguments.keep.mkdir()
        os.chdir(arguments.keep or scratch)
        return int(not campaign(arguments.kills, random.Random(arguments.seed)))


if __name__ == "__main__":
    sys.exit(main())
