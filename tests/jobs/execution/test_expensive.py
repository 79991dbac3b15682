"""Sweeps of a simulator that fails, repeats itself, is killed and is watched."""

import json
import os
import signal
from pathlib import Path

import psutil
import pytest
from simulators import designs_called
from sweeps import BRIEF, Command, assert_same_rows, calls, table, wait_until

from moo.jobs.execution.link.address import PROGRESS
from moo.jobs.execution.link.service import Service
from moo.jobs.execution.link.underway import Report, Underway
from moo.watching.progress import Progress

RUN = ("run", "problem=simulator.py:build", "population=10")
SERIAL = (*RUN, *BRIEF)
# What the driver may call before a sweep, to try the problem.
TRIALS = 2


def stored(folder):
    return (
        table(folder, "evaluations") if Path(folder, "evaluations/schema.parquet").exists() else []
    )


def test_no_design_is_evaluated_twice_and_the_bits_stay(moo_here, controls):
    words = (*SERIAL, "problem.whole=true", "algorithm=nsga2,paes", "seed=0,1", "generations=6")
    assert moo_here(*words, "out=plain").status == 0
    (controls / "calls").unlink()
    done = moo_here(*words, "cache=true", "out=cached")
    assert_same_rows("cached", "plain")
    rows, runs = stored("cached"), table("cached").set_index("run_id")
    real = rows[rows["called"]]
    assert not real["design"].duplicated().any() and set(real["design"]) == set(rows["design"])
    assert len(real) < len(rows) / 3 and 0 < len(designs_called(controls)) - len(real) <= TRIALS
    assert f"{len(real)} evaluations made, and {len(rows) - len(real)} found in" in done.err
    for run, own in rows.groupby("run_id"):
        assert sorted(own["order_in_run"]) == list(range(runs["evaluations"][run]))
    for row in rows.itertuples():
        design = json.loads(row.design)
        assert row.f[0] == design["a"] * design["ribs"]
        assert json.loads(row.outputs)["note"] == f"{design['ribs']} ribs"


@pytest.mark.parametrize("noise", [False, True])
def test_a_larger_budget_pays_only_for_what_is_new(moo_here, controls, noise):
    words = (*SERIAL, f"problem.noise={noise}", "cache=true")
    moo_here(*words, "generations=4", "out=o")
    first = set(table("o")["run_id"])
    moo_here(*words, "generations=6", "out=o")
    later = stored("o").pipe(lambda rows: rows[~rows["run_id"].isin(first)])
    assert not later.query("order_in_run < 50")["called"].any() and later["called"].sum() > 10
    moo_here(*words[:-1], "generations=4,6", "out=plain")
    assert_same_rows("o", "plain")


def test_noisy_runs_share_no_values(moo_here, controls, home):
    words = ("algorithm=nsga2,spea2", "population=10", "generations=2", "cache=true", *BRIEF)
    noisy = ("problem=simulator.py:build", "problem.noise=true", "problem.whole=true")
    (home / "own.py").write_text(
        "import numpy as np, moo\n"
        "kept = np.random.default_rng(1)\n"
        "make = lambda draw: moo.Problem(lambda X: X + draw(X.shape), 0, [2, 2], 2, integer=True)\n"
        "unseeded = make(lambda shape: np.random.default_rng().random(shape))\n"
        "seeded = make(lambda shape: kept.random(shape))\n"
    )
    assert moo_here("run", *noisy, *words, "out=o").status == 0
    done = moo_here("run", "problem=own.py:unseeded,own.py:seeded", *words, "out=o")
    assert "share no values in the cache" in done.err and "nothing from the cache" in done.err
    assert len(stored("o")) == 6 * 30 and stored("o")["called"].all()


def test_a_failed_run_names_its_design_and_skip_goes_on_from_there(moo_here, controls):
    (controls / "faulty").touch()
    words = (*SERIAL, "generations=5", "cache=true", "cores=2")
    failed = moo_here(*words, "out=o")
    assert failed.status == 1 and "Traceback" not in failed.err
    assert "The design was a=" in failed.err and 'errors="skip"' in failed.err
    assert "The design was a=" in moo_here("status", "o").out

    done = moo_here(*words, "errors=skip", "checkpoint_every=2", "out=o")
    assert done.status == 0 and "× ValueError: the mesh did not converge" in done.err
    [run] = table("o").itertuples()
    listed = json.loads(run.failed_designs)
    causes = {each["design"]["ribs"]: each["cause"] for each in listed}
    assert causes == {
        5: "ValueError: the mesh did not converge",
        6: "its process ended with exit status 3",
    }
    rows = stored("o")
    errors = rows[(rows["run_id"] == run.run_id) & rows["error"].notna()]
    assert sorted(errors["order_in_run"]) == [each["order"] for each in listed]
    assert len(listed) == run.invalid_evaluations
    assert not rows.query("called")["design"].duplicated().any()


@pytest.mark.parametrize(
    ("body", "status", "words"),
    [
        ("os._exit(1) if a > 0.5 else {'f': a}", 0, "ended with exit status 1"),
        ("1 / 0", 1, "no design could be evaluated"),
        ("{'ff': a}", 2, "Did you mean 'ff'?"),
    ],
)
def test_with_skip_only_a_slip_fails_the_trial(moo_here, home, body, status, words):
    model = f"moo.Model(lambda a: {body}, {{'a': moo.Real(0, 1)}}, {{'f': 'min'}}, errors='skip')"
    (home / "mine.py").write_text(f"import os, moo\nproblem = {model}\n")
    done = moo_here("run", "problem=mine.py:problem", "algorithm=sres", "evaluations=20", *BRIEF)
    assert done.status == status and words in done.err


