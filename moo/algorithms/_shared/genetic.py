"""The variation operators that the genetic and immune algorithms share."""

from dataclasses import dataclass
from typing import Literal

from moo._support.arrays import Floats
from moo.core.algorithm import Algorithm
from moo.core.parameters import parameter
from moo.core.search import Search
from moo.kernels.randomness import draw_seed
from moo.kernels.variation import polynomial_mutation, simulated_binary_crossover


@dataclass(frozen=True, kw_only=True)
class GeneticAlgorithm(Algorithm):
    """An algorithm that varies by simulated binary crossover (SBX) and polynomial mutation."""

    crossover_probability: float = parameter(1.0, at_least=0, at_most=1)
    crossover_eta: float = parameter(15.0, at_least=0)
    # Per variable. None stands for 1 / n_var.
    mutation_probability: float | None = parameter(None, at_least=0, at_most=1)
    mutation_eta: float = parameter(20.0, at_least=0)
    # What happens to a variable that leaves its bounds. Clipping favours optima on a bound.
    repair: Literal["clip", "reflect"] = "clip"

    def recombine(self, X: Floats, mates: Floats, search: Search, *, twins: bool = False) -> Floats:
        """A child of each row and its mate, or with `twins` both children, in adjacent rows."""
        return simulated_binary_crossover(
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

    def mutate(self, X: Floats, search: Search) -> Floats:
        return polynomial_mutation(
            X,
            search.lower,
            search.upper,
            self.mutation_rate(search),
            self.mutation_eta,
            self.repair == "reflect",
            draw_seed(search.rng),
        )

    def mutation_rate(self, search: Search) -> float:
        given = self.mutation_probability
        return 1 / search.n_var if given is None else given
