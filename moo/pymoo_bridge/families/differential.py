"""pymoo's algorithms that breed by differential evolution."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal

from moo.core.parameters import parameter
from moo.core.search import Search
from moo.errors import InputError
from moo.pymoo_bridge.driver import DrivenAlgorithm, padded

_crossover_rate = partial(
    parameter, meaning="CR, the chance that a variable comes from the donor.", at_least=0, at_most=1
)


@dataclass(frozen=True, kw_only=True)
class _Differential(DrivenAlgorithm):
    donor: Literal["rand", "best", "current-to-best", "current-to-rand", "ranked"] = parameter(
        "rand", "How a donor's parents are chosen: the x of DE/x/y/z."
    )
    differences: int = parameter(
        1, "How many differences of two parents a donor adds: the y of DE/x/y/z.", at_least=1
    )
    crossover: Literal["bin", "exp"] = parameter(
        "bin", "Whether the donor gives single variables or a row of them: the z of DE/x/y/z."
    )
    crossover_rate: float = _crossover_rate(0.7)
    least_weight: float = parameter(
        0.0, "The least F. Each difference gets a weight from here to `most_weight`.", at_least=0
    )
    most_weight: float = parameter(1.0, "The greatest F.", above=0)
    jitter: float = parameter(
        1e-4, "γ, the share by which the weight varies from variable to variable.", at_least=0
    )
    out_of_bounds: Literal["bounce-back", "midway", "rand-init", "to-bounds"] = parameter(
        "bounce-back",
        "Where a variable goes that leaves its bounds: anywhere between its parent and the bound, "
        "halfway there, anywhere at all, or onto the bound.",
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.least_weight > self.most_weight:
            raise InputError(
                f"algorithm.least_weight={self.least_weight} must be at most "
                f"algorithm.most_weight={self.most_weight}"
            )
        # With fewer, pymoo would draw for ever in search of distinct parents.
        if self.population < (parents := 2 + 2 * self.differences):
            raise InputError(
                f"population={self.population} must be at least {parents}, the distinct parents "
                f"of a child with algorithm.differences={self.differences}"
            )

    @classmethod
    def clips(cls, parameters: Mapping[str, Any]) -> bool:
        return parameters.get("out_of_bounds") == "to-bounds"

    def operators(self, search: Search) -> dict[str, Any]:
        return {
            "variant": f"DE/{self.donor}/{self.differences}/{self.crossover}",
            "CR": self.crossover_rate,
            "F": (self.least_weight, self.most_weight),
            "gamma": self.jitter,
            "de_repair": self.out_of_bounds,
        }


@dataclass(frozen=True, kw_only=True)
class PymooNSDE(_Differential):
    """pymoo's NSDE: NSGA-II's survival, with children from differential evolution."""

    crowding: Literal["cd", "pcd", "ce", "mnn", "2nn"] = parameter(
        "cd",
        "What thins the last front: crowding distance, the same after each removal, crowding "
        "entropy, or the distances to the n_obj or the two nearest neighbours.",
    )

    def operators(self, search: Search) -> dict[str, Any]:
        from moo.pymoo_bridge.families.mended import rank_and_crowding

        return super().operators(search) | {"survival": rank_and_crowding(self.crowding)}

    def build(self, search: Search, **operators: Any) -> Any:
        from pymoo.algorithms.moo.nsde import NSDE

        return NSDE(self.population, **operators)


@dataclass(frozen=True, kw_only=True)
class PymooGDE3(PymooNSDE):
    """pymoo's GDE3: NSDE in which each child first meets its own parent."""

    crossover_rate: float = _crossover_rate(0.5)

    def build(self, search: Search, **operators: Any) -> Any:
        from pymoo.algorithms.moo.gde3 import GDE3

        return GDE3(self.population, **operators)

    def tell(self, engine: Any, children: Any) -> None:
        """It needs a child for each parent, even when the budget ends within a generation."""
        super().tell(engine, padded(children, self.population))


@dataclass(frozen=True, kw_only=True)
class PymooNSDER(_Differential):
    """pymoo's NSDE-R: NSGA-III's survival, with children from differential evolution."""

    def build(self, search: Search, **operators: Any) -> Any:
        from pymoo.algorithms.moo.nsder import NSDER

        return NSDER(self.directions(search), self.population, **operators)
