"""The callback and the progress bar of `moo.minimize`."""

import subprocess
import sys
import threading

import numpy as np
import pytest

import moo
from moo.algorithms import NSGA2
from moo.run import Run
from moo.setting import Setting
from moo.watching import bar


def beam(depth, ribs):
    return {"mass": depth * ribs, "stiffness": depth**2 + ribs, "shape": np.array([depth, ribs])}


BEAM = moo.Model(
    beam,
    {"depth": moo.Real(0.1, 9, log=True), "ribs": moo.Integer(1, 5)},
    {"mass": "min", "stiffness": "max"},
)


def test_each_snapshot_is_what_the_run_would_have_returned_then():
    kept = []
    moo.minimize(BEAM, population=8, generations=5, callback=kept.append)
    assert [(each.generation, each.evaluations) for each in kept] == [
        (k, 8 + 8 * k) for k in range(6)
    ]
    short = moo.minimize(BEAM, population=8, generations=2)
    assert kept[2].designs().equals(short.designs())
    assert kept[2].indicators == short.indicators


@pytest.mark.parametrize("problem", ["zdt1", BEAM])
def test_a_callback_cannot_harm_the_run(problem):
    def spoil(now):
        shapes = [outputs["shape"] for outputs in now.outputs if outputs]
        for array in (now.X, now.F, now.violation, *shapes):
            array[:] = 7
        return "only True stops"

    plain, watched = (
        moo.minimize(problem, population=8, generations=6, sample_every=2, callback=callback)
        for callback in (None, spoil)
    )
    assert watched.designs().equals(plain.designs())
    assert (watched.history, watched.stopped) == (plain.history, "budget")


@pytest.mark.parametrize(("last", "reason"), [(0, "callback"), (3, "callback"), (5, "budget")])
def test_true_stops_the_run_and_the_callback_takes_none_of_its_time(timed, clock, last, reason):
    def enough(now):
        clock.now += 1000
        return np.int64(now.seconds) >= 4 + 4 * last

    result = moo.minimize(timed(), population=4, generations=5, sample_every=1, callback=enough)
    assert (result.stopped, result.wall_seconds) == (reason, 4 + 4 * last)
    assert [sample.generation for sample in result.history] == [*range(1, last), last]


@pytest.mark.parametrize("bad", [{"callback": 3}, {"callback": lambda: 0}, {"progress": "yes"}])
def test_bad_watching_is_refused_before_any_evaluation(timed, clock, bad):
    with pytest.raises(moo.InputError, match=f"{next(iter(bad))}="):
        moo.minimize(timed(), **bad)
    assert clock.now == 0


def test_progress_follows_whichever_limit_is_nearer(timed):
    for seconds, text in ((100, "30%"), (1000, "20%")):
        run = Run(Setting(timed(), NSGA2(population=10), generations=10, seconds=seconds), 1)
        run.advance(2)
        assert run.progress().describe() == f"{text}, generation 2, 30 evaluations"


@pytest.mark.parametrize("terminal", [False, True])
def test_the_bar_is_redrawn_during_the_first_evaluation(monkeypatch, capsys, terminal):
    monkeypatch.setattr("moo.watching.progress.LINE_SECONDS", (0.001, 0.001))
    monkeypatch.setattr(bar, "REFRESH_SECONDS", 0.001)
    monkeypatch.setattr(bar.Console, "is_terminal", terminal)
    monkeypatch.setenv("TERM", "xterm")
    asked, progress = threading.Semaphore(0), Run.progress
    monkeypatch.setattr(Run, "progress", lambda run: asked.release() or progress(run))

    def slow(X):
        assert all(asked.acquire(timeout=60) for _ in range(3))
        return X

    threads = threading.active_count()
    moo.minimize(moo.Problem(slow, [0, 0], [1, 1], 2), population=4, evaluations=4, progress=True)
    out, err = capsys.readouterr()
    assert (out, threading.active_count(), "━" in err) == ("", threads, terminal)
    assert err.count("generation 0") > 3
    assert "100%, generation 0, 4 evaluations" in err


def test_rich_is_loaded_only_for_the_bar():
    program = (
        "import sys, moo; moo.minimize('sch', generations=1, callback=id); "
        "sys.exit('rich' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", program]).returncode == 0
