"""What NNIA, INNIA and NPCA share: cutting and cloning by crowding distance."""

from dataclasses import dataclass

import numpy as np

from moo._support.arrays import Floats
from moo.algorithms._shared.genetic import GeneticAlgorithm
from moo.core.algorithm import population_size
from moo.core.parameters import parameter
from moo.core.population import Population
from moo.core.search import Search
from moo.kernels import kernel
from moo.kernels.sorting import argsort
from moo.selection import clone_proportionally, crowding_distance, random_rows


@dataclass(frozen=True, kw_only=True)
class NeighbourCloning(GeneticAlgorithm):
    """NNIA's way to breed `population` clones from at most `solutions` dominant antibodies."""

    population: int = population_size(
        100, "The number of clones in a generation. Rounding up adds at most `active` more."
    )
    active: int = parameter(
        20, "How many of the least crowded members of the archive are cloned.", at_least=1
    )
    solutions: int = parameter(
        100, "The size of the archive, which is what a run returns.", at_least=1
    )

    def breed(self, dominant: Population, search: Search) -> Population:
        active = least_crowded(dominant, self.active)
        clones = clone_proportionally(
            active.X, weights=clone_weights(active), total=self.population
        )
        children = self.recombine(clones, random_rows(active.X, len(clones), search.rng), search)
        return search.evaluate(self.mutate(children, search))


def least_crowded(front: Population, count: int) -> Population:
    """The `count` members of greatest crowding distance, which is computed once."""
    if len(front) <= count:
        return front
    return front[argsort(-crowding_distance(front.F))[:count]]


def clone_weights(front: Population) -> Floats:
    """Crowding distances, in which an end counts twice as much as the greatest other."""
    return with_finite_ends(crowding_distance(front.F))


@kernel
def with_finite_ends(distances: Floats) -> Floats:
    """Infinity becomes twice the greatest finite distance. If none is positive, all weigh 1.

    >>> with_finite_ends(np.array([np.inf, 0.5, 1.5]))
    array([3. , 0.5, 1.5])
    """
    greatest = 0.0
    for distance in distances:
        if greatest < distance < np.inf:
            greatest = distance
    weights = np.ones(len(distances))
    if greatest > 0:
        for i in range(len(distances)):
            weights[i] = distances[i] if distances[i] < np.inf else 2 * greatest
    return weights
