"""`within` keeps a run inside limits on variables, objectives and outputs."""

import json
import re

import numpy as np
import pytest
from models import KNOWN, mixed, recorded

import moo
import moo.jobs
from moo import algorithms


def inside(designs, name, least, most):
    return len(designs) > 0 and designs[name].between(least, most).all()


@pytest.mark.parametrize("name", [*algorithms.names(), "pymoo:nsga2"])
def test_every_algorithm_keeps_to_the_limits(name):
    single = name != "pymoo:nsga2" and algorithms.find(name).max_objectives == 1
    n_obj = 1 if single else 2
    problem = moo.Problem(
        lambda X: np.column_stack([X[:, 0] + X[:, 1], 1 - X[:, 0] + X[:, 1]])[:, :n_obj],
        [0, 0],
        [1, 1],
        n_obj,
        preference=None if single else moo.Preference(0, 2),
    )
    within = {"f1": (0.7, 1.1), "x2": (0.25, None)}
    designs = moo.minimize(problem, name, evaluations=600, population=20, within=within).designs()
    assert inside(designs, "f1", 0.7, 1.1) and inside(designs, "x2", 0.25, 1)
    assert (designs["violation"] == 0).all()
    assert designs["f1"].max() < 0.8 if single else designs["x2"].min() < 0.3


def test_no_evaluation_is_spent_outside_the_limits_on_variables():
    model, calls = recorded()
    within = {"thickness": (0.01, 0.02), "ribs": (3.5, 6), "material": "oak", "braces[1]": [True]}
    moo.minimize(model, evaluations=300, within=within)
    assert {call["ribs"] for call in calls} == {4, 5, 6}
    assert {(call["material"], call["braces"][1]) for call in calls} == {("oak", True)}
    assert all(0.01 <= call["thickness"] <= 0.02 for call in calls)


def test_limits_on_options_permutations_outputs_and_a_maximised_objective():
    within = {
        "material": ["=glass", "oak"],
        "order[0]": (0, 1),
        "stress": (20, 50),
        "stiffness": (-30, None),
        "tag": ["oak/3", "oak/4", "steel/7"],
    }
    designs = moo.minimize(mixed(), evaluations=3000, within=within).designs()
    assert set(designs["tag"]) == {"oak/4"} and (designs["violation"] == 0).all()
    assert inside(designs, "stress", 20, 50) and {order[0] for order in designs["order"]} == {1}


def test_a_repair_may_use_the_whole_box():
    problem = moo.Problem(lambda X: X, [0, 0], [1, 1], 2, repair=lambda X: X * 0.5)
    designs = moo.minimize(problem, evaluations=1000, within={"x1": (0.1, 0.2)}).designs()
    assert inside(designs, "x1", 0.1, 0.2)


@pytest.mark.parametrize(
    ("within", "message"),
    [
        ([1, 2], "within=[1, 2] must be a dict by name"),
        ({"mass": 2}, "within has 'mass': 2, but it must be [least, most]"),
        ({"mass": ["a", "b"]}, "it must be [least, most]"),
        ({"mass": [None, None]}, "a limit on at least one side"),
        ({"mass": [2, 1]}, "no number lies in that range"),
        ({"mass": [float("nan"), 1]}, "it must be [least, most]"),
        ({"ribs": [3.2, 3.8]}, "has no such value. It runs from 2 to 12"),
        ({"thickness": [1, None]}, "has no such value"),
        ({"material": ["stel"]}, "'stel' is none of its options: 'oak', 'steel'"),
        ({"material": []}, "at least one option"),
        ({"braces": [True]}, "its elements, braces[0] to braces[3]"),
        ({"braces[4]": [True]}, "its elements, braces[0] to braces[3]"),
    ],
)
def test_bad_limits_are_refused_before_any_evaluation(within, message):
    model, calls = recorded()
    with pytest.raises(moo.InputError, match=re.escape(message)):
        moo.minimize(model, within=within)
    assert not calls


def test_unknown_names_are_refused(tmp_path):
    with pytest.raises(moo.InputError, match="only x1 to x30 and f1 to f2"):
        moo.minimize("zdt1", within={"f3": (0, 1)})
    with pytest.raises(moo.InputError, match="Did you mean 'stress'"):
        moo.minimize(mixed(), within={"stres": (0, 1)})
    with pytest.raises(moo.InputError, match="Did you mean 'stress'"):
        moo.jobs.sweep(problem=mixed(), within={"stres": (0, 1)}, out=tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_known_designs_outside_the_limits_on_variables_are_left_out():
    model, calls = recorded()
    with pytest.warns(moo.InputWarning, match="leaves out 2 of the 3 designs"):
        moo.minimize(model, evaluations=100, start=KNOWN, within={"ribs": (5, 9)})
    assert [design in calls for design in KNOWN] == [True, False, False]
    with pytest.raises(moo.InputError, match="none of its designs keeps the limits"):
        moo.minimize(model, start=KNOWN, within={"ribs": (3, 5)})


def test_a_sweep_starts_from_the_designs_inside_and_gives_the_same_bits(tmp_path):
    plain = {"problem": "zdt1", "backend": "serial", "tracking": "none", "evaluations": 2000}
    first = moo.jobs.sweep(**plain, out=tmp_path / "first")
    within = {"f2": [None, 9.0], "f1": [0.2, 0.6]}
    second = moo.jobs.sweep(**plain, within=within, start=tmp_path / "first", out=tmp_path / "next")
    config = json.loads(second.runs["config"].item())
    assert config["within"] == within and "within" not in first.runs["config"].item()
    assert config["start"]["designs"] == first.designs()["f1"].between(0.2, 0.6).sum()
    alone = moo.minimize("zdt1", evaluations=2000, within=within, start=first)
    assert np.array_equal(alone.F, np.stack(second.fronts["f"]))


def patchy(a, b):
    assert a <= 0.3, "the solver diverges"
    rare = {"buckling": b} if a < 0.03 else {}
    return {"cost": a, "loss": 1 - a + b, "safety": np.inf if b < 0.5 else 3.0} | rare


def test_outputs_that_are_rare_or_infinite_and_a_model_that_fails_outside(home):
    model = moo.Model(patchy, dict.fromkeys("ab", moo.Real(0, 1)), {"cost": "min", "loss": "min"})
    within = {"a": (0, 0.3), "buckling": (None, 0.9), "safety": (2, None)}
    quiet = {"backend": "serial", "tracking": "none", "indicators": "cpu_seconds"}
    designs = moo.jobs.sweep(problem=model, within=within, evaluations=1000, **quiet).designs()
    assert inside(designs, "a", 0, 0.03) and inside(designs, "b", 0, 0.5)
