"""Telling the driver how far the run in this process has come, from a thread.

A short run costs it a few assignments, and no connection.
"""

import os
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from typing import NamedTuple

from moo.watching.progress import Progress

from ..._support.hashing import run_id
from ...specs.spec import Spec
from .address import PROGRESS, Address
from .service import Service
from .underway import Report

REPORT_SECONDS = 1.0


@dataclass(slots=True)
class Contact:
    """That of one run. The driver's answer to a report may ask it to pause."""

    address: Address | None
    spec: Spec
    seed: int
    began: float
    is_asked_to_pause: bool = False

    def watch(self, progress: Callable[[], Progress]) -> None:
        """What `Run` takes as `watch`."""
        if self.address is not None:
            _reporter.watch(_Watched(self, self.address, progress))


class _Watched(NamedTuple):
    contact: Contact
    address: Address
    progress: Callable[[], Progress]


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
        senders: dict[Address, Callable[[Report], bool]] = {}
        with ExitStack() as connections:
            while watched := self._next():
                contact, address, progress = watched
                spec, seed = contact.spec, contact.seed
                if (seconds := time.monotonic() - contact.began) < REPORT_SECONDS:
                    continue
                names = run_id(spec.setting_id, seed), spec.setting_id, spec.describe(seed)
                report = Report(*names, progress(), seconds)
                with suppress(OSError, EOFError):  # the run matters more than news of it
                    send = senders.pop(address, None) or _sender(address, connections)
                    contact.is_asked_to_pause = send(report)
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
) -> Iterator[Contact]:
    try:
        yield Contact(address, spec, seed, time.monotonic() - earlier_seconds)
    finally:
        _reporter.watched = None


def _sender(address: Address, connections: ExitStack) -> Callable[[Report], bool]:
    if (service := Service.in_this_process(address)) is not None:
        return service.hear
    connection = connections.enter_context(address.connect(PROGRESS))

    def send(report: Report) -> bool:
        connection.send(report)
        return bool(connection.recv())

    return send
