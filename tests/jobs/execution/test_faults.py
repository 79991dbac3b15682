"""Real processes, really killed."""

import os
import signal
from pathlib import Path

import psutil
from sweeps import (
    QUIET,
    TABLES,
    Command,
    assert_mirrored,
    assert_same_rows,
    calls,
    stored_runs,
    table,
    wait_until,
)

MOODY = ("run", "problem=moody.py:build", "population=12")


def test_a_killed_worker_a_killed_driver_and_ctrl_c_lose_and_repeat_nothing(moo_here, controls):
    words = (*MOODY, "generations=10", "seed=range(150)")
    assert moo_here(*words, "out=whole", *QUIET).status == 0
    (controls / "calls").unlink()
    (controls / "slow").touch()

    with Command(*words, "out=out", "backend.workers=2") as killed:
        killed.wait_for(lambda: len(calls(controls)) > 15)
        os.kill(int(calls(controls)[-1][0]), signal.SIGKILL)
        killed.wait_for(lambda: stored_runs("out") >= 10)
        (controls / "held").touch()  # or the sweep could end before MLflow has started
        killed.wait_for(Path("out/artifacts").exists)
        assert "A sweep is running" in moo_here("status", "out").out
        assert len(killed.processes()) > 4
        killed.process.kill()
        wait_until(lambda: not killed.processes(), seconds=60)
    assert all(table("out", name) is not None for name in TABLES)
    saved = stored_runs("out")
    assert f"{saved} done, 0 failed, {150 - saved} missing" in moo_here("status", "out").out

    (controls / "calls").unlink()
    (controls / "held").unlink()
    with Command(*words, "out=out", "backend.workers=2", "tracking=none") as stopped:
        stopped.wait_for(lambda: len(calls(controls)) > 6 * 11)
        os.killpg(stopped.process.pid, signal.SIGINT)
        assert stopped.finish().status == 130
        assert "Traceback" not in stopped.err
        wait_until(lambda: not stopped.processes(), seconds=5)
    assert saved < stored_runs("out") < 150

    (controls / "slow").unlink()
    assert moo_here(*words, "out=out", "backend=serial").status == 0
    assert_same_rows("out", "whole")
    assert_mirrored("out")
    assert table("out", "failures").empty


def test_runs_that_raise_hang_or_crash_fail_alone_and_are_retried(moo_here, controls):
    words = (*MOODY, "generations=3", "problem.kind=good,raises,sleeps,spins,crashes", "out=out")
    with Command(*words, "timeout=1", "tracking=none", "backend.workers=2") as first:
        assert first.finish().status == 1
        assert not first.processes()
    assert table("out")["variant"].tolist() == ["problem.kind=good"]
    failures = table("out", "failures").set_index("variant")
    errors = {variant.split("=")[1]: error for variant, error in failures["error"].items()}
    assert errors["raises"].startswith("ValueError: the mesh did not converge\nThe design was")
    assert "moody.py" in failures.loc["problem.kind=raises", "traceback"]
    assert errors["sleeps"].startswith("Timeout")
    assert errors["spins"].startswith("Timeout")
    assert "worker" in errors["crashes"]
    status = moo_here("status", "out").out
    assert "1 done, 4 failed, 0 missing" in status
    assert "the mesh did not converge" in status

    (controls / "mended").touch()
    assert moo_here(*words, *QUIET).status == 0
    assert "5 done, 0 failed" in moo_here("status", "out").out


def test_the_serial_backend_keeps_timeouts_too(moo_here, controls):
    done = moo_here(*MOODY, "problem.kind=sleeps,good", "timeout=0.5", "generations=3", *QUIET)
    assert done.status == 1
    assert "timeout=0.5" in done.err
    assert stored_runs("results/sweep") == 1


def test_a_finished_run_is_stored_while_the_next_one_hangs(controls):
    with Command(*MOODY, "problem.kind=good,sleeps", "out=out", *QUIET) as command:
        command.wait_for(lambda: stored_runs("out") == 1)
        psutil.Process(command.process.pid).terminate()
        assert command.finish().status == 130


def test_a_run_resumes_from_its_checkpoint_with_the_same_bits(moo_here, controls, home):
    words = (*MOODY, "generations=200", "sample_every=7", *QUIET)
    assert moo_here(*words, "out=whole").status == 0
    (controls / "calls").unlink()
    (controls / "slow").touch()
    with Command(*words, "out=out", "checkpoint_every=10") as killed:
        killed.wait_for(lambda: len(calls(controls)) > 45)
    (controls / "slow").unlink()
    (controls / "calls").unlink()
    [checkpoint] = (home / "out" / "checkpoints").iterdir()
    (home / "damaged" / "checkpoints").mkdir(parents=True)
    (home / "damaged" / "checkpoints" / checkpoint.name).write_bytes(checkpoint.read_bytes()[:-9])

    assert moo_here(*words, "out=out", "checkpoint_every=10").status == 0
    assert len(calls(controls)) <= 160
    assert_same_rows("out", "whole")
    assert not checkpoint.exists()
    assert checkpoint.name in moo_here(*words, "out=damaged").err
    assert_same_rows("damaged", "whole")