def test_a_trial_design_that_hangs_does_not_hide_a_problems_state(moo_here, home):
    (home / "mine.py").write_text(
        "import time, moo, numpy as np\n"
        "kept = np.random.default_rng(7)\n"
        "first = np.random.default_rng(0).uniform()\n"
        "problem = moo.Problem(\n"
        "    lambda x: time.sleep(600 * (x[0] == first)) or x + kept.random(), 0, [1, 1], 2,\n"
        "    vectorized=False, errors='skip', evaluation_timeout=1,\n"
        ")\n"
    )
    done = moo_here("run", "problem=mine.py:problem", "evaluations=4", "cache=true", *BRIEF)
    assert done.status == 0 and "depend on its earlier calls" in done.err


def test_failures_of_an_outage_are_tried_again_on_request(moo_here, controls):
    words = (*SERIAL, "errors=skip", "cache=true", "out=o")
    (controls / "faulty").touch()
    moo_here(*words, "generations=1")
    (controls / "faulty").unlink()
    moo_here(*words, "generations=2")
    moo_here(*words, "generations=3", "retry_failures=true")
    invalid = table("o").sort_values("generations")["invalid_evaluations"].tolist()
    assert invalid[0] == invalid[1] > invalid[2] == 0
    assert "no meaning without cache=true" in moo_here(*SERIAL, "retry_failures=true").err


def test_a_solver_ends_when_a_worker_and_its_children_are_killed(controls, home):
    """Ray does that to a worker whose driver is gone."""
    (home / "mine.py").write_text(
        "import subprocess, moo\n"
        "solve = lambda x: subprocess.run(['sleep', '600'])\n"
        "problem = moo.Problem(solve, 0, [1, 1], 2, vectorized=False, errors='skip')\n"
    )
    with Command("run", "problem=mine.py:problem", *BRIEF) as command:
        worker = psutil.Process(command.process.pid)
        [solver] = command.wait_for(
            lambda: [each for each in worker.children(recursive=True) if each.name() == "sleep"]
        )
        for each in (*worker.children(), worker):
            each.kill()
        wait_until(lambda: not solver.is_running())


def test_a_killed_worker_and_a_killed_driver_lose_no_evaluation(moo_here, controls):
    words = (*RUN, "tracking=none", "generations=8", "algorithm=nsga2,spea2", "cache=true")
    assert moo_here(*words[:-1], "backend=serial", "out=whole").status == 0
    (controls / "calls").unlink()

    def held_at(count):
        """The runs wait in mid-batch. All but the trials and the calls cut short are on disk."""
        made, answered = len(calls(controls)), count - TRIALS - 1
        return made > count and len(rows := stored("o")) and rows["called"].sum() >= answered

    (controls / "slow").touch()
    (controls / "hold_after").write_text("25")
    with Command(*words, "backend.workers=2", "out=o") as command:
        command.wait_for(lambda: held_at(25))
        shown = command.wait_for(lambda: "Under way" in (s := moo_here("status", "o").out) and s)
        assert "on simulator.py:build, n_obj=2, seed=0: " in shown and "%, generation " in shown
        before = calls(controls)
        os.kill(int(before[-1][0]), signal.SIGKILL)
        # Released any sooner, the other run would make all the calls while this one restarts.
        command.wait_for(lambda: len(calls(controls)) > len(before))
        (controls / "next").write_text("65")
        (controls / "next").replace(controls / "hold_after")
        command.wait_for(lambda: held_at(65))
        command.process.kill()
        wait_until(lambda: all(p.status() == psutil.STATUS_ZOMBIE for p in command.processes()))
    (controls / "hold_after").unlink()
    (controls / "slow").unlink()
    assert "Under way" not in moo_here("status", "o").out

    assert moo_here(*words, "backend=serial", "out=o").status == 0
    assert_same_rows("o", "whole")
    rows, made = stored("o"), designs_called(controls)
    assert not rows.duplicated(["run_id", "order_in_run"]).any() and len(rows) == 2 * 90
    # The first populations are the same, and neither run has paid for the other's share of it.
    assert len(made) - len(set(made)) <= 3 + 2 * TRIALS


def test_a_log_file_shows_how_far_a_slow_batch_has_come(controls, home):
    (home / "sitecustomize.py").write_text(
        "import moo.watching.progress as p; p.LINE_SECONDS = 0.1, 0.1\n"
    )
    (controls / "hold_after").write_text("14")  # the trial, a population, and three more
    path = os.pathsep.join([str(home), os.environ.get("PYTHONPATH", "")])
    with Command(*SERIAL, "generations=4", "out=o", env={"PYTHONPATH": path}) as command:
        assert any("seed=0: 0%, generation 0, 13 evaluations" in x for x in command.process.stderr)
        (controls / "hold_after").unlink()
        assert command.finish().status == 0


def test_the_driver_listens_only_to_those_who_have_its_key():
    underway = Underway()
    report = Report("run", "setting", "a run", Progress(1, 20, 0.5), 3.0)
    with Service(underway, None, None).listening("127.0.0.1") as address:
        with pytest.raises(ConnectionError, match="cannot reach the driver"):
            address._replace(key=b"another").connect(PROGRESS)
        with address.connect(PROGRESS) as connection:
            connection.send(report)
            assert wait_until(underway.reports) == [report]


def test_a_timeout_that_would_come_before_seconds_is_refused(moo_here):
    done = moo_here("run", "problem=zdt1", "seconds=60", "timeout=60", *BRIEF)
    assert done.status == 2 and "timeout=60 would fail a run before seconds=60" in done.err
