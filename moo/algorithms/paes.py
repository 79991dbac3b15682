"""(1+1)-PAES (Knowles and Corne, Evolutionary Computation 8(2), 2000)."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from moo._support.arrays import Floats, Indices
from moo.algorithms._shared.clonal import least_crowded
from moo.algorithms._shared.genetic import GeneticAlgorithm, crossover_chance, crossover_index
from moo.algorithms._shared.steady_state import copy_row, gathered, offer_to_grid, put, spacious
from moo.algorithms._shared.turns import NO_CROSSOVER, Kernels, take_turns
from moo.core.algorithm import population_size
from moo.core.parameters import parameter
from moo.core.population import Population
from moo.core.search import Search
from moo.kernels import borrowing
from moo.selection import nondominated

# About this many grid cells lie along the front by default.
CELLS_ON_FRONT = 32
_UNUSED = "It has no effect, because PAES only mutates."


class State(NamedTuple):
    current: Population
    archive: Population


@dataclass(frozen=True, kw_only=True)
class PAES(GeneticAlgorithm):
    """PAES: a (1+1) evolution strategy that steers by the crowding in its archive's grid.

    It evaluates one point at a time.

    Source: Knowles and Corne, Evolutionary Computation 8(2), 2000, as it is commonly described,
    and compared with Platypus's. See docs/algorithms/innia-npca.md.
    """

    population: int = population_size(100, "The number of mutants that count as one generation.")
    crossover_probability: float = crossover_chance(1.0, meaning=_UNUSED)
    crossover_eta: float = crossover_index(15.0, meaning=_UNUSED)
    solutions: int = parameter(
        100, "The size of the archive, which is what a run returns.", at_least=1
    )
    divisions: int | None = parameter(
        None,
        "The number of grid cells along each objective. If unset, it is 32 for two objectives, 6 "
        "for three, 3 for four, and 2 for more.",
        at_least=1,
        at_most=1_000_000,
    )

    def start(self, search: Search) -> State:
        if len(known := search.known_points(self.population)):
            archive = least_crowded(nondominated(search.evaluate(known)), self.solutions)
            return State(archive[search.rng.integers(len(archive), size=1)], archive)
        first = search.evaluate(search.random_points(1))
        return State(first, first)

    def step(self, state: State, search: Search) -> State:
        divisions = self.divisions or max(round(CELLS_ON_FRONT ** (1 / (search.n_obj - 1))), 2)

        def new_arena() -> Arena:
            archive = spacious(state.archive, self.population + 1)
            size = np.array([len(state.archive)])
            return Arena(spacious(state.current, 0), archive, size, self.solutions, divisions)

        arena = take_turns(self, Kernels(mate, place, NO_CROSSOVER), new_arena, search)
        return State(gathered(arena.current), gathered(arena.archive, int(arena.size[0])))

    def result(self, state: State, search: Search) -> Population:
        return state.archive


class Arena(NamedTuple):
    current: tuple[Floats, Floats, Floats]
    archive: tuple[Floats, Floats, Floats]
    # The archive's, as an array that can change.
    size: Indices
    capacity: int
    divisions: int


@borrowing
def mate(arena: Arena, turn: int, seed: int, parents: Floats) -> None:
    copy_row(arena.current[0], 0, parents, 0)


@borrowing
def place(arena: Arena, turn: int, x: Floats, f: Floats, v: Floats, seed: int) -> None:
    (own_x, own_f, own_v), (X, columns, V), size, capacity, divisions = arena
    size[0], accepted = offer_to_grid(
        X, columns.T, V, size[0], x, f, v, own_f.T, capacity, divisions, seed
    )
    if accepted:
        put(own_x, own_f.T, own_v, 0, x, f, v, 0)
