"""Clearing up after a local Ray, from a process of its own, even if the driver is killed.

Ray's agents outlive a killed driver by minutes, and its shutdown misses a worker that is deep in
native code. The janitor waits for its input to close, which the system does however we end.
"""

import shutil
import signal
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil


@contextmanager
def janitor(scratch: Path) -> Iterator[None]:
    command = [sys.executable, "-P", "-m", __name__, str(scratch)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, start_new_session=True):
        yield


def ray_processes(scratch: Path) -> list[psutil.Process]:
    """The daemons that were given this Ray's own, random folder, and all that they started."""
    found = []
    for process in psutil.process_iter():
        with suppress(psutil.Error):
            words = process.cmdline()
            if words and words[0].startswith("ray::"):  # retitled, but it has its log open
                words = [file.path for file in process.open_files()]
            if any(f"{scratch.name}/session_" in word for word in words):
                found += [process, *process.children(recursive=True)]
    return found


def end(processes: list[psutil.Process]) -> None:
    for process in processes:
        with suppress(psutil.Error):
            process.kill()


if __name__ == "__main__":
    signal.signal(signal.SIGTERM, signal.SIG_IGN)  # Slurm sends it to every process of a job
    sys.stdin.read()
    end(ray_processes(Path(sys.argv[1])))
    shutil.rmtree(sys.argv[1], ignore_errors=True)
