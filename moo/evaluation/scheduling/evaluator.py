"""Getting a batch's values from a cache and a crew, whatever fails on the way."""

import time
from collections import Counter
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from moo._support.arrays import Floats
from moo._support.noise import Noise
from moo.errors import remark
from moo.evaluation.blame import blame, by_name, cause_of, is_slip
from moo.evaluation.cache import Answer, Cache
from moo.evaluation.crews.base import PIECE_SECONDS, Crew, Fault, Piece, Reply, ThisProcess
from moo.evaluation.failures import (
    MAX_FIRST_FAILURES,
    MAX_FIRST_SLIPS,
    MAX_KEPT,
    MAX_STREAK,
    SMALLEST_SAMPLE,
    EvaluationError,
    FailedDesign,
    Failures,
    nothing_evaluates,
    outage,
)
from moo.evaluation.scheduling.batch import Batch, cause_of_failure, values_of
from moo.evaluation.scheduling.handout import Handout
from moo.evaluation.values import Values

if TYPE_CHECKING:
    from moo.core.problem import Problem

# A design is blamed only if its process is killed so often.
MAX_KILLS = 3
# How long to wait before asking again for the designs that other runs are evaluating.
_FIRST_PAUSE, _LONGEST_PAUSE = 0.001, 0.25


class Policy(NamedTuple):
    """What is done about evaluations that fail."""

    skips: bool = False
    timeout: float | None = None

    @property
    def needs_supervision(self) -> bool:
        return self.skips or self.timeout is not None


