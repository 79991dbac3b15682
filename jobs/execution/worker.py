"""Doing runs. This side writes no results and knows nothing of Ray or MLflow."""

import json
import pickle
import socket
import time
import traceback
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from functools import partial
from typing import Any, NamedTuple

import cloudpickle

from moo._support.stopwatch import clocks
from moo.core.problem import Problem
from moo.designs import stored_designs
from moo.errors import collected_remarks
from moo.evaluation.blame import encodable, notes_of
from moo.indicators import hypervolume_method
from moo.run import Checkpoint, Result, Run

from .._support.interrupts import die_of_sigterm
from .._support.threads import stay_on_one_thread
from ..isolation.fresh_process import ProcessLost
from ..isolation.working_folder import working_folder
from ..specs import user_code
from ..specs.spec import Spec, forget_problems
from ..storage.records import Failed, Finished, Paused, legend_columns, versions
from .compile_lock import take_turns_to_compile
from .evaluating.equipment import evaluator_for
from .evaluating.pool import close_pool
from .findings import Findings
from .fresh_runs import close_helper, run_afresh
from .link.address import Address, LinkLost
from .link.reporter import Contact, reporting
from .timeout import Timeout, deadline

# A batch that runs longer than expected stops here, so that finished runs reach the disk.
MAX_BATCH_SECONDS = 1.0

# The launch that this worker last served.
_launch: list[str] = []


@dataclass(slots=True)
class Job:
    """A run, or what is left of it after a checkpoint."""

    spec: Spec
    seed: int
    checkpoint: bytes | None = None
    # Spent in this launch, towards the timeout.
    seconds: float = 0.0
    crashes: int = 0


class Terms(NamedTuple):
    timeout: float | None
    checkpoint_every: int | None
    cores: int
    # Whether a run that ignores its timeout may take the process down with it.
    may_exit: bool
    findings: Findings = Findings()
    link: Address | None = None
    cache: bool = False
    # Whether a run's evaluations go to all nodes, and not to processes beside it.
    spreads: bool = False
    # If given, a run pauses after so many seconds, and also when the driver asks.
    pause_after: float | None = None


class Attempt(NamedTuple):
    outcome: Finished | Failed | Paused
    seconds: float


def serve(payload: bytes, bundles: dict[str, Any], fetch: Callable[[Any], Any]) -> bytes:
    """`run_batch` in a worker process. `fetch` gets a bundle of users' code by its reference."""
    die_of_sigterm()
    stay_on_one_thread()
    take_turns_to_compile()
    jobs, terms = pickle.loads(payload)
    if _launch != [terms.findings.launch]:
        _launch[:] = [terms.findings.launch]
        close_processes()
        forget_problems(terms.findings.layout_here())
        user_code.uninstall()
    for wanted, reference in bundles.items():
        if not user_code.is_installed(wanted):
            user_code.install(fetch(reference))
    return pickle.dumps(run_batch(jobs, terms))


def run_batch(jobs: list[Job], terms: Terms) -> list[Attempt]:
    """An attempt at each of the first jobs: at least one, and all if time allows.

    Raises `ProcessLost` if one of them took its own process down, or lost the driver.
    """
    attempts: list[Attempt] = []
    for job in jobs:
        attempts.append(_isolated(job, terms) if job.spec.user_code() else _attempt(job, terms))
        if sum(attempt.seconds for attempt in attempts) > MAX_BATCH_SECONDS:
            break
    return attempts


def close_processes() -> None:
    close_pool()
    close_helper()


def failure(job: Job, error: str, trace: str = "") -> Failed:
    error, trace = (_as_stored(job, text) for text in (error, trace))
    cause = {"error": error, "traceback": trace, "host": socket.gethostname()}
    return Failed(job.spec.row(job.seed) | cause | {"failed_at": datetime.now(UTC)})


def timeout_message(terms: Terms) -> str:
    return f"Timeout: the run passed timeout={terms.timeout:g} seconds"


def _as_stored(job: Job, text: str) -> str:
    return encodable(working_folder().real(text) if job.spec.user_code() else text)


