"""Whether a sweep stays as quick and as small when it is long. It takes about a quarter of an hour.

python benchmarks/long_sweeps.py [growth | batches]
"""

import shutil
import statistics
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import pandas as pd
from commands import moo
from measure import report
from scale import SHORT

from moo.jobs.execution.worker import Job, Terms, run_batch
from moo.jobs.planning.plan import make_plan
from moo.jobs.storage.folder import Folder
from moo.jobs.storage.records import Finished

BATCHES = 10_000
ROUNDS = 9


def growth(scratch: Path) -> list[bool]:
    moo(*SHORT, f"out={scratch / 'warm'}")
    few, many = (
        moo(*SHORT, f"seed=range({runs})", f"out={scratch / str(runs)}")
        for runs in (20_000, 200_000)
    )
    print(f"20,000 runs: {few}\n200,000 runs: {many}")
    return [
        report("time, 200,000 ÷ 20,000 runs", many.wall_seconds / few.wall_seconds, at_most=11),
        report("driver memory, 200,000 ÷ 20,000", many.megabytes / few.megabytes, at_most=1.5),
    ]


def batches(scratch: Path) -> list[bool]:
    written, compact = scratch / "written", scratch / "compact"
    specs = make_plan([*SHORT[1:], "algorithm=nsga2,spea2"]).specs
    with Folder(written).writing() as writer:
        for number in range(BATCHES):
            job = Job(specs[number % 2], number // 2)
            [(outcome, _)] = run_batch([job], Terms(None, None, 1, False))
            assert isinstance(outcome, Finished)
            writer.append([outcome])
    moo("compact", shutil.copytree(written, compact))
    for folder in (written, compact):
        sizes = [path.stat().st_size for path in folder.glob("*/*.parquet")]
        print(f"{folder.name}: {len(sizes)} files, {sum(sizes) / 1e6:.1f} MB")
    readers = {
        "moo status": partial(moo, "status"),
        "moo compare": partial(moo, "compare"),
        "pandas.read_parquet of runs": lambda folder: pd.read_parquet(folder / "runs"),
        "pandas.read_parquet of fronts": lambda folder: pd.read_parquet(folder / "fronts"),
    }
    met = []
    for name, read in readers.items():
        seconds: dict[Path, list[float]] = {written: [], compact: []}
        for folder in [written, compact] * ROUNDS:
            began = time.perf_counter()
            read(folder)
            seconds[folder].append(time.perf_counter() - began)
        ours, best = map(statistics.median, seconds.values())
        met.append(
            report(f"{name}, {ours:.3f} s ÷ {best:.3f} s when compact", ours / best, at_most=2)
        )
    return met


def main() -> int:
    parts = {"growth": growth, "batches": batches}
    with tempfile.TemporaryDirectory() as scratch:
        met = [each for name in sys.argv[1:] or parts for each in parts[name](Path(scratch))]
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())
