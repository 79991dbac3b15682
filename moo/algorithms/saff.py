"""The self-adaptive fitness formulation (Farmani and Wright, 2003). A reconstruction."""

from dataclasses import dataclass
from typing import NamedTuple

from moo._support.arrays import Floats, Indices
from moo.algorithms._shared.binary_genetic import BinaryGeneticAlgorithm
from moo.algorithms._shared.feasibility import best_row, scaled_infeasibility, self_adaptive_penalty
from moo.algorithms._shared.single_objective import best_of
from moo.core.parameters import parameter
from moo.core.population import Population
from moo.core.search import Search
from moo.variables.types import ALL_TYPES


class State(NamedTuple):
    genes: Indices
    costs: Floats
    elite: int
    best: Population


@dataclass(frozen=True, kw_only=True)
class SAFF(BinaryGeneticAlgorithm):
    """The self-adaptive fitness formulation: penalties that the population itself scales.

    It is a Gray-coded genetic algorithm. The default budget is 1,400,000 evaluations.

    Source: a reconstruction of Farmani and Wright (2003). See docs/algorithms/icmoa.md.
    """

    variable_types = ALL_TYPES

    mutation_probability: float = parameter(
        0.004, "The chance that a bit flips.", at_least=0, at_most=1
    )

    def start(self, search: Search) -> State:
        known = search.known_points(self.population)
        genes = self.random_genes(search)
        X = self.points(genes, search)
        # A known design is evaluated as it is, and breeds as the nearest point of the grid.
        genes[: len(known)], X[: len(known)] = self.nearest_genes(known, search), known
        return self.assess(genes, None, search, X)

    def step(self, state: State, search: Search) -> State:
        genes = self.offspring(state.genes, state.costs, self.mutation_probability, search)
        genes[0] = state.genes[state.elite]
        return self.assess(genes, state.best, search)

    def assess(
        self, genes: Indices, best: Population | None, search: Search, X: Floats | None = None
    ) -> State:
        X = self.points(genes, search) if X is None else X
        found, G, H = search.evaluate_with_constraints(X)
        infeasibility = scaled_infeasibility(found.F, G, H, search.tolerance)
        costs = self_adaptive_penalty(found.F, infeasibility)
        return State(genes, costs, best_row(found.F, infeasibility), best_of(found, best))
