"""Keeping MLflow in step with a folder, from a process of its own that the sweep never waits on."""

import json
import os
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from importlib.metadata import version
from pathlib import Path

from .._support.console import say, warn, without_passwords
from .._support.hashing import digest
from .._support.interrupts import Interrupts
from .._support.threads import ONE_THREAD
from ..storage.folder import Folder
from .database.access import DATABASE, JOURNAL, stamp
from .environment import mention_tracking_variable, mlflow_environment

# After the last run, MLflow gets this long to connect, and must then keep up a step a second.
CONNECT_SECONDS = 30.0
PATIENCE_SECONDS = 10
# How often a mirror that is killed is started again.
RESTARTS = 10
BUSY = "another process is copying this folder to it"


class Mirror:
    """Runs `mirror_process`, which ends when its input closes, so it dies with the driver.

    At its end, `deleted` and `removed` count the runs that the user has hidden in MLflow. With
    `refill`, it copies again those that `mlflow gc` has removed.
    """

    def __init__(self, folder: Folder, uri: str | None, refill: bool = False) -> None:
        self.folder, self.uri = folder, uri
        self.error: str | None = None
        self.steps = self.copied = self.deleted = self.removed = 0
        self.connected = self._ended = self._finishing = self._closed = False
        self._said: set[str] = set()
        self._changing = threading.Lock()
        # Fixed now, as a restart may come while a run has changed the folder or the environment.
        self._launch = partial(
            subprocess.Popen,
            [
                *(sys.executable, "-P", "-m", f"{__package__}.mirror_process"),
                *(str(folder.path.resolve()), *["refill"] * refill),
            ],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            cwd=Path.cwd(),
            env=mlflow_environment(uri) | ONE_THREAD,
            text=True,
            start_new_session=True,
        )
        self._start()
        self.listener = threading.Thread(target=self._listen, daemon=True)
        self.listener.start()

    def finish(self) -> None:
        """Ask it to copy what is left and then end."""
        with self._changing:
            self._finishing = True
            self._send("finish")

    def close(self) -> None:
        with self._changing:
            self._closed = True
            self._stop()

    def failed(self, reason: str) -> None:
        self.error = self.error or without_passwords(reason)

    def _start(self) -> None:
        self.connected, self.began = False, time.monotonic()
        self._process = self._launch()
        self._send(json.dumps(self.uri))  # not an argument, as it may hold a password
        if self._finishing:
            self._send("finish")

    def _stop(self) -> None:
        self._process.kill()
        self._process.wait()
        with suppress(OSError):
            self._process.stdin.close()  # type: ignore[union-attr]

    def _send(self, line: str) -> None:
        with suppress(OSError, ValueError):
            print(line, file=self._process.stdin, flush=True)

    def _listen(self) -> None:
        for restarts_left in reversed(range(RESTARTS + 1)):
            assert self._process.stdout is not None
            with self._process.stdout as messages:
                for line in messages:
                    self._hear(*line.strip().partition(" ")[::2])
            if self._ended:
                return
            with self._changing:
                # One that ends by itself with no word, as when an import fails, would do so again.
                if self._closed or not restarts_left or self._process.wait() >= 0:
                    break
                self._stop()
                try:
                    self._start()
                except OSError:
                    break
        self.failed("its writer was ended")

    def _hear(self, kind: str, detail: str) -> None:
        self.steps += 1
        self.copied += kind == "copied"
        self.connected |= kind == "connected"
        self._ended |= kind in ("complete", "error")
        if kind == "error":
            self.failed(detail)
        elif kind == "hidden":
            self.deleted, self.removed = map(int, detail.split())
        elif kind == "note" and detail not in self._said:
            self._said.add(detail)
            say(f"{detail}.")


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
    if uri is None:
        mention_tracking_variable(folder)
    if not growing and is_mirrored(folder, uri):
        yield
        return
    mirror = _SweepMirror(folder, uri)
    try:
        yield
        mirror.finish()
        _wait_while_it_keeps_pace(mirror, interrupts)
    finally:
        mirror.quiet = True
        mirror.close()


def _wait_while_it_keeps_pace(mirror: Mirror, interrupts: Interrupts) -> None:
    checked_at, steps, announced = time.monotonic(), mirror.steps, False
    while mirror.listener.is_alive():
        mirror.listener.join(0.1)
        interrupts.check()
        now = time.monotonic()
        if not mirror.connected and now - mirror.began < CONNECT_SECONDS:
            checked_at = now
        elif now - checked_at > PATIENCE_SECONDS:
            if mirror.steps - steps < PATIENCE_SECONDS:
                mirror.failed("it is locked, or answers too slowly")
                return
            if not announced:
                say("All runs are stored. MLflow is catching up; Ctrl-C leaves that to `moo sync`")
            checked_at, steps, announced = now, mirror.steps, True


def sync(folder: Folder, uri: str | None, refill: bool = False) -> Mirror:
    """Copy all that MLflow lacks, however long it takes. See `error` and `copied` for the end."""
    mirror = Mirror(folder, uri, refill)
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
    (folder.state / f"mirrored-{digest(uri)}").write_text(_signature(folder, uri, mirrored))


def is_mirrored(folder: Folder, uri: str | None) -> bool:
    try:
        noted = (folder.state / f"mirrored-{digest(uri)}").read_text()
    except OSError:
        return False
    return noted == _signature(folder, uri, contents(folder))


def _signature(folder: Folder, uri: str | None, mirrored: str) -> str:
    """A move, another MLflow or a database that others have changed all call for a new look."""
    files = [stamp(folder.path / name) for name in (DATABASE, JOURNAL) if uri is None]
    return digest(mirrored, str(folder.path.resolve()), version("mlflow"), files)
