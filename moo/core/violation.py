"""From a problem's raw values to minimised objectives and one violation a point."""

import math

import numpy as np

from moo._support.arrays import Floats
from moo.kernels import kernel

# Stands in for the objectives of a point that gave NaN or infinity. Its square is still finite.
INVALID_OBJECTIVE = 1e100


@kernel
def total_violation(
    F: Floats, G: Floats, H: Floats, signs: Floats, tolerance: float
) -> tuple[Floats, int]:
    """Σ max(0, g) + Σ max(0, |h| − tolerance), and the number of points that are not finite.

    Multiplies `F` by `signs` in place. A point with any value that is not finite gets an
    infinite violation, and `INVALID_OBJECTIVE` throughout its rows of `F`, `G` and `H`.
    """
    n = len(F)
    violation, invalid = np.empty(n), 0
    for i in range(n):
        total, finite = 0.0, True
        for j in range(F.shape[1]):
            F[i, j] *= signs[j]
            finite &= math.isfinite(F[i, j])
        for j in range(G.shape[1]):
            total += max(G[i, j], 0.0)
            finite &= math.isfinite(G[i, j])
        for j in range(H.shape[1]):
            total += max(abs(H[i, j]) - tolerance, 0.0)
            finite &= math.isfinite(H[i, j])
        violation[i] = total if finite else np.inf
        if not finite:
            F[i] = G[i] = H[i] = INVALID_OBJECTIVE
            invalid += 1
    return violation, invalid