class Evaluator:
    """For one run. Without a `crew`, the problem is called in this process."""

    def __init__(
        self,
        problem: "Problem",
        policy: Policy,
        crew: Crew | None = None,
        cache: Cache | None = None,
    ) -> None:
        self._problem, self.policy, self._cache = problem, policy, cache
        self._crew = crew or ThisProcess(problem)
        self.failures = Failures()
        # Of other processes, since it was last taken.
        self.cpu_seconds = 0.0
        self._batch: Batch | None = None
        self._timed_calls, self._timed_seconds = 0, 0.0
        self._kills: Counter[int] = Counter()
        # The last design that evaluated, as a batch and a row, and the real calls failed in a row.
        self._last_success: tuple[Batch, int] | None = None
        self._streak = 0

    @property
    def answered(self) -> int:
        """How many designs of the batch in hand are done. Any thread may ask."""
        batch = self._batch
        return 0 if batch is None else batch.answered

    def values(
        self,
        X: Floats,
        places: Sequence[int],
        overdue: Callable[[], bool],
        noise: Noise | None = None,
    ) -> Values:
        """For all rows, or for the first ones if `overdue()` comes true."""
        batch = self._new_batch(X, places, noise, self._cache, probing=False)
        answers = self._answers(batch, overdue)
        for row, answer in enumerate(answers if self.policy.skips else ()):
            if cause := cause_of_failure(answer):
                self._keep(places[row], X[row], cause)
            else:
                self._last_success = batch, row
            if row in batch.called:
                self._streak = self._streak + 1 if cause else 0
        if self._streak >= MAX_STREAK and self._last_success is not None:
            self._check_for_outage(*self._last_success)
        if len(self.failures.kept) >= (self.failures.allowed or MAX_KEPT):
            self.failures.require_success()
        return values_of(answers, (self._problem.n_obj, *self._widths(answers)))

    def constraints(
        self, X: Floats, first: int, noise: Noise | None = None
    ) -> tuple[Floats, Floats]:
        whole = self._problem.model_legend is not None  # a model gives them only with the rest
        if not (whole or self.policy.needs_supervision):
            return self._problem.constraints(X, *([noise] if noise else []))
        places, cache = range(first, first + len(X)), self._cache if whole else None
        answers = self._answers(self._new_batch(X, places, noise, cache, probing=True), bool)
        return values_of(answers, (whole * self._problem.n_obj, *self._widths(answers)))[1:3]

    def repaired(self, X: Floats, first: int | None, noise: Noise | None = None) -> Floats:
        """As `Problem.apply_repair`. If errors are skipped, a row on which it raises is NaN."""
        try:
            return self._problem.apply_repair(X, noise)
        except Exception as error:
            if not self.policy.skips or is_slip(error):
                raise
        repaired = np.full(X.shape, np.nan)
        for row in range(len(X)):
            own = noise and noise.for_row(row)
            try:
                repaired[row] = self._problem.apply_repair(X[row : row + 1], own)[0]
            except Exception as error:
                if first is not None:
                    self._keep(first + row, X[row], f"in repair, {cause_of(error)}")
        return repaired

    def _new_batch(
        self,
        X: Floats,
        places: Sequence[int],
        noise: Noise | None,
        cache: Cache | None,
        *,
        probing: bool,
    ) -> Batch:
        legend, cache = self._problem.model_legend, cache if len(X) else None
        return Batch(X, places, noise, probing=probing, cache=cache, legend=legend)

    def _answers(self, batch: Batch, overdue: Callable[[], bool]) -> list[Answer]:
        self._batch = None if batch.probing else batch
        self._kills.clear()
        try:
            self._work_through(batch, overdue)
        except BaseException:
            self._crew.abandon()
            raise
        finally:
            self._batch = None
        self._check_progress(batch)
        return batch.first_answers()

    def _work_through(self, batch: Batch, overdue: Callable[[], bool]) -> None:
        crew, singly = self._crew, not self._problem.vectorized or self.policy.timeout is not None
        handout = Handout(batch, crew.slots, singly=singly)
        busy, pause, error = 0, _FIRST_PAUSE, None
        while batch.answered < len(batch.X):
            ending = error is not None or (batch.answers[0] is not None and overdue())
            while not ending and busy < crew.capacity and (rows := handout.take(self._quick())):
                crew.submit(self._piece(batch, rows))
                busy += 1
            if busy:
                for piece, reply in crew.collect(pause if handout.put_off else None):
                    busy -= 1
                    error = self._receive(batch, handout, piece, reply) or error
            elif ending:
                break
            elif handout.put_off:
                time.sleep(pause)
            # With a cache, what other cores have begun is worth finishing.
            if error is not None and batch.cache is None:
                break
            if handout.put_off:
                handout.ask_again()
                pause = min(1.5 * pause, _LONGEST_PAUSE)
            self._check_progress(batch)
        if error is not None:
            raise error

    def _quick(self) -> int:
        """How many designs take about `PIECE_SECONDS`. A time limit is for one."""
        if self.policy.timeout is not None or not self._timed_seconds:
            return 1
        return min(int(PIECE_SECONDS * self._timed_calls / self._timed_seconds), self._timed_calls)

    def _piece(self, batch: Batch, rows: Sequence[int]) -> Piece:
        skips, timeout = self.policy
        alone = batch.probing and self._problem.model_legend is None
        X = batch.X.take(rows, axis=0)
        return Piece(rows, X, batch.noise, alone, skips, timeout and timeout * len(rows))

    def _receive(
        self, batch: Batch, handout: Handout, piece: Piece, reply: Reply
    ) -> BaseException | None:
        """Settle what has come back, and hand back the rest. Gives what must be raised."""
        answers, fault = reply.answers, reply.fault
        self.cpu_seconds += reply.cpu_seconds
        for message in reply.remarks:
            remark(message)
        batch.settle(piece.rows[: len(answers)], answers, called=True)
        self._timed_calls += len(answers)
        self._timed_seconds += sum(answer.seconds for answer in answers)
        rest = piece.rows[len(answers) :]
        if fault is not None and fault.error is not None:
            return fault.error if isinstance(fault.error, BaseException) else fault.error.received()
        self._kills[piece.rows[0]] += bool(fault and fault.killed)
        if fault is not None and fault.killed and self._kills[piece.rows[0]] < MAX_KILLS:
            handout.give_back([rest])
            return None
        error = None
        if fault is not None and (fault.located or len(rest) == 1):
            error, rest = self._fail(batch, rest[0], fault), rest[1:]
        handout.give_back([[row] for row in rest])
        return error

    def _fail(self, batch: Batch, row: int, fault: Fault) -> BaseException | None:
        limit = self.policy.timeout if fault.timed_out else None
        cause = f"it passed evaluation_timeout={limit:g} seconds" if limit else fault.cause
        if not self.policy.skips:
            error = EvaluationError(f"an evaluation failed: {cause}")
            blame(error, batch.X[row], self._problem.model_legend)
            return error
        batch.slips |= {row} if fault.slip else set()
        batch.settle([row], [Answer((), (), (), {}, fault.seconds, cause, limit)], called=True)
        return None

    def _check_progress(self, batch: Batch) -> None:
        """Give up if nothing evaluates. It goes by the order of the designs, not of the replies."""
        failures = self.failures
        if failures.any_success or batch.probing or not self.policy.skips:
            return
        if failures.allowed is None:
            failures.allowed = MAX_KEPT if len(batch.X) < SMALLEST_SAMPLE else MAX_FIRST_FAILURES
        causes = [each.cause for each in failures.kept]
        for row, answer in enumerate(batch.first_answers()):
            if (cause := cause_of_failure(answer)) is None:
                failures.any_success = True
                return
            causes.append(cause)
            slips = row + 1 == MAX_FIRST_SLIPS and batch.slips >= set(range(row + 1))
            if slips or len(causes) >= failures.allowed:
                raise nothing_evaluates(causes)

    def _check_for_outage(self, batch: Batch, row: int) -> None:
        """Or a licence server that has gone down would use up the budget."""
        noise, rows = batch.noise and batch.noise.for_row(row), slice(row, row + 1)
        again = self._new_batch(batch.X[rows], batch.places[rows], noise, None, probing=False)
        if cause := cause_of_failure(self._answers(again, bool)[0]):
            raise outage(self._streak, cause, cached=self._cache is not None)
        self._streak = 0

    def _keep(self, order: int, x: Floats, cause: str) -> None:
        if len(self.failures.kept) < MAX_KEPT:
            design = by_name(x, self._problem.model_legend)
            self.failures.kept.append(FailedDesign(order, design, cause))

    def _widths(self, answers: Sequence[Answer]) -> tuple[int, int]:
        failures, problem = self.failures, self._problem
        if failures.widths is None:
            valid = next((each for each in answers if cause_of_failure(each) is None), None)
            if valid is not None:
                failures.widths = len(valid.g), len(valid.h)
            elif problem.model_legend is not None:
                G, H = problem.constraints(np.empty((0, problem.n_var)))
                failures.widths = G.shape[1], H.shape[1]
        # Until a design has shown them, one column stands for any number.
        return failures.widths or (
            int(problem.inequalities is not None),
            int(problem.equalities is not None),
        )
