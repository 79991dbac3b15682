"""Adaptive IBEA (Zitzler and Künzli, 2004)."""

from dataclasses import dataclass
from typing import Literal

from moo._support.arrays import Floats, Indices
from moo.algorithms.ibea.fitness import fittest
from moo.algorithms.nsga2 import NSGA2
from moo.core.parameters import parameter
from moo.core.population import Population
from moo.core.search import Search
from moo.selection import feasible_first


@dataclass(frozen=True, kw_only=True)
class IBEA(NSGA2):
    """IBEA: drops, one by one, the point whose loss a binary indicator would notice least.

    It scales the objectives and the indicator itself.

    Source: the adaptive IBEA of Zitzler and Künzli (2004), as it is commonly described, and
    compared with Platypus's. See docs/algorithms/baselines.md.
    """

    indicator: Literal["epsilon", "hypervolume"] = parameter(
        "epsilon",
        "How two points are compared: by the additive ε indicator, or by the volume that only one "
        "of them dominates.",
    )
    kappa: float = parameter(
        0.05,
        "The scale of the fitness. The smaller, the more a point's fitness depends on its "
        "strongest rival alone.",
        at_least=0.002,  # e^(1 / κ) must be finite
    )

    def survive(self, pool: Population, search: Search) -> Population:
        def select(F: Floats, count: int) -> Indices:
            return fittest(F, count, self.kappa, self.indicator == "hypervolume")

        return feasible_first(pool, self.population, select)
