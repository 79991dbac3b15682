"""The latest checkpoint of each unfinished run. The driver keeps them, so any node can resume."""

from .._support.console import warn
from .._support.hashing import digest
from .folder import Folder


class Checkpoints:
    def __init__(self, folder: Folder) -> None:
        self._folder, self._path = folder, folder.path / "checkpoints"
        self.stored = {path.stem for path in self._path.glob("*.ckpt")}

    def save(self, run_id: str, state: bytes) -> None:
        sealed = digest(run_id, state).encode() + b"\n" + state
        self._folder.write(self._path / f"{run_id}.ckpt", sealed)
        self.stored.add(run_id)

    def load(self, run_id: str) -> bytes | None:
        if run_id not in self.stored:
            return None
        path = self._path / f"{run_id}.ckpt"
        seal, _, state = path.read_bytes().partition(b"\n")
        if seal != digest(run_id, state).encode():
            warn(f"{path} is damaged, so its run starts again")
            return None
        return state

    def discard_finished(self, done: set[str]) -> None:
        for run_id in self.stored & done:
            self.discard(run_id)

    def discard(self, run_id: str) -> None:
        if run_id in self.stored:
            (self._path / f"{run_id}.ckpt").unlink(missing_ok=True)
            self.stored.discard(run_id)
