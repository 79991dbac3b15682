"""Adaptive operator selection: each is drawn in proportion to what it has lately gained."""

from typing import NamedTuple

import numpy as np

from moo._support.arrays import Floats, Indices
from moo.algorithms.spotlight.breeding.operators import ALL, BORROW, DIFFERENCE, ONE, TOWARDS
from moo.kernels import kernel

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
        return _drawn(self.gains, self.uses, _FLOORS, adaptation, count, rng.random())

    def after(self, operators: Indices, gains: Floats) -> "CreditAssignment":
        """Gains shrink by orders of magnitude along a run, so each generation counts alike."""
        return CreditAssignment(*_credited(self.gains, self.uses, operators, gains))


@kernel
def _drawn(
    gains: Floats, uses: Floats, floors: Floats, adaptation: float, count: int, offset: float
) -> Indices:
    """By stochastic universal sampling, so that each operator gets its share to within one."""
    rates = gains / (uses + 1) + 1e-300
    shares = adaptation * rates / rates.sum() + (1 - adaptation) * floors / floors.sum()
    drawn, operator, covered = np.empty(count, dtype=np.int64), 0, shares[0]
    for i in range(count):
        while covered < (i + offset) / count and operator < len(shares) - 1:
            operator += 1
            covered += shares[operator]
        drawn[i] = operator
    return drawn


@kernel
def _credited(gains: Floats, uses: Floats, drawn: Indices, won: Floats) -> tuple[Floats, Floats]:
    kept, total = MEMORY / (MEMORY + len(drawn)), won.sum() + 1e-300
    gains, uses = kept * gains, kept * uses
    for i in range(len(drawn)):
        gains[drawn[i]] += won[i] / total
        uses[drawn[i]] += 1
    return gains, uses
