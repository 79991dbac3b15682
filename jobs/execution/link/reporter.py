"""Telling the driver how far the run in this process has come, from a thread.

A short run costs it two assignments, and no connection.
"""

import os
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import NamedTuple

from moo.watching.progress import Progress

from ..._support.hashing import run_id
from ...specs.spec import Spec
from .address import PROGRESS, Address
from .service import Service
from .underway import Report

REPORT_SECONDS = 1.0


class _Watched(NamedTuple):
    address: Address
    spec: Spec
    seed: int
    progress: Callable[[], Progress]
    began: float


class _Reporter:
    def __init__(self) -> None:
        self.watched: _Watched | None = None
        self._lock, self._is_running = threading.Lock(), False

    def watch(self, watched: _Watched) -> None:
        with self._lock:
            self.watched = watched
            if not self._is_running:
                self._is_running = True
                threading.Thread(target=self._report, name="moo-progress", daemon=True).start()

    def _report(self) -> None:
        senders: dict[Address, Callable[[Report], None]] = {}
        with ExitStack() as connections:
            while watched := self._next():
                address, spec, seed, progress, began = watched
                if (seconds := time.monotonic() - began) < REPORT_SECONDS:
                    continue
                names = run_id(spec.setting_id, seed), spec.setting_id, spec.describe(seed)
                report = Report(*names, progress(), seconds)
                with suppress(OSError):  # the run matters more than news of it
                    send = senders.pop(address, None) or _sender(address, connections)
                    send(report)
                    senders[address] = send

    def _next(self) -> _Watched | None:
        time.sleep(REPORT_SECONDS)
        with self._lock:
            self._is_running = (watched := self.watched) is not None
            return watched


_reporter = _Reporter()
os.register_at_fork(after_in_child=lambda: _Reporter.__init__(_reporter))


@contextmanager
def reporting(
    address: Address | None, spec: Spec, seed: int, earlier_seconds: float
) -> Iterator[Callable[[Callable[[], Progress]], None] | None]:
    """Gives what `Run` takes as `watch`."""
    began = time.monotonic() - earlier_seconds
    try:
        yield (
            None
            if address is None
            else (lambda progress: _reporter.watch(_Watched(address, spec, seed, progress, began)))
        )
    finally:
        _reporter.watched = None


def _sender(address: Address, connections: ExitStack) -> Callable[[Report], None]:
    if (service := Service.in_this_process(address)) is not None:
        return service.underway.update
    return connections.enter_context(address.connect(PROGRESS)).send
