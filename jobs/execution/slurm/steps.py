"""The driver's hold on the other nodes: a job step for each, so that each can be lost alone."""

import os
import subprocess
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from moo.errors import InputError

from ..._support.console import say, warn
from .ending import Ending
from .orders import READY, WARNED, Orders

_START_SECONDS = 600.0
_FAREWELL_SECONDS = 15.0
_POLL_SECONDS = 0.1
# A step takes all that the job has on its node, however the job was divided into tasks.
_SRUN = (
    *("srun", "--nodes=1", "--ntasks=1", "--whole", "--overlap", "--cpu-bind=none", "--mpi=none"),
    *("--export=ALL", "--chdir=/", "--input=all", "--quiet", "--kill-on-bad-exit=0"),
)
# srun would read these as options. They describe the job's tasks, or the step that we run in.
_NOT_FOR_SRUN = (
    *("SLURM_NTASKS", "SLURM_NPROCS", "SLURM_CPUS_PER_", "SLURM_TRES_PER_TASK", "SRUN_"),
    *("SLURM_CPU_BIND", "SLURM_MEM_BIND", "SLURM_DISTRIBUTION", "SLURM_HOSTFILE", "SLURM_HINT"),
    *("SLURM_EXACT", "SLURM_EXCLUSIVE", "SLURM_LABELIO", "SLURM_STDOUTMODE", "SLURM_STDERRMODE"),
)


class Step:
    def __init__(self, node: str, orders: Orders, ending: Ending) -> None:
        self.node, self._ending = node, ending
        self.has_started = self._is_closing = False
        self._last_lines: deque[str] = deque(maxlen=3)
        agent = (sys.executable, "-P", "-m", f"{__package__}.agent")
        try:
            self._srun = subprocess.Popen(
                [*_SRUN, f"--nodelist={node}", "--job-name=moo-ray", *agent],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                env={k: v for k, v in os.environ.items() if not k.startswith(_NOT_FOR_SRUN)},
                text=True,
                errors="replace",
                start_new_session=True,  # Ctrl-C is the driver's to handle
            )
        except OSError as error:
            raise InputError(f"backend=slurm cannot run srun: {error}") from None
        with suppress(OSError):  # it has failed, and its output says why
            print(orders.line(), end="", file=self._srun.stdin, flush=True)
        self._listener = threading.Thread(target=self._listen, daemon=True)
        self._listener.start()

    @property
    def has_ended(self) -> bool:
        return not self._listener.is_alive()

    def last_words(self) -> str:
        return " ".join(self._last_lines) or "it gave no reason"

    def dismiss(self) -> None:
        """The agent ends all that it started when its input closes, as it does if we die."""
        self._is_closing = True
        with suppress(OSError):
            self._srun.stdin.close()  # type: ignore[union-attr]

    def wait(self, until: float) -> None:
        self._listener.join(max(0.0, until - time.monotonic()))
        self._srun.terminate()  # which makes srun kill the step, if it is still there
        self._listener.join(_POLL_SECONDS)
        self._srun.kill()
        self._srun.wait()

    def _listen(self) -> None:
        assert self._srun.stdout is not None
        with self._srun.stdout as lines:
            for line in map(str.strip, lines):
                self._hear(line)
        if self._is_at_work():
            warn(f"node {self.node} is lost for the rest of this job: {self.last_words()}")

    def _hear(self, line: str) -> None:
        if line == READY:
            if self._is_at_work():
                say(f"Node {self.node} is back at work")
            self.has_started = True
            self._last_lines.clear()
        elif line == WARNED:
            self._ending.warn()
        elif line and "lacks support for cpu binding" not in line:
            self._last_lines.append(line)

    def _is_at_work(self) -> bool:
        return self.has_started and not self._is_closing and not self._ending.is_near()


@contextmanager
def steps_on(
    nodes: list[str], orders: Orders, ending: Ending, check: Callable[[], None]
) -> Iterator[list[Step]]:
    """Have Ray running on these nodes for the block. `check` may raise while they start."""
    steps: list[Step] = []
    try:
        for node in nodes:
            steps.append(Step(node, orders, ending))
        began = time.monotonic()
        while starting := [step for step in steps if not step.has_started]:
            check()
            for step in starting:
                if step.has_ended or time.monotonic() - began > _START_SECONDS:
                    raise InputError(
                        f"backend=slurm could not start Ray on node {step.node}: "
                        f"{step.last_words()}"
                    )
            time.sleep(_POLL_SECONDS)
        yield steps
    finally:
        for step in steps:
            step.dismiss()
        until = time.monotonic() + _FAREWELL_SECONDS
        for step in steps:
            step.wait(until)
