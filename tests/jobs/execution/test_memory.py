"""Real workers that are killed for memory."""

from sweeps import Command, table

from moo.jobs._support import allowance

# It plays the kernel: a worker that finds the room taken is killed, and the kill is counted.
CROWDED = """
import fcntl, os, signal, time
from pathlib import Path
import moo

def objectives(X):
    events = Path(os.environ["CONTROLS"], "memory.events")
    if len(X) > 4:
        with open(events.with_name("room"), "a") as room:
            try:
                fcntl.flock(room, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                with events.open("r+") as counter:
                    kills = int(counter.read().split()[1]) + 1
                    counter.seek(0)
                    counter.write(f"oom_kill {kills}")
                os.kill(os.getpid(), signal.SIGKILL)
            while events.read_text() in ("oom_kill 7", "oom_kill 8"):
                time.sleep(0.05)
    return X

problem = moo.Problem(objectives, [0, 0], [1, 1], 2)
"""


def test_runs_that_fit_alone_all_finish(moo_here, controls, home, monkeypatch):
    (home / "crowded.py").write_text(CROWDED)
    (controls / "memory.events").write_text("oom_kill 7")
    (controls / "membership").write_text("0::/\n")
    monkeypatch.setattr(allowance, "_CGROUPS", controls)
    monkeypatch.setattr(allowance, "_MEMBERSHIP", controls / "membership")
    monkeypatch.setattr("moo.jobs.execution.dispatch.MAX_CRASHES", 1)
    words = ("problem=crowded.py:problem", "generations=1", "seed=range(4)", "backend.workers=2")
    done = moo_here("run", *words, "tracking=none", "indicators=cpu_seconds", "out=out")
    assert done.status == 0, done.err
    assert "lack of memory. Its run is repeated, with at most 1 run at a time" in done.err
    assert len(table("out")) == 4


def test_a_run_that_rays_monitor_kills_alone_has_failed(controls):
    (controls / "held").touch()
    words = ("run", "problem=moody.py:build", "backend.workers=2", "tracking=none", "out=out")
    with Command(*words, env={"RAY_memory_usage_threshold": "0.001"}) as command:
        assert command.finish().status == 1, command.err
    [error] = table("out", "failures")["error"]
    assert error == "out of memory, though no other run was on its node"
    assert "at most 1 run at a time" in command.err
