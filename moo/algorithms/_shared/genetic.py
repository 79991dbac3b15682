"""The variation operators that the genetic and immune algorithms share."""

from dataclasses import dataclass
from functools import partial
from typing import Literal

from moo._support.arrays import Floats
from moo.core.algorithm import Algorithm
from moo.core.parameters import parameter
from moo.core.population import Population
from moo.core.search import Search
from moo.kernels.mating import tournament_by
from moo.kernels.randomness import draw_seed
from moo.kernels.variation import polynomial_mutation, simulated_binary_crossover
from moo.variables.types import ALL_TYPES

# Declared once, for the algorithms that have these parameters with other defaults.
crossover_chance = partial(
    parameter, meaning="The chance that a pair of parents is crossed.", at_least=0, at_most=1
)
crossover_index = partial(
    parameter,
    meaning="The distribution index of simulated binary crossover. The higher, the nearer "
    "children stay to their parents.",
    at_least=0,
)
mutation_index = partial(
    parameter,
    meaning="The distribution index of polynomial mutation. The higher, the shorter its steps.",
    at_least=0,
)
repair_rule = partial(
    parameter,
    meaning="What happens to a variable that leaves its bounds. Clipping favours optima on a "
    "bound, and reflecting favours no place.",
)


@dataclass(frozen=True, kw_only=True)
class GeneticAlgorithm(Algorithm):
    """A base class that adds simulated binary crossover (SBX) and polynomial mutation.

    A subclass writes `start`, `step` and `result`, and calls `recombine` and `mutate` from them.
    Both also know the integers, choices, switches and permutations of a `Model`.

    Source: Deb and Agrawal (1995), as the operators are commonly described. A step takes no
    account of the bounds, and `repair` then brings it back within them.
    """

    variable_types = ALL_TYPES

    crossover_probability: float = crossover_chance(1.0)
    crossover_eta: float = crossover_index(15.0)
    mutation_probability: float | None = parameter(
        None,
        "The chance that a variable mutates. If unset, it is 1 / n_var.",
        at_least=0,
        at_most=1,
    )
    mutation_eta: float = mutation_index(20.0)
    repair: Literal["clip", "reflect"] = repair_rule("clip")

    def recombine(self, X: Floats, mates: Floats, search: Search, *, twins: bool = False) -> Floats:
        """Cross each row of `X` with the same row of `mates`, by SBX.

        Integers are then rounded. Choices and switches get uniform crossover instead, and
        permutations get order crossover.

        Args:
            X, mates: the parents' variables, in two matrices of one shape.
            search: gives the bounds and the random numbers.
            twins: keep both children of a pair, in adjacent rows, and not just one.

        Returns:
            The children's variables, within the bounds.
        """
        children = simulated_binary_crossover(
            X,
            mates,
            search.lower,
            search.upper,
            self.crossover_probability,
            self.crossover_eta,
            twins,
            self.repair == "reflect",
            draw_seed(search.rng),
        )
        genes = search.genes
        return genes.crossed(children, X, mates, search.rng) if genes.typed else children

    def mutate(self, X: Floats, search: Search) -> Floats:
        """Apply polynomial mutation.

        An integer that mutates moves by at least 1, a choice or a switch becomes any other, and
        a permutation gets one reversal, insertion or swap. With no real variable, a mutant that
        repeats a design of this run mutates on.

        Args:
            X: variables, with a row for each point. It is left unchanged.
            search: gives the bounds and the random numbers.

        Returns:
            The mutants' variables, within the bounds.
        """
        rate = self.mutation_rate(search)
        mutants = polynomial_mutation(
            X,
            search.lower,
            search.upper,
            rate,
            self.mutation_eta,
            self.repair == "reflect",
            draw_seed(search.rng),
        )
        genes = search.genes
        return genes.mutated(mutants, X, search.rng, renew=rate > 0) if genes.typed else mutants

    def mutation_rate(self, search: Search) -> float:
        """The chance that a variable mutates.

        Args:
            search: gives the number of variables.

        Returns:
            `mutation_probability`, or 1 / n_var if that is unset.
        """
        given = self.mutation_probability
        return 1 / search.n_var if given is None else given


def offspring_of(
    algorithm: GeneticAlgorithm, X: Floats, costs: Floats, search: Search
) -> Population:
    """A generation from the winners of tournaments by `costs`. Equal costs give random mating."""
    pairs = (algorithm.population + 1) // 2
    parents = X.take(tournament_by(costs, 2 * pairs, draw_seed(search.rng)), 0)
    children = algorithm.recombine(parents[:pairs], parents[pairs:], search, twins=True)
    return search.evaluate(algorithm.mutate(children[: algorithm.population], search))
