"""Any MLflow store, through its client. A second copy, or one after a crash, leaves one run."""

import os
import shutil
import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from .._support.hashing import digest
from .._support.offline import keep_mlflow_offline
from ..storage.folder import Folder
from .artifact_places import ArtifactPlaces
from .database.relocation import report_identity
from .entries import Entry
from .experiments import Experiments, is_active
from .ledger import FileLedger, Ledger

keep_mlflow_offline()
# A server that is down should cost seconds, not minutes.
os.environ.setdefault("MLFLOW_HTTP_REQUEST_MAX_RETRIES", "1")
os.environ.setdefault("MLFLOW_HTTP_REQUEST_TIMEOUT", "30")

from mlflow import MlflowClient  # noqa: E402
from mlflow.entities import Experiment, Metric, Param, Run, RunInfo, ViewType  # noqa: E402
from mlflow.exceptions import MlflowException  # noqa: E402
from mlflow.store.artifact.artifact_repository_registry import get_artifact_repository  # noqa: E402

REPORTS = "reports"
_PAGE, _RUNS_PER_STEP = 500, 50


def connect(uri: str) -> MlflowClient:
    """A client whose store has answered. A new database gets its tables here."""
    client = MlflowClient(uri, uri)
    client.search_experiments(max_results=1)
    return client


def empty_scratch(folder: Folder, uri: str | None) -> Path:
    """One place for each store, so that what a killed mirror left goes when the next starts."""
    scratch = folder.state / f"scratch-{digest(uri)}"
    shutil.rmtree(scratch, ignore_errors=True)
    scratch.mkdir(parents=True, exist_ok=True)
    return scratch


