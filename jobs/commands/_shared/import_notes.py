"""What `moo import` says of the points it dropped, and of earlier imports of the same files."""

import shlex
from argparse import Namespace
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

import pandas as pd

from moo.analysis.readers.point_files import PointSet
from moo.analysis.samples import IMPORTED

from ..._support.console import count
from ..._support.hashing import digest
from ...storage.records import Finished
from .external_runs import Task, run_ids

_ADVICE = "To compare without them, import into a new folder or under another --algorithm"


def import_notes(
    sets: Sequence[PointSet],
    tasks: Sequence[Task],
    added: Sequence[Finished],
    stored: pd.DataFrame,
    arguments: Namespace,
) -> Iterator[str]:
    """`stored` has the folder's runs as they were before those `added`."""
    configs = [task.config(arguments.algorithm, arguments.evaluations) for task in tasks]
    ids = [list(run_ids(digest(config.encode()), sets)) for config in configs]
    solutions = [points.least_violating() for points in sets]
    sizes = {record.row["run_id"]: len(record.F) for record in added}
    kept = [
        sizes.get(run_id) or len(points.nondominated(tasks[0].problem.signs).F)
        for run_id, points in zip(ids[0], solutions, strict=True)
    ]
    read, least = (sum(len(points.F) for points in some) for some in (sets, solutions))
    for kind, dropped in {"infeasible": read - least, "dominated": least - sum(kept)}.items():
        if dropped:
            yield f"{kind} points are dropped: {dropped:,} of {read:,}"
    sizes = {run_id: size for some in ids for run_id, size in zip(some, kept, strict=True)}
    earlier = stored[
        (stored["experiment"] == IMPORTED)
        & (stored["algorithm"] == arguments.algorithm)
        & stored["problem"].isin([task.name for task in tasks])
    ]
    yield from _of_earlier_imports(earlier, sizes, arguments.files)


def _of_earlier_imports(
    earlier: pd.DataFrame, sizes: dict[str, int], files: Sequence[Path]
) -> Iterator[str]:
    is_known = earlier["run_id"].isin(list(sizes))
    known = earlier.loc[is_known, ["run_id", "n_solutions"]].to_numpy()
    if unfiltered := sum(size > sizes[run_id] for run_id, size in known):
        yield (
            f"an earlier version stored {count(unfiltered, 'run')} of these with dominated points, "
            f"and stored runs stay as they are. {_ADVICE}"
        )
    paths = {path.resolve() for path in files}
    commands = earlier.loc[~is_known, "command"].value_counts()
    if stale := sum(runs for command, runs in commands.items() if paths & _paths_in(str(command))):
        yield (
            f"the folder also has {count(stale, 'run')} from an earlier import of these files. If "
            f"the files were only read otherwise then, the same runs now count twice. {_ADVICE}"
        )


def _paths_in(command: str) -> set[Path]:
    with suppress(ValueError, OSError):
        return {Path(word).resolve() for word in shlex.split(command)}
    return set()
