"""The user's files on a test host, and what a sweep leaves there."""

from simulators import SIMULATOR
from sweeps import BRIEF, ROOT, TEMPERAMENTAL, assert_same_rows, calls, table, wait_until

from .hosts import HOME

EXAMPLE = ROOT / "examples" / "sweep.sbatch"
ONE_CORE_EACH = ("--nodes=2", "--cpus-per-task=1")
UNTRACKED = ("tracking=none", "indicators=cpu_seconds")
# It calls its problem once a generation. The other calls its own once a design.
MOODY = ("problem=moody.py:build", "population=12")
SIMULATED = ("problem=simulator.py:build", "population=12", "generations=5")

# Wherever a user's code is loaded, it must meet nothing that was meant for Ray's daemons.
_CHECKS = f"""
import os, signal
assert os.environ["HOME"] == "{HOME}"
assert signal.SIGTERM not in signal.pthread_sigmask(signal.SIG_BLOCK, [])
"""


def give_problems(host):
    for name, text in {"simulator": SIMULATOR, "moody": TEMPERAMENTAL}.items():
        (host.home / f"{name}.py").write_text(_CHECKS + text)


def control(name, *hosts, on=True):
    for host in hosts:
        if on:
            (host.controls / name).touch()
        else:
            (host.controls / name).unlink()


def called(host):
    return len(calls(host.controls))


def assert_as_if_serial(host, out, *words):
    """It does the sweep again on that host, so its calls are counted after."""
    assert table(host.home / out, "failures").empty
    host.run("moo", "run", *words, f"out={out}-serial", *BRIEF)
    assert_same_rows(host.home / out, host.home / f"{out}-serial")


def rays_processes(host):
    """Daemons, workers, and our own that look after them."""
    marks = ("/ray/", "ray::", "moo.jobs.execution", "srun ")
    return [process for mark in marks for process in host.running(mark)]


def assert_nothing_is_left(*hosts):
    for host in hosts:
        wait_until(lambda host=host: not rays_processes(host))
        wait_until(lambda host=host: not list(host.path("/tmp").glob("moo-*/session_*")))
