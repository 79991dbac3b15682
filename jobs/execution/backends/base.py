"""Where batches run, and the simplest such place: this process."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple, Protocol

from ..._support.interrupts import Interrupts
from ..._support.threads import one_thread
from ...isolation.fresh_process import ProcessLost
from ..link.service import Handler
from ..worker import Attempt, Job, Terms, close_processes, run_batch


class Reply(NamedTuple):
    jobs: list[Job]
    # For the first of the jobs. The others were not started, or were ended through no fault.
    attempts: list[Attempt]
    # Why the worker was lost, if it was, and how long after the batch was sent.
    crash: str | None = None
    seconds: float = 0.0
    # The worker was killed for memory, and no other run was on its node.
    starved: bool = False


class Backend(Protocol):
    terms: Terms
    # Where runs can reach this process.
    host: str

    @property
    def spreader(self) -> Handler | None:
        """What serves the runs whose evaluations go to all nodes."""

    @property
    def capacity(self) -> int:
        """How many batches may be in flight now."""

    @property
    def in_flight(self) -> int: ...

    def wants_checkpoints(self) -> bool:
        """Whether the runs under way should pause as soon as they can. Any thread may ask."""

    def submit(self, jobs: list[Job]) -> None: ...

    def collect(self) -> list[Reply]:
        """The batches that have come back. May be empty, so that the caller gets a turn."""


class SerialBackend:
    capacity = 1
    host = "127.0.0.1"
    spreader: Handler | None = None

    def __init__(self, terms: Terms, interrupts: Interrupts) -> None:
        self.terms, self._interrupts = terms, interrupts
        self._batches: list[list[Job]] = []

    @property
    def in_flight(self) -> int:
        return len(self._batches)

    def wants_checkpoints(self) -> bool:
        return False

    def submit(self, jobs: list[Job]) -> None:
        self._batches.append(jobs)

    def collect(self) -> list[Reply]:
        # One run at a time, so that Ctrl-C costs no finished one.
        jobs = self._batches.pop()
        with self._interrupts.immediate():
            try:
                return [Reply(jobs, run_batch(jobs[:1], self.terms))]
            except ProcessLost as error:
                return [Reply(jobs, [], str(error))]


@contextmanager
def serial_backend(terms: Terms, interrupts: Interrupts) -> Iterator[Backend]:
    try:
        with one_thread():
            yield SerialBackend(terms, interrupts)
    finally:
        close_processes()
