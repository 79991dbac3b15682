"""(1+1)-PAES (Knowles and Corne, Evolutionary Computation 8(2), 2000)."""

from dataclasses import dataclass
from typing import NamedTuple

from moo.algorithms._shared.genetic import GeneticAlgorithm
from moo.algorithms._shared.steady_state import offer_to_grid
from moo.archives import with_room
from moo.core.parameters import parameter
from moo.core.population import Population
from moo.core.search import Search
from moo.kernels.randomness import draw_seed

# About this many grid cells lie along the front by default.
CELLS_ON_FRONT = 32


class State(NamedTuple):
    current: Population
    archive: Population


@dataclass(frozen=True, kw_only=True)
class PAES(GeneticAlgorithm):
    """A (1+1) evolution strategy that steers by the crowding in its archive's adaptive grid."""

    # `population` is only the number of mutants in a generation. Nothing is recombined.

    solutions: int = parameter(100, at_least=1)
    # Per objective. None gives 32 for two objectives, 6 for three, and never fewer than 2.
    divisions: int | None = parameter(None, at_least=1, at_most=1_000_000)

    def start(self, search: Search) -> State:
        first = search.evaluate(search.random_points(1))
        return State(first, first)

    def step(self, state: State, search: Search) -> State:
        divisions = self.divisions or max(round(CELLS_ON_FRONT ** (1 / (search.n_obj - 1))), 2)
        current, size = state.current, len(state.archive)
        archive = with_room(state.archive, self.population + 1)
        for _ in range(self.population):
            mutant = search.evaluate(self.mutate(current.X, search))
            if not len(mutant):
                break
            size, accepted = offer_to_grid(
                archive.X, archive.F, archive.violation, size,
                mutant.X, mutant.F, mutant.violation,
                current.F, self.solutions, divisions, draw_seed(search.rng),
            )  # fmt: skip
            if accepted:
                current = mutant
        return State(current, archive[:size])

    def result(self, state: State, search: Search) -> Population:
        return state.archive
