"""ε-MOEA (Deb, Mohan and Mishra, 2003)."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from moo._support.arrays import Floats, Indices
from moo.algorithms._shared.clonal import least_crowded
from moo.algorithms._shared.genetic import GeneticAlgorithm
from moo.algorithms._shared.steady_state import (
    box_survivors,
    copy_row,
    gathered,
    offer_to_boxes,
    offer_to_population,
    pick_parents,
    spacious,
)
from moo.algorithms._shared.turns import SBX, Kernels, take_turns
from moo.archives import FULL_ENOUGH, fit_grid
from moo.core.parameters import PerObjective, parameter, per_objective
from moo.core.population import Population
from moo.core.search import Search
from moo.kernels import borrowing, inlined, kernel
from moo.kernels.sorting import argsort
from moo.selection import nondominated

DEFAULT_SOLUTIONS = 100


class State(NamedTuple):
    population: Population
    archive: Population
    epsilon: Floats


@dataclass(frozen=True, kw_only=True)
class EpsMOEA(GeneticAlgorithm):
    """ε-MOEA: a steady-state population that mates with an archive of ε-non-dominated boxes.

    It evaluates one point at a time. The fitted ε is our addition, so give `epsilon` for the
    usual algorithm, whose boxes are fixed.

    Source: Deb, Mohan and Mishra (2003), as it is commonly described, and compared with
    Platypus's. See docs/algorithms/innia-npca.md.
    """

    epsilon: PerObjective | None = parameter(
        None,
        "The side of a box: one number, or one for each objective. If unset, it is fitted to each"
        " objective's range as the run goes, so that the archive holds nearly `solutions` points.",
        above=0,
    )
    solutions: int | None = parameter(
        None,
        "The most solutions that a run returns. If unset, that is 100 with a fitted ε, and no "
        "limit with a given one. With a given ε it cuts only the result, by crowding.",
        at_least=1,
    )

    def check(self, search: Search) -> None:
        super().check(search)
        if self.epsilon is not None:
            per_objective("algorithm.epsilon", self.epsilon, search.n_obj)

    def start(self, search: Search) -> State:
        population = search.evaluate(search.random_points(self.population))
        if self.epsilon is None:
            return self.refit(population, population[:0])
        epsilon = per_objective("algorithm.epsilon", self.epsilon, search.n_obj)
        rows = box_survivors(population.F, population.violation, epsilon)
        return State(population, population[rows], epsilon)

    def step(self, state: State, search: Search) -> State:
        arena = take_turns(self, Kernels(mate, place, SBX), lambda: arena_of(state), search)
        size = int(arena.size[0])
        population, archive = gathered(arena.members), gathered(arena.archive, size)
        if self.epsilon is None and not FULL_ENOUGH**2 * self.capacity <= size <= self.capacity:
            return self.refit(population, archive)
        return State(population, archive, state.epsilon)

    @property
    def capacity(self) -> int:
        return self.solutions or DEFAULT_SOLUTIONS

    def refit(self, population: Population, archive: Population) -> State:
        """Choose ε in proportion to each objective's range, so that the archive is nearly full."""
        front = nondominated(archive + population)
        sides = 4 * _inner_spans(front.F)

        def epsilon(cells: int) -> Floats:
            return sides / cells ** (1 / (len(sides) - 1))

        cells, rows = fit_grid(
            lambda cells: box_survivors(front.F, front.violation, epsilon(cells)),
            min(self.capacity, len(front)),
            4 * self.capacity,
        )
        return State(population, least_crowded(front[rows], self.capacity), epsilon(cells))

    def result(self, state: State, search: Search) -> Population:
        return least_crowded(state.archive, self.solutions or len(state.archive))


@kernel
def _inner_spans(F: Floats) -> Floats:
    """Of each objective, from its first to its last decile. np.quantile is ten times slower."""
    spans = np.empty(F.shape[1])
    for j in range(len(spans)):
        values = F[:, j].copy()
        order = argsort(values)
        low, high = _quantile(values, order, 0.1), _quantile(values, order, 0.9)
        spans[j] = high - low if high > low else abs(high) + 1e-100
    return spans


@inlined
def _quantile(values: Floats, order: Indices, share: float) -> float:
    position = (len(values) - 1) * share
    below = int(position)
    a, b, t = values[order[below]], values[order[min(below + 1, len(values) - 1)]], position - below
    return a + (b - a) * t if t < 0.5 else b - (b - a) * (1 - t)


class Arena(NamedTuple):
    members: tuple[Floats, Floats, Floats]
    archive: tuple[Floats, Floats, Floats]
    # The archive's, as an array that can change.
    size: Indices
    epsilon: Floats


def arena_of(state: State) -> Arena:
    archive, size = spacious(state.archive, len(state.population)), np.array([len(state.archive)])
    return Arena(spacious(state.population, 0), archive, size, state.epsilon)


@borrowing
def mate(arena: Arena, turn: int, seed: int, parents: Floats) -> None:
    X, columns, V = arena.members
    member, elite = pick_parents(columns.T, V, arena.size[0], seed)
    copy_row(X, member, parents, 0)
    copy_row(arena.archive[0], elite, parents, 1)


@borrowing
def place(arena: Arena, turn: int, x: Floats, f: Floats, v: Floats, seed: int) -> None:
    X, columns, V = arena.members
    offer_to_population(X, columns.T, V, x, f, v, seed)
    X, columns, V = arena.archive
    arena.size[0] = offer_to_boxes(X, columns.T, V, arena.size[0], x, f, v, arena.epsilon)
