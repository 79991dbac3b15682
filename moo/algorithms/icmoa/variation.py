"""ICMOA's variation: simplex crossover and temperature-adaptive mutation."""

import numpy as np

from moo._support.arrays import Floats, Indices
from moo.core.violation import INVALID_OBJECTIVE
from moo.kernels import kernel
from moo.kernels.elementary import log, power
from moo.kernels.randomness import random_below, uniform


@kernel
def shuffled_rows(n: int, seed: int) -> Indices:
    rows = np.arange(n)
    for place in range(n - 1, 0, -1):
        other = random_below(place + 1, seed, place)
        rows[place], rows[other] = rows[other], rows[place]
    return rows


@kernel
def simplex_crossover(
    X: Floats, lower: Floats, upper: Floats, expansion: float, seed: int
) -> Floats:
    """Shuffle the rows into triples, and draw a child uniformly from each expanded triangle."""
    n, n_var = X.shape
    rows = shuffled_rows(n, seed)
    children = np.empty((n // 3, n_var))
    for i in range(n // 3):
        a, b, c = rows[3 * i], rows[3 * i + 1], rows[3 * i + 2]
        k1, k2 = uniform(seed, n + 2 * i), uniform(seed, n + 2 * i + 1)
        if k1 + k2 > 1:
            k1, k2 = 1 - k1, 1 - k2
        for j in range(n_var):
            centre = (X[a, j] + X[b, j] + X[c, j]) / 3
            inside = X[c, j] + k1 * (X[a, j] - X[c, j]) + k2 * (X[b, j] - X[c, j])
            value = centre + (1 + expansion) * (inside - centre)
            children[i, j] = min(max(value, lower[j]), upper[j])
    return children


@kernel
def temperatures(F: Floats) -> Floats:
    """Each objective's place from the least (0) to the greatest (1); 1 if that is undefined."""
    least, most = np.inf, -np.inf
    for i in range(len(F)):
        if F[i, 0] < INVALID_OBJECTIVE:
            least, most = min(least, F[i, 0]), max(most, F[i, 0])
    T = np.ones(len(F))
    if most > least:
        for i in range(len(F)):
            T[i] = min((F[i, 0] - least) / (most - least), 1.0)
    return T


@kernel
def adaptive_mutation(
    X: Floats, T: Floats, lower: Floats, upper: Floats, shape: float, seed: int
) -> Floats:
    """Move one variable of each row the share 1 − r^(T^shape) of its way to either bound."""
    mutants, shares = X.copy(), np.empty(len(X))
    for i in range(len(X)):
        # Below e⁻⁴⁰ the share rounds to 0 anyway, and `power` would leave its range.
        heat = power(np.e, max(shape * log(max(T[i], 1e-300)), -40.0))
        shares[i] = 1 - power(uniform(seed, 2 * i), heat)
    for i in range(len(X)):
        pick = random_below(2 * X.shape[1], seed, 2 * i + 1)
        j = pick >> 1
        bound = upper[j] if pick & 1 else lower[j]
        mutants[i, j] = min(max(X[i, j] + shares[i] * (bound - X[i, j]), lower[j]), upper[j])
    return mutants
