"""Pareto dominance on bitsets: O(n_obj · n² / 64) time and n² bits."""

import numpy as np

from moo._support.arrays import Bits, Floats, Indices, Mask
from moo.kernels import inlined, kernel
from moo.kernels.sorting import argsort, sort_columns

# A large set's rivals come in blocks of 512, whose bitsets stay in the processor's cache.
_WORDS = 8
_BLOCK = 64 * _WORDS


@inlined
def _bit(row: int) -> np.uint64:
    return np.uint64(1) << np.uint64(row & 63)


@kernel
def _no_worse(F: Floats, order: Indices) -> np.ndarray:
    """Bit k of row i is set when point k is no worse than point i in any objective."""
    n, n_obj = F.shape
    words = (n + 63) // 64
    sets = np.full((n, words), ~np.uint64(0), dtype=np.uint64)
    seen = np.empty(words, dtype=np.uint64)
    for j in range(n_obj):
        seen[:] = 0
        first_tie = np.uint64(0)
        for place in range(n):
            k, following = np.uint64(order[j, place]), np.uint64(place + 1)
            seen[k >> np.uint64(6)] |= _bit(order[j, place])
            if place + 1 < n and F[np.uint64(order[j, following]), j] == F[k, j]:
                continue
            for tie in range(first_tie, following):
                i = np.uint64(order[j, tie])
                for word in range(words):
                    sets[i, word] &= seen[word]
            first_tie = following
    return sets


@kernel
def dominators(F: Floats, order: Indices, first_copy_wins: bool) -> np.ndarray:
    """Bit k of row i is set when point k dominates point i. Constraints play no part.

    Equal points do not dominate each other, unless `first_copy_wins`.
    """
    sets = _no_worse(F, order)
    n = len(F)
    for place in range(n):
        i = order[0, place]
        sets[i, i >> 6] &= ~_bit(i)
        for later in range(place + 1, n):
            k = order[0, later]
            if F[k, 0] != F[i, 0]:
                break
            if sets[i, k >> 6] & _bit(k) and sets[k, i >> 6] & _bit(i):
                sets[i, k >> 6] &= ~_bit(k)
                if not first_copy_wins:
                    sets[k, i >> 6] &= ~_bit(i)
    return sets


@kernel
def _split_off_front(sets: np.ndarray, rows: Indices, front: Indices) -> int:
    """Move the rows that no other in `rows` dominates to `front`, and the rest to the start."""
    words = sets.shape[1]
    present = np.zeros(words, dtype=np.uint64)
    for row in rows:
        present[row >> 6] |= _bit(row)
    size = 0
    for place in range(len(rows)):
        row = rows[place]
        overlap = np.uint64(0)
        for word in range(words):
            overlap |= sets[np.uint64(row), word] & present[word]
        front[size] = rows[place - size] = row
        size += int(overlap == 0)
    return size


@kernel
def rank_fronts(F: Floats, violation: Floats, order: Indices, needed: int) -> Indices:
    """The front of each point, feasibility first: see `moo.selection.front_ranks`."""
    n = len(F)
    sets = dominators(F, order, False)
    ranks = np.full(n, -1, dtype=np.int64)
    rows, front = np.flatnonzero(violation == 0), np.empty(n, dtype=np.int64)
    rank, ranked = 0, 0
    while len(rows) and ranked < needed:
        size = _split_off_front(sets, rows, front)
        for place in range(size):
            ranks[front[place]] = rank
        rows, rank, ranked = rows[: len(rows) - size], rank + 1, ranked + size
    if ranked < min(needed, n):
        rank, previous = rank - 1, 0.0
        for row in argsort(violation)[ranked:]:
            rank += int(violation[row] > previous)
            ranks[row], previous = rank, violation[row]
    for row in range(n):
        if ranks[row] < 0:
            ranks[row] = rank
    return ranks


