"""The driver's loop: keep the backend fed, and route what comes back."""

from .._support.hashing import run_id
from .._support.interrupts import Interrupts
from ..storage.recorder import Recorder
from ..storage.records import Failed, Finished, Paused
from .backends.base import Backend, Reply
from .backlog import Backlog
from .link.service import Service
from .progress import Tally
from .timeout import GRACE_SECONDS
from .worker import Job, Terms, failure, timeout_message

MAX_CRASHES = 4
# Once is not enough, since the memory may have been a neighbour's.
_MAX_STARVATIONS = 2


def dispatch(
    backlog: Backlog,
    backend: Backend,
    recorder: Recorder,
    tally: Tally,
    interrupts: Interrupts,
    service: Service | None = None,
) -> None:
    def settle(job: Job, outcome: Finished | Failed) -> None:
        recorder.add(outcome)
        tally.add(job, outcome)

    while backlog or backend.in_flight:
        interrupts.check()
        recorder.check()
        while backlog and backend.in_flight < backend.capacity:
            backend.submit(backlog.take(backend.capacity))
        for reply in backend.collect():
            if service is not None and not reply.attempts:
                for job in reply.jobs:
                    service.forget(run_id(job.spec.setting_id, job.seed))
            if (given_up := _after_crash(reply, backend.terms)) is not None:
                settle(reply.jobs[0], given_up)
                continue
            backlog.put_back(reply.jobs[len(reply.attempts) :])
            for job, (outcome, seconds) in zip(reply.jobs, reply.attempts, strict=False):
                job.seconds += seconds
                tally.remark(outcome.remarks)
                if isinstance(outcome, Paused):
                    recorder.save_checkpoint(
                        run_id(job.spec.setting_id, job.seed), outcome.checkpoint
                    )
                    backlog.put_back([Job(job.spec, job.seed, outcome.checkpoint, job.seconds)])
                else:
                    backlog.observe(job.spec, job.seconds)
                    settle(job, outcome)


def _after_crash(reply: Reply, terms: Terms) -> Failed | None:
    """Count a lost worker against its jobs, and give the failure if one is past retrying.

    A job that has crashed goes alone from then on, so only the guilty one is ever given up.
    """
    if reply.crash is None:
        return None
    for job in reply.jobs:
        job.crashes += 1
    job = reply.jobs[0]
    if reply.starved and job.crashes >= _MAX_STARVATIONS:
        return failure(job, "out of memory, though no other run was on its node", reply.crash)
    # The watchdog's exit looks like any other, and time in Ray's queue counts here: ask twice.
    overdue = terms.timeout and job.seconds + reply.seconds >= terms.timeout + GRACE_SECONDS
    if overdue and job.crashes >= 2:
        return failure(job, f"{timeout_message(terms)}, and its worker was ended", reply.crash)
    if job.crashes >= MAX_CRASHES:
        cause = reply.crash.splitlines()[0]
        return failure(job, f"the worker was lost {job.crashes} times: {cause}", reply.crash)
    return None
