"""The designs that each setting of a sweep begins from."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from moo._support.arrays import Floats
from moo.errors import InputError, collected_remarks
from moo.setting import Setting
from moo.start.admission import Known, blamed

from .._support.console import say, warn
from .._support.hashing import digest
from ..specs.resolve import is_object
from .candidates import Traits
from .kept import config_entry, recall
from .paths import exists, expanded
from .sources import Reader, known_from, reader_of


class Starts:
    """Reads each source once for each problem.

    A command that starts from its own results folder adds to it, and would find other designs
    each time it is repeated. What it took the first time is therefore kept under `command_key`.

    Attributes:
        to_keep: what the results folder should hold, by name.
    """

    def __init__(
        self,
        folders: Sequence[Path] = (),
        out: Path | None = None,
        command_key: str = "",
        objects: Mapping[str, Any] | None = None,
    ) -> None:
        self._folders, self._out, self._command_key = folders, out, command_key
        self._objects = objects or {}
        self._readers: dict[str, Reader] = {}
        self._known: dict[str, Known] = {}
        self.to_keep: dict[str, Floats] = {}
        self._notes: dict[str, None] = {}
        self._warnings: dict[str, None] = {}

    def designs(self, source: Any, setting: Setting, problem: Traits) -> Floats:
        if not isinstance(source, str) or not source:
            raise InputError(f"start={source!r} must be the path of a file or a results folder")
        with blamed(f"start={source}"), collected_remarks() as remarks:
            path = None if source in self._objects else self._path(source).resolve()
            if self._out and path == self._out.resolve():
                X = self._from_own_folder(self._out, source, setting, problem)
            else:
                X = self._read(source, setting, problem)
        self._warnings |= remarks
        self.to_keep[config_entry(X)["digest"]] = X
        return X

    def tell(self) -> None:
        """Say what was taken, and how doubtful input was read."""
        for note in self._notes:
            say(note)
        for message in self._warnings:
            warn(message)

    def _from_own_folder(self, out: Path, source: str, setting: Setting, problem: Traits) -> Floats:
        room = setting.algorithm.room_for_start(setting.search(seed=0)), setting.evaluations
        name = f"command-{digest(self._command_key, dict(problem), room, setting.within)}"
        if (X := recall(out, name)) is None:
            X = self.to_keep[name] = self._read(source, setting, problem)
        else:
            self._notes[f"start={source}: as when this command was first given"] = None
        return X

    def _read(self, source: str, setting: Setting, problem: Traits) -> Floats:
        if (key := digest(source, dict(problem), setting.within)) not in self._known:
            self._known[key] = known_from(self._reader(source), setting, problem)
        known = self._known[key]
        X = known.fitted(setting)
        if known.origin or len(X) < len(known.X):
            self._notes[f"start={source}: {known.account(len(X))}"] = None
        return X

    def _reader(self, source: str) -> Reader:
        is_given = source in self._objects
        if is_object(source) and not is_given and not exists(source):
            raise InputError("it stands for a Python object. Pass that to moo.jobs.sweep again")
        if source not in self._readers:
            given = self._objects[source] if is_given else self._path(source)
            self._readers[source] = reader_of(given)
        return self._readers[source]

    def _path(self, source: str) -> Path:
        """From the current folder, or else from that of the experiment's file."""
        path = expanded(source)
        return next(filter(exists, [path, *(folder / path for folder in self._folders)]), path)
