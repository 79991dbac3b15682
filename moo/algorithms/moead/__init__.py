"""MOEA/D (Zhang and Li, 2007), and MOEA/D-DE (Li and Zhang, 2009)."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from moo._support.arrays import Floats, Indices
from moo.algorithms._shared.differential import crossover_rate, scale_factor
from moo.algorithms._shared.genetic import GeneticAlgorithm, crossover_index
from moo.algorithms._shared.turns import DIFFERENTIAL, SBX, Kernels, take_turns
from moo.algorithms.moead.subproblems import Arena, mate, neighbourhoods, place, weights_for
from moo.core.parameters import parameter
from moo.core.population import Population
from moo.core.search import Search
from moo.directions import reference_directions
from moo.selection import nondominated


class State(NamedTuple):
    # The incumbent of each subproblem.
    members: Population
    neighbours: Indices
    # Of the feasible points so far.
    ideal: Floats


@dataclass(frozen=True, kw_only=True)
class MOEAD(GeneticAlgorithm):
    """MOEA/D: a scalar subproblem for each weight vector, which shares its children with others.

    It evaluates one point at a time. Subproblems may share an incumbent, so a run may return
    fewer solutions than `population`.

    Source: Zhang and Li (2007), and with `variation="de"` Li and Zhang (2009), as they are
    commonly described, and compared with pymoo's and Platypus's. See docs/algorithms/baselines.md.
    """

    crossover_eta: float = crossover_index(20.0)
    decomposition: Literal["tchebycheff", "pbi"] = parameter(
        "tchebycheff",
        "What a subproblem minimises: its greatest weighted objective, or the penalty-based "
        "boundary intersection, which spreads points more evenly from three objectives on.",
    )
    penalty: float = parameter(
        5.0, "θ, PBI's weight on the distance from a subproblem's direction.", at_least=0
    )
    normalize: bool = parameter(
        False,
        "Whether each objective is divided by its range in the population. Objectives in "
        "different units need this. With many objectives, it can make the population collapse.",
    )
    variation: Literal["sbx", "de"] = parameter(
        "sbx", "What comes before mutation: SBX, or differential evolution."
    )
    scale_factor: float = scale_factor(0.5)
    crossover_rate: float = crossover_rate(1.0)
    neighbours: int = parameter(20, "The number of subproblems in a neighbourhood.", at_least=2)
    neighbour_mating: float | None = parameter(
        None,
        "The chance that a child's parents and rivals come from its neighbourhood, and not from "
        "the whole population. If unset, it is 1 with SBX and 0.9 with differential evolution.",
        at_least=0,
        at_most=1,
    )
    replacements: int | None = parameter(
        None,
        "The most incumbents that one child replaces. If unset, there is no limit with SBX, and "
        "it is 2 with differential evolution.",
        at_least=1,
    )

    def start(self, search: Search) -> State:
        members = search.evaluate(search.random_points(self.population))
        ideal = members.F[members.violation == 0].min(axis=0, initial=np.inf)
        directions = reference_directions(search.n_obj, self.population, exact=True)
        neighbours = neighbourhoods(directions, min(self.neighbours, self.population))
        return State(members, neighbours, ideal)

    def step(self, state: State, search: Search) -> State:
        differential = self.variation == "de"
        order = search.rng.permutation(self.population)
        near = search.rng.random(self.population) < self.chance_of_neighbours(differential)
        limit = min(self.replacements or (2 if differential else self.population), self.population)
        weights = weights_for(search.n_obj, self.population, self.decomposition == "pbi")
        penalty = self.penalty if self.decomposition == "pbi" else -1.0

        def new_arena() -> Arena:
            members = state.members
            return Arena(
                members.X.copy(), members.F.copy(), members.violation.copy(), state.ideal.copy(),
                self.scales(state), weights, penalty, state.neighbours, order, near, limit,
                differential, np.empty_like(order),
            )  # fmt: skip

        kernels = Kernels(mate, place, DIFFERENTIAL if differential else SBX)
        arena = take_turns(self, kernels, new_arena, search)
        return State(Population(arena.X, arena.F, arena.V), state.neighbours, arena.ideal)

    def chance_of_neighbours(self, differential: bool) -> float:
        usual = 0.9 if differential else 1.0
        return usual if self.neighbour_mating is None else self.neighbour_mating

    def scales(self, state: State) -> Floats:
        """The factor on each objective, which holds for a generation."""
        if not self.normalize:
            return np.ones(len(state.ideal))
        members = state.members
        spans = members.F[members.violation == 0].max(axis=0, initial=-np.inf) - state.ideal
        return 1 / np.where(spans > 1e-300, spans, 1)

    def result(self, state: State, search: Search) -> Population:
        return nondominated(state.members)
