"""From a problem's raw values to minimised objectives and one violation a point."""

import math

import numpy as np

from moo._support.arrays import Floats
from moo.kernels import borrowing, kernel

# Stands in for the objectives of a point that gave NaN or infinity. Its square is still finite.
INVALID_OBJECTIVE = 1e100
_ROUNDING = 4 * float(np.finfo(np.float64).eps)


@kernel
def total_violation(
    F: Floats, G: Floats, H: Floats, signs: Floats, tolerance: float
) -> tuple[Floats, int]:
    """Σ max(0, g) + Σ max(0, |h| − tolerance), and the number of points that are not finite.

    Multiplies `F` by `signs` in place. A point with any value that is not finite gets an
    infinite violation, and `INVALID_OBJECTIVE` throughout its rows of `F`, `G` and `H`.
    """
    violation = np.empty(len(F))
    return violation, write_violation(F, G, H, signs, tolerance, violation)


@borrowing
def write_violation(
    F: Floats, G: Floats, H: Floats, signs: Floats, tolerance: float, violation: Floats
) -> int:
    """`total_violation`, into an array that is at hand."""
    invalid = 0
    for i in range(len(F)):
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
    return invalid


@kernel
def charge_for_overshoot(X: Floats, lower: Floats, upper: Floats, violation: Floats) -> int:
    """Raise each point's violation to its distance outside the bounds, in place.

    Returns how many points lie outside. One that misses a bound by rounding alone does not.
    """
    outside = 0
    for i in range(len(X)):
        within = True
        for j in range(len(lower)):
            within &= (lower[j] <= X[i, j]) & (X[i, j] <= upper[j])
        if within:
            continue
        distance = 0.0
        for j in range(len(lower)):
            past = max(lower[j] - X[i, j], X[i, j] - upper[j])
            if math.isnan(X[i, j]):
                distance = np.inf
            elif past > _ROUNDING * max(abs(lower[j]), abs(upper[j])):
                distance += past
        violation[i] = max(violation[i], distance)
        outside += distance > 0
    return outside
