"""Any MLflow store, through its client. A second copy, or one after a crash, leaves one run."""

import os
import tempfile
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from .._support.hashing import digest
from .._support.offline import keep_mlflow_offline
from ..storage.folder import Folder
from .entries import Entry

keep_mlflow_offline()
# A server that is down should cost seconds, not minutes.
os.environ.setdefault("MLFLOW_HTTP_REQUEST_MAX_RETRIES", "1")
os.environ.setdefault("MLFLOW_HTTP_REQUEST_TIMEOUT", "30")

from mlflow import MlflowClient  # noqa: E402
from mlflow.entities import Experiment, Metric, Param, RunInfo, ViewType  # noqa: E402
from mlflow.store.artifact.artifact_repository_registry import get_artifact_repository  # noqa: E402

REPORTS = "reports"
_PAGE = 100


def connect(uri: str) -> MlflowClient:
    """A client whose store has answered. A new database gets its tables here."""
    client = MlflowClient(uri)
    client.search_experiments(max_results=1)
    return client


class MlflowStore:
    """`tell` gets a word for each step, so that a stalled store shows."""

    def __init__(self, folder: Folder, uri: str, tell: Callable[[str], None]) -> None:
        self.folder, self.tell = folder, tell
        self._uri, self._client = uri, connect(uri)
        self._experiments: dict[str, Experiment] = {}
        self._runs: dict[str, dict[str, RunInfo]] = {}

    def copy(self, entries: Iterable[Entry]) -> None:
        for entry in entries:
            info = self._run(entry.experiment, entry.name, entry.tags, entry.started)
            if info.status == "FINISHED" or info.lifecycle_stage != "active":
                continue
            self._client.log_batch(
                info.run_id,
                [Metric(key, v, entry.ended, step) for (key, step), v in entry.metrics.items()],
                [Param(key, value) for key, value in entry.parameters.items()],
            )
            with tempfile.TemporaryDirectory(dir=self.folder.state) as scratch:
                self._artifacts(info).log_artifact(str(entry.write_front(Path(scratch))))
            # Last, because it marks the copy as whole.
            self._client.set_terminated(info.run_id, end_time=entry.ended)
            self.tell("copied")

    def copy_report(self) -> None:
        """Into an experiment of its own, so that the others hold one run for each row."""
        path = self.folder.path
        if (path / "report" / "index.html").exists():
            info = self._run(REPORTS, path.name, {"run_id": digest(str(path))}, None)
            self._artifacts(info).log_artifact(str(path / "report" / "index.html"))
            self._client.set_terminated(info.run_id)

    def experiment(self, name: str) -> Experiment:
        if name not in self._experiments:
            found = self._client.get_experiment_by_name(name)
            if found is None:
                on_server = self._uri.startswith(("http", "databricks"))
                location = None if on_server else (self.folder.path / "artifacts").as_uri()
                # Without this tag, the UI opens on its pages for language models.
                kind = {"mlflow.experimentKind": "custom_model_development"}
                found = self._client.get_experiment(
                    self._client.create_experiment(name, location, kind)
                )
            self._experiments[name] = found
        return self._experiments[name]

    def _artifacts(self, info: RunInfo) -> Any:
        return get_artifact_repository(info.artifact_uri, tracking_uri=self._uri)

    def _run(
        self, experiment: str, name: str, tags: dict[str, str], started: int | None
    ) -> RunInfo:
        """The MLflow run whose tag `run_id` is that of `tags`, which is made if there is none."""
        experiment_id = self.experiment(experiment).experiment_id
        if experiment_id not in self._runs:
            self._runs[experiment_id] = self._list_runs(experiment_id)
        known = self._runs[experiment_id].get(tags["run_id"])
        return known or self._client.create_run(experiment_id, started, tags, name).info

    def _list_runs(self, experiment_id: str) -> dict[str, RunInfo]:
        found: dict[str, RunInfo] = {}
        token = None
        while True:
            page = self._client.search_runs([experiment_id], "", ViewType.ALL, _PAGE, None, token)
            found |= {run.data.tags.get("run_id", ""): run.info for run in page}
            self.tell("listed")
            if not (token := page.token):
                return found
