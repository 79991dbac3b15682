"""A folder's own MLflow database, filled in bulk.

MLflow's client spends tens of milliseconds on a run, which is more than many runs take. So MLflow
creates and checks the database, and we insert runs into its tables directly, many a transaction.
A test holds the result equal to what the client writes.
"""

import os
import sqlite3
import tempfile
import uuid
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from ..storage.folder import Folder
from .client_store import MlflowStore, connect
from .entries import Entry
from .mirror import DATABASE

_RUNS_PER_TRANSACTION = 200
_LOCK_SECONDS = 30
_COLUMNS = {
    "runs": "run_uuid, name, experiment_id, start_time, end_time, artifact_uri, status, "
    "lifecycle_stage, source_type, user_id, source_name, entry_point_name, source_version",
    "tags": "run_uuid, key, value",
    "params": "run_uuid, key, value",
    "metrics": "run_uuid, key, value, step, timestamp, is_nan",
    "latest_metrics": "run_uuid, key, value, step, timestamp, is_nan",
}
_FINISHED_RUN = ("FINISHED", "active", "UNKNOWN", "unknown", "", "", "")


class EmbeddedStore(MlflowStore):
    def __init__(self, folder: Folder, tell: Callable[[str], None]) -> None:
        os.chdir(folder.path)  # a relative URI has no trouble with ? or % in the path
        if not Path(DATABASE).exists():
            _create_database(folder.state.name)
        super().__init__(folder, f"sqlite:///{DATABASE}", tell)
        self._database = sqlite3.connect(DATABASE, timeout=_LOCK_SECONDS)
        self._statuses = dict(
            self._database.execute(
                "select value, status from tags join runs using (run_uuid) where key = 'run_id'"
            )
        )

    def copy(self, entries: Iterable[Entry]) -> None:
        new = []
        for entry in entries:
            status = self._statuses.get(entry.tags["run_id"])
            if status is None:
                new.append(entry)
            elif status != "FINISHED":  # begun through the client, by a sync to this file's URI
                super().copy([entry])
        for first in range(0, len(new), _RUNS_PER_TRANSACTION):
            self._insert(new[first : first + _RUNS_PER_TRANSACTION])

    def _insert(self, entries: list[Entry]) -> None:
        rows: dict[str, list[tuple[Any, ...]]] = {table: [] for table in _COLUMNS}
        for entry in entries:
            # Not random, so that a retry finds the artifacts of an attempt that was cut short.
            run = uuid.uuid5(uuid.NAMESPACE_OID, entry.tags["run_id"]).hex
            artifacts = self.folder.path / "artifacts" / run / "artifacts"
            artifacts.mkdir(parents=True, exist_ok=True)
            entry.write_front(artifacts)
            experiment = self.experiment(entry.experiment).experiment_id
            where = entry.name, experiment, entry.started, entry.ended, artifacts.as_uri()
            rows["runs"].append((run, *where, *_FINISHED_RUN))
            rows["tags"] += [
                (run, *t) for t in (entry.tags | {"mlflow.runName": entry.name}).items()
            ]
            rows["params"] += [(run, *parameter) for parameter in entry.parameters.items()]
            metrics = [(run, k, v, step, entry.ended, 0) for (k, step), v in entry.metrics.items()]
            rows["metrics"] += metrics
            rows["latest_metrics"] += {metric[1]: metric for metric in metrics}.values()
        with self._database:
            for table, columns in _COLUMNS.items():
                marks = ", ".join("?" for _ in columns.split(","))
                statement = f"insert into {table} ({columns}) values ({marks})"
                self._database.executemany(statement, rows[table])
        for entry in entries:
            self._statuses[entry.tags["run_id"]] = "FINISHED"
            self.tell("copied")


def _create_database(scratch_parent: str) -> None:
    """Under another name first: a kill during MLflow's migrations would leave it unusable."""
    with tempfile.TemporaryDirectory(dir=scratch_parent) as scratch:
        draft = Path(scratch_parent, Path(scratch).name, DATABASE)
        connect(f"sqlite:///{draft}")
        draft.replace(DATABASE)
