"""SMS-EMOA (Beume, Naujoks and Emmerich, 2007)."""

from dataclasses import dataclass

from moo.algorithms._shared.genetic import GeneticAlgorithm
from moo.algorithms._shared.turns import SBX, Kernels, take_turns
from moo.algorithms.smsemoa.reduction import arena_of, mate, place
from moo.core.parameters import parameter
from moo.core.population import Population
from moo.core.search import Search
from moo.selection import nondominated


@dataclass(frozen=True, kw_only=True)
class SMSEMOA(GeneticAlgorithm):
    """SMS-EMOA: each child ousts the member of the worst front that adds the least hypervolume.

    It evaluates one point at a time. The volumes are exact, so its time grows steeply with the
    number of objectives.

    Source: Beume, Naujoks and Emmerich (2007), as it is commonly described, and compared with
    pymoo's. See docs/algorithms/baselines.md.
    """

    max_objectives = 8

    offset: float = parameter(
        1.0,
        "How far the reference point lies behind the population's worst values, as a share of "
        "each objective's range. The larger, the more the rim of the front counts.",
        above=0,
        at_most=1000,
    )

    def start(self, search: Search) -> Population:
        return search.evaluate(search.random_points(self.population))

    def step(self, state: Population, search: Search) -> Population:
        kernels = Kernels(mate, place, SBX)
        arena = take_turns(self, kernels, lambda: arena_of(state, self.offset), search)
        return Population(arena.X, arena.F, arena.V)[: len(state)]

    def result(self, state: Population, search: Search) -> Population:
        return nondominated(state)
