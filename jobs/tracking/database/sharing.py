"""Who has the database open. It is shared within one host, and never between two.

On some shared disks SQLite's locks seem to work but hold within one node only. There even a
reader on another node does harm, as it takes a transaction in progress for one to roll back.
So each user holds a seat: a lock, and beside it a note that names its host.
"""

import itertools
import json
import os
import socket
import sqlite3
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from ..._support.files import exclusive
from ...storage.folder import Folder
from .access import DATABASE, LOCK_FOLDER, has_locks, recover

MIRROR, UI = "a sweep or `moo sync`", "`moo ui`"
# After a user has died, a lock that stays untouched for this long is taken to be that user's.
ABANDONED_SECONDS = 10.0


class InUse(RuntimeError):
    """Another process keeps this one from the database."""


class User(NamedTuple):
    role: str
    host: str


@contextmanager
def seated(
    folder: Folder, role: str, prepare: Callable[[list[User]], None] = lambda others: None
) -> Iterator[None]:
    """Use the database during the block. No one joins while `prepare` runs."""
    with ExitStack() as stack:
        with _gate(folder):
            others = _living(folder)
            refuse_other_hosts(others)
            note = stack.enter_context(_seat(folder, role))
            prepare(others)
        if not has_locks(folder):
            leaving = threading.Event()
            stack.callback(leaving.set)
            threading.Thread(target=_tend, args=(folder, note, leaving), daemon=True).start()
        yield


def users(folder: Folder) -> list[User]:
    """It waits for one who is still preparing the database, and clears the seats of the dead."""
    with _gate(folder):
        return _living(folder)


def refuse_other_hosts(others: list[User]) -> None:
    for other in others:
        if other.host != socket.gethostname():
            raise InUse(
                f"{other.role} on {other.host} has {DATABASE} open, and two hosts cannot share "
                "it safely. Work on that host, or wait for it to end"
            )


def _seats(folder: Folder) -> Path:
    return folder.state / "mlflow-users"


@contextmanager
def _gate(folder: Folder) -> Iterator[None]:
    """Seats are taken and tried behind it, or trying one could keep its owner from taking it."""
    _seats(folder).mkdir(parents=True, exist_ok=True)
    while True:
        with exclusive(_seats(folder) / "gate.lock") as won:
            if won:
                yield
                return
        time.sleep(0.1)


@contextmanager
def _seat(folder: Folder, role: str) -> Iterator[Path]:
    for number in itertools.count():
        note = _seats(folder) / f"{number}.json"
        if note.exists():
            continue
        # If this process stalls for long, another host may take over. It must then write no more.
        with exclusive(note.with_suffix(".lock"), on_loss=lambda: os._exit(1)) as won:
            if not won:
                continue
            note.write_text(json.dumps(User(role, socket.gethostname())))
            try:
                yield note
            finally:
                # If the lock may be ours, the note stays, so that the others look into it.
                if not (folder.path / LOCK_FOLDER).exists():
                    note.unlink(missing_ok=True)
            return


def _living(folder: Folder, own: Path | None = None) -> list[User]:
    """Those who hold a seat. What the dead have left is cleared away."""
    living, dead = [], []
    for note in _seats(folder).glob("*.json"):
        with ExitStack() as stack, suppress(FileNotFoundError):
            if note != own and stack.enter_context(exclusive(note.with_suffix(".lock"))):
                dead.append(note)
            else:
                living.append(User(*json.loads(note.read_bytes())))
    if any(user.host != socket.gethostname() for user in living):
        return living
    if (dead or not living) and not has_locks(folder):
        # With no one dead, a lock would be that of a program that is not ours.
        recover(folder, 0 if dead and not living else ABANDONED_SECONDS)
    for note in dead:
        note.unlink(missing_ok=True)
    return living


def _tend(folder: Folder, own: Path, leaving: threading.Event) -> None:
    """Keep a neighbour who dies with the lock from blocking this process for good."""
    while not leaving.wait(1):
        with suppress(OSError, sqlite3.Error):
            if (folder.path / LOCK_FOLDER).exists():
                with _gate(folder):
                    _living(folder, own)
