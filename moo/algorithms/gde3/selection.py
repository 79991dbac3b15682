"""GDE3's choice of donors and of survivors."""

import numpy as np

from moo._support.arrays import Floats, Indices
from moo.kernels import inlined, kernel
from moo.kernels.dominance import compare
from moo.kernels.neighbours import greatest_at
from moo.kernels.randomness import random_below
from moo.kernels.sorting import sort_columns


@kernel
def donor_rows(size: int, seed: int) -> Indices:
    """For each of four or more members in turn, three others that all differ."""
    rows, draws = np.empty(3 * size, dtype=np.int64), 0
    for place in range(3 * size):
        own, repeated = place // 3, True
        while repeated:
            rows[place] = random_below(size, seed, draws)
            repeated, draws = rows[place] == own, draws + 1
            for earlier in range(3 * own, place):
                repeated |= rows[earlier] == rows[place]
    return rows


@kernel
def contenders(F: Floats, violation: Floats, size: int) -> Indices:
    """Of `size` members and then their trials, the better of each pair, or both if neither is.

    A trial that is no worse wins, and two points both stay only if they are feasible.
    """
    rows, kept = np.empty(len(F), dtype=np.int64), 0
    for old in range(size):
        new = old + size if old + size < len(F) else old  # the budget may end before its trial
        verdict, differs = compare(F[new], violation[new], F[old], violation[old]), False
        for j in range(F.shape[1]):
            differs |= F[new, j] != F[old, j]
        rows[kept] = old if verdict > 0 else new
        kept += 1
        if verdict == 0 and differs and violation[old] == 0:
            rows[kept] = old
            kept += 1
    return rows[:kept]


@inlined
def _crowdedness(F: Floats, below: Indices, above: Indices, spans: Floats, i: int) -> float:
    """The crowding distance with its sign turned, from each objective's neighbours."""
    total = 0.0
    for j in range(F.shape[1]):
        if spans[j] > 0:
            end = below[i, j] < 0 or above[i, j] < 0
            total -= np.inf if end else (F[above[i, j], j] - F[below[i, j], j]) / spans[j]
    return max(total, -1e300)


@kernel
def pruned(F: Floats, ranks: Indices, count: int) -> Indices:
    """The rows that remain when the last front loses its most crowded point, again and again."""
    n, n_obj = F.shape
    last, order = ranks.max(), sort_columns(F)
    below, above, spans = np.full((n, n_obj), -1), np.full((n, n_obj), -1), np.zeros(n_obj)
    for j in range(n_obj):
        previous, lowest = -1, np.inf
        for place in range(n):
            i = order[j, place]
            if ranks[i] == last:
                if previous >= 0:
                    below[i, j], above[previous, j] = previous, i
                previous, lowest = i, min(lowest, F[i, j])
        spans[j] = F[previous, j] - lowest
    crowded, gone = np.full(n, -np.inf), np.zeros(n, dtype=np.bool_)
    for i in range(n):
        if ranks[i] == last:
            crowded[i] = _crowdedness(F, below, above, spans, i)
    for _ in range(n - count):
        i = greatest_at(crowded)
        crowded[i], gone[i] = -np.inf, True
        for j in range(n_obj):
            if below[i, j] >= 0:
                above[below[i, j], j] = above[i, j]
            if above[i, j] >= 0:
                below[above[i, j], j] = below[i, j]
        for j in range(n_obj):
            for k in (below[i, j], above[i, j]):
                if k >= 0:
                    crowded[k] = _crowdedness(F, below, above, spans, k)
    return np.flatnonzero(~gone)
