"""The whole of `moo run experiment=many_objective`, from start to exit.

python benchmarks/many_objective.py OUT

OUT must be new, and keeps the results. The target is for two cores.
"""

import argparse
import os
import sys
from pathlib import Path

import pandas as pd
from commands import moo
from measure import report


def main() -> int:
    parser = argparse.ArgumentParser()
    parser.add_argument("out", type=Path)
    out = parser.parse_args().out
    if out.exists():
        parser.error(f"{out} exists, so its runs would be skipped")
    usage = moo("run", "experiment=many_objective", f"out={out}")
    runs = pd.read_parquet(out / "runs")
    print(
        f"{len(runs)} runs of {runs['algorithm'].nunique()} algorithms, with at least "
        f"{runs['evaluations'].min()} evaluations each, on {os.cpu_count()} cores. CPU seconds: "
        f"{runs['cpu_seconds'].sum():.0f} in the search, {usage.cpu_seconds:.0f} in the driver"
    )
    return int(not report("minutes for the preset", usage.wall_seconds / 60, at_most=30))


if __name__ == "__main__":
    sys.exit(main())
