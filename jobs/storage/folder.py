"""A results folder: reading it at any time, and writing it from one process at a time.

Evaluations are the exception. Their shards stand alone, so any number of processes may add them.
"""

import json
import os
import shutil
import tempfile
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import pyarrow as pa

import moo
from moo.errors import InputError

from .._support.console import say, warn
from .._support.files import StorageError, exclusive, write_atomically, writing_to
from . import shards
from .records import Failed, Finished
from .schema import EVALUATIONS, FORMAT_VERSION, RESULT_TABLES, SCHEMAS, conform, widened
from .shards import RUN_TABLES, SCHEMA_SHARD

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

    def absolute(self) -> "Folder":
        """The same folder from any current folder. Messages still name it as it was given."""
        return Folder(self.path.absolute(), shown_as=self._shown_as)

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

    def shard(self, table: str, name: str) -> bytes | None:
        """The bytes of a shard, or None if it is damaged or gone."""
        path = self.path / table / name
        try:
            data = path.read_bytes()
        except FileNotFoundError:
            return None
        if shards.is_intact(table, name, data):
            return data
        _refuse_newer(path, shards.stored_version(data) or 0)
        return None

    def survey(
        self, tables: Iterable[str] = RESULT_TABLES
    ) -> tuple[dict[str, list[str]], list[Path]]:
        """For each table, the shards of batches that are whole; and the files that are damaged."""
        batches = self.shard_names("runs")
        names = {t: batches if t in RUN_TABLES else self.shard_names(t) for t in tables}
        damaged = [
            self.path / table / name
            for table, listed in names.items()
            for name in listed
            if (table == "runs" or shards.is_ours(name) or (self.path / table / name).exists())
            and self.shard(table, name) is None
        ]
        lost = {path.name for path in damaged} | {SCHEMA_SHARD}
        return {t: [n for n in listed if n not in lost] for t, listed in names.items()}, damaged

    def intact(self, tables: Iterable[str] = RESULT_TABLES) -> dict[str, list[str]]:
        """`survey` for readers, who are warned of what they will not see."""
        names, damaged = self.survey(tables)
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
        shown = self._shown_as / path.relative_to(self.path)
        warn(f"{shown} is damaged or missing. It is set aside in damaged/, and its {loss}")

    def read(
        self, table: str, names: Iterable[str], columns: Sequence[str] | None = None
    ) -> pa.Table:
        files = [(self.path / table / name).read_bytes() for name in names]
        files = files or [shards.encode_empty(table)]
        return pa.concat_tables(conform(shards.decode(f, columns), table, columns) for f in files)

    def run_ids(self, table: str, names: Iterable[str]) -> set[str]:
        return {
            run for name in names for run in self.read(table, [name], ["run_id"])[0].to_pylist()
        }

    def write(self, path: Path, data: bytes) -> None:
        shown_as = self._shown_as / path.relative_to(self.path)
        write_atomically(path, data, self.state / "drafts", shown_as)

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
        shown_as = self._shown_as / path.relative_to(self.path)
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
            process_id, started = json.loads((self.state / "writer.json").read_bytes())
            process = psutil.Process(process_id)
            return abs(process.create_time() - started) < 2 and process.status() != "zombie"
        except (OSError, ValueError, psutil.Error):
            return False

    @contextmanager
    def writing(self) -> Iterator["Writer"]:
        """Create, repair or upgrade the folder, and hold it against other writers."""
        import psutil

        self._refuse_foreign()
        self.check_format()
        with ExitStack() as stack:
            try:
                (self.state / "drafts").mkdir(parents=True, exist_ok=True)
                won = stack.enter_context(exclusive(self.state / "writer.lock"))
            except OSError as error:
                raise InputError(f"out={self.path} cannot be written: {error}") from None
            if not won:
                raise InputError(
                    f"out={self.path} is in use by another sweep. Wait for it, or choose "
                    "another folder"
                )
            names = self._repair()
            runs_schema = self._upgrade(names)
            done = self.run_ids("runs", names["runs"])
            writer = self.state / "writer.json"
            self.write(writer, json.dumps([os.getpid(), psutil.Process().create_time()]).encode())
            stack.callback(writer.unlink, missing_ok=True)
            # Its thread writes while a run has another current folder.
            yield Writer(self.absolute(), done, runs_schema)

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

    def _repair(self) -> dict[str, list[str]]:
        """Set damaged batches aside, drop what a crash left half written, and list the shards."""
        names, damaged = self.survey()
        for draft in (self.state / "drafts").iterdir():
            draft.unlink()
        for path in damaged:
            self.set_aside(path)
        for table in ("fronts", "history"):
            for name in set(filter(shards.is_ours, self.shard_names(table))) - set(names[table]):
                (self.path / table / name).unlink()
        self.write(self._marker, _MARKER)
        return names

    def _upgrade(self, names: dict[str, list[str]]) -> pa.Schema:
        """Give all files of a table the same columns, as other programs expect. Return `runs`'s.

        Builds of one format version may know different indicators. So every file of `runs` is
        looked at, and a column that only another build knows is kept.
        """
        stored = {table: self._schemas(table, [SCHEMA_SHARD]) for table in SCHEMAS}
        stored["runs"] |= self._schemas("runs", names["runs"])
        wanted = {table: widened(table, found.values()) for table, found in stored.items()}
        outdated = {
            table: [each for each in found.values() if shards.is_outdated(each, wanted[table])]
            for table, found in stored.items()
        }
        versions = [shards.declared_version(each) for found in outdated.values() for each in found]
        if min(versions, default=FORMAT_VERSION) < FORMAT_VERSION:
            say(f"Upgrading {self.path} to format version {FORMAT_VERSION}")
        elif versions:
            say(f"Adding new columns to the files of {self.path}")
        for table, schema in wanted.items():
            if SCHEMA_SHARD in stored[table] and not outdated[table]:
                continue
            for name in names[table] if table in names else self.survey([table])[0][table]:
                data = self.shard(table, name)
                if data and shards.is_outdated(shards.schema_of(data), schema):
                    self.write(self.path / table / name, shards.upgraded(table, name, data, schema))
            # Last, because it marks the table as done.
            self.write(self.path / table / SCHEMA_SHARD, shards.encode_empty(table, schema))
        return wanted["runs"]

    def _schemas(self, table: str, names: Iterable[str]) -> dict[str, pa.Schema]:
        return {name: shards.schema_of(data) for name in names if (data := self.shard(table, name))}


class Writer:
    """Adds batches to a folder. `done` holds the ids of the runs that were there at the start."""

    def __init__(
        self, folder: Folder, done: set[str], runs_schema: pa.Schema | None = None
    ) -> None:
        self.folder, self.done, self._runs_schema = folder, done, runs_schema

    def append(self, records: Sequence[Finished | Failed]) -> None:
        if finished := [record for record in records if isinstance(record, Finished)]:
            self._commit(shards.encode_finished(finished, self._runs_schema))
        if failed := [record for record in records if isinstance(record, Failed)]:
            self._commit(shards.encode_failed(failed))

    def _commit(self, files: dict[str, bytes]) -> None:
        name = shards.name_for(files)
        try:
            for table, data in files.items():
                self.folder.write(self.folder.path / table / name, data)
        except StorageError:
            for table in files:
                with suppress(OSError):
                    (self.folder.path / table / name).unlink()
            raise


def _refuse_newer(path: Path, version: int) -> None:
    if version > FORMAT_VERSION:
        raise InputError(
            f"{path} has format version {version}, but moosweep {moo.__version__} reads up to "
            f"version {FORMAT_VERSION}. Upgrade moosweep to open this folder"
        )