def _isolated(job: Job, terms: Terms) -> Attempt:
    if terms.findings.is_sequential(job.spec):
        job = replace(job, checkpoint=None)
        terms = terms._replace(cores=1, checkpoint_every=None, pause_after=None)
    with collected_remarks() as remarks:
        attempt = run_afresh(partial(_attempt, job, terms), job.spec, job.seed, terms.findings)
    attempt.outcome.remarks += tuple(remarks)
    return attempt


def _attempt(job: Job, terms: Terms) -> Attempt:
    began = clocks()[1]
    with collected_remarks() as remarks:
        outcome = _outcome(job, terms)
        for code in job.spec.user_code():
            code.unbundled.remark()
    outcome.remarks = tuple(remarks)
    return Attempt(outcome, clocks()[1] - began)


def _outcome(job: Job, terms: Terms) -> Finished | Failed | Paused:
    spec = job.spec
    left = None if terms.timeout is None else terms.timeout - job.seconds
    try:
        setting = spec.build()
        with (
            evaluator_for(spec, job.seed, setting, terms) as evaluator,
            reporting(terms.link, spec, job.seed, job.seconds) as contact,
            spec.problem_target.active(),
            spec.algorithm_target.active(),
        ):
            checkpoint, is_due = _unpickled(job.checkpoint), _pause_rule(terms, contact)
            with deadline(left, may_exit=terms.may_exit):
                run = Run(setting, job.seed, checkpoint, watch=contact.watch, evaluator=evaluator)
                # A first population is worth a checkpoint, but a resumed run must get further.
                if is_due is None or checkpoint is not None or not is_due():
                    run.advance(terms.checkpoint_every, is_due)
            if not run.finished:
                return Paused(cloudpickle.dumps(run.checkpoint()))
            return _record(job, setting.problem, run.result())
    except Timeout:
        return failure(job, timeout_message(terms), traceback.format_exc())
    except LinkLost as error:  # no fault of the run's, so it is tried again
        raise ProcessLost(str(error)) from None
    except (Exception, SystemExit) as error:
        cause = f"{type(error).__name__}: {error}{notes_of(error)}"
        return failure(job, cause, traceback.format_exc())


def _pause_rule(terms: Terms, contact: Contact) -> Callable[[], bool] | None:
    if terms.pause_after is None:
        return None
    end = time.monotonic() + terms.pause_after
    return lambda: contact.is_asked_to_pause or time.monotonic() >= end


def _unpickled(checkpoint: bytes | None) -> Checkpoint | None:
    """None also for one that other library versions wrote: the run then starts again."""
    try:
        return pickle.loads(checkpoint) if checkpoint else None
    except (pickle.UnpicklingError, AttributeError, ImportError, TypeError):
        return None


def _record(job: Job, problem: Problem, result: Result) -> Finished:
    row: dict[str, Any] = {
        "n_var": problem.n_var,
        "generations": result.generations,
        "evaluations": result.evaluations,
        "invalid_evaluations": result.invalid_evaluations,
        "constraint_evaluations": result.constraint_evaluations,
        "stopped": result.stopped,
        "n_solutions": len(result.F),
        "feasible": result.feasible,
        "violation": float(result.violation.min(initial=float("inf"))),
        "cpu_seconds": result.cpu_seconds,
        "wall_seconds": result.wall_seconds,
        "hv_method": hypervolume_method(problem.n_obj) if "hv" in result.indicators else None,
        "maximize": problem.maximize.tolist(),
        "versions": versions(),
        "host": socket.gethostname(),
        "finished_at": datetime.now(UTC),
    }
    row |= job.spec.row(job.seed) | result.indicators | legend_columns(problem.model_legend)
    if failed := [each._asdict() for each in result.failed_designs]:
        row["failed_designs"] = _as_stored(job, json.dumps(failed, ensure_ascii=False))
    designs = stored_designs(result) if problem.model_legend else None
    return Finished(row, result.X, result.F, result.violation, list(result.history), designs)
