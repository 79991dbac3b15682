"""MLflow stores absolute paths. This points those of a moved or copied folder at its new place."""

import os
import sqlite3
from pathlib import Path
from urllib.parse import unquote_to_bytes

from ..._support.hashing import digest
from .records import table_names, uuid_of

_PATHS = (
    ("experiments", "artifact_location"),
    ("runs", "artifact_uri"),
    ("logged_models", "artifact_location"),
    ("model_versions", "source"),
    ("model_versions", "storage_location"),
    ("trace_tags", "value"),
)


def homes(database: sqlite3.Connection) -> set[Path]:
    """The folders in which the database has been filled."""
    if "moosweep_home" in table_names(database) and (
        recorded := database.execute("select path from moosweep_home").fetchall()
    ):
        return {_path(uri) for (uri,) in recorded}
    # The first release kept no record, and went on filling a database after a move.
    runs = "select value, run_uuid, artifact_uri from tags join runs using (run_uuid) where key = ?"
    found = {
        uri.removesuffix(ending)
        for run_id, run, uri in database.execute(runs, ["run_id"])
        if str(uri).endswith(ending := f"/artifacts/{run}/artifacts")
        and run == uuid_of(str(run_id))
    }
    places = {str(at) for (at,) in database.execute("select artifact_location from experiments")}
    defaults = {Path(at).parents[1] for at in places if at[:1] == "/" and at.endswith("/mlruns/0")}
    return {*map(_path, found), *(at for at in defaults if (at / "artifacts").as_uri() in places)}


def relocate(database: sqlite3.Connection, home: Path) -> None:
    for former in homes(database) - {home}:
        for part in ("artifacts", "mlruns", "mlartifacts"):
            _replace_prefix(database, str(former / part), str(home / part))
            _replace_prefix(database, (former / part).as_uri(), (home / part).as_uri())
        database.execute(
            "update tags set value = ? where key = 'run_id' and value = ?",
            [report_identity(home), report_identity(former)],
        )
    # A copy may have been made without the artifacts.
    bare = [
        (run,)
        for (run,) in database.execute("select run_uuid from runs")
        if not (home / "artifacts" / str(run) / "artifacts" / "front.csv").exists()
    ]
    database.executemany("insert or ignore into moosweep_partial values (?)", bare)
    record_home(database, home)


def record_home(database: sqlite3.Connection, home: Path) -> None:
    database.execute("delete from moosweep_home where path != ?", [home.as_uri()])
    database.execute("insert or ignore into moosweep_home values (?)", [home.as_uri()])


def report_identity(home: Path | str) -> str:
    """The tag `run_id` of the run that holds a folder's report."""
    return digest(str(home))


def _path(uri: str) -> Path:
    return Path(os.fsdecode(unquote_to_bytes(uri.removeprefix("file://"))))


def _replace_prefix(database: sqlite3.Connection, old: str, new: str) -> None:
    for table, column in _PATHS:
        database.execute(
            f"update {table} set {column} = :new || substr({column}, length(:old) + 1) "
            f"where substr({column} || '/', 1, length(:old) + 1) = :old || '/'",
            {"old": old, "new": new},
        )
