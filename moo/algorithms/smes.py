"""SMES (Mezura-Montes and Coello Coello, 2005). A reconstruction."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from moo._support.arrays import Floats, Indices
from moo.algorithms._shared.evolution_strategy import largest_steps, mutate, panmictic_recombination
from moo.algorithms._shared.feasibility import feasible_first, summed_violation
from moo.algorithms._shared.single_objective import SingleObjective, best_of
from moo.core.algorithm import population_size
from moo.core.parameters import parameter
from moo.core.population import Population
from moo.core.search import Search
from moo.evaluation.values import stacked
from moo.kernels.randomness import draw_seed


class Members(NamedTuple):
    X: Floats
    steps: Floats
    F: Floats
    # Kept raw, because the tolerance changes from one generation to the next.
    G: Floats
    H: Floats


class State(NamedTuple):
    parents: Members
    best: Population


@dataclass(frozen=True, kw_only=True)
class SMES(SingleObjective):
    """SMES: an evolution strategy with feasibility rules and a few infeasible survivors.

    By default it is a (100 + 300) strategy with a budget of 240,000 evaluations.

    Source: a reconstruction of Mezura-Montes and Coello Coello (2005). See
    docs/algorithms/icmoa.md.
    """

    default_evaluations = 240_000

    population: int = population_size(100, "The number of parents.")
    children_per_parent: int = parameter(
        3,
        "The number of children in a generation, as a multiple of the population.",
        at_least=1,
        at_most=100,
    )
    step_factor: float = parameter(
        0.4,
        "The first step sizes, as a share of their cap, (upper − lower) / √n_var.",
        above=0,
        at_most=1,
    )
    diversity: float = parameter(
        0.03,
        "The chance that a survivor's place goes to the least violating infeasible parent or "
        "child.",
        at_least=0,
        at_most=1,
    )
    initial_tolerance: float = parameter(
        1e-3,
        "The equality tolerance that selection starts with. The problem's own tolerance decides "
        "what is reported as feasible.",
        at_least=0,
    )
    tolerance_decay: float = parameter(
        1.00195,
        "That tolerance is divided by this in each generation, down to the problem's own.",
        at_least=1,
    )

    def start(self, search: Search) -> State:
        found, G, H = search.evaluate_with_constraints(search.random_points(self.population))
        steps = np.tile(self.step_factor * largest_steps(search), (len(found), 1))
        return State(Members(found.X, steps, found.F, G, H), best_of(found))

    def step(self, state: State, search: Search) -> State:
        parents, count = state.parents, self.children_per_parent * self.population
        X, steps = panmictic_recombination(parents.X, parents.steps, count, draw_seed(search.rng))
        X, steps = mutate(X, steps, search)
        found, G, H = search.evaluate_with_constraints(X)
        children = Members(found.X, steps[: len(found)], found.F, G, H)
        pool = Members(*map(stacked, zip(parents, children, strict=True)))
        rows = self.survivors(pool, search)
        return State(Members(*(part.take(rows, 0) for part in pool)), best_of(found, state.best))

    def survivors(self, pool: Members, search: Search) -> Indices:
        """Rows of a pool that lists the parents first."""
        tolerance = self.initial_tolerance * self.tolerance_decay**-search.budget.generation
        violation = summed_violation(pool.G, pool.H, max(tolerance, search.tolerance), False)
        ranked = feasible_first(pool.F, violation)
        infeasible = ranked[violation[ranked] > 0]
        is_parent = infeasible < self.population
        kept = [
            group[:1].repeat(search.rng.binomial(self.population, self.diversity / 2))
            for group in (infeasible[is_parent], infeasible[~is_parent])
        ]
        return np.concatenate([*kept, ranked])[: self.population]
