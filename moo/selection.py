"""Choosing from populations. Everything here puts feasibility first."""

import moocore
import numpy as np

from moo._support.arrays import Floats, Indices
from moo.core.population import Population
from moo.kernels.crowding import crowding_within_fronts
from moo.kernels.dominance import nondominated_rows, rank_fronts
from moo.kernels.mating import binary_tournament, clone_rows
from moo.kernels.randomness import draw_seed
from moo.kernels.sorting import sort_columns

# The dominance kernels hold n² bits. Past this many points, moocore's routines take over.
MAX_BITSET_POINTS = 20_000


def nondominated(population: Population) -> Population:
    """The non-dominated among the members of least violation, without later copies."""
    F, violation = population.F, population.violation
    if len(F) <= MAX_BITSET_POINTS:
        return population[nondominated_rows(F, violation, sort_columns(F))]
    least = population[violation == violation.min()]
    return least[moocore.is_nondominated(least.F)]


def front_ranks(
    population: Population, *, needed: int | None = None, order: Indices | None = None
) -> Indices:
    """Each member's front, from 0. Infeasible members follow the feasible, by violation.

    Sorting may stop at the front that completes `needed` members; the rest then share the
    next rank. `order` is `sort_columns(population.F)`, for callers that have it.
    """
    F, violation = population.F, population.violation
    if len(F) <= MAX_BITSET_POINTS:
        order = sort_columns(F) if order is None else order
        return rank_fronts(F, violation, order, len(F) if needed is None else needed)
    feasible = violation == 0
    ranks = np.full(len(F), -1)
    if feasible.any():
        ranks[feasible] = moocore.pareto_rank(F[feasible])
    ranks[~feasible] = ranks.max() + 1 + np.unique(violation[~feasible], return_inverse=True)[1]
    return ranks


def ranks_and_crowding(
    population: Population, *, needed: int | None = None
) -> tuple[Indices, Floats]:
    """`front_ranks`, and each member's crowding distance within its own front."""
    order = sort_columns(population.F)
    ranks = front_ranks(population, needed=needed, order=order)
    return ranks, crowding_within_fronts(population.F, order, ranks)


def crowding_distance(F: Floats) -> Floats:
    """NSGA-II's crowding distance, with all rows taken as one front.

    >>> crowding_distance(np.array([[0.0, 4.0], [1.0, 1.0], [4.0, 0.0]]))
    array([inf,  2., inf])
    """
    return crowding_within_fronts(F, sort_columns(F), np.zeros(len(F), dtype=np.int64))


def tournament(size: int, count: int, rng: np.random.Generator) -> Indices:
    """Winners of `count` binary tournaments in a population of `size` that is sorted best first."""
    return binary_tournament(size, count, draw_seed(rng))


def clone_proportionally(X: Floats, *, weights: Floats, total: int) -> Floats:
    """Repeat each row ⌈total · weight / Σ weights⌉ times, so a little more than `total` in all.

    >>> clone_proportionally(np.array([[1.0], [2.0]]), weights=np.array([3.0, 1.0]), total=4).T
    array([[1., 1., 1., 2.]])
    """
    return X.take(clone_rows(weights, total), 0)


def random_rows(X: Floats, count: int, rng: np.random.Generator) -> Floats:
    """`count` rows of `X`, drawn with replacement."""
    return X.take((rng.random(count) * len(X)).astype(np.int64), 0)
