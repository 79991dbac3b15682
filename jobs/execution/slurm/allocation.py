"""What Slurm has given the job that this process runs in."""

import math
import os
import re
import socket
import subprocess
from typing import NamedTuple

from moo.errors import InputError

_ANSWER_SECONDS = 60.0
_DURATION = re.compile(r"(?:(\d+)-)?(?:(\d+):)?(\d+):(\d+)")


class TimeLimit(NamedTuple):
    """In seconds. Both are infinite for a job that has no limit."""

    whole: float
    left: float


class Allocation(NamedTuple):
    job: str
    nodes: list[str]
    # None under salloc, whose shell stays on the login node.
    own_node: str | None

    @classmethod
    def here(cls) -> "Allocation":
        job, listed = os.environ.get("SLURM_JOB_ID"), os.environ.get("SLURM_JOB_NODELIST")
        if not job or not listed:
            raise InputError(
                "backend=slurm works inside a Slurm job, but SLURM_JOB_ID or SLURM_JOB_NODELIST "
                "is not set. Start the command with sbatch or salloc, or leave the key out to use "
                "this machine"
            )
        nodes, own = _ask("scontrol", "show", "hostnames", listed).split(), "SLURMD_NODENAME"
        return cls(job, nodes, os.environ[own] if os.environ.get(own) in nodes else None)

    @property
    def other_nodes(self) -> list[str]:
        return [node for node in self.nodes if node != self.own_node]

    def time_limit(self) -> TimeLimit:
        """From durations, which need no agreement on clocks or time zones."""
        listing = _ask("squeue", "--noheader", f"--jobs={self.job}", "--format=%A %T %l %L")
        # One task of an array has the id of the whole, so the others are listed with it.
        for words in map(str.split, listing.splitlines()):
            if words[:2] == [self.job, "RUNNING"]:
                return TimeLimit(seconds_of(words[2]), seconds_of(words[3]))
        raise InputError(f"backend=slurm needs a running job, and SLURM_JOB_ID={self.job} is none")

    def drivers_address(self) -> str | None:
        """This host's address on the network that Slurm uses for the other nodes, if any."""
        if not self.other_nodes:
            return None
        node = self.other_nodes[0]
        listed = re.search(r"\bNodeAddr=(\S+)", _ask("scontrol", "show", "node", node))
        try:
            return address_towards(listed[1] if listed else node)
        except OSError as error:
            raise InputError(f"backend=slurm finds no route to node {node}: {error}") from None


def address_towards(host: str) -> str:
    """The address from which this host would reach another. It sends nothing."""
    # Where there are both kinds, IPv4 comes first.
    family, kind, _, _, target = min(socket.getaddrinfo(host, 1, type=socket.SOCK_DGRAM))
    with socket.socket(family, kind) as probe:
        probe.connect(target)
        return str(probe.getsockname()[0])


def seconds_of(duration: str) -> float:
    """Slurm writes days-hours:minutes:seconds, and INVALID for the time left once it is over."""
    if (parts := _DURATION.fullmatch(duration)) is None:
        return 0.0 if duration == "INVALID" else math.inf
    days, hours, minutes, seconds = (int(part or 0) for part in parts.groups())
    return ((days * 24 + hours) * 60 + minutes) * 60 + seconds


def _ask(*command: str) -> str:
    # A user's defaults for squeue could hide the job.
    plain = {name: value for name, value in os.environ.items() if not name.startswith("SQUEUE_")}
    try:
        done = subprocess.run(
            command,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            env=plain,
            timeout=_ANSWER_SECONDS,
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        raise InputError(f"backend=slurm cannot run {command[0]}: {error}") from None
    if done.returncode:
        cause = (done.stderr or done.stdout).strip()
        raise InputError(f"backend=slurm got no answer from `{' '.join(command)}`: {cause}")
    return done.stdout
