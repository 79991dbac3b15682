"""A search that probes one variable at a time, and then takes all the steps that gained at once.

Each variable has a step of its own, which doubles on a gain and turns back at half the length on
a loss. So it follows a cusp down to the last bit, where a step shared by all variables stalls.
"""

import math
from typing import NamedTuple

import numpy as np

from moo._support.arrays import Floats, Indices
from moo.kernels import kernel
from moo.kernels.elementary import power
from moo.kernels.randomness import random_below, uniform
from moo.kernels.variation import _repair

# As shares of each variable's range. A leap looks for another valley, up to the whole range away.
FIRST_STEP, SHORTEST_LEAP = 0.1, 0.03
# The share of a variable's probes that leap, before and after its steps stop mattering.
LEAPS_AT_FIRST, LEAPS_AT_REST = 0.3, 0.95
NEGLIGIBLE_EFFECT = 1e-4


class CoordinateSearch(NamedTuple):
    """The next centre, and for each variable its signed step and how far that moves the value."""

    centre: Floats
    steps: Floats
    effects: Floats

    @classmethod
    def at(cls, centre: Floats, ranges: Floats) -> "CoordinateSearch":
        return cls(centre, FIRST_STEP * ranges, np.ones(len(centre)))


@kernel
def probe(
    centre: Floats,
    steps: Floats,
    effects: Floats,
    columns: Indices,
    lower: Floats,
    upper: Floats,
    count: int,
    seed: int,
) -> tuple[Floats, Indices]:
    """The centre and then its probes, and the column j that each has changed: ~j if it leapt."""
    points, changed = np.empty((count, len(centre))), np.zeros(count, dtype=np.int64)
    first = random_below(len(columns), seed, 0)
    for i in range(count):
        for j in range(len(centre)):
            points[i, j] = centre[j]
    for i in range(1, count):
        j, lap = columns[(first + i) % len(columns)], (i - 1) // len(columns)
        size, sign = uniform(seed, 3 * i), uniform(seed, 3 * i + 1) - 0.5
        leaps = LEAPS_AT_FIRST if effects[j] > NEGLIGIBLE_EFFECT else LEAPS_AT_REST
        if lap > 1 or uniform(seed, 3 * i + 2) < leaps:
            step = math.copysign(power(SHORTEST_LEAP, size), sign) * (upper[j] - lower[j])
            changed[i] = ~j
        else:
            step = steps[j] * power(2.0, size - 0.5) * (-0.5 if lap else 1.0)
            changed[i] = j
        points[i, j] = _repair(centre[j] + step, lower[j], upper[j], True)
    return points, changed


@kernel
def merge(
    steps: Floats, effects: Floats, points: Floats, changed: Indices, values: Floats, ranges: Floats
) -> tuple[Floats, Floats, Floats, float]:
    """The next search, from each variable's best probe, and its value if the gains add up."""
    centre, steps, effects = points[0].copy(), steps.copy(), effects.copy()
    least, hope = np.full(len(centre), values[0]), values[0]
    for i in range(1, len(values)):
        leapt = changed[i] < 0
        j = ~changed[i] if leapt else changed[i]
        gains = values[i] < least[j]
        if values[i] != values[0] and (gains or not leapt):
            effects[j] = effects[j] / 4 + min(abs(values[i] - values[0]), 1.0)
        if gains:
            hope -= least[j] - values[i]
            least[j], centre[j] = values[i], points[i, j]
            steps[j] = (points[i, j] - points[0, j]) * (1 / 16 if leapt else 2)
        elif not leapt and least[j] == values[0]:
            # A step that changes nothing is on a plateau, or below the last bit.
            steps[j] *= -0.5 if values[i] > values[0] else -1.5
        steps[j] = min(max(steps[j], -ranges[j] / 2), ranges[j] / 2)
    return centre, steps, effects, hope
