"""Choosing from populations. Everything here puts feasibility first."""

from collections.abc import Callable

import moocore
import numpy as np

from moo._support.arrays import Floats, Indices
from moo.core.population import Population
from moo.kernels.crowding import crowding_within_fronts
from moo.kernels.dominance import (
    leading_rows,
    nondominated_in_blocks,
    nondominated_rows,
    rank_fronts,
)
from moo.kernels.mating import binary_tournament, clone_rows
from moo.kernels.randomness import draw_seed
from moo.kernels.sorting import argsort, sort_columns

__all__ = [
    "clone_proportionally",
    "crowding_distance",
    "feasible_first",
    "front_ranks",
    "nondominated",
    "random_rows",
    "ranks_and_crowding",
    "tournament",
]

# The dominance kernels hold n² bits. Past this many points, moocore's routines take over.
MAX_BITSET_POINTS = 20_000
# Up to here, the bitsets of all points fit in the processor's cache.
_MAX_ONE_BLOCK = 2048


def nondominated(population: Population) -> Population:
    """Keep the members that no other dominates, among those of least violation.

    Args:
        population: the candidates. Of several with equal objectives, only the first counts.

    Returns:
        Those members, in their order.

    >>> F = np.array([[1.0, 2.0], [2.0, 2.0], [2.0, 1.0], [0.0, 0.0]])
    >>> nondominated(Population(F, F, violation=np.array([0, 0, 0, 0.5]))).F
    array([[1., 2.],
           [2., 1.]])
    """
    F, violation = population.F, population.violation
    if len(F) <= _MAX_ONE_BLOCK:
        return population[nondominated_rows(F, violation, sort_columns(F))]
    rows = np.flatnonzero(violation == violation.min())
    F = F.take(rows, 0)
    # Up to three objectives, moocore's sweep takes O(n log n).
    sweep = F.shape[1] <= 3 and len(F) > MAX_BITSET_POINTS
    return population[rows[moocore.is_nondominated(F) if sweep else nondominated_in_blocks(F)]]


def front_ranks(
    population: Population, *, needed: int | None = None, order: Indices | None = None
) -> Indices:
    """Sort a population into non-dominated fronts.

    Infeasible members follow the feasible ones, by rising violation.

    Args:
        population: the members to be ranked.
        needed: sorting may stop at the front that completes this many members. The rest then share
            the next rank.
        order: `sort_columns(population.F)`, for callers that have it already.

    Returns:
        Each member's front, counted from 0.

    Source: Deb, Pratap, Agarwal and Meyarivan (2002).

    >>> F = np.array([[1.0, 2.0], [2.0, 2.0], [2.0, 1.0], [0.0, 0.0]])
    >>> front_ranks(Population(F, F, violation=np.array([0, 0, 0, 0.5])))
    array([0, 1, 0, 2])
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


def fronts_up_to(F: Floats, count: int) -> tuple[Indices, Indices]:
    """The rows and the ranks of the first fronts, up to the one that completes `count` points."""
    ranks = front_ranks(Population(F, F, np.zeros(len(F))), needed=count)
    rows = leading_rows(ranks, count)
    return rows, ranks.take(rows)


def ranks_and_crowding(
    population: Population, *, needed: int | None = None
) -> tuple[Indices, Floats]:
    """Compute both of NSGA-II's criteria from one sort.

    Args:
        population, needed: as for `front_ranks`.

    Returns:
        Each member's front, and its crowding distance within that front.
    """
    order = sort_columns(population.F)
    ranks = front_ranks(population, needed=needed, order=order)
    return ranks, crowding_within_fronts(population.F, order, ranks)


def feasible_first(
    pool: Population, count: int, select: Callable[[Floats, int], Indices]
) -> Population:
    """Give constraints to a selection that knows only objectives.

    Args:
        pool: the candidates.
        count: how many to keep.
        select: gets the objectives of the feasible candidates, and a number from 1 to theirs. It
            returns that many of their rows.

    Returns:
        Those that `select` chose, in its order, and then infeasible ones by rising violation.

    >>> F = np.array([[3.0], [1.0], [2.0]])
    >>> pool = Population(F, F, violation=np.array([0, 0.5, 0]))
    >>> feasible_first(pool, 3, lambda F, count: F[:, 0].argsort()[:count]).F.T
    array([[2., 3., 1.]])
    """
    if len(pool) and not pool.violation.any():
        return pool[select(pool.F, min(count, len(pool)))]
    order, feasible = argsort(pool.violation), int((pool.violation == 0).sum())
    if kept := min(count, feasible):
        order[:kept] = order[select(pool.F.take(order[:feasible], 0), kept)]
    return pool[order[:count]]


def crowding_distance(F: Floats) -> Floats:
    """Measure how much room each point of one front has.

    It is the sum, over the objectives, of the gap between a point's two neighbours as a share of
    the front's range. An objective that is flat adds nothing.

    Args:
        F: objectives, with a row for each point.

    Returns:
        A distance for each row. It is infinite at the ends of the front.

    Source: Deb, Pratap, Agarwal and Meyarivan (2002).

    >>> crowding_distance(np.array([[0.0, 4.0], [1.0, 1.0], [4.0, 0.0]]))
    array([inf,  2., inf])
    """
    return crowding_within_fronts(F, sort_columns(F), np.zeros(len(F), dtype=np.int64))


def tournament(size: int, count: int, rng: np.random.Generator) -> Indices:
    """Hold binary tournaments in a population that is sorted best first.

    Args:
        size: the number of members.
        count: the number of tournaments.
        rng: the run's generator.

    Returns:
        The rows of the winners.
    """
    return binary_tournament(size, count, draw_seed(rng))


def clone_proportionally(X: Floats, *, weights: Floats, total: int) -> Floats:
    """Repeat rows in proportion to their weights.

    Args:
        X: variables, with a row for each point.
        weights: one for each row.
        total: about how many clones to make. A row gets ⌈total · weight / Σ weights⌉, so there may
            be a few more.

    Returns:
        The clones, with those of one row adjacent.

    >>> clone_proportionally(np.array([[1.0], [2.0]]), weights=np.array([3.0, 1.0]), total=4).T
    array([[1., 1., 1., 2.]])
    """
    return X.take(clone_rows(weights, total), 0)


def random_rows(X: Floats, count: int, rng: np.random.Generator) -> Floats:
    """Draw rows at random, with replacement.

    Args:
        X: a matrix with a row or more.
        count: how many to draw.
        rng: the run's generator.

    Returns:
        A new matrix of those rows.
    """
    return X.take((rng.random(count) * len(X)).astype(np.int64), 0)
