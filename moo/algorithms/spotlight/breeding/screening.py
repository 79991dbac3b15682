"""On a small budget, many children are bred, and a surrogate picks the few to be evaluated."""

import math

import numpy as np

from moo._support.arrays import Floats, Indices
from moo.algorithms.spotlight.pools import distinct
from moo.algorithms.spotlight.subproblems import Subproblems
from moo.core.population import Population, joined
from moo.core.search import Search
from moo.kernels import kernel

# A run breeds about so many candidates in all, and at most so many for each child.
CANDIDATES, MOST_PER_CHILD = 30_000, 20
# The surrogate is fitted to so many points, which say nothing of far more variables.
FITTED, MOST_VARIABLES = 150, 500
# The share of the children that are taken unseen, since the surrogate can be wrong for good.
UNSEEN = 0.3
# The weight of the linear part, and what keeps the system solvable when points nearly coincide.
_TREND, _NUGGET = 1e3, 1e-8


def candidates_per_child(evaluations: int, n_var: int) -> int:
    wanted = min(CANDIDATES // evaluations, MOST_PER_CHILD)
    return max(wanted, 1) if n_var <= MOST_VARIABLES else 1


def most_promising(
    X: Floats, count: int, parts: list[Subproblems], recent: tuple[Population, ...], search: Search
) -> Indices:
    """The `count` rows of `X` that are predicted to gain the most, in their order."""
    known = joined([*(part.smoothed + part.incumbents for part in parts), *recent[:FITTED]])
    known = distinct(known[known.violation < np.inf][: 3 * FITTED])[:FITTED]
    shuffled, merits = search.rng.permutation(len(X)), np.zeros(len(X))
    if len(known):
        places = search.genes.coordinates(np.concatenate([known.X, X]))
        values = interpolate(places, np.column_stack([known.F, known.violation]))
        predicted = Population(X, values[:, :-1].copy(), np.maximum(values[:, -1], 0))
        for part in parts if np.isfinite(values).all() else ():
            merits += part.merits(predicted)
    merits[shuffled[: int(UNSEEN * count)]] = np.inf
    return np.sort(shuffled[np.argsort(-merits[shuffled], kind="stable")[:count]])


@kernel
def interpolate(places: Floats, values: Floats) -> Floats:
    """From the `values` at the first `places`, those at the rest, by cubic radial basis functions.

    The linear part is a heavy term of the kernel, so fewer points than variables do no harm.
    """
    n, size = len(values), places.shape[1]
    centred, spread, means = np.empty((size, len(places))), 1e-300, values.sum(axis=0) / n
    for j in range(size):
        centre = places[:n, j].sum() / n
        for i in range(len(places)):
            centred[j, i] = places[i, j] - centre
            spread += centred[j, i] * centred[j, i] / n if i < n else 0.0
    basis = np.empty((n, len(places)))
    for k in range(n):
        squares, products = np.zeros(len(places)), np.zeros(len(places))
        for j in range(size):
            here = centred[j, k]
            for i in range(len(places)):
                squares[i] += (centred[j, i] - here) * (centred[j, i] - here)
                products[i] += centred[j, i] * here
        for i in range(len(places)):
            square = squares[i] / spread
            basis[k, i] = square * math.sqrt(square) + _TREND * (1 + products[i] / spread)
        basis[k, k] += _NUGGET
    weights = _solve(np.concatenate((basis[:, :n], values - means), axis=1))
    predicted = np.empty((values.shape[1], len(places) - n))
    for j in range(len(predicted)):
        predicted[j] = means[j]
        for k in range(n):
            for i in range(len(places) - n):
                predicted[j, i] += weights[k, j] * basis[k, n + i]
    return predicted.T.copy()


@kernel
def _solve(system: Floats) -> Floats:
    """Gaussian elimination on [A | B], in place. LAPACK's last bits depend on the processor."""
    n, width = system.shape
    for pivot in range(n):
        largest = pivot + np.abs(system[pivot:, pivot]).argmax()
        top = system[largest, pivot:] / system[largest, pivot]
        system[largest, pivot:] = system[pivot, pivot:]
        system[pivot, pivot:] = top
        for row in range(pivot + 1, n):
            rest, factor = system[row, pivot:], system[row, pivot]
            for column in range(len(top)):
                rest[column] -= factor * top[column]
    for pivot in range(n - 1, 0, -1):
        for row in range(pivot):
            for column in range(n, width):
                system[row, column] -= system[row, pivot] * system[pivot, column]
    return system[:, n:].copy()
