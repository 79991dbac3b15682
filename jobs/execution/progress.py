"""Counting outcomes, and showing done, failed and time left."""

import time
from collections import Counter
from collections.abc import Iterable
from datetime import timedelta

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn

from .._support.console import count, say, warn
from ..storage.records import Failed, Finished
from .backlog import Backlog
from .worker import Job

SHOWN_FAILURES = 5
_SHOWN_REMARKS = 20
# Where there is no terminal, as in a log file, a line now and then stands for the bar.
_LINE_SECONDS = 15.0


class Tally:
    def __init__(self, backlog: Backlog, remarked: Iterable[str] = ()) -> None:
        self._remarked = set(remarked)
        self.total, self.done, self.failed = backlog.total, 0, 0
        self._invalid_evaluations = self._runs_with_invalid = 0
        self._stopped: Counter[str] = Counter()
        self._total_cost, self._cost = backlog.total_cost, 0.0
        self._began = self._last_line = time.monotonic()
        console = Console(stderr=True)
        self._bar = Progress(
            BarColumn(),
            TextColumn("{task.description}"),
            console=console,
            disable=not (console.is_terminal or console.is_jupyter),
            refresh_per_second=4,
            redirect_stdout=False,
            transient=True,
        )
        self._row = self._bar.add_task(self._status(), total=self.total)

    def __enter__(self) -> "Tally":
        self._began = time.monotonic()
        if not self._bar.disable:
            self._bar.start()
        return self

    def __exit__(self, *_: object) -> None:
        if not self._bar.disable:
            self._bar.stop()
        elapsed = _clock(time.monotonic() - self._began)
        say(f"{self.done}/{self.total} done, {self.failed} failed, in {elapsed}")
        if early := {why: runs for why, runs in sorted(self._stopped.items()) if why != "budget"}:
            reasons = ", ".join(f"{why} in {runs}" for why, runs in early.items())
            say(f"{count(sum(early.values()), 'run')} stopped early: {reasons}")
        if self._invalid_evaluations:
            warn(
                f"{count(self._invalid_evaluations, 'evaluation')} in "
                f"{count(self._runs_with_invalid, 'run')} gave NaN or infinity. Those points "
                "count as infeasible; see the column invalid_evaluations"
            )

    def add(self, job: Job, outcome: Finished | Failed) -> None:
        self._cost += job.spec.cost
        if isinstance(outcome, Failed):
            self.failed += 1
            if self.failed <= SHOWN_FAILURES:
                say(f"failed: {job.spec.describe(job.seed)}: {outcome.row['error']}")
        else:
            self.done += 1
            self._stopped[outcome.row["stopped"]] += 1
            self._invalid_evaluations += outcome.row["invalid_evaluations"]
            self._runs_with_invalid += outcome.row["invalid_evaluations"] > 0
        if not self._bar.disable:
            self._bar.update(self._row, advance=1, description=self._status())
        elif time.monotonic() - self._last_line > _LINE_SECONDS:
            self._last_line = time.monotonic()
            say(self._status())

    def remark(self, messages: Iterable[str]) -> None:
        for message in messages:
            if message not in self._remarked and len(self._remarked) < _SHOWN_REMARKS:
                self._remarked.add(message)
                warn(message)

    def _status(self) -> str:
        left = "?"
        if self._cost:
            pace = (time.monotonic() - self._began) / self._cost
            left = _clock(pace * max(self._total_cost - self._cost, 0))
        return f"{self.done}/{self.total} done, {self.failed} failed, {left} left"


def _clock(seconds: float) -> str:
    return str(timedelta(seconds=round(min(seconds, 1e9))))
