"""A folder's own MLflow database, filled in bulk.

MLflow's client spends tens of milliseconds on a run, which is more than many runs take. So MLflow
creates and checks the database, and we insert runs into its tables directly, many a transaction.
A test holds the result equal to what the client writes.
"""

import os
from collections.abc import Callable, Iterable
from contextlib import ExitStack, closing
from itertools import islice
from typing import Any, NamedTuple

from ..storage.folder import Folder
from .client_store import MlflowStore, empty_scratch
from .database.access import mlflow_uri, open_database
from .database.records import TableLedger, uuid_of
from .database.sharing import MIRROR, seated, users
from .database.upkeep import make_fit, showing_life
from .entries import Entry

_RUNS_PER_TRANSACTION = 200
_COLUMNS = {
    "runs": "run_uuid, name, experiment_id, start_time, end_time, artifact_uri, status, "
    "lifecycle_stage, source_type, user_id, source_name, entry_point_name, source_version",
    "tags": "run_uuid, key, value",
    "params": "run_uuid, key, value",
    "metrics": "run_uuid, key, value, step, timestamp, is_nan",
    "latest_metrics": "run_uuid, key, value, step, timestamp, is_nan",
}
_FINISHED_RUN = ("FINISHED", "active", "UNKNOWN", "unknown", "", "", "")


class _Stored(NamedTuple):
    run: str
    status: str
    experiment: int
    active: bool
    experiment_active: bool
    partial: bool

    @property
    def stranded(self) -> bool:
        """The first release put new runs into a deleted experiment. No one chose to hide those."""
        return self.active and not self.experiment_active


class EmbeddedStore(MlflowStore):
    def __init__(self, folder: Folder, tell: Callable[[str], None]) -> None:
        folder = Folder(folder.path.resolve())
        os.chdir(folder.path)  # for `mlflow_uri`
        scratch = empty_scratch(folder, None)
        with showing_life(tell):
            users(folder)  # the seat of one who died on another host takes a while to come free
        with ExitStack() as stack:
            stack.enter_context(
                seated(folder, MIRROR, lambda others: make_fit(folder, scratch, others, tell))
            )
            self._database = stack.enter_context(closing(open_database(folder)))
            super().__init__(folder, mlflow_uri(folder), tell, TableLedger(self._database), scratch)
            # Those that a sync to this file's URI made, under ids of MLflow's choosing.
            self._made_by_client = {
                run_id: run
                for run_id, run in self._database.execute(
                    "select ids.value, run_uuid from tags as ids join tags using (run_uuid) "
                    "where ids.key = 'run_id' and tags.key = 'setting_id'"
                )
                if run != uuid_of(str(run_id))
            }
            self._held = stack.pop_all()

    def copy(self, entries: Iterable[Entry]) -> None:
        remaining = iter(entries)
        while some := list(islice(remaining, _RUNS_PER_TRANSACTION)):
            with self._database:
                self._database.execute("begin immediate")
                found = [(entry, self._stored(entry)) for entry in some]
                # The first release kept no record of what it had copied.
                self._record(entry for entry, stored in found if stored)
            for name, holder in {(entry.experiment, run.experiment) for entry, run in found if run}:
                self._experiments.adopt(str(holder), name)
            due = [(entry, stored) for entry, stored in found if self._is_due(entry, stored)]
            while due and not self._insert(due):
                pass
            self.tell("checked")

    def close(self) -> None:
        super().close()
        self._held.close()

    def _stored(self, entry: Entry) -> _Stored | None:
        run_id = entry.tags["run_id"]
        rows = self._database.execute(
            "select run_uuid, status, experiment_id, runs.lifecycle_stage = 'active' as active, "
            "experiments.lifecycle_stage = 'active', run_uuid in moosweep_partial "
            "from runs join experiments using (experiment_id) "
            "where run_uuid in (?, ?) order by active desc",
            [uuid_of(run_id), self._made_by_client.get(run_id)],
        ).fetchall()
        return _Stored(*rows[0]) if rows else None

    def _record(self, entries: Iterable[Entry]) -> None:
        ids = [(entry.tags["run_id"],) for entry in entries]
        self._database.executemany("insert or ignore into moosweep_copied values (?)", ids)

    def _is_due(self, entry: Entry, stored: _Stored | None) -> bool:
        """Whether `_insert` has work to do for this run. If it is hidden, that is noted."""
        if stored is None:
            if self.refill or entry.tags["run_id"] not in self._ledger:
                return True
            self.removed.add(entry.tags["run_id"])
            return False
        if not stored.active:
            self.deleted.add(entry.tags["run_id"])
        elif stored.status == "RUNNING" and stored.experiment_active:  # the client was cut short
            self._complete(self._client.get_run(stored.run).info, entry)
        return stored.partial or stored.stranded

    def _insert(self, due: list[tuple[Entry, _Stored | None]]) -> bool:
        """Add the rows that these runs lack. False if an experiment was deleted meanwhile."""
        homeless = [(entry, run) for entry, run in due if run is None or run.stranded]
        names = dict.fromkeys(entry.experiment for entry, _ in homeless)
        targets = {name: self.experiment(name).experiment_id for name in names}
        rows: dict[str, list[tuple[Any, ...]]] = {table: [] for table in _COLUMNS}
        for entry, stored in due:
            run = stored.run if stored else uuid_of(entry.tags["run_id"])
            artifacts = self.folder.path / "artifacts" / run / "artifacts"
            if stored is None or not (artifacts / "front.csv").exists():
                artifacts.mkdir(parents=True, exist_ok=True)
                entry.write_front(self._scratch).replace(artifacts / "front.csv")
            if stored is None:
                times = entry.started, entry.ended
                where = entry.name, targets[entry.experiment], *times, artifacts.as_uri()
                rows["runs"].append((run, *where, *_FINISHED_RUN))
            rows["tags"] += [
                (run, *t) for t in (entry.tags | {"mlflow.runName": entry.name}).items()
            ]
            rows["params"] += [(run, *parameter) for parameter in entry.parameters.items()]
            metrics = [(run, k, v, step, entry.ended, 0) for (k, step), v in entry.metrics.items()]
            rows["metrics"] += metrics
            rows["latest_metrics"] += {metric[1]: metric for metric in metrics}.values()
        with self._database as database:
            database.execute("begin immediate")
            query = "select experiment_id from experiments where lifecycle_stage = 'active'"
            if not {str(each) for (each,) in database.execute(query)} >= {*targets.values()}:
                return False
            for table, columns in _COLUMNS.items():
                marks = ", ".join("?" for _ in columns.split(","))
                statement = f"insert or ignore into {table} ({columns}) values ({marks})"
                database.executemany(statement, rows[table])
            database.executemany(
                "update runs set experiment_id = ? where run_uuid = ?",
                [(targets[entry.experiment], run.run) for entry, run in homeless if run],
            )
            database.executemany(
                "delete from moosweep_partial where run_uuid = ?",
                [(stored.run,) for _, stored in due if stored],
            )
            self._record(entry for entry, _ in due)
        for _, stored in due:
            self.tell("copied" if stored is None or stored.stranded else "checked")
        return True
