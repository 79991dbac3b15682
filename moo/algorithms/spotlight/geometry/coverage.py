"""Placing a few points so that every point of a front has one that is hardly worse.

A point's shortfall from another is the length of its excess over it, max(a − b, 0), as in IGD⁺.
Unlike a distance, it prefers converged points, and spends few where the front is nearly flat.
"""

import numpy as np

from moo._support.arrays import Floats, Indices, Singles
from moo.algorithms.spotlight.geometry.clusters import _columns
from moo.kernels import inlined, kernel
from moo.subsets import _worst_served_first

_ZERO = np.float32(0)


@inlined
def _shortfalls(columns: Singles, point: Floats, squares: Singles) -> None:
    for j in range(len(columns)):
        here = np.float32(point[j])
        for i in range(len(squares)):
            behind = max(here - columns[j, i], _ZERO)
            squares[i] = behind * behind + (squares[i] if j else _ZERO)


def worst_served_first(points: Floats, pinned: Indices, count: int) -> Indices:
    """The rows `pinned`, one or more, then each time the row that those chosen fall shortest of."""
    return _worst_served_first(_columns(points), pinned, count)


@kernel
def k_medoids(points: Floats, start: Indices, pinned: int, passes: int) -> Indices:
    """Lower the total shortfall by swaps, as FasterPAM does (Schubert and Rousseeuw, 2021).

    Each row in turn replaces the medoid that it serves best to lose. The first `pinned` stay.
    """
    n, count, columns = len(points), len(start), _columns(points)
    chosen, offer = start.copy(), np.empty(n, dtype=np.float32)
    served = np.empty((count, n), dtype=np.float32)
    for k in range(count):
        _shortfalls(columns, points[chosen[k]], served[k])
    served = np.sqrt(served)
    nearest, first, second = np.zeros(n, dtype=np.int64), offer.copy(), offer.copy()
    losses, changes = np.empty(count), np.empty(count)
    stale = np.ones(n, dtype=np.bool_)
    swapped, idle = True, 0
    for turn in range(passes * n if count > max(pinned, 1) else 0):
        if swapped:
            losses[:] = 0
            for i in range(n):
                if stale[i]:
                    first[i] = second[i] = np.inf
                    for k in range(count):
                        second[i] = min(second[i], max(first[i], served[k, i]))
                        if served[k, i] < first[i]:
                            nearest[i], first[i] = k, served[k, i]
                losses[nearest[i]] += second[i] - first[i]
        row, gain = turn % n, 0.0
        _shortfalls(columns, points[row], offer)
        changes[:] = losses
        for i in range(n):
            if offer[i] < second[i] * second[i]:
                shortfall = np.sqrt(offer[i])
                gain += float(max(first[i] - shortfall, _ZERO))
                changes[nearest[i]] -= second[i] - max(shortfall, first[i])
        leaving = pinned + changes[pinned:].argmin()
        swapped = changes[leaving] < gain * (1 - 1e-4) - 1e-9
        idle = 0 if swapped else idle + 1
        if idle == n:
            break
        if swapped:
            chosen[leaving] = row
            for i in range(n):
                shortfall = np.sqrt(offer[i])
                stale[i] = min(shortfall, served[leaving, i]) <= second[i]
                served[leaving, i] = shortfall
    return chosen


@kernel
def pulls(points: Floats, centres: Floats) -> Floats:
    """For each centre, a step of Weiszfeld's method on its shortfalls from the points it serves."""
    n, columns = len(points), _columns(points)
    labels, least = np.zeros(n, dtype=np.int32), np.full(n, np.inf, dtype=np.float32)
    squares = np.empty(n, dtype=np.float32)
    for k in range(len(centres)):
        _shortfalls(columns, centres[k], squares)
        for i in range(n):
            labels[i] = k if squares[i] < least[i] else labels[i]
            least[i] = min(squares[i], least[i])
    steps, weights = np.zeros(centres.shape), np.full(len(centres), 1e-9)
    for i in range(n):
        k, weight = labels[i], 1 / (np.sqrt(least[i]) + 1e-3)
        weights[k] += weight
        for j in range(points.shape[1]):
            steps[k, j] -= weight * max(centres[k, j] - points[i, j], 0.0)
    for k in range(len(centres)):
        for j in range(points.shape[1]):
            steps[k, j] /= weights[k]
    return steps
