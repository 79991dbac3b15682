"""Making the database fit for the installed MLflow, and for the place where the folder now is.

All the work is done on a draft, which replaces the database in one step. So a kill at any moment
leaves either the old file or the new one.
"""

import os
import shutil
import sqlite3
import threading
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path

import sqlalchemy
from alembic.script import ScriptDirectory

from ..._support.hashing import digest
from ..._support.offline import keep_mlflow_offline
from ...storage.folder import Folder
from .access import DATABASE, JOURNAL, is_damage, open_database, open_unshared, stamp
from .records import add_tables, quoted, table_names
from .relocation import homes, record_home, relocate
from .salvage import salvage
from .sharing import InUse, User

keep_mlflow_offline()

from mlflow.store.db import utils as schema  # noqa: E402

_MISSING, _DAMAGED, _MOVED = "is missing", "is damaged", "comes from another folder"
_OLDER, _UNKNOWN = "is from an older MLflow", "is from a newer or unknown MLflow"


def make_fit(
    folder: Folder, scratch: Path, others: list[User], tell: Callable[[str], None]
) -> None:
    """`folder` has its resolved path. `others` are those who have the database open."""
    path, draft = folder.path / DATABASE, scratch / DATABASE
    fault = _fault(folder, tell)
    if fault is None:
        with closing(open_database(folder)) as database, database:
            add_tables(database)
            record_home(database, folder.path)
        return
    if others and fault != _MISSING:
        raise InUse(f"{DATABASE} {fault}, but {others[0].role} has it open. End that first")
    before = stamp(path)
    with showing_life(tell):
        remedy, lossless = _write_draft(folder, draft, fault)
        with closing(_open_draft(draft)) as new, new:
            add_tables(new)
            relocate(new, folder.path)
        with draft.open("rb") as file:
            os.fsync(file.fileno())
        kept = "" if lossless else f". The old file is kept as {_keep(path, scratch).name}"
    if stamp(path) != before:
        raise InUse(f"another program is writing {DATABASE}")
    if before is not None:
        shutil.copymode(path, draft)
    if fault != _MISSING:
        tell(f"note {DATABASE} {fault}, so {remedy}{kept}")
    # SQLite would apply these to the new file.
    for name in (JOURNAL, f"{DATABASE}-wal", f"{DATABASE}-shm"):
        (folder.path / name).unlink(missing_ok=True)
    draft.replace(path)


def require_fit(folder: Folder) -> None:
    """Left to itself, MLflow would migrate the only copy, or write into another folder."""
    if fault := _fault(folder):
        raise RuntimeError(f"{DATABASE} {fault}. `moo sync` mends that")


def _fault(folder: Folder, tell: Callable[[str], None] | None = None) -> str | None:
    """With `tell`, it takes the time to check every page."""
    path = folder.path / DATABASE
    if not path.exists() or not path.stat().st_size:
        return _MISSING
    migrations = ScriptDirectory.from_config(schema._get_alembic_config(""))
    with closing(open_database(folder)) as database:
        try:
            tables = set(table_names(database))  # first, as a wait for a lock is no sign of life
            if tell is not None:
                with showing_life(tell):
                    if database.execute("pragma quick_check(1)").fetchall() != [("ok",)]:
                        return _DAMAGED
            query = "select version_num from alembic_version"
            found = [v for (v,) in database.execute(query)] if "alembic_version" in tables else []
            if found != list(migrations.get_heads()):
                known = {script.revision for script in migrations.walk_revisions()}
                return _OLDER if found and known.issuperset(found) else _UNKNOWN
            if not tables.issuperset(schema.Base.metadata.tables):
                return _DAMAGED
            return _MOVED if homes(database) - {folder.path} else None
        except UnicodeDecodeError:  # SQLite's complaint quotes the garbled bytes
            return _DAMAGED
        except sqlite3.DatabaseError as error:
            if is_damage(error):
                return _DAMAGED
            raise


def _write_draft(folder: Folder, draft: Path, fault: str) -> tuple[str, bool]:
    """Return what was done, and whether the draft surely holds all that the database does."""
    if fault == _MISSING:
        _migrate(draft, schema._initialize_tables)
        return "it is created", True
    with closing(open_database(folder)) as old:
        if fault in (_MOVED, _OLDER):
            with closing(_open_draft(draft)) as new:
                old.backup(new)
            if fault == _MOVED:
                return "its artifact paths are brought up to date", True
            try:
                _migrate(draft, schema._upgrade_db)
            except Exception:  # whatever keeps MLflow from upgrading it, we can still rebuild it
                for part in draft.parent.glob(f"{draft.name}*"):
                    part.unlink()
            else:
                with closing(_open_draft(draft)) as new:
                    had, has = _row_counts(old), _row_counts(new)
                return "it is upgraded", all(has.get(name, 0) >= had[name] for name in had)
        _migrate(draft, schema._initialize_tables)
        with closing(_open_draft(draft)) as new, new:
            add_tables(new)
            salvage(old, new, folder.path)
        return "it is rebuilt with all that can be read of it", False


def _open_draft(draft: Path) -> sqlite3.Connection:
    database = open_unshared(draft)
    database.execute("pragma synchronous = off")
    return database


def _migrate(draft: Path, step: Callable[[sqlalchemy.Engine], None]) -> None:
    engine = sqlalchemy.create_engine("sqlite://", creator=lambda: _open_draft(draft))
    try:
        step(engine)
        if not schema._all_tables_exist(engine):
            raise RuntimeError("MLflow did not create all of its tables")
    finally:
        engine.dispose()


def _row_counts(database: sqlite3.Connection) -> dict[str, int]:
    return {
        table: database.execute(f"select count(*) from {quoted(table)}").fetchall()[0][0]
        for table in table_names(database)
    }


def _keep(path: Path, scratch: Path) -> Path:
    """Named after the file's state, so that an attempt that is repeated keeps it once."""
    kept = path.with_name(f"mlflow-old-{digest(stamp(path))[:8]}.db")
    copy = Path(shutil.copy2(path, scratch / kept.name))
    with copy.open("rb") as file:
        os.fsync(file.fileno())
    return copy.replace(kept)


@contextmanager
def showing_life(tell: Callable[[str], None]) -> Iterator[None]:
    """For work that can take minutes, which a sweep must not mistake for a store that is stuck."""
    done = threading.Event()

    def beat() -> None:
        while not done.wait(0.5):
            tell("working")

    threading.Thread(target=beat, daemon=True).start()
    try:
        yield
    finally:
        done.set()
