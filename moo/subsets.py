"""Choosing a few points that stand for many."""

from heapq import heappop, heappush

import numpy as np

from moo._support.arrays import Floats, Indices, Singles
from moo.core.population import Population
from moo.core.preference import Beams
from moo.kernels import inlined, kernel
from moo.kernels.beams import middle_points, veto_distance
from moo.kernels.neighbours import greatest_at, squares_from
from moo.kernels.sorting import argsort

# The greedy choice takes time in the square of its shortlist.
_SHORTLIST_FACTOR, _LONGEST_SHORTLIST = 8, 4000
# A front's range leaves out its worst values, as a few stray points stay non-dominated for good.
_RANGE_QUANTILE = 0.95
_FAR = 1e15
# Points are taken a tile at a time, which stays in the processor's cache.
_TILE = 512
# Gains are added up as whole numbers of this unit, since the processor then adds eight at once.
_GRAIN = np.float32(2.0**-24)
_ZERO, _MOST = np.float32(0), np.float32(127)


def best_subset(front: Population, count: int, beams: Beams | None = None) -> Population:
    """At most `count` points of a front, with the least IGD⁺ from it that a greedy choice finds.

    With `beams`, they come from within the vetoes of the front's own middle points.
    """
    if beams is not None and len(front):
        front = front[_vetoes(front.F, beams) < 1]
    if len(front) <= count:
        return front[np.arange(len(front))]
    F = front.F - front.F.min(axis=0)
    spans = np.quantile(F, _RANGE_QUANTILE, axis=0)
    spans = np.where(spans > 0, spans, F.max(axis=0))
    # Single precision is enough for a choice, and twice as fast.
    columns = np.ascontiguousarray(
        np.minimum(F / np.where(spans > 0, spans, 1), _FAR).T, np.float32
    )
    length = max(min(_SHORTLIST_FACTOR * count, _LONGEST_SHORTLIST), count)
    rows = _worst_served_first(columns, columns.sum(axis=0).argmin()[None], min(length, len(front)))
    if len(rows) > count:
        rows = rows[_greatest_gain_first(columns.take(rows, 1), count)]
    return front[np.sort(rows)]


def preferred_subset(front: Population, count: int | None, beams: Beams) -> Population:
    """As `best_subset`, but a region with too few points is filled up from just outside it."""
    if count is None or len(front) <= count:
        return front
    vetoes = _vetoes(front.F, beams)
    return best_subset(front[argsort(vetoes)[: max(count, (vetoes < 1).sum())]], count)


def _vetoes(F: Floats, beams: Beams) -> Floats:
    return veto_distance(F, middle_points(F, beams.aspiration, beams.span), beams.veto)


def farthest_first(points: Floats, count: int, *, taken: int = 1) -> Indices:
    """`count` rows: the first `taken`, then each time the farthest from those chosen."""
    columns = np.array(points.T, dtype=np.float64, order="C")
    return _farthest_first(columns, min(count, len(points)), taken)


@kernel
def _farthest_first(columns: Floats, count: int, taken: int) -> Indices:
    n = columns.shape[1]
    chosen, gaps, squares = np.empty(count, dtype=np.int64), np.full(n, np.inf), np.empty(n)
    for place in range(count):
        chosen[place] = place if place < taken else greatest_at(gaps)
        squares_from(columns, chosen[place], n, squares)
        for i in range(n):
            gaps[i] = min(gaps[i], squares[i])
        gaps[chosen[place]] = -1
    return chosen


@inlined
def _shortfalls(columns: Singles, point: int, first: int, squares: Singles) -> None:
    """IGD⁺'s squared distance from each column from `first` on: how far `point` lies behind it."""
    start = np.uint64(first)
    for j in range(len(columns)):
        here = columns[j, point]
        for i in range(np.uint64(len(squares))):
            behind = max(here - columns[j, start + i], _ZERO)
            squares[i] = behind * behind + (squares[i] if j else _ZERO)


@kernel
def _worst_served_first(columns: Singles, start: Indices, count: int) -> Indices:
    """The points `start`, then each time the point that those chosen fall shortest of.

    Plain distances would favour stray points, which lie far from all others but ahead of none.
    """
    n = columns.shape[1]
    chosen, squares = np.full(count, start[0]), np.empty(_TILE, dtype=np.float32)
    # Floats of one sign order as their bits do, and the greatest integer is quicker to find.
    gaps, bits = np.full(n, np.inf, dtype=np.float32).view(np.int32), squares.view(np.int32)
    for place in range(1, count):
        gaps[chosen[place - 1]], widest, at = -1, -1, 0
        for first in range(0, n, _TILE):
            tile, greatest = gaps[first : first + _TILE], np.int32(-1)
            _shortfalls(columns, chosen[place - 1], first, squares[: len(tile)])
            for i in range(len(tile)):
                tile[i] = min(tile[i], bits[i])
                greatest = max(greatest, tile[i])
            if greatest > widest:
                widest, at = int(greatest), first
        while gaps[at] != widest:
            at += 1
        chosen[place] = start[place] if place < len(start) else at
    return chosen


@kernel
def _greatest_gain_first(columns: Singles, count: int) -> Indices:
    """The first point, then each time the one that lowers IGD⁺ the most.

    A point's gain only falls as others are chosen, so an old gain is a bound on the new one.
    """
    n = columns.shape[1]
    chosen, as_of = np.zeros(count, dtype=np.int64), np.zeros(n, dtype=np.int64)
    squares, place = np.empty(n, dtype=np.float32), 1
    _shortfalls(columns, 0, 0, squares)
    gaps, losses = np.sqrt(squares), [(-np.inf, i) for i in range(1, n)]
    while place < count:
        best = heappop(losses)[1]
        _shortfalls(columns, best, 0, squares)
        if as_of[best] == place:
            for i in range(n):
                gaps[i] = min(gaps[i], np.sqrt(squares[i]))
            chosen[place], place = best, place + 1
        else:
            gain = 0
            for i in range(n):
                gain += int(
                    np.int32(min(max(gaps[i] - np.sqrt(squares[i]), _ZERO), _MOST) / _GRAIN)
                )
            heappush(losses, (-float(gain), best))
            as_of[best] = place
    return chosen
