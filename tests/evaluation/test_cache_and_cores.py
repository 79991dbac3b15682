"""A run's bits must not depend on its cache or its cores. In `moo.minimize`."""

import shutil
import subprocess
import threading
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import moo
from moo.evaluation.crews.base import Piece, ThisProcess
from moo.jobs.cache.asker import Asker
from moo.jobs.cache.store import Store
from moo.jobs.storage.folder import Folder
from moo.run import Run
from moo.setting import Setting

pytestmark = pytest.mark.usefixtures("home")

PLAN_BY_BUDGET = {"km", "spotlight", "rvea", "pymoo:rvea"}


def bracket(width, ribs):
    return {"mass": width * ribs, "sag": 1 / (width + ribs * ribs), "load": width + ribs}


def noisy_bracket(width, ribs, rng):
    noise = rng.normal(size=np.shape(width)) * rng.random(np.shape(width))
    return bracket(width, ribs) | {"mass": width * ribs + noise}


def model(function=bracket, n_obj=2, whole=True, **options):
    width = moo.Integer(1, 9) if whole else moo.Real(1, 9)
    goals = dict.fromkeys(["mass", "sag"][:n_obj], "min")
    wish = moo.Preference(aspiration=[0, 0], reservation=[40, 1]) if n_obj > 1 else None
    variables = {"width": width, "ribs": moo.Integer(1, 6)}
    return moo.Model(function, variables, goals, {"load": (4, None)}, preference=wish, **options)


def evaluations():
    return pd.read_parquet("cache/evaluations")


def assert_same(result, expected):
    pd.testing.assert_frame_equal(result.designs(), expected.designs(), check_exact=True)
    assert result.history == expected.history


@pytest.mark.parametrize("name", [*moo.algorithms.names(), "pymoo:nsga3", "pymoo:rvea"])
def test_every_algorithm_replays_and_extends_unless_it_plans_by_its_budget(name):
    single = ":" not in name and moo.algorithms.find(name).max_objectives == 1
    problem, size = model(n_obj=2 - single, whole=False), {"population": 10}
    algorithm = (
        moo.algorithms.get("km", pieces=2, bisections=1, first_mutation=0.3)
        if name == "km"
        else name
    )
    expected = moo.minimize(problem, algorithm, generations=12, **size)
    moo.minimize(problem, algorithm, generations=9, cache="cache", **size)
    short = evaluations().dropna(subset="order_in_run").sort_values("order_in_run")
    assert_same(moo.minimize(problem, algorithm, generations=12, cache="cache", **size), expected)
    rows = evaluations()
    assert not rows[rows["called"]]["design"].duplicated().any()
    long = rows[rows["run_id"] != short["run_id"].iloc[0]].dropna(subset="order_in_run")
    path = long.sort_values("order_in_run")["design"].tolist()[: len(short)]
    assert (path == short["design"].tolist()) == (name not in PLAN_BY_BUDGET)
    assert_same(moo.minimize(problem, algorithm, generations=12, cache="cache", **size), expected)
    assert len(evaluations()) == len(rows)


@pytest.mark.parametrize("vectorized", [False, True])
@pytest.mark.parametrize("function", [bracket, noisy_bracket])
def test_cores_and_cache_leave_the_bits(function, vectorized):
    problem, size = model(function, vectorized=vectorized), {"population": 37}
    for budget in (100, 150):  # the shorter run ends in mid-batch
        expected = moo.minimize(problem, evaluations=budget, **size)
        for options in ({"cores": 3}, {"cores": 2, "cache": "cache"}, {"cache": "cache"}):
            assert_same(moo.minimize(problem, evaluations=budget, **size, **options), expected)
    assert (evaluations()["called"].sum() <= 9 * 6) == (function is bracket)


def test_an_interrupted_run_keeps_what_it_has_paid_for():
    def simulate(width, ribs):
        with Path("calls").open("a") as log:
            log.write(".")
        if Path("interrupt").exists() and len(Path("calls").read_text()) > 25:
            raise KeyboardInterrupt
        return bracket(width, ribs)

    problem, size = model(simulate, whole=False), {"population": 10, "generations": 5}
    Path("interrupt").touch()
    with pytest.raises(KeyboardInterrupt):
        moo.minimize(problem, cache="cache", **size)
    assert len(evaluations()) >= 20
    Path("interrupt").unlink()
    assert_same(moo.minimize(problem, cache="cache", **size), moo.minimize(problem, **size))
    assert sorted(evaluations()["order_in_run"]) == list(range(60))


def test_two_runs_that_want_the_same_designs_share_the_work():
    setting, begun = Setting(model(whole=False), moo.algorithms.NSGA2(), generations=1), []
    both_at_work = threading.Barrier(2, timeout=60)

    class Meeting(ThisProcess):
        def submit(self, piece: Piece):
            if self not in begun:
                begun.append(self)
                both_at_work.wait()
            super().submit(piece)

    def run(name):
        cache = store.view(Asker(name, "the problem", None, False, None))
        Run(setting, 0, evaluator=setting.evaluator(Meeting(setting.problem), cache)).advance()

    with Store(Folder("cache")) as store:
        threads = [threading.Thread(target=run, args=(name,)) for name in "ab"]
        for step in ("start", "join"):
            for thread in threads:
                getattr(thread, step)()
    real = evaluations().query("called")
    assert len(evaluations()) == 400 and set(real["run_id"]) == {"a", "b"}
    assert not real["design"].duplicated().any()


def test_a_slow_design_holds_up_no_other(home):
    """The first design waits until all the others of its batch are done."""
    script = f"while [ $(ls {home}/done | wc -l) -lt 11 ]; do sleep 0.02; done"

    def simulate(x):
        if x[0] == 0:
            subprocess.run(script, shell=True, check=True, timeout=60)
        (home / "done" / str(x[0])).touch()
        return x

    (home / "done").mkdir()
    problem = moo.Problem(simulate, [0, 0], [1, 1], 2, vectorized=False)
    result = moo.minimize(problem, population=12, evaluations=12, cores=2, start=[[0, 0]])
    assert result.F.tolist() == [[0, 0]]


def test_each_core_has_a_folder_of_its_own(home):
    (home / "offset.txt").write_text("5")

    def simulate(x):
        Path("in.txt").write_text(repr(float(x[0])))
        subprocess.run("sleep 0.01; cat in.txt > out.txt", shell=True, check=True)
        return float(Path("out.txt").read_text()), float(Path("offset.txt").read_text()) - x[0]

    problem = moo.Problem(simulate, [0], [1], 2, vectorized=False)
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        result = moo.minimize(problem, population=12, generations=1, cores=4)
    assert np.array_equal(result.F, np.hstack([result.X, 5 - result.X]))
    kept = Path(str(said[-1].message).rpartition(" ")[2])
    assert len(list(kept.glob("*/out.txt"))) == 4
    assert [path.name for path in home.iterdir()] == ["offset.txt"]
    shutil.rmtree(kept)


def test_seconds_can_end_a_run_in_mid_batch(monkeypatch):
    calls = []

    def simulate(width, ribs):
        calls.append(width)
        return bracket(width, ribs)

    monkeypatch.setattr("moo.core.budget.Budget.overdue", lambda _: len(calls) >= 14)
    monkeypatch.setattr("moo.evaluation.scheduling.evaluator.PIECE_SECONDS", 0)
    result = moo.minimize(model(simulate), population=10, generations=9, seconds=1e6)
    assert (result.stopped, result.evaluations, len(calls)) == ("seconds", 14, 14)
