"""Stable sorting. Dominance and crowding both read one sort of each objective."""

import numpy as np

from moo._support.arrays import Bits, Floats, Indices
from moo.kernels import inlined, kernel

_SHORT_RUN = 24
_DIGEST_BITS = 24
# An unsigned index spares numba its check for a negative one.
_U = np.uint64


@inlined
def _ordered_bits(value: float) -> np.uint64:
    """An integer that orders as `value` does. Adding 0.0 merges the two zeros."""
    bits = np.float64(value + 0.0).view(np.int64)
    return np.uint64(bits ^ ((bits >> 63) | np.int64(-(2**63))))


@inlined
def _digit(item: np.uint64, place: int) -> np.uint64:
    return item >> _U(32 + 8 * place) & _U(255)


@kernel
def _sort_by_digest(keys: Bits, rows: Indices, packed: Bits, spare: Bits) -> bool:
    """Radix-sort `rows` by the leading bits in which their keys differ.

    Returns whether that settled the order. If not, `packed` holds `digest << 32 | row` in order.
    """
    n = len(rows)
    least, most = ~_U(0), _U(0)
    for i in range(n):
        spare[i] = keys[_U(rows[i])]
    for i in range(n):
        least, most = min(least, spare[i]), max(most, spare[i])
    if least == most:
        return True
    shift = _U(0)
    while (most - least) >> shift >> _U(_DIGEST_BITS):
        shift += _U(1)
    for i in range(n):
        spare[i] = (spare[i] - least) >> shift << _U(32) | _U(rows[i])
    starts = np.zeros((3, 256), dtype=np.uint32)
    for i in range(n):
        item = spare[i]
        for place in range(3):
            starts[place, _digit(item, place)] += 1
    low, middle, high = 0, 0, 0
    for digit in range(256):
        starts[0, digit], low = low, low + starts[0, digit]
        starts[1, digit], middle = middle, middle + starts[1, digit]
        starts[2, digit], high = high, high + starts[2, digit]
    for place in range(3):
        source, target = (packed, spare) if place == 1 else (spare, packed)
        for i in range(n):
            item = source[i]
            at = starts[place, _digit(item, place)]
            target[at], starts[place, _digit(item, place)] = item, at + 1
    for i in range(n):
        rows[i] = packed[i] & _U(0xFFFFFFFF)
    return bool(shift == 0)


@inlined
def _insertion_sort(keys: Bits, rows: Indices, start: int, stop: int) -> None:
    for i in range(start + 1, stop):
        row, place = rows[i], i
        while place > start and keys[rows[place - 1]] > keys[row]:
            rows[place] = rows[place - 1]
            place -= 1
        rows[place] = row


@kernel
def _argsort_into(keys: Bits, rows: Indices, packed: Bits, spare: Bits) -> None:
    n = len(rows)
    for i in range(n):
        rows[i] = i
    if n <= _SHORT_RUN:
        _insertion_sort(keys, rows, 0, n)
        return
    pending = [(0, n)]
    while pending:
        start, stop = pending.pop()
        if _sort_by_digest(keys, rows[start:stop], packed[start:stop], spare):
            continue
        first = start
        for end in range(start + 1, stop + 1):
            if end == stop or (packed[_U(end)] ^ packed[_U(end - 1)]) >> _U(32):
                # A run of equal digests is a cluster of close values: sort it on finer bits.
                if end - first > _SHORT_RUN:
                    pending.append((first, end))
                elif end - first > 1:
                    _insertion_sort(keys, rows, first, end)
                first = end


@kernel
def sort_columns(F: Floats) -> Indices:
    """Row j of the result lists the rows of `F` by rising objective j, ties in their order.

    >>> sort_columns(np.array([[2.0, 0.0], [1.0, 0.0]]))
    array([[1, 0],
           [0, 1]])
    """
    n, n_obj = F.shape
    order = np.empty((n_obj, n), dtype=np.int64)
    keys = np.empty(n, dtype=np.uint64)
    packed, spare = np.empty_like(keys), np.empty_like(keys)
    for j in range(n_obj):
        for i in range(n):
            keys[i] = _ordered_bits(F[i, j])
        _argsort_into(keys, order[j], packed, spare)
    return order


@kernel
def argsort(values: Floats) -> Indices:
    """A stable argsort of a contiguous vector."""
    return sort_columns(values.reshape((len(values), 1)))[0]


@kernel
def best_first(ranks: Indices, scores: Floats, count: int) -> Indices:
    """The `count` rows of least rank, and within a rank of least score, best first."""
    n = len(ranks)
    starts = np.zeros(n + 2, dtype=np.int64)
    for rank in ranks:
        starts[rank + 1] += 1
    for rank in range(n):
        starts[rank + 1] += starts[rank]
    rows = np.empty(n, dtype=np.int64)
    for row in argsort(scores):
        rows[starts[ranks[row]]] = row
        starts[ranks[row]] += 1
    return rows[:count]
