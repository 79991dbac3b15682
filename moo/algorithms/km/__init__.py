"""The homomorphous mapping (Koziel and Michalewicz, 1999). A reconstruction."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from moo._support.arrays import Floats, Indices
from moo.algorithms._shared.binary_genetic import BinaryGeneticAlgorithm, decode_gray
from moo.algorithms._shared.feasibility import summed_violation
from moo.algorithms._shared.single_objective import best_of
from moo.algorithms.km.decoder import map_to_feasible
from moo.core.parameters import parameter
from moo.core.population import Population
from moo.core.search import Search


class State(NamedTuple):
    best: Population
    # None until a feasible point is found.
    reference: Floats | None = None
    # The genes and their costs, from the generation after that.
    members: tuple[Indices, Floats] | None = None


@dataclass(frozen=True, kw_only=True)
class KM(BinaryGeneticAlgorithm):
    """The homomorphous mapping: a genetic algorithm on a cube that maps onto the feasible region.

    The default budget is 1,400,000 evaluations. Its calls of the constraints alone are counted
    apart from that.

    Source: a reconstruction of Koziel and Michalewicz (1999). See docs/algorithms/icmoa.md.
    """

    pieces: int = parameter(
        20,
        "The number of pieces in which the decoder probes a ray. A constraint that crosses one "
        "piece twice goes unnoticed.",
        at_least=1,
        at_most=1000,
    )
    bisections: int = parameter(
        6,
        "How often a piece that holds a boundary is halved, before one secant step.",
        at_least=0,
        at_most=40,
    )
    first_mutation: float = parameter(
        0.005, "The chance that a bit flips, at the start of a run.", at_least=0, at_most=1
    )
    last_mutation: float = parameter(
        0.00005,
        "The same chance at the end. It falls to this with the fourth power of the budget spent.",
        at_least=0,
        at_most=1,
    )

    def start(self, search: Search) -> State:
        return self.seek_reference(None, search)

    def step(self, state: State, search: Search) -> State:
        if state.reference is None:
            return self.seek_reference(state.best, search)
        if state.members is None:
            genes = self.random_genes(search)
        else:
            fall = (self.first_mutation - self.last_mutation) * search.budget.progress**4
            genes = self.offspring(*state.members, self.first_mutation - fall, search)
        corner = np.ones(search.n_var)
        Y = decode_gray(genes, self.bits, -corner, corner)
        found = search.evaluate(
            map_to_feasible(
                Y, state.reference, search, pieces=self.pieces, bisections=self.bisections
            )
        )
        # Scaled by rank, or one far-flung image would level the whole roulette wheel.
        f = found.F[:, 0]
        costs = np.where(found.violation == 0, np.sort(f).searchsorted(f), np.inf)
        return State(best_of(found, state.best), state.reference, (genes, costs))

    def seek_reference(self, best: Population | None, search: Search) -> State:
        """Test as many random points as the decoder probes, and evaluate the least violating."""
        known = search.known_points(self.population)
        X = search.random_points(self.population * self.pieces)
        violation = summed_violation(*search.constraints(X), search.tolerance, False)
        limit = np.partition(violation, self.population - 1)[self.population - 1]
        found = search.evaluate(np.concatenate([known, X[violation <= limit]])[: self.population])
        feasible = found.X[found.violation == 0]
        return State(best_of(found, best), feasible[0] if len(feasible) else None)