@kernel
def leading_rows(ranks: Indices, count: int) -> Indices:
    """The rows of the first fronts, up to the one that completes `count` of them."""
    sizes, last = np.zeros(len(ranks) + 1, dtype=np.int64), 0
    for rank in ranks:
        sizes[rank] += 1
    while sizes[last] < min(count, len(ranks)):
        sizes[last + 1] += sizes[last]
        last += 1
    rows, size = np.empty(len(ranks), dtype=np.int64), 0
    for i in range(len(ranks)):
        rows[size] = i
        size += int(ranks[i] <= last)
    return rows[:size]


@kernel
def nondominated_rows(F: Floats, violation: Floats, order: Indices) -> Indices:
    """Among the points of least violation, those that none dominates, without later copies."""
    front = np.empty(len(F), dtype=np.int64)
    if not len(F):
        return front
    rows = np.flatnonzero(violation == violation.min())
    return front[: _split_off_front(dominators(F, order, True), rows, front)]


def nondominated_in_blocks(F: Floats, settled: int = 0) -> Indices:
    """The rows that none dominates, without later copies. Its memory is linear in their number.

    The first `settled` rows are known to be a front, and are not compared with each other.
    """
    # Once the points are in lexicographic order, one puts another out exactly if it comes first in
    # each objective's stable sort.
    rows = np.arange(len(F))
    for j in reversed(range(F.shape[1])):
        rows = rows[argsort(F[:, j].take(rows))]
    order = sort_columns(F.take(rows, 0))
    new_first, places = np.argsort(rows < settled, kind="stable"), np.empty_like(rows)
    places[new_first] = np.arange(len(F))
    kept = np.empty(len(F), dtype=bool)
    kept[rows[new_first]] = ~_beaten(places.take(order), len(F) - settled)
    return np.flatnonzero(kept)


@kernel
def _beaten(order: Indices, new: int) -> Mask:
    """Whether another point precedes each in all rows of `order`, which is used up.

    One of the two is among the first `new`, and none of those precedes an earlier one.
    """
    n_obj, n = order.shape
    beaten = np.zeros(n, dtype=np.bool_)
    # For each objective: the sets of the block's first k points, and each point's k.
    sets = np.zeros((n_obj, _BLOCK + 1, _WORDS), dtype=np.uint64)
    ahead, victims = np.empty((n_obj, n), dtype=np.uint16), np.empty(_WORDS, dtype=np.uint64)
    in_all, in_any = np.empty(_WORDS, dtype=np.uint64), np.empty(_WORDS, dtype=np.uint64)
    for first in range(0, new, _BLOCK):
        end = min(first + _BLOCK, new)
        for j in range(n_obj):
            _tabulate(order[j], n - first, first, end, sets[j], ahead[j])
        victims[:] = 0
        for i in range(first, n):
            if not beaten[i]:
                for word in range(_WORDS):
                    in_all[word], in_any[word] = ~np.uint64(0), 0
                for j in range(n_obj):
                    for word in range(_WORDS):
                        in_all[word] &= sets[j, ahead[j, i], word]
                        in_any[word] |= sets[j, ahead[j, i], word]
                for word in range(_WORDS):
                    beaten[i] |= in_all[word] != 0
                    victims[word] |= ~in_any[word] if i >= new else np.uint64(0)
        for i in range(first, end):
            beaten[i] |= victims[(i - first) >> 6] & _bit(i) != 0
    return beaten


@kernel
def _tabulate(
    order: Indices, size: int, first: int, end: int, sets: Bits, ahead: np.ndarray
) -> None:
    """Fill one objective's tables for a block, and take that block out of `order`."""
    count = 0
    for place in range(size):
        i = order[place]
        ahead[np.uint64(i)], order[np.uint64(place - count)] = count, i
        if i < end:
            for word in range(_WORDS):
                sets[count + 1, word] = sets[count, word]
            count += 1
            sets[count, (i - first) >> 6] |= _bit(i)


@inlined
def compare(f: Floats, f_violation: float, g: Floats, g_violation: float) -> int:
    """-1 if the first point dominates, 1 if the second does, else 0. Feasibility comes first."""
    if f_violation > 0 or g_violation > 0:
        return int(f_violation > g_violation) - int(f_violation < g_violation)
    better, worse = False, False
    for j in range(len(f)):
        better |= f[j] < g[j]
        worse |= f[j] > g[j]
    return int(worse) - int(better)
