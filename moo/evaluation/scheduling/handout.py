"""Which rows of a batch go out next."""

from collections import deque
from collections.abc import Sequence

from moo.evaluation.cache import BUSY, Answer
from moo.evaluation.scheduling.batch import Batch

# More chunks than cores even out evaluations of unequal length.
_CHUNKS_PER_SLOT = 4


class Handout:
    """Rows that the cache knows are settled on the way, and those of other runs are put off.

    A vectorized function's rows go in chunks that no timing affects, since their size can show in
    the last bits. Any other rows go `singly`, though quick ones share a message.
    """

    def __init__(self, batch: Batch, slots: int, *, singly: bool) -> None:
        self._batch, self._slots, self._singly = batch, slots, singly
        self._blocked = batch.noise is not None and batch.noise.block > 1
        # These are claimed already.
        self._returned: deque[Sequence[int]] = deque()
        self.put_off: list[int] = []
        rows = batch.distinct
        if len(rows) > 1 and (singly or slots > 1) and not self._blocked:
            rows = self._unknown(rows, claim=False)
        self._waiting = deque(self._groups(rows))

    def take(self, quick: int) -> Sequence[int]:
        """The rows of the next piece, or none. `quick` single rows may go together."""
        if self._returned:
            return self._returned.popleft()
        while self._waiting:
            rows = self._waiting.popleft()
            if self._singly and not self._blocked:
                most = len(self._waiting) // (2 * self._slots - 1)
                rows = rows + [self._waiting.popleft()[0] for _ in range(min(quick - 1, most))]
            if rows := self._unknown(rows, claim=True):
                return rows
        return ()

    def give_back(self, pieces: Sequence[Sequence[int]]) -> None:
        self._returned.extendleft(reversed(pieces))

    def ask_again(self) -> None:
        """For the rows that were put off, once no others are left."""
        if not self._waiting:
            self._waiting.extend(self._groups(self.put_off))
            self.put_off = []

    def _groups(self, rows: list[int]) -> list[list[int]]:
        if self._blocked:  # rows that share a generator stay together
            assert self._batch.noise is not None
            size = self._batch.noise.block
            return [rows[start : start + size] for start in range(0, len(rows), size)]
        if self._singly:
            return [[row] for row in rows]
        # No chunk is a lone row, which a function would seldom meet on one core.
        pairs = max(len(rows) // 2, 1)
        count = 1 if self._slots == 1 else min(pairs, _CHUNKS_PER_SLOT * self._slots)
        starts = [2 * (pairs * chunk // count) for chunk in range(count)]
        chunks = zip(starts, [*starts[1:], len(rows)], strict=True)
        return [rows[start:end] for start, end in chunks if start < end]

    def _unknown(self, rows: list[int], *, claim: bool) -> list[int]:
        batch = self._batch
        if batch.cache is None:
            return rows
        found = batch.cache.recall([batch.keys[row] for row in rows], claim=claim)
        known = {row: f for row, f in zip(rows, found, strict=True) if isinstance(f, Answer)}
        if self._blocked and len(known) < len(rows):
            return rows
        batch.settle(list(known), list(known.values()), called=False)
        self.put_off += [row for row, f in zip(rows, found, strict=True) if f == BUSY]
        return [row for row, f in zip(rows, found, strict=True) if f is None]
