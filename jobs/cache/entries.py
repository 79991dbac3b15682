"""What is known of one problem's designs, and which of them are being evaluated."""

import marshal
import math
import threading
import time
from array import array
from collections import defaultdict
from collections.abc import Sequence

from moo.evaluation.cache import BUSY, Recalled

from ..storage.folder import Folder
from .asker import Asker
from .table.rows import Packed, Row, follower_of, stored

# Other processes may add to the folder, so it is looked at again this often.
LOOK_SECONDS = 5.0


class Entries:
    """Any thread may call it. It reads the folder when it is first asked."""

    def __init__(self, folder: Folder, problem_id: str, *, retry_failures: bool) -> None:
        self._problem_id, self._retry_failures = problem_id, retry_failures
        self._lock = threading.Lock()
        # Each answer is one `bytes`, which is small and gives the garbage collector no work.
        self._answers: dict[bytes, bytes] = {}
        self._claims: dict[bytes, str] = {}
        # For each run, a 1 at each order that has a row.
        self._orders: defaultdict[str, bytearray] = defaultdict(bytearray)
        self._has_succeeded = False
        self._looked_at = -math.inf
        self.follower = follower_of(folder, problem_id)

    def recall(self, asker: Asker, keys: Sequence[bytes], *, claim: bool) -> list[Recalled]:
        with self._lock:
            self._catch_up()
            return [self._recalled(asker, key, claim) for key in keys]

    def learn(self, rows: Sequence[Row]) -> list[Row]:
        """Keep the answers, give up the claims, and return the rows that the table needs."""
        due = []
        with self._lock:
            self._catch_up()
            for row in rows:
                run_id = row.asker.run_id
                _keep(self._answers, row.key, row.packed)
                self._has_succeeded = self._has_succeeded or _is_success(row.packed)
                if self._claims.get(row.key) == run_id:
                    del self._claims[row.key]
                if self._mark(run_id, row.order) or row.called:
                    due.append(row)
        return due

    def release(self, run_id: str) -> None:
        if self._claims:  # or the lock could be held for as long as a large table loads
            with self._lock:
                self._claims = {key: run for key, run in self._claims.items() if run != run_id}

    def _recalled(self, asker: Asker, key: bytes, claim: bool) -> Recalled:
        if (kept := self._answers.get(key)) is not None:
            packed = Packed(*marshal.loads(kept))
            if _holds_for(asker, packed):
                return packed.answer()
        if self._claims.get(key, asker.run_id) != asker.run_id:
            return BUSY
        if claim:
            self._claims[key] = asker.run_id
        return None

    def _mark(self, run_id: str, order: int | None) -> bool:
        """Note that the run has a row of this order, and say whether that is news."""
        if order is None:
            return False
        marks = self._orders[run_id]
        if order >= len(marks):
            marks.extend(bytes(order + 1 - len(marks) + order // 8))
        is_new, marks[order] = not marks[order], 1
        return is_new

    def _catch_up(self) -> None:
        if time.monotonic() - self._looked_at < LOOK_SECONDS:
            return
        # If nothing ever worked, the cause was probably outside, such as a licence server.
        doubtful: dict[bytes, bytes] = {}
        for run_id, order, key, packed in stored(self.follower, self._problem_id):
            self._mark(run_id, order)
            if self._retry_failures and not _is_sound(packed):
                continue
            self._has_succeeded = self._has_succeeded or _is_success(packed)
            trusted = self._has_succeeded or _is_sound(packed)
            _keep(self._answers if trusted else doubtful, key, packed)
        for key, kept in doubtful.items() if self._has_succeeded else ():
            _keep(self._answers, key, Packed(*marshal.loads(kept)))
        self._looked_at = time.monotonic()


def _keep(answers: dict[bytes, bytes], key: bytes, packed: Packed) -> None:
    """Of equally good answers the first stays, so that a replay meets what the run met."""
    new = marshal.dumps(tuple(packed), 2)
    kept = answers.setdefault(key, new)
    if kept != new and _worth(packed) > _worth(Packed(*marshal.loads(kept))):
        answers[key] = new


def _worth(packed: Packed) -> tuple[bool, bool, float]:
    """A success is best. Of two failures, the better one holds for more runs."""
    limit = math.inf if packed.timed_out_after is None else packed.timed_out_after
    return packed.error is None, _is_success(packed), limit


def _holds_for(asker: Asker, packed: Packed) -> bool:
    if packed.error is None:
        return True
    limit = packed.timed_out_after
    return asker.skips and (limit is None or (asker.timeout is not None and asker.timeout <= limit))


def _is_success(packed: Packed) -> bool:
    return packed.error is None and bool(packed.f) and _is_finite(packed.f)


def _is_sound(packed: Packed) -> bool:
    return packed.error is None and _is_finite(packed.f + packed.g + packed.h)


def _is_finite(values: bytes) -> bool:
    return all(map(math.isfinite, array("d", values)))
