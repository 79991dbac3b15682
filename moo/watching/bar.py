"""Showing one run's progress. Importing this loads Rich."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from threading import Event, Thread
from typing import Any

from rich.console import Console
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Table

from moo.watching.progress import Progress, clock, line_interval

REFRESH_SECONDS = 0.25
BAR_WIDTH = 20

Draw = Callable[[float, str], None]


class Bar:
    """A thread draws it, so that it stays alive through a generation of an hour.

    `steady` tells whether the share that is done grows with time, and so foretells the end.
    """

    def __init__(self, *, steady: bool) -> None:
        self._steady, self._console = steady, Console(stderr=True)
        self._ended, self._stack = Event(), ExitStack()
        self._share = self._total_seconds = 0.0

    def __enter__(self) -> "Bar":
        return self

    def __exit__(self, *_: object) -> None:
        self._stack.close()

    def watch(self, progress: Callable[[], Progress]) -> None:
        """Show `progress` from now until the block ends, and leave its last state standing."""
        console, self._progress, self._began = self._console, progress, time.monotonic()
        self._in_place = console.is_jupyter or console.is_interactive
        if console.is_jupyter:
            self._draw = _in_notebook()
        elif self._in_place:
            self._draw = self._stack.enter_context(_in_terminal(console))
        else:
            self._draw = lambda _, text: print(text, file=sys.stderr, flush=True)
        self._show()
        thread = Thread(target=self._keep_showing, name="moo-progress", daemon=True)
        thread.start()
        for last_first in (self._show, thread.join, self._ended.set):
            self._stack.callback(last_first)

    def _keep_showing(self) -> None:
        while not self._ended.wait(self._pause()):
            self._show()

    def _pause(self) -> float:
        if self._in_place:
            return REFRESH_SECONDS
        return line_interval(time.monotonic() - self._began)

    def _show(self) -> None:
        now, elapsed = self._progress(), time.monotonic() - self._began
        text = f"{now.describe()}, {clock(elapsed)}"
        if self._steady and 0 < now.share < 1:
            if now.share != self._share:  # or the end would recede all through a generation
                self._share, self._total_seconds = now.share, elapsed / now.share
            text += f", {clock(max(self._total_seconds - elapsed, 0))} left"
        self._draw(now.share, text)


@contextmanager
def _in_terminal(console: Console) -> Iterator[Draw]:
    # What the user prints goes above the bar, unless it is meant for a pipe or a file.
    with Live(console=console, auto_refresh=False, redirect_stdout=sys.stdout.isatty()) as live:
        yield lambda share, text: live.update(_row(share, text), refresh=True)


def _in_notebook() -> Draw:
    """Rich's own live display would need ipywidgets."""
    from IPython.display import DisplayHandle

    handle: Any = DisplayHandle()  # type: ignore[no-untyped-call, unused-ignore]
    handle.display(_row(0, ""))
    return lambda share, text: handle.update(_row(share, text))


def _row(share: float, text: str) -> Table:
    row = Table.grid(padding=(0, 1))
    row.add_row(ProgressBar(1, share, BAR_WIDTH, finished_style="green"), text)
    return row
