"""Real-valued runs keep their ids, their bits and their speed, against another install.

python benchmarks/released_runs.py PEER [--rounds N]

PEER is the `moo` command of the install to compare with, such as one of commit 2f4263e. Both
must be on one build of Python, since builds differ in speed by more than the target allows.
"""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

import pandas as pd
from commands import MOO
from measure import report

SWEEPS = [
    ("algorithm=nsga2,lbs_nsga2,pisa,spotlight,nnia,innia,npca,spea2", "evaluations=25000"),
    ("algorithm=eps_moea,paes", "evaluations=5000"),
    ("algorithm=icmoa,sres,smes,saff,km", "evaluations=25000", "problem=g01,g06"),
]
SHARED = ("problem=zdt1,dtlz2", "seed=range(10)", "backend=serial", "tracking=none")


def runs_of(command: str) -> pd.DataFrame:
    """By run id: the algorithm, the CPU time of the search, and the bits of the solutions."""
    with tempfile.TemporaryDirectory() as folder:
        for words in SWEEPS:
            launch = [command, "run", *SHARED, *words, "sample_every=0", "out=."]
            subprocess.run(launch, cwd=folder, check=True, capture_output=True)
        runs, fronts = (pd.read_parquet(Path(folder, table)) for table in ("runs", "fronts"))
    bits = fronts["x"].map(bytes) + fronts["f"].map(bytes)
    return runs.set_index("run_id").assign(bits=bits.groupby(fronts["run_id"]).agg(b"".join))


def main() -> int:
    parser = argparse.ArgumentParser()
    parser.add_argument("peer", type=Path)
    parser.add_argument("--rounds", type=int, default=5)
    arguments = parser.parse_args()
    commands = MOO, str(arguments.peer.absolute())
    rounds = [[runs_of(command) for command in commands] for _ in range(arguments.rounds)]
    ours, theirs = rounds[0]
    same = ours["bits"].eq(theirs["bits"]).sum()
    met = report("runs with the peer's id and bits", same, at_least=len(theirs))
    # Each run's fastest round, which leaves out compiling and most of the noise.
    ours, theirs = (
        pd.concat(side).groupby(["algorithm", "run_id"])["cpu_seconds"].min().groupby(level=0).sum()
        for side in zip(*rounds, strict=True)
    )
    for algorithm, ratio in (ours / theirs).items():
        met &= report(f"{algorithm}, our CPU time ÷ the peer's", ratio, at_most=1.1)
    return int(not met)


if __name__ == "__main__":
    sys.exit(main())
