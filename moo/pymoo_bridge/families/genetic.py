"""pymoo's further algorithms that breed by SBX and polynomial mutation."""

from dataclasses import dataclass
from typing import Any

from moo.algorithms._shared.genetic import crossover_chance, crossover_index
from moo.core.parameters import parameter
from moo.core.search import Search
from moo.errors import InputError
from moo.pymoo_bridge.driver import DirectedAlgorithm, PymooAlgorithm, padded


@dataclass(frozen=True, kw_only=True)
class PymooUNSGA3(DirectedAlgorithm):
    """pymoo's U-NSGA-III: NSGA-III with a tournament between parents of one niche."""

    def build(self, search: Search, **operators: Any) -> Any:
        from pymoo.algorithms.moo.unsga3 import UNSGA3
        from pymoo.operators.selection.tournament import TournamentSelection

        from moo.pymoo_bridge.families.mended import niche_tournament

        selection = TournamentSelection(niche_tournament)
        return UNSGA3(self.directions(search), selection, pop_size=self.population, **operators)


@dataclass(frozen=True, kw_only=True)
class PymooCTAEA(DirectedAlgorithm):
    """pymoo's C-TAEA: one archive seeks feasible optima, and another explores what it misses."""

    children_a_pair = 1

    def room_for_start(self, search: Search) -> int:
        return len(self.directions(search))

    def build(self, search: Search, **operators: Any) -> Any:
        from pymoo.algorithms.moo.ctaea import CTAEA

        return CTAEA(self.directions(search), **operators)

    def tell(self, engine: Any, children: Any) -> None:
        """It would search for ever for the members that a short first population lacks."""
        whole = children if engine.is_initialized else padded(children, engine.pop_size)
        super().tell(engine, whole)


@dataclass(frozen=True, kw_only=True)
class PymooSPEA2(PymooAlgorithm):
    """pymoo's SPEA2: strength fitness, with truncation by the distances to neighbours."""

    normalize: bool = parameter(
        True, "Whether distances are taken with the objectives scaled to the front so far."
    )

    def build(self, search: Search, **operators: Any) -> Any:
        from pymoo.algorithms.moo.spea2 import SPEA2, SPEA2Survival

        # pymoo's default survival is one object, which would carry its scales from run to run.
        return SPEA2(self.population, survival=SPEA2Survival(self.normalize), **operators)


@dataclass(frozen=True, kw_only=True)
class PymooAGEMOEA(PymooAlgorithm):
    """pymoo's AGE-MOEA: spreads points by a norm that is fitted to the shape of the front."""

    def build(self, search: Search, **operators: Any) -> Any:
        from pymoo.algorithms.moo.age import AGEMOEA

        return AGEMOEA(self.population, **operators)


@dataclass(frozen=True, kw_only=True)
class PymooAGEMOEA2(PymooAlgorithm):
    """pymoo's AGE-MOEA-II: AGE-MOEA with Newton's fit of the shape, and distances along it."""

    def build(self, search: Search, **operators: Any) -> Any:
        from pymoo.algorithms.moo.age2 import AGEMOEA2

        from moo.pymoo_bridge.families.mended import GeodesicSurvival

        engine = AGEMOEA2(self.population, **operators)
        engine.survival = GeodesicSurvival()
        return engine


@dataclass(frozen=True, kw_only=True)
class PymooOmni(PymooAlgorithm):
    """pymoo's Omni-Optimizer: keeps unlike designs that have like objectives."""

    crossover_probability: float = crossover_chance(0.8)
    crossover_eta: float = crossover_index(20.0)
    delta: float = parameter(
        0.001,
        "The lead that a point needs to dominate another, as a share of an objective's range.",
        at_least=0,
        at_most=1,
    )
    objective_crowding: bool = parameter(True, "Whether crowding counts among the objectives.")
    variable_crowding: bool = parameter(True, "Whether crowding counts among the variables.")

    def __post_init__(self) -> None:
        super().__post_init__()
        if not (self.objective_crowding or self.variable_crowding):
            raise InputError(
                "algorithm.objective_crowding=false needs algorithm.variable_crowding=true"
            )

    def build(self, search: Search, **operators: Any) -> Any:
        from pymoo.algorithms.moo.omni import OmniOptimizer

        crowding = self.objective_crowding, self.variable_crowding
        return OmniOptimizer(self.population, self.delta, *crowding, **operators)
