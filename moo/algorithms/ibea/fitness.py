"""IBEA's fitness. Each point a lays the loss e^(−I(a, b) / cκ) on each other point b.

Losses are computed a row at a time, and a large population does not keep them.
"""

import numpy as np

from moo._support.arrays import Floats, Indices
from moo.kernels import kernel
from moo.kernels.elementary import exp
from moo.kernels.neighbours import greatest_at, unit_columns
from moo.kernels.sorting import argsort

# For the hypervolume indicator, in objectives that are scaled to [0, 1].
REFERENCE = 2.0
# A sum that has fallen to this share of what it was has lost most of its digits.
_CANCELLED = 1e-9
# Up to this many points, reading their losses again is quicker than computing them.
_MOST_KEPT = 400


@kernel
def _volume_gaps(columns: Floats, volumes: Floats, a: int, gaps: Floats) -> None:
    """I_HD(a, b) for each b: the volume that only b dominates, or less than 0 if a dominates b."""
    for b in range(len(gaps)):
        gaps[b] = 1.0
    for j in range(len(columns)):
        own = columns[j, a]
        for b in range(len(gaps)):
            gaps[b] *= 1 - max(own, columns[j, b]) / REFERENCE
    whole = volumes[a]
    for b in range(len(gaps)):
        gaps[b] = volumes[b] - (whole if gaps[b] == volumes[b] else gaps[b])


@kernel
def _losses(columns: Floats, volumes: Floats, sharpness: float, a: int, losses: Floats) -> None:
    """Those that a lays on each point. Without `volumes`, the columns hold e^(f / cκ)."""
    if len(volumes):
        _volume_gaps(columns, volumes, a, losses)
        for b in range(len(losses)):
            losses[b] = exp(-sharpness * losses[b])
    else:
        # I_ε+ is the greatest a_j − b_j, so the loss is the least ratio of two exponentials.
        factor = 1 / columns[0, a]
        for b in range(len(losses)):
            losses[b] = factor * columns[0, b]
        for j in range(1, len(columns)):
            factor = 1 / columns[j, a]
            for b in range(len(losses)):
                losses[b] = min(losses[b], factor * columns[j, b])
    losses[a] = 0.0


@kernel
def fittest(F: Floats, count: int, kappa: float, by_volume: bool) -> Indices:
    """The `count` rows that remain when the one of greatest loss goes each time, best first."""
    n = len(F)
    columns, volumes, losses = unit_columns(F), np.ones(n if by_volume else 0), np.empty(n)
    rows = np.empty((n if n <= _MOST_KEPT else 1, n))
    sharpness = 1 / kappa  # c, the greatest |I|, is 1 for ε
    for j in range(len(columns)):
        for i in range(n):
            if by_volume:
                volumes[i] *= 1 - columns[j, i] / REFERENCE
            else:
                columns[j, i] = exp(sharpness * columns[j, i])
    if by_volume:
        widest = np.zeros(n)
        for a in range(n):
            _volume_gaps(columns, volumes, a, losses)
            for b in range(n):
                widest[b] = max(widest[b], abs(losses[b]))
        sharpness /= widest[greatest_at(widest)] or 1.0
    # Those that are gone have a total of −∞.
    totals, summed_at = np.zeros(n), np.inf
    for left in range(n, count - 1, -1):
        worst = greatest_at(totals)
        if totals[worst] < _CANCELLED * summed_at:
            for b in range(n):
                totals[b] = 0.0 if totals[b] > -np.inf else -np.inf
            for a in range(n):
                if totals[a] > -np.inf:
                    losses = rows[a % len(rows)]
                    _losses(columns, volumes, sharpness, a, losses)
                    for b in range(n):
                        totals[b] += losses[b]
            worst = greatest_at(totals)
            summed_at = totals[worst]
        if left > count:
            losses = rows[worst % len(rows)]
            if n > _MOST_KEPT:
                _losses(columns, volumes, sharpness, worst, losses)
            for b in range(n):
                totals[b] -= losses[b]
            totals[worst] = -np.inf
    return argsort(totals)[n - count :]
