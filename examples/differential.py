"""A new algorithm: differential evolution with NSGA-II's survival.

moo run algorithm=examples/differential.py:Differential problem=zdt1 algorithm.scale=0.3,0.5
"""

from dataclasses import dataclass

import numpy as np

import moo
from moo.selection import nondominated, random_rows, ranks_and_crowding


@dataclass(frozen=True, kw_only=True)
class Differential(moo.Algorithm):
    """DE/rand/1/bin. The state is the population."""

    scale: float = moo.parameter(0.5, "The factor F on the difference of two points.", above=0)
    crossover_rate: float = moo.parameter(
        0.3, "The chance that a variable comes from the mutant.", at_least=0, at_most=1
    )

    def start(self, search: moo.Search) -> moo.Population:
        return search.evaluate(search.random_points(self.population))

    def step(self, state: moo.Population, search: moo.Search) -> moo.Population:
        size, rng = len(state), search.rng
        base, plus, minus = (random_rows(state.X, size, rng) for _ in range(3))
        crossed = rng.random(state.X.shape) < self.crossover_rate
        crossed[np.arange(size), rng.integers(search.n_var, size=size)] = True
        trials = np.where(crossed, base + self.scale * (plus - minus), state.X)
        pool = state + search.evaluate(trials.clip(search.lower, search.upper))
        ranks, crowding = ranks_and_crowding(pool)
        return pool[np.lexsort((-crowding, ranks))[: self.population]]

    def result(self, state: moo.Population, search: moo.Search) -> moo.Population:
        return nondominated(state)
