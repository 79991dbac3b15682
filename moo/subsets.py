"""Choosing a few points that stand for many."""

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
    rows = _worst_served_first(columns, min(length, len(front)))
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
def _shortfalls(columns: Singles, point: int, squares: Singles) -> None:
    """IGD⁺'s squared distance from each point to `point`, which counts where that one is worse."""
    zero = np.float32(0)
    for i in range(len(squares)):
        squares[i] = zero
    for j in range(len(columns)):
        here = columns[j, point]
        for i in range(len(squares)):
            behind = max(here - columns[j, i], zero)
            squares[i] += behind * behind


@kernel
def _worst_served_first(columns: Singles, count: int) -> Indices:
    """Each time the point that those chosen fall shortest of, from the least sum of objectives.

    Plain distances would favour stray points, which lie far from all others but ahead of none.
    """
    n = columns.shape[1]
    chosen, squares = np.empty(count, dtype=np.int64), np.empty(n, dtype=np.float32)
    gaps = np.zeros(n, dtype=np.float32)
    for j in range(len(columns)):
        for i in range(n):
            gaps[i] -= columns[j, i]
    for place in range(count):
        chosen[place] = greatest_at(gaps)
        _shortfalls(columns, chosen[place], squares)
        for i in range(n):
            gaps[i] = min(gaps[i], squares[i]) if place else squares[i]
        gaps[chosen[place]] = -1
    return chosen


@kernel
def _greatest_gain_first(columns: Singles, count: int) -> Indices:
    """The first point, then each time the one that lowers IGD⁺ the most.

    A point's gain only falls as others are chosen, so an old gain is a bound on the new one.
    """
    n = columns.shape[1]
    chosen, as_of = np.zeros(count, dtype=np.int64), np.zeros(n, dtype=np.int64)
    gains, distances = np.full(n, np.inf), np.empty(n, dtype=np.float32)
    _shortfalls(columns, 0, distances)
    gaps = np.sqrt(distances)
    gains[0], place = -1, 1
    while place < count:
        best = greatest_at(gains)
        _shortfalls(columns, best, distances)
        for i in range(n):
            distances[i] = np.sqrt(distances[i])
        if as_of[best] == place:
            for i in range(n):
                gaps[i] = min(gaps[i], distances[i])
            chosen[place], gains[best] = best, -1
            place += 1
        else:
            gain = 0.0
            for i in range(n):
                gain += max(gaps[i] - distances[i], 0.0)
            gains[best], as_of[best] = gain, place
    return chosen
