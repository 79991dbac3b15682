"""How the suite treats a design's limits, and sizes that come from a catalogue.

Limits are written as floats, since numba would compile a helper anew for each integer literal.
"""

from moo._support.arrays import Floats
from moo.kernels import inlined


@inlined
def excess(value: float, most: float) -> float:
    """How far `value` lies above `most`, or 0."""
    return max(value - most, 0.0)


@inlined
def shortfall(value: float, least: float) -> float:
    """How far `value` lies below `least`, or 0."""
    return max(least - value, 0.0)


@inlined
def nearest(sizes: Floats, wanted: float) -> float:
    """The closest of the ascending `sizes`. A tie goes to the smaller."""
    k = 0
    while k + 1 < len(sizes) and sizes[k + 1] - wanted < wanted - sizes[k]:
        k += 1
    return sizes[k]
