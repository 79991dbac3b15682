"""Crowding distance."""

import numpy as np

from moo._support.arrays import Floats, Indices
from moo.kernels import kernel


@kernel
def crowding_within_fronts(F: Floats, order: Indices, ranks: Indices) -> Floats:
    """Σ over objectives of the gap between a point's neighbours ÷ the range of its own front.

    The two ends of a front are infinitely far in each objective that varies on it. An
    objective that is flat on a front adds nothing. A point alone in its front is an end.
    """
    n, n_obj = F.shape
    distance = np.zeros(n)
    if not n:
        return distance
    n_fronts = ranks.max() + 1
    starts = np.zeros(n_fronts + 1, dtype=np.int64)
    for rank in ranks:
        starts[rank + 1] += 1
    starts = np.cumsum(starts)
    free = np.empty(n_fronts, dtype=np.uint64)
    rows, values = np.empty(n, dtype=np.uint64), np.empty(n)
    for j in range(n_obj):
        for rank in range(n_fronts):
            free[rank] = starts[rank]
        for place in range(n):
            row = np.uint64(order[j, place])
            front = np.uint64(ranks[row])
            rows[free[front]], values[free[front]] = row, F[row, j]
            free[front] += np.uint64(1)
        for rank in range(n_fronts):
            first, last = starts[rank], starts[rank + 1] - 1
            if first == last:
                distance[rows[first]] = np.inf
            elif first < last and values[last] > values[first]:
                extent = values[last] - values[first]
                distance[rows[first]] = distance[rows[last]] = np.inf
                for place in range(first + 1, last):
                    gap = values[np.uint64(place + 1)] - values[np.uint64(place - 1)]
                    distance[rows[np.uint64(place)]] += gap / extent
    return distance
