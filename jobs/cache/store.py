"""The evaluations of a results folder: recalled from memory, and on disk within seconds."""

import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from types import TracebackType
from typing import Any

from moo.evaluation.cache import Cache, Evaluation, Recalled

from .._support.files import StorageError
from ..storage.folder import Folder
from ..storage.merging.evaluations import SharedCompactor
from ..storage.schema import EVALUATIONS
from .asker import Asker
from .entries import Entries
from .table.rows import Packed, Row, doubles, shard_of

FLUSH_SECONDS = 2.0
# A fuller buffer is written at once, which holds the runs back to the disk's pace.
MAX_BUFFERED_ROWS = 20_000
MAX_BUFFERED_BYTES = 32 * 2**20


class Store:
    """Any thread may call it, and other processes may have a store on the same folder.

    Attributes:
        calls, recalled: how many of the evaluations that it was told of were real calls, and how
            many were not.
    """

    def __init__(self, folder: Folder, key: str = "out", *, retry_failures: bool = False) -> None:
        """`key` is what a refusal calls the folder. With `retry_failures`, it reads none."""
        # It writes while a run has another current folder.
        self._folder, self._key = folder.absolute(), key
        self._new_entries = partial(Entries, self._folder, retry_failures=retry_failures)
        self._compactor = SharedCompactor(self._folder)
        self.calls = self.recalled = 0
        self._problems: dict[str, Entries] = {}
        self._buffer: dict[str, list[Row]] = {}
        self._rows = self._bytes = 0
        self._lock, self._disk_lock = threading.Lock(), threading.Lock()
        self._closing = threading.Event()
        self._error: Exception | None = None
        self._thread = threading.Thread(target=self._flush_regularly, daemon=True)

    def __enter__(self) -> "Store":
        self._folder.join(self._key)
        self._compactor.mend()
        self._thread.start()
        return self

    def __exit__(self, kind: Any, error: BaseException | None, trace: TracebackType | None) -> None:
        self._closing.set()
        self._thread.join()
        # Even after a fault, since the disk may have room again.
        try:
            self.flush()
        except StorageError:
            if not isinstance(error, StorageError):
                raise

    def view(self, asker: Asker) -> Cache:
        with self._lock:
            if asker.problem_id not in self._problems:
                self._problems[asker.problem_id] = self._new_entries(asker.problem_id)
            return _View(self, self._problems[asker.problem_id], asker)

    def release(self, run_id: str) -> None:
        """Drop the claims of a run that has ended, or whose worker is lost."""
        with self._lock:
            problems = list(self._problems.values())
        for entries in problems:
            entries.release(run_id)

    def check(self) -> None:
        """Raise what the writing thread met, such as a full disk."""
        if self._error is not None:
            raise self._error

    def flush(self) -> None:
        """Write all that is recorded so far. What cannot be written stays in the buffer."""
        with self._disk_lock:
            with self._lock:
                due = [(problem_id, rows.copy()) for problem_id, rows in self._buffer.items()]
                self._rows = self._bytes = 0
            for problem_id, rows in due:
                name, data = shard_of(problem_id, rows)
                self._problems[problem_id].follower.skip(name)
                self._folder.add(self._folder.path / EVALUATIONS / name, data)
                with self._lock:
                    del self._buffer[problem_id][: len(rows)]
                    if not self._buffer[problem_id]:
                        del self._buffer[problem_id]
                self._compactor.keep_up()

    def _record(self, asker: Asker, entries: Entries, evaluations: Sequence[Evaluation]) -> None:
        now = time.time_ns() // 1000
        rows = [
            Row(asker, key, order, doubles(x), design, Packed.of(answer), bool(called), now)
            for key, order, x, design, answer, called in evaluations
        ]
        calls, due = sum(row.called for row in rows), entries.learn(rows)
        size = sum(len(row.x) + len(row.design or "") + row.packed.size() for row in due)
        with self._lock:
            self.calls += calls
            self.recalled += len(rows) - calls
            if due:
                self._buffer.setdefault(asker.problem_id, []).extend(due)
            self._rows += len(due)
            self._bytes += size
            is_full = self._rows >= MAX_BUFFERED_ROWS or self._bytes >= MAX_BUFFERED_BYTES
        self.check()
        if is_full:
            self.flush()

    def _flush_regularly(self) -> None:
        try:
            while not self._closing.wait(FLUSH_SECONDS):
                self.flush()
        except Exception as error:
            self._error = error


@dataclass(frozen=True)
class _View:
    store: Store
    entries: Entries
    asker: Asker

    @property
    def lineage(self) -> str | None:
        return self.asker.lineage

    def recall(self, keys: Sequence[bytes], *, claim: bool) -> list[Recalled]:
        return self.entries.recall(self.asker, keys, claim=claim)

    def record(self, evaluations: Sequence[Evaluation]) -> None:
        self.store._record(self.asker, self.entries, evaluations)
