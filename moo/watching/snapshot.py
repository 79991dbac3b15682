"""What a callback sees of a run."""

from copy import deepcopy
from functools import cached_property
from typing import TYPE_CHECKING, Any

from moo._support.arrays import Floats
from moo.core.population import Population
from moo.core.search import Search
from moo.designs import designs_frame
from moo.indicators import score
from moo.setting import Setting

if TYPE_CHECKING:
    import pandas as pd


class Snapshot:
    """The solutions of a run at one generation, as the `callback` of `moo.minimize` gets them.

    They are what the run would return if it ended now, in the problem's own signs and units. The
    arrays are copies, and a snapshot stays as it is when the run goes on, so you may keep it.

    Args:
        solutions, setting, search: the run's own. The run builds each snapshot.

    Attributes:
        generation: 0 for the initial population.
        evaluations, seconds: what the run has spent so far. Callbacks and compiling do not count.
        X, F, violation, legend, outputs: as in `Result`, with a row for each solution.
        indicators: as in `Result`. They are computed only if you read them.
    """

    def __init__(self, solutions: Population, setting: Setting, search: Search) -> None:
        self._solutions, self._setting, self._search = solutions, setting, search
        self.generation, self.evaluations = search.budget.generation, search.budget.evaluations
        self.seconds = search.budget.stopwatch.wall_seconds
        self.F, self.violation = solutions.F * setting.problem.signs, solutions.violation.copy()
        self.legend = setting.problem.model_legend

    @property
    def X(self) -> Floats:
        """The variables. A `Model`'s choice stands here as the index of its option."""
        return self._recalled[0]

    @property
    def outputs(self) -> list[dict[str, Any]]:
        """For each solution of a `Model`, its other outputs by name."""
        return self._recalled[1]

    @cached_property
    def indicators(self) -> dict[str, float]:
        """By name. They count feasible solutions only, and leave out those that do not apply."""
        feasible = self._solutions.F[self._solutions.violation == 0]
        return score(feasible * self._setting.problem.signs, self._setting.yardstick)

    @property
    def feasible(self) -> bool:
        """Whether the solutions meet all constraints."""
        return bool((self._solutions.violation == 0).any())

    def designs(self) -> "pd.DataFrame":
        """Give the solutions by name and type.

        Returns:
            A row for each solution, with the columns of `Result.designs`.
        """
        return designs_frame(self)

    def __repr__(self) -> str:
        spent = f"generation={self.generation}, evaluations={self.evaluations}"
        return f"Snapshot({spent}, seconds={self.seconds:.3g}, solutions={len(self.F)})"

    @cached_property
    def _recalled(self) -> tuple[Floats, list[dict[str, Any]]]:
        """Only when asked for, as the search of the ledger takes longer as the run goes."""
        genes = self._solutions.X
        X = self._search.space.decode(genes.copy())
        return X, deepcopy(self._search.ledger.recall(genes, self._solutions.F, X))
