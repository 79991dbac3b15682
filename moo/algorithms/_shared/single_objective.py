"""What the algorithms for one constrained objective share."""

from dataclasses import dataclass
from typing import Any

from moo.algorithms._shared.feasibility import best_row
from moo.core.algorithm import Algorithm
from moo.core.population import Population
from moo.core.search import Search


@dataclass(frozen=True, kw_only=True)
class SingleObjective(Algorithm):
    """Returns the best point it has evaluated, which its state holds as `best`."""

    min_objectives = max_objectives = 1

    def result(self, state: Any, search: Search) -> Population:
        return state.best


def best_of(found: Population, best: Population | None = None) -> Population:
    """The point of least violation, and then of least objective, in `found` and `best`."""
    row = best_row(found.F, found.violation)
    if best and (best.violation[0], best.F[0, 0]) <= (found.violation[row], found.F[row, 0]):
        return best
    return found[row : row + 1]
