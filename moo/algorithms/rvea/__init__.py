"""RVEA (Cheng, Jin, Olhofer and Sendhoff, 2016)."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from moo._support.arrays import Floats
from moo.algorithms._shared.genetic import GeneticAlgorithm, crossover_index, offspring_of
from moo.algorithms.rvea.angles import angle_survivors, least_angles
from moo.core.parameters import parameter
from moo.core.population import Population
from moo.core.search import Search
from moo.directions import reference_directions
from moo.directions.niches import unit_vectors
from moo.kernels.neighbours import ranges
from moo.selection import nondominated


class State(NamedTuple):
    members: Population
    vectors: Floats
    # From each vector to its nearest neighbour.
    angles: Floats
    adaptations: int


@dataclass(frozen=True, kw_only=True)
class RVEA(GeneticAlgorithm):
    """RVEA: keeps for each reference vector the point of least angle-penalised distance.

    A vector that has no point near it stays empty, so a run may return fewer solutions than
    `population`. The penalty grows with the share of the budget that is spent.

    Source: Cheng, Jin, Olhofer and Sendhoff (2016), as it is commonly described, and compared with
    pymoo's. See docs/algorithms/baselines.md.
    """

    crossover_eta: float = crossover_index(30.0)
    alpha: float = parameter(
        2.0,
        "How late in a run the angle penalty sets in. It grows as the share of the run to this "
        "power.",
        at_least=0,
    )
    adaptation: float = parameter(
        0.1,
        "The share of the run between two adaptations of the reference vectors.",
        above=0,
        at_most=1,
    )

    def start(self, search: Search) -> State:
        members = search.evaluate(search.random_points(self.population))
        return State(members, *self.vectors(np.ones(search.n_obj)), adaptations=0)

    def step(self, state: State, search: Search) -> State:
        members, progress = state.members, search.budget.progress
        pool = members + offspring_of(self, members.X, np.zeros(len(members)), search)
        members = pool[
            angle_survivors(
                pool.F, pool.violation, state.vectors, state.angles, progress, self.alpha
            )
        ]
        if (due := int(progress / self.adaptation)) > state.adaptations:
            return State(members, *self.vectors(ranges(members.F)), due)
        return state._replace(members=members)

    def vectors(self, spans: Floats) -> tuple[Floats, Floats]:
        """The even vectors, stretched to the objectives' ranges, and their least angles."""
        vectors = unit_vectors(
            reference_directions(len(spans), self.population, exact=True) * spans
        )
        return vectors, least_angles(vectors)

    def result(self, state: State, search: Search) -> Population:
        return nondominated(state.members)
