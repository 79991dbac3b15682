"""Ctrl-C, SIGTERM and a closed terminal as a request to stop at the next safe point."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


class Interrupts:
    def __init__(self) -> None:
        self.requested = False
        self._immediate = False
        self._previous: dict[signal.Signals, Any] = {}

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

    def _handle(self, *_: object) -> None:
        self.requested = True
        if self._immediate:
            raise KeyboardInterrupt
