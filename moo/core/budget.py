"""How much work a run may do, and how much it has done."""

from dataclasses import dataclass, field
from typing import Any, Literal

from moo._support.limits import MAX_INTEGER
from moo._support.stopwatch import Stopwatch

Reason = Literal["budget", "seconds", "patience", "callback", "stuck"]


@dataclass(slots=True)
class Budget:
    """`limit` generations after the initial population, or `limit` evaluations in all.

    An `open_ended` run has no such limit, and goes on until it is stopped. Its `limit` is a
    forecast in generations, for the algorithms that plan by it.
    """

    limit: int
    counts_evaluations: bool
    generation: int = 0
    evaluations: int = 0
    invalid_evaluations: int = 0
    constraint_evaluations: int = 0
    seconds: float | None = None
    open_ended: bool = False
    # Why the run ends before its limit, if it does.
    stopped: Reason | None = None
    stopwatch: Stopwatch = field(default_factory=Stopwatch)
    _evaluations_before_step: int = 0

    def __setstate__(self, state: tuple[None, dict[str, Any]]) -> None:
        """A checkpoint of an earlier release lacks the later fields."""
        Budget.__init__(self, **state[1])

    @property
    def used(self) -> int:
        return self.evaluations if self.counts_evaluations else self.generation

    @property
    def exhausted(self) -> bool:
        return self.used >= self.limit or self.stopped is not None

    @property
    def progress(self) -> float:
        """The share of the budget that is spent, from 0 to 1."""
        return self.used / self.limit if self.limit else 1.0

    def affords(self, wanted: int) -> int:
        """How many of `wanted` evaluations the limit still allows."""
        if self.stopped is not None:
            return 0
        return min(wanted, self.limit - self.evaluations) if self.counts_evaluations else wanted

    def spend(self, wanted: int) -> int:
        """Book up to `wanted` evaluations, and return how many were granted."""
        wanted = self.affords(wanted)
        if self.seconds is not None and wanted and self._is_overdue_in_mid_step():
            self.stop("seconds")
            return 0
        self.evaluations += wanted
        return wanted

    def stop(self, reason: Reason) -> None:
        """End the run with the present step. The first reason given stands."""
        self.stopped = self.stopped or reason

    def overdue(self) -> bool:
        """Whether `seconds` have passed. Any thread may ask."""
        return self.seconds is not None and self.stopwatch.elapsed() >= self.seconds

    def prepare_step(self) -> None:
        """Between generations: renew the forecast, and stop if the time is up."""
        self._evaluations_before_step = self.evaluations
        if self.open_ended:
            self.limit = max(self._forecast(), self.generation + 1)
        if not self.exhausted and self.overdue():
            self.stop("seconds")

    def _forecast(self) -> int:
        elapsed = self.stopwatch.elapsed()
        if self.seconds is None or not elapsed:
            return self.limit
        # The initial population has taken about as long as a generation.
        return min(round((self.generation + 1) * self.seconds / elapsed) - 1, MAX_INTEGER)

    def _is_overdue_in_mid_step(self) -> bool:
        """A step can count on its first batch, as it can under a limit of evaluations."""
        return self.evaluations > self._evaluations_before_step and self.overdue()
