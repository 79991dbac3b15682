"""GDE3 (Kukkonen and Lampinen, 2005)."""

from dataclasses import dataclass
from typing import Literal

from moo._support.arrays import Floats, Indices
from moo.algorithms._shared.differential import crossover_rate, scale_factor, trials_of
from moo.algorithms._shared.genetic import repair_rule
from moo.algorithms.gde3.selection import contenders, donor_rows, pruned
from moo.core.algorithm import Algorithm, population_size
from moo.core.population import Population
from moo.core.search import Search
from moo.kernels.randomness import draw_seed
from moo.selection import feasible_first, fronts_up_to, nondominated


@dataclass(frozen=True, kw_only=True)
class GDE3(Algorithm):
    """GDE3: differential evolution, cut back to size by non-dominated sorting and crowding.

    It takes real and integer variables. Like NSGA-II, it suits few objectives.

    Source: Kukkonen and Lampinen (2005), as it is commonly described, and compared with pymoo's.
    See docs/algorithms/baselines.md.
    """

    population: int = population_size(100, "The number of points in the population.", at_least=4)
    scale_factor: float = scale_factor(0.2)
    crossover_rate: float = crossover_rate(0.2)
    repair: Literal["clip", "reflect"] = repair_rule("clip")

    def start(self, search: Search) -> Population:
        return search.evaluate(search.random_points(self.population))

    def step(self, state: Population, search: Search) -> Population:
        donors = state.X.take(donor_rows(len(state), draw_seed(search.rng)), 0)
        pool = state + search.evaluate(trials_of(self, state.X, donors, search))
        pool = pool[contenders(pool.F, pool.violation, len(state))]
        return feasible_first(pool, self.population, self.select)

    def select(self, F: Floats, count: int) -> Indices:
        rows, ranks = fronts_up_to(F, count)
        return rows[pruned(F.take(rows, 0), ranks, count)]

    def result(self, state: Population, search: Search) -> Population:
        return nondominated(state)
