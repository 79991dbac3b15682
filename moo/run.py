"""One run, from a setting and a seed to its solutions and indicators."""

from collections.abc import Callable
from dataclasses import dataclass, field
from operator import itemgetter
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from moo._support.arrays import Bits, Floats
from moo._support.stopwatch import Stopwatch
from moo.core.budget import Budget, Reason
from moo.core.population import Population
from moo.designs import designs_frame
from moo.evaluation.archive import Archive
from moo.evaluation.failures import FailedDesign, Failures
from moo.evaluation.ledger import Ledger
from moo.evaluation.scales import Scales
from moo.evaluation.scheduling.evaluator import Evaluator
from moo.indicators import score
from moo.setting import Setting
from moo.stopping.patience import Patience
from moo.subsets import best_subset
from moo.variables.legend import Legend
from moo.watching.progress import Progress
from moo.watching.snapshot import Snapshot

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
        invalid_evaluations: how many points gave NaN or infinity, or failed and were skipped.
        constraint_evaluations: at how many points only the constraints were evaluated.
        cpu_seconds, wall_seconds: the time of the search, without compiling or indicators.
        legend, outputs: a `Model`'s names, and for each solution its other outputs by name.
        stopped: why the run ended. It is "budget", or for an early end "seconds", "patience",
            "callback", or "stuck" if one of pymoo's algorithms had no new point to offer.
        failed_designs: with `errors="skip"`, an `(order, design, cause)` for each of the first
            1,000 invalid evaluations. `order` is the number of evaluations before it.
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
    stopped: Reason = "budget"
    failed_designs: list[FailedDesign] = field(default_factory=list, repr=False)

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
    patience: Patience | None = None
    failures: Failures | None = None
    archive: Archive | None = None


