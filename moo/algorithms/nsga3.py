"""NSGA-III (Deb and Jain, 2014), with the constraints of Jain and Deb (2014)."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from moo._support.arrays import Floats, Indices
from moo.algorithms._shared.genetic import GeneticAlgorithm, crossover_index, offspring_of
from moo.core.population import Population
from moo.core.search import Search
from moo.directions import reference_directions
from moo.directions.niches import niche_survivors
from moo.directions.normalization import Scale
from moo.kernels.randomness import draw_seed
from moo.selection import feasible_first, fronts_up_to, nondominated


class State(NamedTuple):
    members: Population
    scale: Scale


@dataclass(frozen=True, kw_only=True)
class NSGA3(GeneticAlgorithm):
    """NSGA-III: non-dominated sorting with a niche for each reference direction.

    It has one direction for each member of the population, and scales the objectives itself.

    Source: Deb and Jain (2014), as it is commonly described, and compared with pymoo's. See
    docs/algorithms/baselines.md.

    >>> import moo
    >>> moo.minimize("dtlz2", NSGA3(population=91), generations=150).indicators["gd"] < 0.01
    True
    """

    crossover_eta: float = crossover_index(30.0)

    def start(self, search: Search) -> State:
        first = search.evaluate(search.random_points(self.population))
        return self.survive(first, Scale.unknown(search.n_obj), search)

    def step(self, state: State, search: Search) -> State:
        offspring = offspring_of(self, state.members.X, state.members.violation, search)
        return self.survive(state.members + offspring, state.scale, search)

    def survive(self, pool: Population, scale: Scale, search: Search) -> State:
        def select(F: Floats, count: int) -> Indices:
            nonlocal scale
            rows, ranks = fronts_up_to(F, count)
            F = F.take(rows, 0)
            scale = scale.updated(F, ranks)
            directions, seed = self.directions(F, scale, search), draw_seed(search.rng)
            return rows[niche_survivors(scale.applied(F), ranks, directions, count, seed)]

        members = feasible_first(pool, self.population, select)
        return State(members, scale)

    def directions(self, F: Floats, scale: Scale, search: Search) -> Floats:
        return np.array(reference_directions(search.n_obj, self.population, exact=True))

    def result(self, state: State, search: Search) -> Population:
        return nondominated(state.members)
