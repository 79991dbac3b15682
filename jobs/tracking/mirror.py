"""Keeping MLflow in step with a folder, from a process of its own that the sweep never waits on."""

import json
import os
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from .._support.console import say, warn, without_passwords
from .._support.hashing import digest
from .._support.interrupts import Interrupts
from .._support.offline import keep_mlflow_offline
from .._support.threads import ONE_THREAD
from ..storage.folder import Folder

DATABASE = "mlflow.db"
# After the last run, MLflow gets this long to connect, and must then keep up a step a second.
CONNECT_SECONDS = 30.0
PATIENCE_SECONDS = 10


class Mirror:
    """Runs `mirror_process`, which ends when its input closes, so it dies with the driver."""

    def __init__(self, folder: Folder, uri: str | None) -> None:
        keep_mlflow_offline()
        self.folder, self.uri = folder, uri
        self.error: str | None = None
        self.steps = self.copied = 0
        self.connected = self._complete = False
        self._process = subprocess.Popen(
            [
                sys.executable,
                "-P",
                "-m",
                f"{__package__}.mirror_process",
                str(folder.path.resolve()),
            ],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | ONE_THREAD,
            text=True,
            start_new_session=True,
        )
        self._send(json.dumps(uri))  # not an argument, as it may hold a password
        self.listener = threading.Thread(target=self._listen, daemon=True)
        self.listener.start()

    def finish(self) -> None:
        """Ask it to copy what is left and then end."""
        self._send("finish")

    def close(self) -> None:
        self._process.kill()
        self._process.wait()
        with suppress(OSError):
            self._process.stdin.close()  # type: ignore[union-attr]

    def failed(self, reason: str) -> None:
        self.error = self.error or without_passwords(reason)

    def _send(self, line: str) -> None:
        with suppress(OSError):
            print(line, file=self._process.stdin, flush=True)

    def _listen(self) -> None:
        assert self._process.stdout is not None
        with self._process.stdout as messages:
            for line in messages:
                kind, _, detail = line.strip().partition(" ")
                self.steps += 1
                self.copied += kind == "copied"
                self.connected |= kind == "connected"
                self._complete |= kind == "complete"
                if kind == "error":
                    self.failed(detail)
        if not self._complete:
            self.failed("its writer was ended")


class _SweepMirror(Mirror):
    """Warns once, as soon as the mirror fails, unless the sweep itself is ending it."""

    quiet = False

    def failed(self, reason: str) -> None:
        if self.error is None and not self.quiet:
            super().failed(reason)
            warn(
                f"MLflow is not being kept up to date: {self.error}. No result is lost, and "
                f"`moo sync {self.folder.path}` fills the gap"
            )


@contextmanager
def mirroring(
    folder: Folder, uri: str | None, interrupts: Interrupts, *, growing: bool
) -> Iterator[None]:
    """Mirror the folder during the block, and let the mirror catch up after it if it is able."""
    if not growing and is_mirrored(folder, uri):
        yield
        return
    mirror = _SweepMirror(folder, uri)
    began = time.monotonic()
    try:
        yield
        mirror.finish()
        _wait_while_it_keeps_pace(mirror, began, interrupts)
    finally:
        mirror.quiet = True
        mirror.close()


def _wait_while_it_keeps_pace(mirror: Mirror, began: float, interrupts: Interrupts) -> None:
    checked_at, steps, announced = time.monotonic(), mirror.steps, False
    while mirror.listener.is_alive():
        mirror.listener.join(0.1)
        interrupts.check()
        now = time.monotonic()
        if not mirror.connected and now - began < CONNECT_SECONDS:
            checked_at = now
        elif now - checked_at > PATIENCE_SECONDS:
            if mirror.steps - steps < PATIENCE_SECONDS:
                mirror.failed("it is locked, or answers too slowly")
                return
            if not announced:
                say("All runs are stored. MLflow is catching up; Ctrl-C leaves that to `moo sync`")
            checked_at, steps, announced = now, mirror.steps, True


def sync(folder: Folder, uri: str | None) -> Mirror:
    """Copy all that MLflow lacks, however long it takes. See `error` and `copied` for the end."""
    mirror = Mirror(folder, uri)
    try:
        mirror.finish()
        mirror.listener.join()
    finally:
        mirror.close()
    return mirror


def publish_report(path: str | os.PathLike[str]) -> None:
    """Put the folder's report among its MLflow artifacts, if it has an embedded store."""
    folder = Folder(path)
    if not (folder.path / DATABASE).exists() or folder.is_being_written():
        return
    if error := sync(folder, None).error:
        warn(f"the report is not in MLflow: {error}. `moo sync {folder.path}` adds it")


def contents(folder: Folder) -> str:
    """Changes whenever there is something new to mirror."""
    report = folder.path / "report" / "index.html"
    return digest(folder.shard_names("runs"), report.exists() and report.stat().st_mtime_ns)


def note_mirrored(folder: Folder, uri: str | None, mirrored: str) -> None:
    (folder.state / f"mirrored-{digest(uri)}").write_text(mirrored)


def is_mirrored(folder: Folder, uri: str | None) -> bool:
    try:
        noted = (folder.state / f"mirrored-{digest(uri)}").read_text()
    except OSError:
        return False
    return noted == contents(folder) and (uri is not None or (folder.path / DATABASE).exists())
