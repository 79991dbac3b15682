"""Counting outcomes, and showing done, failed, time left and how far the long runs have come."""

import json
import threading
import time
from collections import Counter
from collections.abc import Iterable

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskID, TextColumn
from rich.table import Column

from moo.watching.progress import clock, line_interval

from .._support.console import count, say, warn
from ..storage.folder import Folder
from ..storage.records import Failed, Finished
from .backlog import Backlog
from .link.underway import Report, Underway, publish
from .worker import Job

SHOWN_FAILURES = 5
_SHOWN_REMARKS = 20
_SHOWN_RUNS = 8
_SHOWN_CAUSES = 3
_TICK_SECONDS = 1.0


class Tally:
    def __init__(
        self, backlog: Backlog, remarked: Iterable[str] = (), folder: Folder | None = None
    ) -> None:
        self.underway, self._folder = Underway(), folder
        self._causes: Counter[str] = Counter()
        self._ended = threading.Event()
        self._ticker = threading.Thread(target=self._keep_showing, daemon=True)
        self._rows: dict[str, TaskID] = {}
        # Of the settings, for the share of the work that runs under way have done.
        self._costs = {spec.setting_id: spec.cost for spec in backlog.specs}
        self._remarked = set(remarked)
        self.total, self.done, self.failed = backlog.total, 0, 0
        self._invalid_evaluations = self._runs_with_invalid = 0
        self._stopped: Counter[str] = Counter()
        self._total_cost, self._cost = backlog.total_cost, 0.0
        self._began = time.monotonic()
        console = Console(stderr=True)
        self._bar = Progress(
            BarColumn(bar_width=20, table_column=Column(no_wrap=True)),
            TextColumn("{task.description}", markup=False, table_column=Column()),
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
        self._publish([])
        self._ticker.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._ended.set()
        self._ticker.join()
        self._publish([])
        if not self._bar.disable:
            self._bar.stop()
        elapsed = clock(time.monotonic() - self._began)
        say(f"{self.done}/{self.total} done, {self.failed} failed, in {elapsed}")
        if early := {why: runs for why, runs in sorted(self._stopped.items()) if why != "budget"}:
            reasons = ", ".join(f"{why} in {runs}" for why, runs in early.items())
            say(f"{count(sum(early.values()), 'run')} stopped early: {reasons}")
        if self._invalid_evaluations:
            warn(self._on_invalid_evaluations())

    def add(self, job: Job, outcome: Finished | Failed) -> None:
        self._cost += job.spec.cost
        self.underway.end(outcome.row["run_id"])
        if isinstance(outcome, Failed):
            self.failed += 1
            if self.failed <= SHOWN_FAILURES:
                say(f"failed: {job.spec.describe(job.seed)}: {outcome.row['error']}")
        else:
            self.done += 1
            self._stopped[outcome.row["stopped"]] += 1
            self._invalid_evaluations += outcome.row["invalid_evaluations"]
            self._runs_with_invalid += outcome.row["invalid_evaluations"] > 0
            if (failed := outcome.row.get("failed_designs")) and len(self._causes) < 10_000:
                self._causes.update(each["cause"] for each in json.loads(failed))
        if not self._bar.disable:
            self._bar.update(self._row, advance=1, description=self._status())

    def remark(self, messages: Iterable[str]) -> None:
        for message in messages:
            if message not in self._remarked and len(self._remarked) < _SHOWN_REMARKS:
                self._remarked.add(message)
                warn(message)

    def _keep_showing(self) -> None:
        """From a thread, since the serial backend keeps the main one for a whole run."""
        published, last_line = list[Report](), self._began
        while not self._ended.wait(_TICK_SECONDS):
            reports, now = self.underway.reports(), time.monotonic()
            if reports != published:
                self._publish(published := reports)
            if not self._bar.disable:
                self._draw(reports[:_SHOWN_RUNS])
            elif now - last_line >= line_interval(now - self._began):
                last_line, more = now, len(reports) - _SHOWN_RUNS
                lines = [self._status(), *(f"  {r.describe()}" for r in reports[:_SHOWN_RUNS])]
                say("\n".join(lines + [f"  … and {more} more under way"] * (more > 0)))

    def _draw(self, reports: list[Report]) -> None:
        for run in self._rows.keys() - {report.run_id for report in reports}:
            self._bar.remove_task(self._rows.pop(run))
        for report in reports:
            if report.run_id not in self._rows:
                self._rows[report.run_id] = self._bar.add_task("", total=1)
            row, share = self._rows[report.run_id], report.progress.share
            self._bar.update(row, completed=share, description=report.describe())
        self._bar.update(self._row, description=self._status())

    def _publish(self, reports: list[Report]) -> None:
        if self._folder is not None:
            publish(self._folder, reports)

    def _on_invalid_evaluations(self) -> str:
        invalid = count(self._invalid_evaluations, "evaluation")
        where = f"{invalid} in {count(self._runs_with_invalid, 'run')}"
        if not self._causes:
            return (
                f"{where} gave NaN or infinity. Those points count as infeasible; see the column "
                "invalid_evaluations"
            )
        causes = self._causes.most_common(_SHOWN_CAUSES)
        return (
            f"{where} failed. Those designs count as infeasible, and the column failed_designs "
            "lists them. The commonest causes:"
        ) + "".join(f"\n  {times} × {cause.strip().splitlines()[0]}" for cause, times in causes)

    def _status(self) -> str:
        left, reports = "?", self.underway.reports()
        done = self._cost + sum(self._costs[r.setting_id] * r.progress.share for r in reports)
        if done:
            pace = (time.monotonic() - self._began) / done
            left = clock(pace * max(self._total_cost - done, 0))
        return f"{self.done}/{self.total} done, {self.failed} failed, {left} left"
