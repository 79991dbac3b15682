"""Adaptive operator selection: each is drawn in proportion to what it has lately gained."""

from typing import NamedTuple

import numpy as np

from moo._support.arrays import Floats, Indices
from moo.algorithms.spotlight.operators import ALL, BORROW, DIFFERENCE, ONE, TOWARDS

_DECADES = (3e-1, 3e-2, 3e-3, 3e-4, 3e-5, 3e-6)
# Kind, size, and the weight it keeps however little it gains. Operator 0 stands for SBX and
# polynomial mutation. It and the long steps leave local fronts, which pays too seldom to learn.
_POOL = [
    (ONE, 0.0, 12.0),
    (ONE, 1.0, 6.0),
    (ONE, _DECADES[0], 24.0),
    *[(ONE, size, 1.0) for size in _DECADES[1:]],
    *[(ALL, size, 0.5) for size in _DECADES],
    *[(DIFFERENCE, size, 1.0) for size in (1.5, 0.15)],
    (TOWARDS, 0.7, 1.0),
    (BORROW, 0.5, 3.0),
]
KINDS, SIZES, _FLOORS = (np.array(column) for column in zip(*_POOL, strict=True))
# The evaluations over which gains are averaged.
MEMORY = 700


class CreditAssignment(NamedTuple):
    """For each operator, fading sums of its gains and of its uses."""

    gains: Floats = np.zeros(len(_POOL))
    uses: Floats = np.zeros(len(_POOL))

    def draw(self, count: int, adaptation: float, rng: np.random.Generator) -> Indices:
        """`count` operators in rising order: the share `adaptation` by gain, the rest as fixed."""
        rates = self.gains / (self.uses + 1) + 1e-300
        shares = adaptation * rates / rates.sum() + (1 - adaptation) * _FLOORS / _FLOORS.sum()
        return shares.cumsum()[:-1].searchsorted((np.arange(count) + rng.random()) / count)

    def after(self, operators: Indices, gains: Floats) -> "CreditAssignment":
        """Gains shrink by orders of magnitude along a run, so each generation counts alike."""
        kept = MEMORY / (MEMORY + len(operators))
        won = np.bincount(operators, gains, len(_POOL)) / (gains.sum() + 1e-300)
        return CreditAssignment(
            kept * self.gains + won, kept * self.uses + np.bincount(operators, None, len(_POOL))
        )
