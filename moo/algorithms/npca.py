"""NPCA (He, Cheng, An, Dai and Peng, "Pareto-based Multi-object Clonal Evolutionary Algorithm")."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from moo._support.arrays import Floats, Indices
from moo.algorithms._shared.clonal import clone_weights, least_crowded
from moo.algorithms._shared.genetic import GeneticAlgorithm
from moo.core.algorithm import population_size
from moo.core.parameters import parameter
from moo.core.population import Population
from moo.core.search import Search
from moo.kernels.sorting import best_first
from moo.selection import nondominated, random_rows, ranks_and_crowding


class State(NamedTuple):
    front: Population
    dominated: Floats


@dataclass(frozen=True, kw_only=True)
class NPCA(GeneticAlgorithm):
    """NPCA: clones the whole front by crowding distance, and breeds with a few dominated points.

    Source: He, Cheng, An, Dai and Peng, "Pareto-based Multi-object Clonal Evolutionary Algorithm".
    docs/algorithms/innia-npca.md has our readings of the paper.
    """

    population: int = population_size(
        100,
        "The most clones in a generation. Rounding down leaves about 60% once the front is full.",
    )
    solutions: int = parameter(
        100, "The size of the front that is kept and returned, the paper's N.", at_least=1
    )
    dominated: int = parameter(
        10,
        "How many of the best dominated points breed with the clones, the paper's D.",
        at_least=0,
    )

    def start(self, search: Search) -> State:
        return self.divide(search.evaluate(search.random_points(self.population)))

    def step(self, state: State, search: Search) -> State:
        copies = clone_counts(clone_weights(state.front), self.population)
        parents = np.concatenate((state.front.X.repeat(copies, axis=0), state.dominated))
        children = self.recombine(parents, random_rows(parents, len(parents), search.rng), search)
        return self.divide(state.front + search.evaluate(self.mutate(children, search)))

    def divide(self, pool: Population) -> State:
        """Steps 2 and 3: the front Q and the best of the dominated R, each cut to its size."""
        ranks, crowding = ranks_and_crowding(pool)
        leading = int(np.count_nonzero(ranks == 0))
        behind = best_first(ranks, -crowding, min(leading + self.dominated, len(pool)))[leading:]
        return State(least_crowded(nondominated(pool), self.solutions), pool.X.take(behind, 0))

    def result(self, state: State, search: Search) -> Population:
        return state.front


def clone_counts(weights: Floats, total: int) -> Indices:
    """Each share of `total`, rounded down as step 4's bound N + D demands, but never all to 0."""
    copies = (total * (1 + 1e-12) * weights / weights.sum()).astype(np.int64)
    copies[weights.argmax()] = max(copies.max(), 1)
    return copies
