"""Getting outcomes to disk within seconds, whatever the rest of the driver is doing."""

import threading
from types import TracebackType
from typing import Any, Protocol

from .checkpoints import Checkpoints
from .folder import Writer
from .records import Failed, Finished

FLUSH_SECONDS = 2.0
# A fuller buffer is written at once, which holds the sweep back to the disk's pace.
MAX_BUFFERED_RUNS = 1000
MAX_BUFFERED_BYTES = 32 * 2**20


class Buffered(Protocol):
    def flush(self) -> None: ...

    def check(self) -> None: ...


class Recorder:
    """Buffers outcomes, and writes them as one batch from a thread of its own.

    A run's `evaluations` reach the disk before it does, as nothing would make them again after.
    """

    def __init__(
        self,
        writer: Writer,
        checkpoints: Checkpoints,
        columns: dict[str, Any],
        evaluations: Buffered | None = None,
    ) -> None:
        self._evaluations = evaluations
        self._writer, self._checkpoints, self._columns = writer, checkpoints, columns
        self._buffer: list[Finished | Failed] = []
        self._bytes = 0
        self._buffer_lock, self._disk_lock = threading.Lock(), threading.Lock()
        self._closing = threading.Event()
        self._error: Exception | None = None
        self._thread = threading.Thread(target=self._flush_regularly, daemon=True)

    def __enter__(self) -> "Recorder":
        self._thread.start()
        return self

    def __exit__(self, kind: Any, error: BaseException | None, trace: TracebackType | None) -> None:
        self._closing.set()
        self._thread.join()
        if error is not self._error or error is None:
            self.check()
            self._flush()

    def add(self, outcome: Finished | Failed) -> None:
        outcome.row |= self._columns
        with self._buffer_lock:
            self._buffer.append(outcome)
            if isinstance(outcome, Finished):
                self._bytes += outcome.X.nbytes + outcome.F.nbytes
                self._bytes += sum(map(len, outcome.designs or ()))
        if len(self._buffer) >= MAX_BUFFERED_RUNS or self._bytes >= MAX_BUFFERED_BYTES:
            self._flush()

    def save_checkpoint(self, run_id: str, state: bytes) -> None:
        if self._evaluations is not None:
            self._evaluations.flush()
        self._checkpoints.save(run_id, state)

    def check(self) -> None:
        """Raise what the writing thread met, such as a full disk."""
        if self._error is not None:
            raise self._error
        if self._evaluations is not None:
            self._evaluations.check()

    def _flush(self) -> None:
        with self._disk_lock:
            with self._buffer_lock:
                outcomes, self._buffer, self._bytes = self._buffer, [], 0
            if outcomes and self._evaluations is not None:
                self._evaluations.flush()
            self._writer.append(outcomes)
            for outcome in outcomes:
                if isinstance(outcome, Finished):
                    self._checkpoints.discard(outcome.row["run_id"])

    def _flush_regularly(self) -> None:
        try:
            while not self._closing.wait(FLUSH_SECONDS):
                self._flush()
        except Exception as error:
            self._error = error
