"""Evaluations take turns with a file that no private folder keeps apart.

One that rewrites a file by its full path holds it until it ends. So a solver's fixed input file
costs the gain of several cores, but gives no design another's values.
"""

import fcntl
import os
import sys
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from moo.errors import remark
from moo.evaluation.crews.deadline import held

from .._support.locks import open_host_lock

_NO_FILES = ("/dev/", "/proc/", "/sys/")


class Turns:
    """For one supervised fork, whose private folder lies in `base`."""

    def __init__(self, base: Path | None) -> None:
        self._exempt = (*_NO_FILES, *([f"{base}/"] if base else []))
        self._process, self._is_evaluating, self._holds_any = os.getpid(), False, False
        # Each path has one byte of this file, which the system unlocks when a process dies.
        if (locks := open_host_lock("turns")) is not None:
            self._locks = locks
            sys.addaudithook(self._hear)

    @contextmanager
    def taken(self) -> Iterator[None]:
        self._is_evaluating = True
        try:
            yield
        finally:
            self._is_evaluating = False
            if self._holds_any:
                fcntl.lockf(self._locks, fcntl.LOCK_UN)
                self._holds_any = False

    def _hear(self, event: str, arguments: tuple[Any, ...]) -> None:
        if event != "open" or not self._is_evaluating:
            return
        name, mode, flags = arguments
        # `os.open` gives no mode. It is how libraries open their own lock files.
        if mode is None or not flags & os.O_TRUNC or isinstance(name, int):
            return
        with suppress(OSError, ValueError):
            path = os.path.abspath(os.fsdecode(name))  # noqa: PTH100 (links must stay as they are)
            if not path.startswith(self._exempt) and os.getpid() == self._process:
                self._take(path)

    def _take(self, path: str) -> None:
        byte = zlib.crc32(os.fsencode(path)) >> 1
        try:
            fcntl.lockf(self._locks, fcntl.LOCK_EX | fcntl.LOCK_NB, 1, byte)
        except (BlockingIOError, PermissionError):
            remark(
                f"your code rewrites {path} by its full path, so evaluations have to wait for one "
                "another. Name it relative to the current folder, of which each process has a copy"
            )
            with held():
                fcntl.lockf(self._locks, fcntl.LOCK_EX, 1, byte)
        self._holds_any = True
