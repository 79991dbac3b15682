"""Stochastic ranking (Runarsson and Yao, 2000), the ICMOA paper's "RY". A reconstruction."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from moo._support.arrays import Floats
from moo.algorithms._shared.evolution_strategy import (
    average_with_random_rows,
    largest_steps,
    mutate,
)
from moo.algorithms._shared.feasibility import stochastic_ranking, summed_violation
from moo.algorithms._shared.single_objective import SingleObjective, best_of
from moo.core.algorithm import population_size
from moo.core.parameters import parameter
from moo.core.population import Population
from moo.core.search import Search
from moo.kernels.randomness import draw_seed


class State(NamedTuple):
    # The parents, each repeated once for every child it will have.
    X: Floats
    steps: Floats
    best: Population


@dataclass(frozen=True, kw_only=True)
class SRES(SingleObjective):
    """Stochastic ranking: an evolution strategy that ranks by objective or violation at random.

    By default it is a (30, 200) strategy with a budget of 350,000 evaluations.

    Source: a reconstruction of Runarsson and Yao (2000), which the ICMOA paper calls RY. See
    docs/algorithms/icmoa.md.
    """

    default_evaluations = 350_000

    population: int = population_size(200, "The number of children in a generation.")
    parent_share: float = parameter(
        0.15, "The share of the children that become parents.", above=0, at_most=1
    )
    objective_probability: float = parameter(
        0.45,
        "The chance that two points are compared by objective although one is infeasible, P_f.",
        at_least=0,
        at_most=1,
    )

    def start(self, search: Search) -> State:
        steps = np.tile(largest_steps(search), (self.population, 1))
        return self.select(search.random_points(self.population), steps, None, search)

    def step(self, state: State, search: Search) -> State:
        steps = average_with_random_rows(state.steps, draw_seed(search.rng))
        return self.select(*mutate(state.X, steps, search), state.best, search)

    def select(self, X: Floats, steps: Floats, best: Population | None, search: Search) -> State:
        offspring, G, H = search.evaluate_with_constraints(X)
        penalty = summed_violation(G, H, search.tolerance, True)
        ranked = stochastic_ranking(
            offspring.F, penalty, self.objective_probability, draw_seed(search.rng)
        )
        parents = ranked[: max(round(self.parent_share * self.population), 1)]
        rows = parents.take(np.arange(self.population), mode="wrap")
        return State(X.take(rows, 0), steps.take(rows, 0), best_of(offspring, best))
