"""The trial evaluation of a user's problem, which the driver makes before any run starts."""

import faulthandler
import json
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import NamedTuple

import numpy as np

from moo._support.arrays import Floats
from moo.core.problem import Problem
from moo.core.space import Space
from moo.errors import InputError
from moo.evaluation.blame import blame_batch
from moo.evaluation.crews.base import Piece
from moo.evaluation.failures import MAX_FIRST_SLIPS
from moo.evaluation.scheduling.batch import cause_of_failure
from moo.evaluation.scheduling.evaluator import Evaluator, Policy
from moo.evaluation.within import Within

from ...isolation.working_folder import working_folder
from ...specs import user_code
from ...specs.spec import Spec
from ..timeout import Timeout, deadline
from .pool import pool_for

# Each further try might take as long.
_MAX_TIMEOUTS = 3


class Trial(NamedTuple):
    spec: Spec
    timeout: float | None
    # For a problem that is expected to fail at times: a repaired design, or no row at all.
    safe: Floats | None = None
    # Whether an exception is then left to the runs.
    lenient: bool = False

    @classmethod
    def of(cls, spec: Spec, timeout: float | None) -> "Trial":
        policy = policy_of(spec)
        if not policy.needs_supervision:
            return cls(spec, timeout)
        limit = policy.timeout or timeout
        with spec.problem_target.blamed("failed its trial evaluation"):
            return cls(spec, limit, *_safe_design(spec, policy, limit))

    def settled(self) -> bytes | None:
        """`values`, done again if it shows that the code belongs in a private folder."""
        folder = working_folder()
        user_code.relocate()
        self.spec.build_problem()
        linked = folder.linked_files()
        try:
            values = self.values()
        except InputError:
            if not user_code.relocate():
                raise
            return self.settled()
        if user_code.relocate():
            return self.settled()
        if folder.layout.copying:
            now = folder.linked_files()
            folder.copy(path for path in now if linked.get(path) != now[path])
        return values

    def values(self) -> bytes | None:
        """The bits of the values at a few points, or None if there are none to be had."""
        target, problem = self.spec.problem_target, self.spec.build_problem()
        within = _within(self.spec, problem)
        if self.safe is not None and not len(self.safe):
            return None
        ignored = (Timeout, Exception, SystemExit) if self.lenient else (Timeout,)
        # If it is only slow, the runs themselves will report the timeout.
        blame = target.blamed("failed its trial evaluation")
        with blame, suppress(*ignored), target.active(), deadline(self.timeout), _crash_shown():
            X = self.safe if self.safe is not None else _usual_designs(problem, within)
            try:
                values = problem.evaluate_with_outputs(X)
            except (Exception, SystemExit) as error:
                blame_batch(error, X, problem.model_legend, lambda row: problem.evaluate(X[[row]]))
                raise
            # Known designs show more of the outputs than a random one, so then the run checks.
            if within and self.spec.start is None:
                within.check_outputs(values.F, values.outputs)
            return np.hstack(values[:3]).tobytes()
        return None


def policy_of(spec: Spec) -> Policy:
    config, problem = json.loads(spec.config), spec.build_problem()
    skips = config.get("errors", problem.on_error) == "skip"
    return Policy(skips, config.get("evaluation_timeout", problem.evaluation_timeout))


@contextmanager
def _crash_shown() -> Iterator[None]:
    """This call shows what the code imports and writes, and so must be made in the driver."""
    was_enabled = faulthandler.is_enabled()
    if not was_enabled:
        faulthandler.enable(sys.__stderr__ or 2, all_threads=False)
    try:
        yield
    finally:
        if not was_enabled:
            faulthandler.disable()


def _within(spec: Spec, problem: Problem) -> Within | None:
    limits = json.loads(spec.config).get("within")
    return Within(limits, problem) if limits else None


def _usual_designs(problem: Problem, within: Within | None) -> Floats:
    # A batch whose size matches no other dimension shows a transposed answer.
    variables = Space(problem).genes.variables.values()
    sizes = {each.width for each in variables} | {problem.n_obj, problem.n_var}
    rows = min(set(range(2, len(sizes) + 3)) - sizes) if problem.vectorized else 1
    X = problem.apply_repair(_random_designs(problem, rows, within))
    return X.compress(np.isfinite(X).all(axis=1), axis=0)


def _random_designs(problem: Problem, rows: int, within: Within | None) -> Floats:
    space = Space(problem, within)
    X = np.random.default_rng(0).uniform(space.lower, space.upper, (rows, len(space.lower)))
    return space.decode(space.genes.drawn(X))


def _safe_design(spec: Spec, policy: Policy, limit: float | None) -> tuple[Floats, bool]:
    """A design that has not crashed or hung a supervised process, and whether it evaluated.

    If the problem is plainly broken, it is one that raises, so that the trial reports it.
    """
    problem, crew, slips, timeouts = spec.build_problem(), pool_for(spec, 1), 0, 0
    X = _random_designs(problem, MAX_FIRST_SLIPS, _within(spec, problem))
    for row in range(len(X)):
        with spec.problem_target.active():
            x = Evaluator(problem, policy).repaired(X[row : row + 1], None)
        if not np.isfinite(x).all():
            continue
        crew.submit(Piece([0], x, None, False, True, limit))
        [(_, reply)] = crew.collect(None)
        if (fault := reply.fault) is None:
            if cause_of_failure(reply.answers[0]) is None:
                return x, policy.skips
            continue
        timeouts += fault.timed_out
        if timeouts == (_MAX_TIMEOUTS if policy.skips else 1):
            break
        slips += fault.slip
        if slips == len(X) or (fault.raised and not policy.skips):
            return x, False
    return X[:0], True
