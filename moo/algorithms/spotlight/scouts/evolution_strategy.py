"""The matrix adaptation evolution strategy (Beyer and Sendhoff, IEEE TEVC 21(5), 2017).

It learns how the variables must move together, as CMA-ES does, but needs no eigenvectors, whose
last bits would depend on the processor. As in active CMA-ES, it also learns from the worst points.
"""

import math
from typing import NamedTuple

import numpy as np

from moo._support.arrays import Floats, Indices
from moo.kernels import kernel
from moo.kernels.elementary import exp, log
from moo.kernels.randomness import uniform

# As shares of each variable's range. Below the last, the strategy has converged.
FIRST_STEP, LONGEST_STEP, LAST_STEP = 0.2, 0.5, 1e-5


class EvolutionStrategy(NamedTuple):
    """It draws mean + step · noise · shape, in a space that mirrors the unit cube without end."""

    mean: Floats
    step: float
    shape: Floats
    path: Floats

    @classmethod
    def at(cls, mean: Floats) -> "EvolutionStrategy":
        return cls(mean, FIRST_STEP, np.eye(len(mean)), np.zeros(len(mean)))


@kernel
def draw(
    mean: Floats, step: float, shape: Floats, count: int, seed: int
) -> tuple[Floats, Floats, Floats]:
    """Points in the unit cube, the noise that made them, and that noise times `shape`."""
    n = len(mean)
    points, noise, moves = np.empty((count, n)), np.empty((count, n)), np.zeros((count, n))
    for i in range(count):
        for k in range(n):
            # Triangular with a variance of 1, which serves as well as normal and is quicker.
            first = 2 * (i * n + k)
            z = noise[i, k] = math.sqrt(6) * (uniform(seed, first) - uniform(seed, first + 1))
            for j in range(n):
                moves[i, j] += z * shape[k, j]
        for j in range(n):
            x = mean[j] + step * moves[i, j]
            points[i, j] = abs(x - 2 * np.rint(x / 2))
    return points, noise, moves


@kernel
def adapt(
    mean: Floats,
    step: float,
    shape: Floats,
    path: Floats,
    noise: Floats,
    moves: Floats,
    order: Indices,
) -> tuple[Floats, float, Floats, Floats]:
    """The next strategy. `order` lists the rows of what `draw` gave, from the best to the worst."""
    n, weights = len(mean), np.empty(len(order) // 2)
    for rank in range(len(weights)):
        weights[rank] = log((len(weights) + 0.5) / (rank + 1))
    weights /= weights.sum()
    mass = 1 / (weights * weights).sum()
    path_rate = (mass + 2) / (mass + n + 5)
    one_rate = 2 / ((n + 1.3) * (n + 1.3) + mass)
    many_rate = min(1 - one_rate, 2 * (mass - 2 + 1 / mass) / ((n + 2) * (n + 2) + mass))
    pace = math.sqrt(mass * path_rate * (2 - path_rate))
    mean, path, learnt = mean.copy(), (1 - path_rate) * path, (1 - one_rate / 2) * shape
    for rank, weight in enumerate(weights):
        good, bad, length = order[rank], order[-1 - rank], 0.0
        for k in range(n):
            mean[k] += step * weight * moves[good, k]
            path[k] += pace * weight * noise[good, k]
            length += noise[bad, k] * noise[bad, k] / n
        for k in range(n):
            rate = many_rate / 2 * weight
            towards, away = rate * noise[good, k], rate * noise[bad, k] / length
            for j in range(n):
                learnt[k, j] += towards * moves[good, j] - away * moves[bad, j]
    trend, size = np.zeros(n), 0.0
    for k in range(n):
        for j in range(n):
            trend[j] += path[k] * shape[k, j]
    for k in range(n):
        for j in range(n):
            learnt[k, j] += one_rate / 2 * path[k] * trend[j]
            size += learnt[k, j] * learnt[k, j] / n
    # The scale of `shape` goes into `step`, which then tells how far the strategy has converged.
    step *= math.sqrt(size) * exp(min(path_rate / 2 * ((path * path).sum() / n - 1), 1.0))
    return mean, min(step, LONGEST_STEP), learnt / math.sqrt(size), path
