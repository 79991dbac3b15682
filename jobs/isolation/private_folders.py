"""Working folders for the processes that evaluate designs for a run."""

import os
import shutil
import tempfile
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import partial
from pathlib import Path

from moo.errors import remark

from . import replica
from .scratch import scratch_folder
from .shared_files import Turns
from .working_folder import Layout, WorkingFolder


def replica_for_fork(beside: Path) -> Path:
    """Its place, which is named after the fork's supervisor. An earlier fork's files move aside."""
    base = beside / f"core-{os.getppid()}"
    if base.exists() and replica.changes(base):
        replica.strip(base)
        base.rename(tempfile.mkdtemp(prefix=f"{base.name}-", dir=beside))
    return base


def replicas_of_forks(beside: Path) -> list[Path]:
    return sorted(beside.glob("core-*"))


@contextmanager
def for_forks() -> Iterator[Callable[[], Callable[[], AbstractContextManager[None]]]]:
    """For `moo.minimize`, which has no results folder for the files that evaluations leave."""
    layout, beside = Layout(Path.cwd()), Path(tempfile.mkdtemp(dir=scratch_folder()))
    try:
        yield partial(_settle, layout, beside)
    finally:
        if changed := list(filter(replica.changes, replicas_of_forks(beside))):
            kept = Path(tempfile.mkdtemp(prefix="moo-files-"))
            WorkingFolder(layout, beside / "own").tidy(kept / "process", changed)
            remark(
                "with several cores, each process works in a private copy of the current folder. "
                f"The files that they left there are now in {kept}"
            )
        shutil.rmtree(beside, ignore_errors=True)


def _settle(layout: Layout, beside: Path) -> Callable[[], AbstractContextManager[None]]:
    folder = _ForkFolder(layout, replica_for_fork(beside))
    turns = Turns(folder.base)

    @contextmanager
    def in_place() -> Iterator[None]:
        with folder.entered(), turns.taken():
            yield

    return in_place


class _ForkFolder(WorkingFolder):
    def is_shared(self, real: Path) -> bool:
        """Code that is already loaded cannot move into the folder, so `Turns` sees to its files."""
        return False
