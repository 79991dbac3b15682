"""What has been copied to a store. Once `mlflow gc` has removed a run, nothing else tells."""

import json
from contextlib import suppress
from pathlib import Path
from typing import Protocol

from .._support.console import without_passwords
from .._support.hashing import digest
from ..storage.folder import Folder


class Ledger(Protocol):
    def __contains__(self, key: str) -> bool: ...

    def add(self, key: str) -> None: ...

    def former_homes(self) -> list[str]:
        """The places from which the folder was moved. The original of a copy is not one."""


class FileLedger:
    """For a store that is not ours. `birth` tells it from an earlier one at the same address."""

    def __init__(self, folder: Folder, uri: str, birth: int | None) -> None:
        self._path = folder.state / f"copied-{digest(without_passwords(uri), birth)}"
        self._keys: set[str] = set()
        with suppress(FileNotFoundError):
            self._keys.update(self._path.read_text(errors="replace").splitlines())
        self.add(json.dumps(str(folder.path)))

    def __contains__(self, key: str) -> bool:
        return key in self._keys

    def add(self, key: str) -> None:
        if key not in self._keys:
            self._keys.add(key)
            with self._path.open("a") as file:
                file.write(f"\n{key}")  # the break comes first, to end a line that was cut short

    def former_homes(self) -> list[str]:
        homes = []
        for key in self._keys:
            if key.startswith('"'):
                with suppress(ValueError):
                    homes.append(json.loads(key))
        return [home for home in homes if not Path(home, "runs").exists()]
