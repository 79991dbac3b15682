"""The whole of `moo run experiment=pisa_dtlz`, against pygmo doing its NSGA-II runs alone.

python benchmarks/sweep.py OUT [--peer-seeds N]

OUT must be new, and keeps the results. With fewer than 30 peer seeds, pygmo's time is scaled up.
"""

import argparse
import json
import os
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import pandas as pd
from commands import moo
from measure import report
from peers import pygmo_nsga2

from moo.jobs.planning.plan import make_plan

SEEDS = 30


def pygmo_seconds(seeds: int) -> float:
    """The wall time of pygmo's runs on all cores, longest first."""
    specs = make_plan(["experiment=pisa_dtlz", "algorithm=nsga2"]).specs
    runs = []
    for spec in sorted(specs, key=lambda spec: -spec.cost):
        config = json.loads(spec.config)
        size = spec.n_obj, config["algorithm"]["population"], config["generations"]
        runs += [(int(spec.problem[-1]), *size, seed) for seed in range(seeds)]
    began = time.perf_counter()
    with ProcessPoolExecutor() as pool:
        list(pool.map(pygmo_nsga2, *zip(*runs, strict=True)))
    return (time.perf_counter() - began) * SEEDS / seeds


def main() -> int:
    parser = argparse.ArgumentParser()
    parser.add_argument("out", type=Path)
    parser.add_argument("--peer-seeds", type=int, default=SEEDS)
    arguments = parser.parse_args()
    if arguments.out.exists():
        parser.error(f"{arguments.out} exists, so its runs would be skipped")
    ours = moo("run", "experiment=pisa_dtlz", f"out={arguments.out}")
    runs, cores = pd.read_parquet(arguments.out / "runs"), os.cpu_count() or 1
    print(
        f"{len(runs)} runs in {ours.wall_seconds:.0f} s on {cores} cores. CPU seconds: "
        f"{runs['cpu_seconds'].sum():.0f} in the search, {ours.cpu_seconds:.0f} in the driver"
    )
    theirs = pygmo_seconds(arguments.peer_seeds)
    print(f"pygmo's 360 runs: {theirs:.0f} s, from {arguments.peer_seeds} seeds of each cell")
    return int(not report("our sweep ÷ pygmo's", ours.wall_seconds / theirs, at_most=1 / 3))


if __name__ == "__main__":
    sys.exit(main())
