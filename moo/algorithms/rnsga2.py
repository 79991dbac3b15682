"""R-NSGA-II (Deb and Sundar, 2006)."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from moo._support.arrays import Floats, Indices
from moo.algorithms._shared.guided import Guided
from moo.algorithms.nsga2 import NSGA2
from moo.core.parameters import parameter
from moo.core.population import Population
from moo.core.preference import Beams
from moo.core.search import Search
from moo.kernels import kernel
from moo.kernels.beams import demote_neighbours
from moo.kernels.neighbours import ranges
from moo.kernels.sorting import best_first
from moo.selection import feasible_first, fronts_up_to, nondominated
from moo.subsets import preferred_subset


@dataclass(frozen=True, kw_only=True)
class RNSGA2(Guided, NSGA2):
    """R-NSGA-II: NSGA-II that orders each front by the distance to reference points.

    It needs a preference.

    Source: Deb and Sundar (2006), as it is commonly described, and compared with pymoo's. See
    docs/algorithms/baselines.md.
    """

    epsilon: float = parameter(
        0.001,
        "The least normalised distance between preferred points. The larger, the wider the spread.",
        above=0,
    )
    normalization: Literal["population", "front", "beam", "no"] = parameter(
        "population",
        "What gives the objectives their ranges: the population with its offspring, their first "
        "front, the first beam from aspiration to reservation, or nothing.",
    )
    solutions: int | None = parameter(
        None,
        "The most solutions that a run returns, those in the preferred region first. If unset, it "
        "returns its whole front.",
        at_least=1,
    )

    def survive(self, pool: Population, search: Search) -> Population:
        def select(F: Floats, count: int) -> Indices:
            rows, ranks = fronts_up_to(F, count)
            spans = self.spans(F, rows[ranks == 0], search.beams)
            F = F.take(rows, 0)
            order = preference_order(F, ranks, self.points_on(search.beams, F), spans)
            whole = int((ranks < ranks[order[-1]]).sum())
            order[whole:count] = demote_neighbours(
                F, order[whole:], self.epsilon * spans, count - whole
            )
            return rows[order[:count]]

        return feasible_first(pool, self.population, select)

    def spans(self, F: Floats, first_front: Indices, beams: Beams) -> Floats:
        if self.normalization == "no":
            return np.ones(F.shape[1])
        if self.normalization == "beam":
            return beams.span[0]
        return ranges(F.take(first_front, 0) if self.normalization == "front" else F)

    def result(self, state: Population, search: Search) -> Population:
        return preferred_subset(nondominated(state), self.solutions, search.beams)


@kernel
def preference_order(F: Floats, ranks: Indices, points: Floats, spans: Floats) -> Indices:
    """Front by front, by each row's best place in the distance to any reference point."""
    n = len(F)
    places, squares = np.full(n, np.inf), np.empty(n)
    for k in range(len(points)):
        for i in range(n):
            squares[i] = 0.0
            for j in range(F.shape[1]):
                squares[i] += ((F[i, j] - points[k, j]) / spans[j]) ** 2
        order = best_first(ranks, squares, n)
        if len(points) == 1:
            return order
        for place in range(n):
            places[order[place]] = min(places[order[place]], place)
    return best_first(ranks, places, n)
