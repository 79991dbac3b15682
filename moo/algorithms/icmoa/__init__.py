"""ICMOA (Shang, Jiao and Ma, Journal of Software 19(11), 2008)."""

from dataclasses import dataclass

import numpy as np

from moo._support.arrays import Floats, Indices
from moo.algorithms._shared.feasibility import nondominated_first
from moo.algorithms._shared.single_objective import SingleObjective
from moo.algorithms.icmoa.variation import (
    adaptive_mutation,
    shuffled_rows,
    simplex_crossover,
    temperatures,
)
from moo.core.algorithm import population_size
from moo.core.parameters import parameter
from moo.core.population import Population
from moo.core.search import Search
from moo.kernels.neighbours import nearest_neighbour_distances
from moo.kernels.randomness import draw_seed
from moo.variables.types import ALL_TYPES


@dataclass(frozen=True, kw_only=True)
class ICMOA(SingleObjective):
    """ICMOA: clonal selection that treats the constraint violation as a second objective.

    It returns the best feasible point that it evaluated. The default budget is 350,000
    evaluations.

    Source: Shang, Jiao and Ma, Journal of Software 19(11), 2008. docs/algorithms/icmoa.md has our
    readings of the paper.

    >>> import moo
    >>> result = moo.minimize("g11", ICMOA(), evaluations=100_000, seed=1)
    >>> result.feasible, round(result.indicators["best_f"], 2)
    (True, 0.75)
    """

    default_evaluations = 350_000
    variable_types = ALL_TYPES

    population: int = population_size(100, "The number of antibodies, the paper's m.")
    clone_ratio: float = parameter(
        3.0,
        "The number of clones as a multiple of the population: n_c / m in eq. 19.",
        at_least=1,
        at_most=100,
    )
    expansion: float = parameter(
        4.0,
        "The paper's ε. Simplex crossover grows the parents' triangle by the factor 1 + ε.",
        at_least=0,
    )
    mutation_shape: float = parameter(
        3.0, "The paper's λ. The higher, the shorter the mutation steps of good points.", above=0
    )

    # The state is the antibodies in the order of selection, so the best point seen is the first.

    def start(self, search: Search) -> Population:
        return self.select(search.evaluate(search.random_points(self.population)))

    def step(self, state: Population, search: Search) -> Population:
        clones = state[self.clone(state.X, search)]
        children = search.evaluate(self.cross(clones.X, search))
        mutants = search.evaluate(self.mutate(children + clones, search))
        return self.select(state + children + mutants)

    def cross(self, X: Floats, search: Search) -> Floats:
        seed = draw_seed(search.rng)
        children = simplex_crossover(X, search.lower, search.upper, self.expansion, seed)
        if not search.genes.typed:
            return children
        # Choices and permutations span no triangle, so they come from two of the three parents.
        triples = shuffled_rows(len(X), seed)[: 3 * len(children)]
        return search.genes.crossed(children, X[triples[::3]], X[triples[1::3]], search.rng)

    def mutate(self, pool: Population, search: Search) -> Floats:
        box, seed = (search.lower, search.upper), draw_seed(search.rng)
        mutants = adaptive_mutation(pool.X, temperatures(pool.F), *box, self.mutation_shape, seed)
        return search.genes.mutated(mutants, pool.X, search.rng)

    def clone(self, X: Floats, search: Search) -> Indices:
        """Eq. 19, with an affinity that falls linearly with the place in the population."""
        affinity = np.arange(len(X), 0, -1)
        shares = affinity / affinity.sum() * isolation(search.genes.coordinates(X))
        copies = np.ceil(self.clone_ratio * self.population * shares).astype(np.int64)
        return np.arange(len(X)).repeat(copies)

    def select(self, pool: Population) -> Population:
        """Eq. 31 and 32."""
        return pool[nondominated_first(pool.F, pool.violation, self.population)]

    def result(self, state: Population, search: Search) -> Population:
        return state[:1]


def isolation(X: Floats) -> Floats:
    """Eq. 18's Θ in a unit cube: 1 beside a twin, and e at a whole diagonal from all others.

    >>> isolation(np.array([[0.0, 0.0], [0.0, 0.0], [1.0, 1.0]])).round(3)
    array([1.   , 1.   , 2.718])
    """
    return np.exp(np.minimum(nearest_neighbour_distances(X) / X.shape[1] ** 0.5, 1))
