"""MLflow's own server, with a first page that opens on the runs and shows the columns that matter.

It runs in the results folder. Its arguments are the database's name, the host and the port. It
ends when its input closes, so it dies with `moo ui`.
"""

import json
import os
import sqlite3
import sys
import threading
from contextlib import closing, suppress
from pathlib import Path

from .._support.offline import keep_mlflow_offline
from ..storage.folder import Folder
from .database.access import mlflow_uri, open_database
from .database.sharing import UI, seated
from .database.upkeep import require_fit

# With their widths in pixels. The UI leaves out those that no run has.
_PARAMETERS = {"algorithm": 95, "problem": 90, "n_obj": 70, "seed": 65}
_METRICS = {"hv": 90, "igd_plus": 95, "region_igd_plus": 135, "best_f": 90, "cpu_seconds": 115}
# Or the UI shows its menu for language models, and a chat panel that covers the indicators.
_SETTINGS = {
    "mlflow.workflowType_v1": "machine_learning",
    "mlflow.assistant.fab.autoOpenedOnFirstLoad_v1": True,
}

# The UI keeps each table's columns in the browser's storage, and has no setting for its defaults.
# So ours are stored just before it first looks, once, and the user's later choices stand.
_SCRIPT = """<script>(({view, settings, start}) => {
  for (const [key, value] of Object.entries(settings))
    if (localStorage.getItem(key) === null) localStorage.setItem(key, JSON.stringify(value));
  const read = Storage.prototype.getItem;
  Storage.prototype.getItem = function (key) {
    if (/-ExperimentPage-.*State$/.test(key) && !read.call(this, `${key}-moosweep`)) {
      const state = JSON.parse(read.call(this, key) || "{}");
      if (!(state.selectedColumns || []).some(name => /^(params|metrics|tags)/.test(name)))
        this.setItem(key, JSON.stringify({...state, ...view}));
      this.setItem(`${key}-moosweep`, "set");
    }
    return read.call(this, key);
  };
  if (start && !location.hash) history.replaceState(null, "", start);
})(%s)</script>"""


def main(database: str, host: str, port: int) -> None:
    threading.Thread(target=_end_with_input, daemon=True).start()
    folder = Folder(Path.cwd())
    with seated(folder, UI, lambda others: require_fit(folder)):
        _serve(folder, database, host, port)


def _serve(folder: Folder, database: str, host: str, port: int) -> None:
    keep_mlflow_offline()
    # What `mlflow server` hands to its workers. Starting one here saves importing MLflow twice.
    os.environ.update(
        _MLFLOW_SERVER_FILE_STORE=(uri := mlflow_uri(folder, database)),
        _MLFLOW_SERVER_REGISTRY_STORE=uri,
        _MLFLOW_SERVER_ARTIFACT_ROOT="mlflow-artifacts:/",
        _MLFLOW_SERVER_ARTIFACT_DESTINATION="./mlartifacts",
        _MLFLOW_SERVER_SERVE_ARTIFACTS="true",
        _MLFLOW_SGI_NAME="uvicorn",
    )
    import flask
    import uvicorn
    from mlflow.server import app, fastapi_app, handlers

    @app.before_request
    def first_page() -> str | None:
        if flask.request.path != "/":
            return None
        page = Path(app.static_folder, "index.html").read_text("utf-8")
        given = {"view": _view(), "settings": _SETTINGS, "start": _latest_runs(folder)}
        script = _SCRIPT % json.dumps(given)
        return page.replace("<head>", f"<head>{script}", 1)

    handlers.initialize_backend_stores(uri, uri, "mlflow-artifacts:/")
    uvicorn.run(fastapi_app.app, host=host, port=port)


def _view() -> dict[str, object]:
    groups = {"params": _PARAMETERS, "metrics": _METRICS}
    widths = {f"{kind}.`{name}`": w for kind, group in groups.items() for name, w in group.items()}
    return {"selectedColumns": list(widths), "columnOrder": list(widths), "columnWidths": widths}


def _latest_runs(folder: Folder) -> str | None:
    """The page of the visible experiment that last got a sweep's run."""
    with suppress(sqlite3.Error), closing(open_database(folder)) as database:
        for (experiment,) in database.execute(
            "select experiment_id from runs where lifecycle_stage = 'active' and exists (select 1 "
            "from tags where key = 'setting_id' and run_uuid = runs.run_uuid) "
            "order by rowid desc limit 1"
        ).fetchall():
            return f"#/experiments/{int(experiment)}/runs"
    return None


def _end_with_input() -> None:
    while os.read(sys.stdin.fileno(), 1):
        pass
    os._exit(1)


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2], int(sys.argv[3]))
