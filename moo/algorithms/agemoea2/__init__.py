"""AGE-MOEA-II (Panichella, 2022)."""

from dataclasses import dataclass

import numpy as np

from moo._support.arrays import Floats, Indices
from moo.algorithms.agemoea2.geometry import curvature, normalised, norms
from moo.algorithms.agemoea2.scores import survival_scores
from moo.algorithms.nsga2 import NSGA2
from moo.core.population import Population
from moo.core.search import Search
from moo.kernels.sorting import best_first
from moo.selection import feasible_first, fronts_up_to


@dataclass(frozen=True, kw_only=True)
class AGEMOEA2(NSGA2):
    """AGE-MOEA-II: fits a surface Σ fᵖ = 1 to the first front, and spreads points along it.

    It needs no reference directions, and scales the objectives itself.

    Source: Panichella (2022), as it is commonly described, and compared with pymoo's. See
    docs/algorithms/baselines.md.
    """

    def survive(self, pool: Population, search: Search) -> Population:
        return feasible_first(pool, self.population, self.select)

    def select(self, F: Floats, count: int) -> Indices:
        rows, ranks = fronts_up_to(F, count)
        first = np.flatnonzero(ranks == 0)
        points, extremes = normalised(F.take(rows, 0), first)
        front = points.take(first, 0)
        p = curvature(front, extremes)
        # Later fronts are ordered by their nearness to the ideal point alone.
        costs = norms(points, p)
        costs[first] = -survival_scores(front, costs[first], extremes, p, count)
        return rows[best_first(ranks, costs, count)]
