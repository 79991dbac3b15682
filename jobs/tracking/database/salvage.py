"""Carrying all that can be read of a damaged or unknown database into an empty one."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from .access import is_damage
from .records import quoted, table_names

_LARGEST_SKIP = 2**40


def salvage(old: sqlite3.Connection, new: sqlite3.Connection, home: Path) -> None:
    """Every table that both have is copied, so that nothing depends on who wrote a row."""
    old.text_factory = lambda data: data.decode(errors="replace")
    with _despite_damage():
        old.execute("pragma writable_schema = on")  # or a file that was cut short does not open
    for table in set(table_names(new)) - {"alembic_version"}:
        shared = sorted(_columns(old, table) & _columns(new, table))
        if shared:
            columns, marks = ", ".join(map(quoted, shared)), ", ".join("?" * len(shared))
            statement = f"insert or ignore into {quoted(table)} ({columns}) values ({marks})"
            new.executemany(statement, _readable_rows(old, table, columns))
    lost = new.execute(
        "select distinct experiment_id from runs "
        "where experiment_id not in (select experiment_id from experiments)"
    ).fetchall()
    new.executemany(
        "insert or ignore into experiments (experiment_id, name, artifact_location, "
        "lifecycle_stage, creation_time, last_update_time) values (:id, coalesce((select value "
        "from experiment_tags where experiment_id = :id and key = 'moosweep.experiment'), "
        "'recovered ' || :id), :artifacts, 'active', 0, 0)",
        [{"id": number, "artifacts": (home / "artifacts").as_uri()} for (number,) in lost],
    )
    if not _has_all_runs(old, new):  # so an absent run need not be one that the user removed
        new.execute("delete from moosweep_copied")
    new.execute("insert or ignore into moosweep_partial select run_uuid from runs")


def _has_all_runs(old: sqlite3.Connection, new: sqlite3.Connection) -> bool:
    query = "select count(name) from runs"
    with _despite_damage():
        return bool(old.execute(query).fetchall() == new.execute(query).fetchall())
    return False


def _columns(database: sqlite3.Connection, table: str) -> set[str]:
    with _despite_damage():
        return {row[1] for row in database.execute(f"pragma table_info({quoted(table)})")}
    return set()


def _readable_rows(old: sqlite3.Connection, table: str, columns: str) -> Iterator[list[Any]]:
    """After a page that cannot be read, it goes on with the first one that can."""
    query = f"select rowid, {columns} from {quoted(table)} where rowid >= ? order by rowid"
    first, skip = 0, 1
    while skip < _LARGEST_SKIP:
        with _despite_damage():
            for number, *row in old.execute(query, [first]):
                if number >= first:
                    first, skip = number + 1, 1
                    yield row
            return
        first, skip = first + skip, skip + 1 + skip // 8


@contextmanager
def _despite_damage() -> Iterator[None]:
    try:
        yield
    except UnicodeDecodeError:  # SQLite's complaint quotes the garbled bytes
        pass
    except sqlite3.DatabaseError as error:
        if not is_damage(error):
            raise
