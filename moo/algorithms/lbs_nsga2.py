"""Light-beam-search NSGA-II: a reconstruction of Deb and Kumar (2007)."""

from dataclasses import dataclass

from moo.algorithms.nsga2 import NSGA2
from moo.core.parameters import PerObjective, parameter
from moo.core.population import Population
from moo.core.search import Search
from moo.kernels.beams import beam_survivors, middle_points, veto_distance
from moo.selection import front_ranks, nondominated


@dataclass(frozen=True, kw_only=True)
class LbsNSGA2(NSGA2):
    """Light-beam-search NSGA-II: orders each front by the preference, and not by crowding.

    It needs a preference, and returns the points within the veto of a middle point.

    Source: a reconstruction of Deb and Kumar (2007). See docs/algorithms/pisa.md.
    """

    needs_preference = True

    epsilon: PerObjective | None = parameter(
        None,
        "The least distance between preferred points: one number, or one for each objective. If "
        "unset, it follows from the veto, as in PISA.",
        above=0,
    )
    solutions: int | None = parameter(
        None,
        "The most solutions that a run returns, best first. If unset, it returns all within the "
        "veto.",
        at_least=1,
    )

    def check(self, search: Search) -> None:
        super().check(search)
        search.beams.epsilon(self.epsilon)

    def survive(self, pool: Population, search: Search) -> Population:
        beams, ranks = search.beams, front_ranks(pool, needed=self.population)
        preference = beams.aspiration, beams.span, beams.veto, beams.epsilon(self.epsilon)
        return pool[beam_survivors(pool.F, ranks, self.population, *preference)]

    def result(self, state: Population, search: Search) -> Population:
        front, beams = nondominated(state), search.beams
        middles = middle_points(front.F, beams.aspiration, beams.span)
        return front[veto_distance(front.F, middles, beams.veto) < 1][: self.solutions]
