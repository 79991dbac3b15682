"""How many designs a page holds, and which."""

from collections.abc import Sequence

import numpy as np

from moo._support.arrays import Floats, Indices
from moo.pymoo_bridge.driver import evenly_spread

# Of one problem. More would make a drag slow.
MAX_DESIGNS = 20_000
# Of the whole page, at about 20 bytes each. Even the widest problem keeps a few rows.
MAX_VALUES, FEWEST_DESIGNS = 1_200_000, 100
# Spreading takes time in the product of the designs that are kept and those that are considered.
_CONSIDERED = 3


def room_for(counts: Sequence[int], widths: Sequence[int]) -> list[int]:
    """How many designs of each problem fit. What a small one leaves over goes to the others.

    >>> room_for([500, 90_000, 90_000], [100, 100, 10])
    [500, 9500, 20000]
    """
    wanted = [min(count, MAX_DESIGNS) for count in counts]
    rooms, left = [0] * len(counts), MAX_VALUES
    for done, k in enumerate(sorted(range(len(counts)), key=lambda k: wanted[k] * widths[k])):
        share = left // (len(counts) - done) // widths[k]
        rooms[k] = min(wanted[k], max(share, FEWEST_DESIGNS))
        left -= rooms[k] * widths[k]
    return rooms


def thinned(F: Floats, count: int, kept: Sequence[int]) -> Indices:
    """About `count` rows in their order: those `kept`, each objective's ends, and a spread."""
    if len(F) <= count:
        return np.arange(len(F))
    pinned = np.unique([*kept, *F.argmin(axis=0), *F.argmax(axis=0)])
    others = np.setdiff1d(np.arange(len(F)), pinned)
    others = np.random.default_rng(0).permutation(others)[: _CONSIDERED * count]
    return np.union1d(pinned, others[evenly_spread(F[others], max(count - len(pinned), 1))])
