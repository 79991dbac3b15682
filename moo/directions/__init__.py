"""Reference directions, for any population and any number of objectives."""

from functools import cache
from itertools import combinations
from math import comb

import numpy as np

from moo._support.arrays import Floats
from moo._support.checks import checked
from moo._support.limits import MAX_OBJECTIVES, MAX_POPULATION
from moo.fronts import Simplex
from moo.subsets import farthest_first

__all__ = ["reference_directions"]

# A lattice with at least this share of the wanted directions may be left as it is.
ENOUGH = 0.9


@cache
def reference_directions(n_obj: int, count: int, *, exact: bool = False) -> Floats:
    """Spread directions evenly over the unit simplex.

    They are the largest Das–Dennis lattice that fits, then an inner layer if that lattice has no
    interior point, and then, if these are too few, points in the widest gaps.

    Args:
        n_obj: the number of objectives.
        count: the most directions wanted.
        exact: whether there must be `count` of them, as in our algorithms. Otherwise 90% will do.

    Returns:
        A read-only matrix, whose rows add up to 1.

    Source: Das and Dennis (1998), and Deb and Jain (2014) for the inner layer.

    >>> len(reference_directions(3, 100)), len(reference_directions(3, 100, exact=True))
    (91, 100)
    """
    n_obj = checked("n_obj", n_obj, int, at_least=2, at_most=MAX_OBJECTIVES)
    count = checked("count", count, int, at_least=1, at_most=MAX_POPULATION)
    directions = lattice(n_obj, count)
    if not (directions > 0).all(axis=1).any():
        inner = lattice(n_obj, count - len(directions))
        directions = np.concatenate([directions, (inner + 1 / n_obj) / 2])
    if len(directions) < (count if exact else ENOUGH * count):
        centre, spare = np.full((1, n_obj), 1 / n_obj), Simplex(n_obj, 1).sample(20 * count)
        if exact:  # the sample's last bits differ between processors
            spare = spare.round(6) / spare.round(6).sum(axis=1, keepdims=True)
        pool = np.concatenate([directions, centre, spare])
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
