"""One run, from a setting and a seed to its solutions and indicators."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from moo._support.arrays import Bits, Floats
from moo._support.stopwatch import Stopwatch
from moo.core.budget import Budget
from moo.core.population import Population
from moo.designs import designs_frame
from moo.evaluation.ledger import Ledger
from moo.evaluation.scales import Scales
from moo.indicators import score
from moo.setting import Setting
from moo.variables.legend import Legend

if TYPE_CHECKING:
    import pandas as pd

DEFAULT_SAMPLES = 10
MAX_IDLE_GENERATIONS = 1000


class Sample(NamedTuple):
    generation: int
    evaluations: int
    indicators: dict[str, float]


@dataclass(frozen=True, eq=False)
class Result:
    """The solutions of a run, in the problem's own signs and units.

    They are all feasible if the run found a feasible point, and else the least violating ones.

    Attributes:
        X, F: the variables and the objectives, with a row for each solution. A `Model`'s choice
            stands in `X` as the index of its option. `designs` gives names and types.
        violation: each solution's total constraint violation, which is 0 if it is feasible.
        indicators: by name. They count feasible solutions only, and leave out those that do not
            apply.
        history: a `(generation, evaluations, indicators)` for each sample. The last is the end.
        generations, evaluations: what the run really spent.
        invalid_evaluations: how many points gave NaN or infinity.
        constraint_evaluations: at how many points only the constraints were evaluated.
        cpu_seconds, wall_seconds: the time of the search, without compiling or indicators.
        legend, outputs: a `Model`'s names, and for each solution its other outputs by name.
    """

    X: Floats = field(repr=False)
    F: Floats = field(repr=False)
    violation: Floats = field(repr=False)
    indicators: dict[str, float]
    history: list[Sample] = field(repr=False)
    generations: int
    evaluations: int
    invalid_evaluations: int
    constraint_evaluations: int
    cpu_seconds: float
    wall_seconds: float
    legend: Legend | None = field(default=None, repr=False)
    outputs: list[dict[str, Any]] = field(default_factory=list, repr=False)

    def designs(self) -> "pd.DataFrame":
        """Give the solutions by name and type.

        Returns:
            A row for each solution, with the variables, the objectives, the other outputs of a
            `Model`, and `violation`. An array fills one column. A problem without names has x1,
            x2, … and f1, f2, ….
        """
        return designs_frame(self)

    @property
    def feasible(self) -> bool:
        """Whether the run found a point that meets all constraints."""
        return bool((self.violation == 0).any())


class Checkpoint(NamedTuple):
    """All that a run needs to go on with the same bits. It can be pickled."""

    state: Any
    rng: np.random.Generator
    budget: Budget
    history: list[Sample]
    stopwatch: Stopwatch
    # An earlier release wrote checkpoints without these.
    ledger: Ledger | None = None
    scales: Scales | None = None
    recent_designs: Bits | None = None


class Run:
    """A run in progress."""

    def __init__(self, setting: Setting, seed: int, checkpoint: Checkpoint | None = None) -> None:
        self.setting = setting
        self.search = setting.search(seed)
        if checkpoint is None:
            self.history: list[Sample] = []
            self.stopwatch = Stopwatch()
            with self.stopwatch.running():
                self.state = setting.algorithm.start(self.search)
        else:
            search = self.search
            self.state, search.rng, search.budget, self.history, self.stopwatch = checkpoint[:5]
            search.ledger, search.scales = checkpoint.ledger or search.ledger, checkpoint.scales
            search.genes.recent = checkpoint.recent_designs

    @property
    def finished(self) -> bool:
        return self.search.budget.exhausted

    def checkpoint(self) -> Checkpoint:
        search = self.search
        progress = search.rng, search.budget, self.history, self.stopwatch
        return Checkpoint(self.state, *progress, search.ledger, search.scales, search.genes.recent)

    def advance(self, generations: int | None = None) -> None:
        """Run to the end of the budget, or for at most `generations` more."""
        budget, step = self.search.budget, self.setting.algorithm.step
        stop = np.inf if generations is None else budget.generation + generations
        while not budget.exhausted and budget.generation < stop:
            period, idle = self._sampling_period(), 0
            with self.stopwatch.running():
                while self._sampling_period() == period and budget.generation < stop:
                    spent = budget.evaluations
                    self.state = step(self.state, self.search)
                    budget.generation += 1
                    idle = idle + 1 if budget.evaluations == spent else 0
                    if idle > MAX_IDLE_GENERATIONS and budget.counts_evaluations:
                        raise RuntimeError(f"{idle} generations in a row evaluated nothing")
            if self._sampling_period() not in (period, None):
                self.history.append(self._sample(self._solutions(), along_run=True))

    def result(self) -> Result:
        solutions, budget = self._solutions(), self.search.budget
        last, problem = self._sample(solutions, along_run=False), self.setting.problem
        X = self.search.space.decode(solutions.X)
        outputs = self.search.ledger.recall(solutions.X, solutions.F, X)
        return Result(
            X,
            solutions.F * problem.signs,
            solutions.violation,
            last.indicators,
            [*self.history, last],
            budget.generation,
            budget.evaluations,
            budget.invalid_evaluations,
            budget.constraint_evaluations,
            self.stopwatch.cpu_seconds,
            self.stopwatch.wall_seconds,
            problem.model_legend,
            outputs,
        )

    def _sampling_period(self) -> int | None:
        """A number that changes whenever a sample is due, and is None at the end of the run."""
        budget, every = self.search.budget, self.setting.sample_every
        if budget.exhausted:
            return None
        if every is None:
            return DEFAULT_SAMPLES * budget.used // budget.limit
        return budget.generation // every if every else 0

    def _solutions(self) -> Population:
        """The algorithm's best valid points."""
        found = self.setting.algorithm.result(self.state, self.search)
        X, F = (np.ascontiguousarray(each, dtype=np.float64) for each in (found.X, found.F))
        violation, space = np.array(found.violation, dtype=np.float64), self.search.space
        space.enforce_bounds(space.decode(X), violation)  # it may return what it never evaluated
        least = violation.min(initial=np.finfo(np.float64).max)
        return Population(X, F, violation)[violation == least]

    def _sample(self, solutions: Population, *, along_run: bool) -> Sample:
        feasible = solutions.F[solutions.violation == 0] * self.setting.problem.signs
        budget = self.search.budget
        indicators = score(feasible, self.setting.yardstick, along_run=along_run)
        return Sample(budget.generation, budget.evaluations, indicators)
