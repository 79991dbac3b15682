"""Opening the database, also on a disk that has no file locks.

There SQLite's `unix-dotfile` mode takes their place. Its lock is a folder beside the database,
which outlives a process that is killed.
"""

import fcntl
import sqlite3
import time
from contextlib import closing, suppress
from pathlib import Path

from ..._support.locks import NO_LOCKS
from ...storage.folder import Folder

DATABASE = "mlflow.db"
LOCK_FOLDER, JOURNAL = f"{DATABASE}.lock", f"{DATABASE}-journal"
_BUSY_SECONDS = 30


def has_locks(folder: Folder) -> bool:
    with (folder.state / "lock-probe").open("a+") as file:
        try:
            fcntl.lockf(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
        except OSError as error:
            return error.errno not in NO_LOCKS
    return True


def open_database(folder: Folder) -> sqlite3.Connection:
    return _open(folder.path / DATABASE, _locking(folder))


def open_unshared(path: Path) -> sqlite3.Connection:
    """Without any locking, for a file that no other process can be using."""
    return _open(path, "unix-none")


def mlflow_uri(folder: Folder, name: str = DATABASE) -> str:
    """For a process whose current folder is `folder`, so that ? or % in its path do no harm."""
    # MLflow keeps a URI's connections for good, even if the file is replaced. SQLite skips `at`.
    options = f"uri=true&vfs={_locking(folder)}&timeout={_BUSY_SECONDS}&at={time.time_ns()}"
    return f"sqlite:///file:{name}?{options}"


def stamp(path: Path) -> tuple[int, int] | None:
    """Changes when the file does."""
    try:
        status = path.stat()
    except FileNotFoundError:
        return None
    return status.st_size, status.st_mtime_ns


def recover(folder: Folder, watch_seconds: float) -> None:
    """Undo what a dead process left, unless a sign of life shows within `watch_seconds`."""

    def signs() -> list[tuple[int, int] | None]:
        return [stamp(folder.path / name) for name in (LOCK_FOLDER, JOURNAL)]

    first, end = signs(), time.monotonic() + watch_seconds
    if not any(first):
        return
    while time.monotonic() < end:
        time.sleep(0.05)
        if signs() != first:
            return
    (folder.path / LOCK_FOLDER).mkdir(exist_ok=True)
    # Before 3.47, SQLite's dotfile mode does not roll back a transaction that was cut short.
    if (folder.path / DATABASE).exists():
        with closing(open_unshared(folder.path / DATABASE)) as database:
            try:
                database.execute("pragma schema_version")
            except sqlite3.DatabaseError as error:
                if not is_damage(error):
                    raise
    (folder.path / JOURNAL).unlink(missing_ok=True)  # one that is left holds nothing to undo
    with suppress(FileNotFoundError):
        (folder.path / LOCK_FOLDER).rmdir()


def is_damage(error: sqlite3.Error) -> bool:
    """Whether the file's content is at fault, and not a lock, a permission or the disk."""
    code = getattr(error, "sqlite_errorcode", sqlite3.SQLITE_ERROR) & 0xFF
    return code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_ERROR)


def _locking(folder: Folder) -> str:
    return "unix" if has_locks(folder) else "unix-dotfile"


def _open(path: Path, locking: str) -> sqlite3.Connection:
    uri = f"{path.absolute().as_uri()}?vfs={locking}"
    return sqlite3.connect(uri, timeout=_BUSY_SECONDS, uri=True)