class Run:
    """A run in progress. `watch` is handed its `progress` before anything is evaluated."""

    def __init__(
        self,
        setting: Setting,
        seed: int,
        checkpoint: Checkpoint | None = None,
        *,
        watch: Callable[[Callable[[], Progress]], object] | None = None,
        evaluator: Evaluator | None = None,
    ) -> None:
        self.setting, self._evaluator = setting, evaluator or setting.evaluator()
        self.search = search = setting.search(seed, self._evaluator)
        self.history: list[Sample] = []
        self.stopwatch = search.budget.stopwatch
        self._patience = None if setting.patience is None else Patience(setting.patience)
        self._may_stop = setting.seconds is not None or setting.patience is not None
        self._idle = 0
        if checkpoint is not None:
            self._resume(checkpoint)
        if watch is not None:
            watch(self.progress)
        if checkpoint is None:
            with self.stopwatch.running():
                self.state = setting.first_state(search)
                self._stop_if_due()

    @property
    def finished(self) -> bool:
        return self.search.budget.exhausted

    def progress(self) -> Progress:
        """Any thread may ask, at any time."""
        budget, patience = self.search.budget, self._patience
        waited = 0 if patience is None else patience.waited
        share = 0.0 if budget.open_ended else budget.progress
        if budget.counts_evaluations:
            share = self.search.evaluated / budget.limit
        if budget.stopped is not None:
            share = 1.0
        elif budget.seconds is not None:
            share = max(share, self.stopwatch.elapsed() / budget.seconds)
        elif budget.open_ended and patience is not None:
            share = waited / patience.generations
        return Progress(budget.generation, self.search.evaluated, min(share, 1.0), waited)

    def checkpoint(self) -> Checkpoint:
        search = self.search
        progress = search.rng, search.budget, self.history, self.stopwatch
        designs = search.ledger, search.scales, search.genes.recent
        rest = self._patience, self._settle_up(), search.archive
        return Checkpoint(self.state, *progress, *designs, *rest)

    def advance(
        self, generations: int | None = None, until: Callable[[], bool] | None = None
    ) -> None:
        """Run to the end, for at most `generations` more, or `until()` after a generation."""
        budget = self.search.budget
        stop = np.inf if generations is None else budget.generation + generations
        while not budget.exhausted and budget.generation < stop:
            period = self._sampling_period()
            with self.stopwatch.running():
                self._step()
                while self._sampling_period() == period and budget.generation < stop:
                    if until is not None and until():
                        break
                    self._step()
            if self._sampling_period() not in (period, None):
                self.history.append(self._sample(self._solutions(), along_run=True))
            if until is not None and until():
                return

    def advance_watched(self, callback: Callable[[Snapshot], object]) -> None:
        """Run to the end. `callback` sees each generation, and returns True to stop the run."""
        while True:
            answer = callback(Snapshot(self._solutions(), self.setting, self.search))
            # Not any true value, since a lambda hands on whatever its last call returned.
            if (answer is True or answer is np.True_) and not self.finished:
                self.search.budget.stop("callback")
            if self.finished:
                return
            self.advance(1)

    def result(self) -> Result:
        failures = self._settle_up() or Failures()
        failures.require_success()
        solutions, budget = self._solutions(), self.search.budget
        last, problem = self._sample(solutions, along_run=False), self.setting.problem
        X = self.search.space.decode(solutions.X)
        outputs = self.search.ledger.recall(solutions.X, solutions.F, X)
        return Result(
            X,
            solutions.F * problem.signs,
            solutions.violation,
            last.indicators,
            [*(each for each in self.history if each.generation < last.generation), last],
            budget.generation,
            budget.evaluations,
            budget.invalid_evaluations,
            budget.constraint_evaluations,
            self.stopwatch.cpu_seconds,
            self.stopwatch.wall_seconds,
            problem.model_legend,
            outputs,
            budget.stopped or "budget",
            sorted(failures.kept, key=itemgetter(0)),
        )

    def _resume(self, checkpoint: Checkpoint) -> None:
        search = self.search
        self.state, search.rng, search.budget, self.history, self.stopwatch = checkpoint[:5]
        search.budget.stopwatch = self.stopwatch
        search.ledger, search.scales = checkpoint.ledger or search.ledger, checkpoint.scales
        search.genes.recent = checkpoint.recent_designs
        self._patience, search.archive = checkpoint.patience, checkpoint.archive
        if self._evaluator is not None and checkpoint.failures is not None:
            self._evaluator.failures = checkpoint.failures

    def _settle_up(self) -> Failures | None:
        """Book the time that other processes have spent on the run, and give its failures."""
        if (evaluator := self._evaluator) is None:
            return None
        self.stopwatch.cpu_seconds += evaluator.cpu_seconds
        evaluator.cpu_seconds = 0.0
        return evaluator.failures

    def _step(self) -> None:
        budget = self.search.budget
        spent = budget.evaluations
        self.state = self.setting.algorithm.step(self.state, self.search)
        budget.generation += 1
        self._idle = self._idle + 1 if budget.evaluations == spent else 0
        if self._idle > MAX_IDLE_GENERATIONS and budget.counts_evaluations:
            raise RuntimeError(f"{self._idle} generations in a row evaluated nothing")
        if self._may_stop:
            self._stop_if_due()

    def _stop_if_due(self) -> None:
        budget, patience = self.search.budget, self._patience
        budget.prepare_step()
        if patience is not None and not budget.exhausted:
            counts = budget.generation and not self.setting.algorithm.has_stages_left(self.state)
            patience.observe(self._own_solutions(), counts=bool(counts))
            if patience.exhausted:
                budget.stop("patience")

    def _sampling_period(self) -> int | None:
        """A number that changes whenever a sample is due, and is None at the end of the run."""
        budget, every = self.search.budget, self.setting.sample_every
        if budget.exhausted:
            return None
        if every is not None:
            return budget.generation // every if every else 0
        if not budget.open_ended:
            return DEFAULT_SAMPLES * budget.used // budget.limit
        if budget.seconds is not None:
            return int(DEFAULT_SAMPLES * self.stopwatch.elapsed() / budget.seconds)
        return DEFAULT_SAMPLES * budget.generation // self.setting.usual_generations

    def _solutions(self) -> Population:
        """What the run would return now."""
        setting, archive = self.setting, self.search.archive
        if archive is None or not setting.archive:
            return self._own_solutions()
        beams = setting.beams if setting.algorithm.needs_preference else None
        front = archive.front()
        return (
            self._own_solutions() if front is None else best_subset(front, setting.archive, beams)
        )

    def _own_solutions(self) -> Population:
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
