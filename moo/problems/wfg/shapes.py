"""WFG's shapes, which turn the reduced values `T` into objectives.

`T` has a column for each point. Its last row is the distance, and the others are the position.
"""

import numpy as np

from moo._support.arrays import Floats
from moo.kernels import inlined, kernel
from moo.kernels.elementary import sin_pi_of
from moo.problems.wfg.transformations import clipped


@inlined
def last_height(x: float, in_pieces: bool) -> float:
    """The last objective of a convex shape. WFG2's swings ever lower, and WFG1's has five steps."""
    if in_pieces:
        return 1 - x * sin_pi_of(0.5 - 5 * x) ** 2
    return 1 - x + sin_pi_of(10 * x) / (10 * np.pi)


@kernel
def _sines_and_cosines(T: Floats) -> Floats:
    """Of the positions as quarter turns, with a matrix for each of the two."""
    factors = np.empty((2, len(T) - 1, T.shape[1]))
    for j in range(len(T) - 1):
        for i in range(T.shape[1]):
            factors[0, j, i], factors[1, j, i] = 0.5 * T[j, i], 0.5 - 0.5 * T[j, i]
    flat = factors.ravel()
    for i in range(len(flat)):
        flat[i] = clipped(sin_pi_of(flat[i]))
    return factors


@kernel
def _objectives(factors: Floats, T: Floats) -> Floats:
    """Each position keeps its first factor for earlier objectives, and splits off its second."""
    n_obj, count = T.shape
    F = np.empty((count, n_obj))
    for i in range(count):
        left, distance = 1.0, T[n_obj - 1, i]
        for j in range(n_obj - 1):
            F[i, np.uint64(n_obj - 1 - j)] = distance + 2 * (n_obj - j) * left * factors[1, j, i]
            left *= factors[0, j, i]
        F[i, 0] = distance + 2 * left
    return F


@kernel
def concave(T: Floats) -> Floats:
    return _objectives(_sines_and_cosines(T), T)


@kernel
def convex(T: Floats, in_pieces: bool) -> Floats:
    factors = _sines_and_cosines(T)
    for j in range(len(T) - 1):
        for i in range(T.shape[1]):
            factors[0, j, i], factors[1, j, i] = 1 - factors[1, j, i], 1 - factors[0, j, i]
    for i in range(T.shape[1]):
        factors[1, 0, i] = clipped(last_height(T[0, i], in_pieces))
    return _objectives(factors, T)


@kernel
def degenerate_linear(T: Floats) -> Floats:
    """All positions but the first close in on 0.5 as the distance goes to 0."""
    free, count = len(T) - 1, T.shape[1]
    factors = np.empty((2, free, count))
    for j in range(free):
        for i in range(count):
            x = 0.5 + T[free, i] * (T[j, i] - 0.5) if j else T[j, i]
            factors[0, j, i], factors[1, j, i] = x, 1 - x
    return _objectives(factors, T)
