"""A results folder: reading it at any time, and writing it from one process at a time.

Evaluations are the exception. Their shards stand alone, so any number of processes may add them.
"""

import errno
import json
import os
import shutil
import socket
import tempfile
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

import moo
from moo.errors import InputError

from .._support.console import say, warn
from .._support.files import StorageError, read_unless_gone, write_atomically, writing_to
from .._support.locks import LEASE_SECONDS, Lock, is_renewed
from . import ledger, shards
from .schema import EVALUATIONS, FORMAT_VERSION, RESULT_TABLES, SCHEMAS, conform
from .shards import RUN_TABLES, SCHEMA_SHARD
from .writing.repair import repair, upgrade
from .writing.stock import Stock, take_stock
from .writing.writer import Writer

_ABANDONED_AFTER_SECONDS = 24 * 3600
_MARKER = json.dumps({"format_version": FORMAT_VERSION}).encode()


class Folder:
    def __init__(self, path: str | os.PathLike[str], shown_as: Path | None = None) -> None:
        self.path = Path(path).expanduser()
        self._shown_as = shown_as or self.path
        self.state = self.path / ".state"
        self._marker = self.path / "format.json"
        # Apart from the writer's drafts, all of which it deletes when it starts.
        self._shared_drafts = self.state / "shared-drafts"
        self._lock: Lock | None = None
        # Of merged shards. They are remembered, so that rows can be found once a shard is gone.
        self._batches: dict[str, np.ndarray] = {}

    def absolute(self) -> "Folder":
        """The same folder from any current folder. Messages still name it as it was given."""
        folder = Folder(self.path.absolute(), shown_as=self._shown_as)
        folder._lock = self._lock
        return folder

    def shown(self, path: Path) -> Path:
        """A path within the folder, as messages name it."""
        return self._shown_as / path.relative_to(self.path)

    def require(self) -> "Folder":
        """This folder, if it holds results that this release can read."""
        if not (self.path / "runs").is_dir():
            raise InputError(f"{self.path} is not a results folder: it has no runs table")
        self.check_format()
        return self

    def check_format(self) -> None:
        # The shards carry the version too, so a missing or garbled marker does no harm.
        try:
            version = int(json.loads(self._marker.read_bytes())["format_version"])
        except (OSError, ValueError, KeyError, TypeError):
            return
        _refuse_newer(self._marker, version)

    def shard_names(self, table: str) -> list[str]:
        """Every Parquet file of a table, oldest first."""
        return sorted(path.name for path in (self.path / table).glob("*.parquet"))

    def steady_names(self, table: str) -> list[str]:
        """`shard_names`, without the risk of missing both a merged shard and what it replaces."""
        before, names = self.shard_names(table), self.shard_names(table)
        while not set(before) <= set(names):
            before, names = names, self.shard_names(table)
        return names

    def is_gone(self, table: str, name: str) -> bool:
        """Whether a shard has been merged or set aside since it was listed."""
        return not os.path.lexists(self.path / shards.batch_tables(table)[-1] / name)

    def batch_bytes(self, table: str, name: str) -> int:
        """The size of a shard, together with the other files of its name."""
        size = 0
        for each in shards.batch_tables(table):
            with suppress(FileNotFoundError):
                size += (self.path / each / name).stat().st_size
        return size

    def batches_in(self, table: str, name: str, data: bytes | None = None) -> np.ndarray:
        """By the ledger of `data`. Without it the file is not checked, and this is only a hint."""
        if shards.is_merged(name) and (data or name not in self._batches):
            with suppress(pa.ArrowException, OSError, ValueError):
                metadata = pq.read_metadata(
                    pa.BufferReader(data) if data else self.path / table / name
                )
                self._batches[name] = ledger.ledger_of(name, metadata)["batch"]
        return self._batches.get(name, np.array([ledger.batch_of(name)], np.uint64))

    def shard(self, table: str, name: str) -> bytes | None:
        """The bytes of a shard, or None if it is damaged or gone."""
        path = self.path / table / name
        if (data := read_unless_gone(path)) is None:
            return None
        if shards.is_intact(table, name, data):
            return data
        _refuse_newer(path, shards.stored_version(data) or 0)
        return None

    def survey(
        self, tables: Iterable[str] = RESULT_TABLES
    ) -> tuple[dict[str, list[str]], list[Path]]:
        """For each table, the shards of batches that are whole; and the files that are damaged."""
        stock = self.take_stock(tables)
        return stock.live(), stock.damaged

    def take_stock(self, tables: Iterable[str] = RESULT_TABLES) -> Stock:
        return take_stock(self, list(tables))

    def intact(self, tables: Iterable[str] = RESULT_TABLES) -> dict[str, list[str]]:
        """`survey` for readers, who are warned of what they will not see."""
        stock = self.take_stock(tables)
        names, damaged = stock.live(), stock.damaged
        for name in {name for found in stock.sorted.values() for name in found.overlapping}:
            warn(
                f"{self.path} has rows of {name} in another file too, as after copying one folder "
                "over another. That file is left out until `moo compact` mends this"
            )
        for path in damaged:
            if path.parent.name == EVALUATIONS:
                loss = "its evaluations are left out. A run that needs them makes them again"
            else:
                loss = "its runs are left out. `moo run` redoes them"
            warn(f"{path} is damaged or missing, and {loss}")
        return names

    def set_aside(self, path: Path) -> None:
        """Move a damaged shard to damaged/, with the other files of its batch."""
        together = path.parent.name in RUN_TABLES and shards.is_ours(path.name)
        for table in reversed(RUN_TABLES) if together else [path.parent.name]:
            with suppress(FileNotFoundError):
                aside = self.path / "damaged" / table
                aside.mkdir(parents=True, exist_ok=True)
                shutil.move(self.path / table / path.name, aside / path.name)
        is_cache = path.parent.name == EVALUATIONS
        loss = "evaluations are made again when a run needs them" if is_cache else "runs are due"
        warn(
            f"{self.shown(path)} is damaged or missing. It is set aside in damaged/, and its {loss}"
        )

    def read(
        self, table: str, names: Iterable[str], columns: Sequence[str] | None = None
    ) -> pa.Table:
        parts = [conform(rows, table, columns) for rows in self.each(table, names, columns)]
        return pa.concat_tables(parts or [conform(SCHEMAS[table].empty_table(), table, columns)])

    def each(
        self, table: str, names: Iterable[str], columns: Sequence[str] | None = None
    ) -> Iterator[pa.Table]:
        """The rows of each shard as stored. Those that were merged meanwhile come last."""
        moved: set[int] = set()
        for name in names:
            if (data := read_unless_gone(self.path / table / name)) is None:
                moved.update(self.batches_in(table, name).tolist())
            else:
                yield shards.decode(data, columns)
        while moved:
            yield self._merged_rows(table, moved, columns)

    def run_ids(self, table: str, names: Iterable[str]) -> set[str]:
        return {run for rows in self.each(table, names, ["run_id"]) for run in rows[0].to_pylist()}

    def write(self, path: Path, data: bytes) -> None:
        self.check_lock()
        write_atomically(path, data, self.state / "drafts", self.shown(path))

    def check_lock(self) -> None:
        """A writer that was suspended may wake to find that another host has taken its place."""
        with writing_to(self._shown_as):
            if self._lock is not None and not self._lock.is_ours():
                raise StorageError(
                    f"the lock of {self._shown_as} is gone, so this process writes no more. A "
                    f"sweep on another host takes it over after {LEASE_SECONDS:g} s of silence. "
                    "What was stored before is intact"
                )

    def join(self, key: str = "out") -> None:
        """Get ready to `add`, and create what the folder lacks. Errors name the path as `key`."""
        self._refuse_foreign(key)
        self.check_format()
        try:
            self._shared_drafts.mkdir(parents=True, exist_ok=True)
            (self.path / EVALUATIONS).mkdir(exist_ok=True)
            for place in (self._shared_drafts, self.path / EVALUATIONS):
                tempfile.TemporaryFile(dir=place, prefix=".").close()
        except OSError as error:
            raise InputError(f"{key}={self._shown_as} cannot be written: {error}") from None
        for draft in self._shared_drafts.iterdir():
            with suppress(OSError):
                if time.time() - draft.stat().st_mtime > _ABANDONED_AFTER_SECONDS:
                    shutil.rmtree(draft)
        if not self._marker.exists():
            self.add(self._marker, _MARKER)
        for table in SCHEMAS:
            # In a table that has rows, this file would claim that they are upgraded.
            if not any((self.path / table).glob("*.parquet")):
                self.add(self.path / table / SCHEMA_SHARD, shards.encode_empty(table))

    def add(self, path: Path, data: bytes) -> None:
        """`write` for a process that need not hold the folder."""
        shown_as = self.shown(path)
        with writing_to(shown_as):
            drafts = Path(tempfile.mkdtemp(dir=self._shared_drafts))
        try:
            write_atomically(path, data, drafts, shown_as)
        finally:
            shutil.rmtree(drafts, ignore_errors=True)

    def is_being_written(self) -> bool:
        """Whether a sweep is running here. Taking its lock to see could make it fail to start."""
        import psutil

        try:
            process_id, started, *host = json.loads((self.state / "writer.json").read_bytes())
            if host not in ([], [socket.gethostname()]):
                return is_renewed(self.state / "writer.lock")
            process = psutil.Process(process_id)
            return abs(process.create_time() - started) < 2 and process.status() != "zombie"
        except (OSError, ValueError, psutil.Error):
            return False

    @contextmanager
    def writing(self, key: str = "out") -> Iterator[Writer]:
        """Create, repair or upgrade the folder, and hold it against other writers."""
        import psutil

        self._refuse_foreign(key)
        self.check_format()
        with self._locked(key), ExitStack() as stack:
            names = repair(self)
            self.write(self._marker, _MARKER)
            runs_schema = upgrade(self, names)
            done = self.run_ids("runs", names["runs"])
            # Its thread writes while a run has another current folder.
            folder = self.absolute()
            identity = [os.getpid(), psutil.Process().create_time(), socket.gethostname()]
            self.write(self.state / "writer.json", json.dumps(identity).encode())
            stack.callback(folder._sign_off)
            yield (writer := Writer(folder, done, runs_schema))
            writer.tidy()

    @contextmanager
    def _locked(self, key: str) -> Iterator[None]:
        def announce() -> None:
            say(f"The last writer of {self.path} has fallen silent. Waiting for its lock to lapse")

        named = f"{key}{' ' if key.startswith('-') else '='}{self.path}" if key else self.path
        with ExitStack() as stack:
            try:
                (self.state / "drafts").mkdir(parents=True, exist_ok=True)
                lock = Lock(self.state / "writer.lock")
                won = stack.enter_context(lock.tried(announce))
            except OSError as error:
                if error.errno not in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
                    raise InputError(f"{named} cannot be written: {error}") from None
                with writing_to(self.state):
                    raise
            if not won:
                raise InputError(
                    f"{named} is in use by another sweep. Wait for it, or choose another folder. "
                    "`moo merge` joins folders afterwards"
                )
            self._lock = lock
            stack.callback(setattr, self, "_lock", None)
            yield

    def _sign_off(self) -> None:
        with suppress(OSError):
            self.check_lock()
            (self.state / "writer.json").unlink()
        self._lock = None

    def _merged_rows(
        self, table: str, batches: set[int], columns: Sequence[str] | None
    ) -> pa.Table:
        """Some of the batches, from the shard that has them now. They are taken from the set."""
        leader = shards.batch_tables(table)[-1]
        for name in filter(shards.is_merged, reversed(self.steady_names(leader))):
            holds_any = not batches.isdisjoint(self.batches_in(leader, name).tolist())
            if holds_any and (data := self.shard(table, name)):
                entries = shards.ledger_in(name, data)
                chosen = ledger.among(entries, batches)
                batches.difference_update(entries["batch"].tolist())
                return shards.chosen_rows(data, entries, chosen, columns)
            if self.is_gone(leader, name):
                return self._merged_rows(table, batches, columns)
        raise StorageError(f"a file of {self.path / table} was removed while it was being read")

    def _refuse_foreign(self, key: str = "out") -> None:
        if self._marker.exists():
            return
        for table in SCHEMAS:
            for name in self.shard_names(table):
                if name != SCHEMA_SHARD and not shards.is_ours(name):
                    raise InputError(
                        f"{key}={self._shown_as} holds {table}/{name}, which moosweep did not "
                        "write. Choose another folder"
                    )


def _refuse_newer(path: Path, version: int) -> None:
    if version > FORMAT_VERSION:
        raise InputError(
            f"{path} has format version {version}, but moosweep {moo.__version__} reads up to "
            f"version {FORMAT_VERSION}. Upgrade moosweep to open this folder"
        )
