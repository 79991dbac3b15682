"""WFG's shapes, which turn the reduced values `T` into objectives.

`T` has a column for each point. Its last row is the distance, and the others are the position. A
shape gives each position two factors, in a matrix for each of the two.
"""

import numpy as np

from moo._support.arrays import Floats
from moo.kernels import inlined, kernel
from moo.kernels.elementary import sin_pi_of
from moo.problems._stages import stage
from moo.problems.wfg.transformations import clipped


@kernel
def shaped(T: Floats, number: int) -> Floats:
    """The objectives of the problem with that number."""
    factors = np.empty((2, len(T) - 1, T.shape[1]))
    if number == 3:
        _degenerate_linear(factors, T)
    else:
        _concave(factors, T)
    if number <= 2:
        _make_convex(factors, T, number == 2)
    return _products(factors, T)


@inlined
def last_height(x: float, in_pieces: bool) -> float:
    """The last objective of a convex shape. WFG2's swings ever lower, and WFG1's has five steps."""
    if in_pieces:
        return 1 - x * sin_pi_of(0.5 - 5 * x) ** 2
    return 1 - x + sin_pi_of(10 * x) / (10 * np.pi)


@stage
def _concave(factors: Floats, T: Floats) -> None:
    """The sines and cosines of the positions, as quarter turns."""
    for j in range(len(T) - 1):
        for i in range(T.shape[1]):
            factors[0, j, i], factors[1, j, i] = 0.5 * T[j, i], 0.5 - 0.5 * T[j, i]
    flat = factors.ravel()
    for i in range(len(flat)):
        flat[i] = clipped(sin_pi_of(flat[i]))


@stage
def _make_convex(factors: Floats, T: Floats, in_pieces: bool) -> None:
    for j in range(len(T) - 1):
        for i in range(T.shape[1]):
            factors[0, j, i], factors[1, j, i] = 1 - factors[1, j, i], 1 - factors[0, j, i]
    for i in range(T.shape[1]):
        factors[1, 0, i] = clipped(last_height(T[0, i], in_pieces))


@stage
def _degenerate_linear(factors: Floats, T: Floats) -> None:
    """All positions but the first close in on 0.5 as the distance goes to 0."""
    free = len(T) - 1
    for j in range(free):
        for i in range(T.shape[1]):
            x = 0.5 + T[free, i] * (T[j, i] - 0.5) if j else T[j, i]
            factors[0, j, i], factors[1, j, i] = x, 1 - x


@stage
def _products(factors: Floats, T: Floats) -> Floats:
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
