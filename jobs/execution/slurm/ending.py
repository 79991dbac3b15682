"""Knowing when the job is about to end: from its time limit, or from Slurm's signals."""

import math
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from moo.errors import InputError

from ..._support.console import say
from ..._support.interrupts import Interrupts
from .allocation import TimeLimit

# Exit statuses. The first is EX_TEMPFAIL of sysexits.h.
_GO_ON_LATER, _IN_VAIN = 75, 1
_USUAL_MARGIN_SECONDS = 120.0
# Slurm usually kills 30 seconds after its SIGTERM.
_SECONDS_AFTER_SIGTERM = 10.0
# A limit can be changed. Slurm is asked again after a tenth of the time to go, within these bounds.
_SOONEST_SECONDS, _LATEST_SECONDS = 5.0, 300.0


class OutOfTime(SystemExit):
    """Uncaught, it ends a Python script with the status that `moo run` would have."""

    code: int


class Ending:
    """Once it `is_near`, runs are asked for checkpoints, and waited for until it `is_due`."""

    def __init__(self, ask: Callable[[], TimeLimit], margin: float | None) -> None:
        self._ask, self._began = ask, time.monotonic()
        self._whole, left = ask()
        self._end = self._began + left
        self._margin = margin or min(_USUAL_MARGIN_SECONDS, self._whole / 4)
        if margin and margin >= self._whole:
            raise InputError(
                f"backend.margin={margin:g} leaves nothing of the job's {self._whole:g} seconds"
            )
        self._is_warned = self._is_late = False
        self._terminated_at = math.inf

    @property
    def is_terminated(self) -> bool:
        return self._terminated_at < math.inf

    def is_near(self) -> bool:
        self._is_late |= time.monotonic() >= self._end - self._margin
        return self._is_late or self._is_warned or self.is_terminated

    def is_due(self) -> bool:
        """The other half of the margin is for writing, and for the rest of the script."""
        last = min(self._end - self._margin / 2, self._terminated_at + _SECONDS_AFTER_SIGTERM)
        return time.monotonic() >= last

    def farewell(self, has_progressed: bool) -> BaseException:
        """Say why the sweep has stopped, and give what it must raise."""
        if self.is_terminated:  # perhaps by scancel, after which no script should requeue
            return KeyboardInterrupt()
        had_most_of_the_job = time.monotonic() - self._began > (self._whole - self._margin) / 2
        if self._is_late and had_most_of_the_job and not has_progressed:
            say(
                "error: no run finished or reached a checkpoint in the whole job, and the next "
                "would fare no better. Ask for more time, or keep each evaluation with cache=true"
            )
            return OutOfTime(_IN_VAIN)
        say("Stopped before the job's end. The progress is saved, and the same command goes on")
        return OutOfTime(_GO_ON_LATER)

    def warn(self) -> None:
        self._is_warned = True

    @contextmanager
    def watching(self, interrupts: Interrupts) -> Iterator[None]:
        over = threading.Event()
        threading.Thread(target=self._follow_the_limit, args=(over,), daemon=True).start()
        try:
            with interrupts.diverted({signal.SIGUSR1: self.warn, signal.SIGTERM: self._terminate}):
                yield
        finally:
            over.set()

    def _terminate(self) -> None:
        self._terminated_at = min(self._terminated_at, time.monotonic())

    def _follow_the_limit(self, over: threading.Event) -> None:
        while True:
            to_go = self._end - self._margin - time.monotonic()
            if over.wait(min(max(to_go / 10, _SOONEST_SECONDS), _LATEST_SECONDS)):
                return
            with suppress(InputError):  # the controller is busy, and the last answer holds
                asked = time.monotonic()
                self._whole, left = self._ask()
                self._end = asked + left
