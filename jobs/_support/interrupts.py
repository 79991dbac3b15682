"""Ctrl-C, SIGTERM and a closed terminal as a request to stop at the next safe point."""

import signal
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from typing import Any

_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


class Interrupts:
    def __init__(self) -> None:
        self.requested = False
        self._immediate = False
        self._previous: dict[signal.Signals, Any] = {}
        self._diverted: Mapping[signal.Signals, Callable[[], None]] = {}

    def __enter__(self) -> "Interrupts":
        if threading.current_thread() is threading.main_thread():
            self._previous = {number: signal.getsignal(number) for number in _SIGNALS}
            if self._previous[signal.SIGHUP] == signal.SIG_IGN:  # under nohup
                del self._previous[signal.SIGHUP]
        self.reclaim()
        return self

    def __exit__(self, *_: object) -> None:
        for number, handler in self._previous.items():
            signal.signal(number, signal.SIG_DFL if handler is None else handler)

    def reclaim(self) -> None:
        """Install the handlers, again after a library has put in its own."""
        for number in self._previous:
            signal.signal(number, self._handle)

    def check(self) -> None:
        if self.requested:
            raise KeyboardInterrupt

    @contextmanager
    def immediate(self) -> Iterator[None]:
        """A block that may be cut short. The interrupt is raised even if the block swallows it."""
        self.check()
        self._immediate = True
        try:
            yield
        finally:
            self._immediate = False
            self.check()

    @contextmanager
    def diverted(self, actions: Mapping[signal.Signals, Callable[[], None]]) -> Iterator[None]:
        """A block in which these signals have an action of their own."""
        if self._previous:  # or we are not in the main thread
            self._previous = {
                number: signal.getsignal(number) for number in actions
            } | self._previous
        self._diverted = actions
        self.reclaim()
        try:
            yield
        finally:
            self._diverted = {}

    def _handle(self, number: int, _: object) -> None:
        if (action := self._diverted.get(signal.Signals(number))) is not None:
            action()
            return
        if number not in _SIGNALS:  # its block is over
            return
        self.requested = True
        if self._immediate:
            raise KeyboardInterrupt


@cache
def die_of_sigterm() -> None:
    """For a worker. If it is lost its run is repeated, where Ray's SystemExit would fail the run.

    The signal may be blocked in the daemon that started us, but must not be in a user's programs.
    """
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    signal.pthread_sigmask(signal.SIG_UNBLOCK, {signal.SIGTERM})
