"""pymoo's particle swarms."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal

from moo.core.parameters import parameter
from moo.core.search import Search
from moo.errors import InputError
from moo.pymoo_bridge.driver import DrivenAlgorithm

_max_velocity = partial(
    parameter, meaning="The longest move in a variable, as a share of its range.", above=0
)


@dataclass(frozen=True, kw_only=True)
class _Swarm(DrivenAlgorithm):
    @classmethod
    def clips(cls, parameters: Mapping[str, Any]) -> bool:
        return True


@dataclass(frozen=True, kw_only=True)
class PymooCMOPSO(_Swarm):
    """pymoo's CMOPSO: each particle follows the winner of a contest between two elites."""

    max_velocity: float = _max_velocity(0.2)
    elites: int = parameter(
        10, "How many elites are kept whenever they outnumber the population.", at_least=1
    )
    initial_velocity: Literal["random", "zero"] = parameter(
        "random", "Whether the particles move at the start."
    )
    mutation_share: float = parameter(
        0.5, "The chance that a particle undergoes polynomial mutation.", at_least=0, at_most=1
    )

    def build(self, search: Search, **operators: Any) -> Any:
        from moo.pymoo_bridge.families.mended import SeededCMOPSO

        return SeededCMOPSO(
            pop_size=self.population,
            max_velocity_rate=self.max_velocity,
            elite_size=self.elites,
            initial_velocity=self.initial_velocity,
            mutation_rate=self.mutation_share,
        )


@dataclass(frozen=True, kw_only=True)
class PymooMOPSOCD(_Swarm):
    """pymoo's MOPSO-CD: particles follow an archive's least crowded points. No constraints."""

    inertia: float = parameter(
        0.6, "w, the share of its velocity that a particle keeps.", at_least=0
    )
    cognitive: float = parameter(2.0, "c1, the pull of a particle's own best point.", at_least=0)
    social: float = parameter(2.0, "c2, the pull of its leader from the archive.", at_least=0)
    max_velocity: float = _max_velocity(0.5)
    archive_size: int = parameter(
        200, "The most points in the archive, which is what a run returns.", at_least=1
    )

    def check(self, search: Search) -> None:
        super().check(search)
        # Its archive would drop feasible points in favour of infeasible ones that dominate them.
        if search.constrained:
            raise InputError("algorithm=pymoo:mopso_cd cannot handle a problem with constraints")

    def build(self, search: Search, **operators: Any) -> Any:
        from moo.pymoo_bridge.families.mended import SeededMOPSOCD

        return SeededMOPSOCD(
            pop_size=self.population,
            w=self.inertia,
            c1=self.cognitive,
            c2=self.social,
            max_velocity_rate=self.max_velocity,
            archive_size=self.archive_size,
        )

    def members(self, engine: Any) -> Any:
        return engine.opt
