"""Merging the shards of `evaluations`, to which many processes may be adding."""

from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING

from ..._support.files import StorageError, writing_to
from ..._support.locks import Lock
from ..schema import EVALUATIONS
from .compactor import Compactor

if TYPE_CHECKING:
    from ..folder import Folder


class SharedCompactor:
    """One process merges at a time, and the others leave the work to it."""

    def __init__(self, folder: "Folder") -> None:
        self._folder, self._lock = folder, Lock(folder.state / f"{EVALUATIONS}.lock")
        self._compactor = Compactor(folder, EVALUATIONS, self._check)

    def keep_up(self) -> None:
        if self._compactor.due():
            self._if_free(self._compactor.keep_up)

    def mend(self) -> None:
        if self._compactor.needs_mending():
            self._if_free(self._compactor.mend)

    def finish(self) -> None:
        with (
            writing_to(self._folder.shown(self._folder.state)),
            self._lock.tried(lambda: None) as won,
        ):
            if won:
                self._compactor.mend()
                self._compactor.finish()

    def _if_free(self, work: Callable[[], None]) -> None:
        with suppress(OSError), self._lock.tried() as won:
            if won:
                work()

    def _check(self) -> None:
        if not self._lock.is_ours():
            raise StorageError("another process has taken over the merging of evaluations")
