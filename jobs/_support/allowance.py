"""The cores and the memory that this process may use, which may be a small share of its machine."""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath

import psutil

_MEMBERSHIP, _CGROUPS = Path("/proc/self/cgroup"), Path("/sys/fs/cgroup")
# What a process holds once it has loaded Ray and the kernels, with room for a small run.
_WORKER_BYTES = 300 * 2**20
# The driver, Ray's daemons and the MLflow mirror.
_PLATFORM_BYTES = 2**30


def cores() -> int:
    """The least that the affinity mask, the control groups and Slurm allow."""
    limits = [os.cpu_count() or 1, *_numbers("SLURM_CPUS_ON_NODE")]
    if hasattr(os, "sched_getaffinity"):
        limits.append(len(os.sched_getaffinity(0)))
    for group in _groups("cpu"):
        words = _read(group, "cpu.max") or _read(group, "cpu.cfs_quota_us", "cpu.cfs_period_us")
        if len(words) == 2 and words[0].isdecimal():
            limits.append(int(words[0]) // int(words[1]))
    return max(1, min(limits))


def memory() -> int:
    """In bytes, the least that the machine, the control groups and Slurm allow."""
    megabytes = _numbers("SLURM_MEM_PER_NODE") + [
        each * count
        for each in _numbers("SLURM_MEM_PER_CPU")
        for count in _numbers("SLURM_CPUS_ON_NODE")
    ]
    limits = [psutil.virtual_memory().total, *(2**20 * each for each in megabytes)]
    for group in _groups("memory"):
        words = _read(group, "memory.max", "memory.limit_in_bytes")
        limits += [int(word) for word in words if word.isdecimal()]
    return min(limits)


def workers(cores_a_run: int = 1) -> int:
    """One for each core, unless the memory would not hold so many. One run is always tried."""
    return min(cores(), max(cores_a_run, (memory() - _PLATFORM_BYTES) // _WORKER_BYTES))


def memory_kills() -> int:
    """How many processes of this one's control group the kernel has ever killed for memory."""
    for group in _groups("memory"):
        words = _read(group, "memory.events", "memory.oom_control")
        if "oom_kill" in words:
            return int(words[words.index("oom_kill") + 1])
    return 0


def _numbers(variable: str) -> list[int]:
    """Its value, if it has one. To Slurm, 0 means no limit."""
    text = os.environ.get(variable, "")
    return [int(text)] if re.fullmatch(r"[1-9][0-9]*", text) else []


def _groups(controller: str) -> Iterator[Path]:
    """The folder of this process's control group and those above it, in either version."""
    with suppress(OSError):
        for line in _MEMBERSHIP.read_text().splitlines():
            _, controllers, path = line.split(":", 2)
            if not controllers or controller in controllers.split(","):
                own = PurePosixPath(path.lstrip("/"))
                yield from (_CGROUPS / controllers / each for each in (own, *own.parents))


def _read(group: Path, *names: str) -> list[str]:
    words = []
    for name in names:
        with suppress(OSError):
            words += (group / name).read_text().split()
    return words
