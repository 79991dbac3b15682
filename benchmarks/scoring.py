"""How the time of `moo score` grows with the points, and its reading against pandas's.

`python benchmarks/scoring.py 2 3` takes only those numbers of objectives.
"""

import io
import sys
import tempfile
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

from measure import cpu_seconds, report

# isort: split
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv

from moo.analysis.readers.point_files import read_points
from moo.jobs.cli import BAD_INPUT, main

OBJECTIVES = (2, 3, 4, 5, 8)
FEW, MANY, TOO_MANY = 100_000, 1_000_000, 10_000_000
# Ten times the points take ten times as long if the cost is linear, and a hundred if quadratic.
MOST_GROWTH = 20


def write_sphere(path: Path, points: int, n_obj: int) -> Path:
    """No point dominates another, which is the hardest case."""
    F = np.abs(np.random.default_rng(0).normal(size=(n_obj, points)))
    F /= np.linalg.norm(F, axis=0)
    pyarrow.csv.write_csv(pa.table({f"f{j + 1}": f for j, f in enumerate(F)}), path)
    return path


def scoring_seconds(path: Path, status: int = 0) -> float:
    def score(_: int) -> None:
        with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()):
            assert main(["score", str(path), "--problem", "dtlz2"]) == status

    return cpu_seconds(score, 1, warm_up=False)


def measure(folder: Path, objectives: list[int]) -> list[bool]:
    path, met = folder / "points.csv", []
    for n_obj in objectives:
        scoring_seconds(write_sphere(path, 100, n_obj))  # imports and compiling
        few, many = (scoring_seconds(write_sphere(path, n, n_obj)) for n in (FEW, MANY))
        what = f"{n_obj} objectives, {MANY:,} points ({many:.1f} s) against {FEW:,} ({few:.1f} s)"
        met.append(report(what, many / few, at_most=MOST_GROWTH))
    write_sphere(path, MANY, 3)
    ours = cpu_seconds(lambda _: read_points(path), 3)
    # We check every line for titles, comments and decimal marks, which pandas does not.
    theirs = cpu_seconds(lambda _: pd.read_csv(path), 3)
    print(f"       reading {MANY:,} points ({ours:.2f} s) against pandas: {ours / theirs:.3g}")
    refusal = scoring_seconds(write_sphere(path, TOO_MANY, 2), BAD_INPUT)
    what = f"refusing {TOO_MANY:,} points ({refusal:.2f} s) against reading {MANY:,}"
    return [*met, report(what, refusal / ours, at_most=1)]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(int(not all(measure(Path(scratch), [*map(int, sys.argv[1:] or OBJECTIVES)]))))
