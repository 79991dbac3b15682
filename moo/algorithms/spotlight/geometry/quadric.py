"""The surface Σ_j (slope_j · z_j + bend_j · z_j²) = height, as a model of a piece of front."""

import math

import numpy as np

from moo._support.arrays import Floats
from moo.kernels import kernel
from moo.kernels.randomness import uniform

# For each point that is wanted, and each axis.
_TRIES = 10


@kernel
def ridge_fit(features: Floats, values: Floats, weights: Floats, ridge: float) -> Floats:
    """Weighted least squares with a penalty of `ridge` > 0 on each squared coefficient.

    LAPACK would do, but its last bits depend on the processor, and a whole run on them.
    """
    size = features.shape[1]
    system = np.zeros((size, size + 1))
    for i in range(len(features)):
        for row in range(size):
            weighted = weights[i] * features[i, row]
            for column in range(size):
                system[row, column] += weighted * features[i, column]
            system[row, size] += weighted * values[i]
    for row in range(size):
        system[row, row] += ridge
    for pivot in range(size):
        for row in range(size):
            factor = system[row, pivot] / system[pivot, pivot] if row != pivot else 0.0
            for column in range(pivot, size + 1):
                system[row, column] -= factor * system[pivot, column]
    solution = np.empty(size)
    for row in range(size):
        solution[row] = system[row, size] / system[row, row]
    return solution


@kernel
def _prime_roots(count: int) -> Floats:
    """The steps of Richtmyer's low-discrepancy sequence."""
    roots, found, number = np.empty(count), 0, 1
    while found < count:
        number, divisor = number + 1, 2
        while number % divisor:
            divisor += 1
        if divisor == number:
            roots[found] = math.sqrt(number)
            found += 1
    return roots


@kernel
def sample_quadric(
    slope: Floats,
    bend: Floats,
    height: float,
    lower: Floats,
    upper: Floats,
    count: int,
    seed: int,
) -> Floats:
    """Up to `count` points, even by area, on the part of the surface inside a box.

    Each try draws all coordinates but one and solves for that one. It counts if the surface is
    steepest along that axis, and then with a chance in proportion to the area it stands for.
    Only the side on which the level rises is sampled.
    """
    size = len(slope)
    points, found, narrowest = np.empty((count, size)), 0, np.inf
    steps, draws = _prime_roots(size), np.empty(size)
    for j in range(size):
        draws[j] = uniform(seed, j)
        narrowest = min(narrowest, upper[j] - lower[j])
    for attempt in range(_TRIES * size * count):
        axis = attempt % size
        for j in range(0 if axis else size):
            draws[j] += steps[j] - np.floor(draws[j] + steps[j])
        rest, steepest, squares = -height, 0.0, 0.0
        for j in range(size):
            if j != axis:
                z = points[found, j] = lower[j] + draws[j] * (upper[j] - lower[j])
                rise = slope[j] + 2 * bend[j] * z
                rest += (slope[j] + bend[j] * z) * z
                steepest, squares = max(steepest, abs(rise)), squares + rise * rise
        rise = math.sqrt(max(slope[axis] * slope[axis] - 4 * bend[axis] * rest, 0.0))
        z = points[found, axis] = -2 * rest / (slope[axis] + rise)
        if rise > 0 and rise >= steepest and lower[axis] < z < upper[axis]:
            area = math.sqrt((1 + squares / (rise * rise)) / size)
            found += draws[axis] * (upper[axis] - lower[axis]) < area * narrowest
            if found == count:
                break
    return points[:found]
