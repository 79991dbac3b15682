"""Evenly spread reference directions and subsets."""

from functools import cache
from itertools import combinations
from math import comb

import numpy as np

from moo._support.arrays import Floats, Indices
from moo.fronts import Simplex

# A lattice with at least this share of the wanted directions is left as it is.
ENOUGH = 0.9


@cache
def reference_directions(n_obj: int, count: int) -> Floats:
    """From 90% of `count` up to `count` points on the unit simplex.

    The largest Das–Dennis lattice that fits; Deb and Jain's inner layer if that lattice has no
    interior point; and, if these are too few, points in the widest gaps.

    >>> len(reference_directions(3, 100)), len(reference_directions(8, 156))
    (91, 156)
    """
    directions = lattice(n_obj, count)
    if not (directions > 0).all(axis=1).any():
        inner = lattice(n_obj, count - len(directions))
        directions = np.concatenate([directions, (inner + 1 / n_obj) / 2])
    if len(directions) < ENOUGH * count:
        centre = np.full((1, n_obj), 1 / n_obj)
        pool = np.concatenate([directions, centre, Simplex(n_obj, 1).sample(20 * count)])
        directions = pool[farthest_first(pool, count, taken=max(len(directions), 1))]
    directions.flags.writeable = False
    return directions


def lattice(n_obj: int, most: int) -> Floats:
    """The finest Das–Dennis lattice of at most `most` points, which is empty below `n_obj`."""
    steps = 0
    while comb(steps + n_obj, n_obj - 1) <= most:
        steps += 1
    if not steps:
        return np.empty((0, n_obj))
    slots = steps + n_obj - 1
    bars = np.array(list(combinations(range(slots), n_obj - 1)))
    return (np.diff(bars, axis=1, prepend=-1, append=slots) - 1) / steps


def farthest_first(points: Floats, count: int, *, taken: int = 1) -> Indices:
    """`count` rows: the first `taken`, then each time the farthest from those chosen."""
    columns = np.ascontiguousarray(points.T)
    gaps = np.full(len(points), np.inf)
    chosen = np.arange(min(count, len(points)))
    for i in range(len(chosen)):
        if i >= taken:
            chosen[i] = gaps.argmax()
        np.minimum(gaps, ((columns - points[chosen[i], :, None]) ** 2).sum(axis=0), out=gaps)
        gaps[chosen[i]] = -1
    return chosen
