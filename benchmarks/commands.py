"""Timing the `moo` command from start to exit."""

import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

MOO = str(Path(sys.executable).with_name("moo"))


class Usage(NamedTuple):
    """The CPU time and the memory are those of the command's own process, without its workers."""

    wall_seconds: float
    cpu_seconds: float
    megabytes: float


def moo(*words: object, status: int = 0) -> Usage:
    return usage_of(MOO, *words, status=status)


def usage_of(*words: object, status: int = 0) -> Usage:
    began, cpu, memory = time.perf_counter(), 0.0, 0
    command = list(map(str, words))
    process = psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    while process.poll() is None:
        with suppress(psutil.Error):
            cpu, memory = sum(process.cpu_times()[:2]), max(memory, process.memory_info().rss)
        time.sleep(min(0.05, 0.002 + (time.perf_counter() - began) / 200))
    if process.returncode != status:
        raise RuntimeError(f"{' '.join(command)} ended with {process.returncode}")
    return Usage(time.perf_counter() - began, cpu, memory / 2**20)


def median_seconds(*words: object, status: int = 0) -> float:
    return sorted(moo(*words, status=status).wall_seconds for _ in range(5))[2]
