"""What we keep in the database beside MLflow's tables, so that it changes in step with them."""

import sqlite3
import uuid

_TABLES = (
    # A row outlives a run that `mlflow gc` removes.
    "moosweep_copied (run_id text primary key)",
    # Runs of which a part may be lost, for the Parquet tables to supply again.
    "moosweep_partial (run_uuid text primary key)",
    # The folder into which the artifact paths point.
    "moosweep_home (path text primary key)",
)


def add_tables(database: sqlite3.Connection) -> None:
    for table in _TABLES:
        database.execute(f"create table if not exists {table}")


def table_names(database: sqlite3.Connection) -> list[str]:
    query = "select name from sqlite_master where type = 'table' and name not like 'sqlite_%'"
    return [name for (name,) in database.execute(query)]


def quoted(name: str) -> str:
    return '"{}"'.format(name.replace('"', '""'))


def uuid_of(run_id: str) -> str:
    """Not random, so that a retry finds the artifacts of an attempt that was cut short."""
    return uuid.uuid5(uuid.NAMESPACE_OID, run_id).hex


class TableLedger:
    """The embedded store's `Ledger`."""

    def __init__(self, database: sqlite3.Connection) -> None:
        self._database = database

    def __contains__(self, key: str) -> bool:
        query = "select 1 from moosweep_copied where run_id = ?"
        return bool(self._database.execute(query, [key]).fetchall())

    def add(self, key: str) -> None:
        with self._database:
            self._database.execute("insert or ignore into moosweep_copied values (?)", [key])

    def former_homes(self) -> list[str]:
        return []  # the database was brought home before it was opened
