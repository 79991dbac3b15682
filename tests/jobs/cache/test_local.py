import os
import sys
import tempfile
import warnings
from pathlib import Path

import numpy as np
import pytest

import moo
from moo.algorithms import NSGA2
from moo.errors import InputError, InputWarning
from moo.evaluation.cache import Answer, Evaluation
from moo.jobs import load_evaluations
from moo.jobs.cache.local import opened
from moo.jobs.objects.live.naming import name_of
from moo.jobs.storage.folder import Folder
from moo.setting import Setting

KEY = bytes(16)
ONE = Evaluation(KEY, 0, [0.5, 0.25], None, Answer([1.0, 2.0], [-3.0], [], {}, 0.1), True)


def setting(function=np.sqrt, population=4, **options):
    return Setting(
        moo.Problem(function, [0, 0], [1, 1], 2), NSGA2(population=population), **options
    )


def lineage(*arguments, seed=0, **options):
    with opened("out", setting(*arguments, **options), seed) as cache:
        return cache.lineage


def test_runs_share_a_folder_with_each_other_and_with_a_sweep(home, capsys):
    with Folder("out").writing(), opened("out", setting(), 0) as first:
        with opened(Path("out"), setting(generations=9), 1) as second:
            second.record([ONE])
        assert first.recall([KEY], claim=True) == [ONE.answer]
        first.record([ONE._replace(called=False)])
    assert capsys.readouterr().err == ""
    with opened("out", setting(np.square), 0) as other:
        assert other.recall([KEY], claim=True) == [None]
    assert "none of this problem" in capsys.readouterr().err
    rows = load_evaluations("out", "sqrt")
    assert rows["run_id"].nunique() == 2 and rows["called"].tolist() == [True, False]
    assert rows.loc[0, "x1":"g1"].to_dict() == {"x1": 0.5, "x2": 0.25, "f1": 1, "f2": 2, "g1": -3}
    with pytest.raises(InputError, match="Did you mean 'sqrt'"):
        load_evaluations("out", "sqr")


def test_a_models_evaluations_are_read_by_name(home):
    def plate(ribs, w): ...

    variables = {"ribs": moo.Integer(2, 9), "w": moo.Real(0, 1, size=2)}
    model = moo.Model(plate, variables, {"mass": "min", "error": "max"})
    made = ONE._replace(x=[3, 0.5, 1], design='{"ribs": 3, "w": [0.5, 1.0]}')
    with opened("out", Setting(model, NSGA2()), 0) as cache:
        assert load_evaluations("out").empty
        cache.record([made._replace(answer=ONE.answer._replace(outputs={"stress": np.inf}))])
        cache.record([made._replace(order=1, answer=Answer([], [], [], {}, 1.0, "no mesh"))])
    good, failed = load_evaluations("out").to_dict("records")
    assert list(good)[3:10] == ["order_in_run", "ribs", "w", "mass", "error", "stress", "error_"]
    assert (good["problem"], good["ribs"], good["error"], good["stress"]) == ("plate", 3, 2, np.inf)
    assert failed["error_"] == "no mesh" and np.isnan(failed["mass"]) and failed["w"].shape == (2,)


def test_a_noisy_run_has_a_lineage_that_only_its_budget_leaves_alone(home):
    def noisy(X, rng):
        return X + rng.normal()

    with warnings.catch_warnings(action="error"):
        assert lineage() is None
        usual = lineage(noisy)
        assert usual == lineage(noisy, evaluations=99, seconds=5, patience=3, errors="skip")
        others = [lineage(noisy, seed=1), lineage(noisy, population=6)]
        assert len({None, usual, *others, lineage(noisy, preference=moo.Preference(0, 1))}) == 5
    with pytest.warns(InputWarning, match="parameter `rng`"):
        assert lineage(lambda X: X + np.random.normal()) is not None


def test_a_change_during_the_run_is_named(home):
    remembered = {}

    def memoised(X):
        return remembered.setdefault(X.tobytes(), X)

    warning = pytest.warns(InputWarning, match="`remembered` changed during the run")
    with warning as given, opened("out", setting(memoised), 0) as cache:
        memoised(np.ones(2))
        cache.record([ONE])
    assert len(given) == 1


@pytest.mark.parametrize("options", [{"errors": "skip"}, {"cores": 2}])
def test_a_change_in_a_fork_is_named_but_setting_up_is_not(home, options):
    state = {"guess": 0.0, "table": None}

    def warm(x):
        state["guess"] = (state["guess"] + x[0]) / 2
        return x + state["guess"]

    def lazy(x):
        state["table"] = state["table"] or [1.0, 2.0]
        return x * state["table"]

    def run(function, folder):
        problem = moo.Problem(function, [0, 0], [1, 1], 2, vectorized=False)
        moo.minimize(problem, population=8, generations=2, cache=folder, **options)

    with pytest.warns(InputWarning, match="changes from call to call"):
        run(warm, "a")
    with warnings.catch_warnings(action="error"):
        run(lazy, "b")


def test_a_problem_id_stands_for_the_functions_but_not_for_the_bounds_of_outputs(home):
    def real_calls(most=2.0, name="plate", revision=1):
        with tempfile.TemporaryFile("w") as log:  # it cannot be hashed

            def simulate(a):
                log.write(str(a))
                return {"f": a, "g": 1 - a}

            goals, limit = {"f": "min", "g": "min"}, {"g": (None, most)}
            model = moo.Model(simulate, {"a": moo.Real(0, 1)}, goals, limit, revision=revision)
            moo.minimize(model, population=6, evaluations=6, cache="c", problem_id=name)
        return load_evaluations("c")["called"].sum()

    assert [real_calls(), real_calls(), real_calls(most=0.5)] == [6, 6, 12]
    assert [real_calls(name="other"), real_calls(revision=2)] == [18, 24]
    assert len(load_evaluations("c", "other")) == 6


def test_the_environment_and_the_arguments_that_a_function_reads_name_it(home, monkeypatch):
    key = "MESH"

    def names():
        reads = [lambda X: X * float(os.getenv(key)), lambda X: X * len(sys.argv), lambda X: X]
        return np.array([name_of(function, "it").digest for function in reads])

    monkeypatch.setenv("MESH", "1")
    first = names()
    monkeypatch.setenv("UNREAD", "1")
    assert (names() == first).all()
    monkeypatch.setenv("MESH", "2")
    assert (names() != first).tolist() == [True, False, False]
    monkeypatch.setattr(sys, "argv", ["study.py", "--fine"])
    assert (names() != first).tolist() == [True, True, False]


@pytest.mark.parametrize("path", [True, "", "a\0b", "file", "file/below", "foreign", "~no body/x"])
def test_a_bad_path_is_refused(home, path):
    (home / "file").touch()
    (home / "foreign/runs").mkdir(parents=True)
    (home / "foreign/runs/mine.parquet").touch()
    with pytest.raises(InputError, match=r"^cache="), opened(path, setting(), 0):
        pass


def test_what_cannot_be_hashed_is_refused_with_advice(home):
    with (home / "log").open("w") as log, pytest.raises(InputError, match=r"`log` is a file.*make"):
        lineage(lambda X: log.write("called"))
    assert not (home / "out").exists()