class MlflowStore:
    """`tell` gets a word for each step, so that a stalled store shows.

    `deleted` and `removed` collect the runs that the user has hidden, which are left so. Those
    that `mlflow gc` has removed are copied again only if `refill` is set.
    """

    def __init__(
        self,
        folder: Folder,
        uri: str,
        tell: Callable[[str], None],
        ledger: Ledger | None = None,
        scratch: Path | None = None,
    ) -> None:
        self.folder, self.tell = folder, tell
        self.deleted: set[str] = set()
        self.removed: set[str] = set()
        self.refill = False
        self._uri, self._client, self._began = uri, connect(uri), 1000 * time.time()
        self._scratch = scratch or empty_scratch(folder, uri)
        on_server = uri.startswith(("http", "databricks"))
        location = None if on_server else (folder.path / "artifacts").as_uri()
        self._experiments = Experiments(self._client, location, tell)
        self._ledger = ledger or FileLedger(folder, uri, self._experiments.birth())
        self._places = ArtifactPlaces(folder, uri)
        # By the tag `run_id`, for each experiment of the sweeps. None is a run that is settled.
        self._runs: dict[str, dict[str, RunInfo | None]] = defaultdict(dict)
        self._listed: set[str] = set()

    def copy(self, entries: Iterable[Entry]) -> None:
        by_experiment = defaultdict(list)
        for entry in entries:
            by_experiment[entry.experiment].append(entry)
        for name, group in by_experiment.items():
            known = self._known_runs(name)
            self._adopt_holders(name, [each for each in group if each.tags["run_id"] not in known])
            self._known_runs(name)
            for entry in group:
                self._copy(entry, known)

    def copy_report(self) -> None:
        """Into an experiment of its own, so that the others hold one run for each row."""
        page = self.folder.path / "report" / "index.html"
        if not page.exists():
            return
        identity, edition = report_identity(self.folder.path), f"report-{digest(page.read_bytes())}"
        runs = self._report_runs(identity)
        for home in () if runs else self._ledger.former_homes():
            runs += self._report_runs(report_identity(home))
        info = next(filter(is_active, runs), None)
        if info is None:
            # This edition stays deleted. A later one is new, and so is to be seen.
            written = page.stat().st_mtime_ns // 10**6
            copied = edition in self._ledger or any((run.end_time or 0) > written for run in runs)
            if copied and (runs or not self.refill):
                self.tell("note The report was deleted in MLflow. The next one is copied again")
                return
            info = self._create(REPORTS, self.folder.path.name, {"run_id": identity}, None)
        self._client.set_tag(info.run_id, "run_id", identity)
        self._upload(info, page)
        self._client.set_terminated(info.run_id)
        self._ledger.add(edition)

    def experiment(self, name: str) -> Experiment:
        """The one that new runs of this name go to."""
        return self._experiments.destination(name)

    def close(self) -> None:
        shutil.rmtree(self._scratch, ignore_errors=True)

    def _copy(self, entry: Entry, known: dict[str, RunInfo | None]) -> None:
        run_id = entry.tags["run_id"]
        if run_id in known:
            info = known[run_id]
        elif run_id in self._ledger and not self.refill:
            self.removed.add(run_id)
            return
        else:
            info = self._create(entry.experiment, entry.name, entry.tags, entry.started)
        self._ledger.add(run_id)
        known[run_id] = None
        if info is None:
            return
        if not is_active(info):
            self.deleted.add(run_id)
        elif info.status == "RUNNING":
            self._complete(info, entry)
        else:
            self._places.follow_move(info.run_id, info.artifact_uri)

    def _create(
        self, experiment: str, name: str, tags: dict[str, str], started: int | None
    ) -> RunInfo:
        while True:
            target = self.experiment(experiment)
            try:
                return self._client.create_run(target.experiment_id, started, tags, name).info
            except MlflowException:
                if self._experiments.is_visible(target):  # or it was deleted just now
                    raise

    def _complete(self, info: RunInfo, entry: Entry) -> None:
        try:
            self._client.log_batch(
                info.run_id,
                [Metric(key, v, entry.ended, step) for (key, step), v in entry.metrics.items()],
                [Param(key, value) for key, value in entry.parameters.items()],
            )
            self._upload(info, entry.write_front(self._scratch))
            # Last, because it marks the copy as whole.
            self._client.set_terminated(info.run_id, end_time=entry.ended)
        except MlflowException:
            if is_active(self._client.get_run(info.run_id).info):
                raise
            self.deleted.add(entry.tags["run_id"])  # just now. If restored, it is completed
        else:
            self.tell("copied")

    def _upload(self, info: RunInfo, path: Path) -> None:
        place = self._places.for_writing(info.run_id, info.artifact_uri)
        get_artifact_repository(place, tracking_uri=self._uri).log_artifact(str(path))

    def _known_runs(self, name: str) -> dict[str, RunInfo | None]:
        known = self._runs[name]
        for experiment in self._experiments.family(name):
            if experiment.experiment_id not in self._listed:
                self._listed.add(experiment.experiment_id)
                for run in self._search([experiment.experiment_id]):
                    tags = run.data.tags
                    # A run of the user's own may well name one of ours in such a tag.
                    if "run_id" in tags and "setting_id" in tags:
                        earlier = known.setdefault(tags["run_id"], run.info)
                        if earlier is not None and not is_active(earlier):
                            known[tags["run_id"]] = run.info
        return known

    def _adopt_holders(self, name: str, absent: list[Entry]) -> None:
        """Look for these runs in an experiment that was renamed before we had tagged it."""
        # Another folder may have done the same run, but not in the same millisecond.
        wanted = {(each.tags["run_id"], each.ended) for each in absent if each.ended < self._began}
        if wanted:
            times = [ended for _, ended in wanted]
            span = f"attributes.end_time >= {min(times)} and attributes.end_time <= {max(times)}"
            for run in self._search(self._experiments.unclaimed(), span):
                if (run.data.tags.get("run_id"), run.info.end_time) in wanted:
                    self._experiments.adopt(run.info.experiment_id, name)

    def _report_runs(self, identity: str) -> list[RunInfo]:
        places = [each.experiment_id for each in self._experiments.family(REPORTS)]
        places = sorted({*places, *self._experiments.unclaimed()})
        runs = [run.info for run in self._search(places, f"tags.run_id = '{identity}'")]
        for run in runs:
            self._experiments.adopt(run.experiment_id, REPORTS)
        return runs

    def _search(self, experiment_ids: list[str], condition: str = "") -> Iterator[Run]:
        # Servers limit the number of experiments in one search.
        for first in range(0, len(experiment_ids), 100):
            some, token = experiment_ids[first : first + 100], None
            while True:
                page = self._client.search_runs(some, condition, ViewType.ALL, _PAGE, None, token)
                for _ in range(1 + len(page) // _RUNS_PER_STEP):
                    self.tell("listed")
                yield from page
                if not (token := page.token):
                    break
