"""What a model's function gets, and what becomes of its answer."""

import enum
import json
from collections import namedtuple
from dataclasses import make_dataclass
from fractions import Fraction
from types import SimpleNamespace

import numba
import numpy as np
import pandas as pd
import pytest
from models import COSTS, VARIABLES, assert_outputs_belong, mixed, simulate

import moo
from moo.designs import stored_designs
from moo.setting import Setting

BOTH = {"a": "min", "b": "min"}
UNIT = {"x": moo.Real(0, 1)}


def line(x):
    return {"a": x, "b": 1 - x}


def designs_of(model, **options):
    return moo.minimize(model, **{"population": 10, "generations": 3} | options).designs()


def test_one_call_gives_objectives_constraints_and_outputs():
    calls = []
    model = mixed(function=lambda **design: calls.append(1) or simulate(**design))
    result = moo.minimize(model, evaluations=1000, sample_every=1)
    designs = result.designs()
    assert isinstance(model, moo.Problem) and len(calls) == result.evaluations == 1000
    assert [*designs] == [*VARIABLES, "mass", "stiffness", "stress", "waste", "tag", "violation"]
    assert [designs[name].dtype.kind for name in ("thickness", "ribs")] == ["f", "i"]
    assert_outputs_belong(designs)
    assert np.array_equal(model.evaluate(result.X)[0], result.F)
    assert np.array_equal(model.objectives(result.X[0]), result.F[0])


def test_vectorized_gives_the_same_run():
    def batch(thickness, ribs, material, braces, order):
        assert [a.dtype.kind for a in (thickness, ribs, material, braces, order)] == [*"fiUbi"]
        assert braces.shape == (len(ribs), 4) and order.shape == (len(ribs), 5)
        scalars = thickness.tolist(), ribs.tolist(), material.tolist()
        return pd.DataFrame(map(simulate, *scalars, braces, order))

    vectorized = designs_of(mixed(function=batch, vectorized=True), generations=20)
    assert vectorized.to_json() == designs_of(mixed(), generations=20).to_json()


class Grade(enum.Enum):
    LOW, HIGH = 1, 2


Steel = namedtuple("Steel", "name strength")


@pytest.mark.parametrize("vectorized", [False, True])
@pytest.mark.parametrize(
    ("options", "labels"),
    [
        (Grade, ["LOW", "HIGH"]),
        ([Steel("S235", 235), Steel("S355", 355)], ["S235", "S355"]),
        ([np.sin, np.cos], ["sin", "cos"]),
        ([lambda: 1, lambda: 2], ["<lambda> #0", "<lambda> #1"]),
        ([(1, 2), (3, 4)], ["(1, 2)", "(3, 4)"]),
        ([None, "auto", 3], [None, "auto", 3]),
        (np.array([0.5, 2.0]), [0.5, 2.0]),
        (COSTS, [*COSTS]),
    ],
)
def test_the_function_gets_the_chosen_object_and_its_label_is_stored(options, labels, vectorized):
    listed = list(options)

    def place(option):
        at = np.array([listed.index(o) for o in option]) if vectorized else listed.index(option)
        return {"a": at, "b": -at}

    model = moo.Model(place, {"option": moo.Choice(options)}, BOTH, vectorized=vectorized)
    result = moo.minimize(model, population=10, generations=3)
    assert result.designs().sort_values("a")["option"].tolist() == listed
    stored = sorted(map(json.loads, stored_designs(result)), key=lambda design: design["a"])
    assert [design["option"] for design in stored] == labels


def test_a_set_of_options_has_one_order():
    model = moo.Model(lambda x: {}, {"x": moo.Choice({"b", "c", "a"})}, BOTH)
    assert model.model_legend.variables["x"].options == ("a", "b", "c")


@pytest.mark.parametrize(
    "wrap",
    [
        lambda **outputs: namedtuple("Out", outputs)(**outputs),
        lambda **outputs: make_dataclass("Out", outputs)(**outputs),
        SimpleNamespace,
        lambda **outputs: pd.Series(outputs),
        lambda a, b: {"a": np.array([a]), "b": Fraction(b)},
    ],
)
def test_outputs_may_come_in_any_named_form(wrap):
    model = moo.Model(lambda x: wrap(**line(x)), UNIT, BOTH)
    assert designs_of(model).equals(designs_of(moo.Model(line, UNIT, BOTH)))


def test_a_compiled_function_works():
    Out = namedtuple("Out", "a b")
    model = moo.Model(numba.njit(lambda x: Out(x, 1 - x)), UNIT, BOTH)
    assert designs_of(model).equals(designs_of(moo.Model(line, UNIT, BOTH)))


def test_what_is_kept_with_a_design():
    buffer = np.zeros(2)

    def simulate(x):
        buffer[:] = x
        rare = {"warning": "thin"} if x < 0.5 else {}
        return line(x) | rare | {"x": x, "modes": buffer, "violation": 7, "mesh": np.zeros(101)}

    with pytest.warns(moo.InputWarning, match="'mesh' is not kept"):
        designs = designs_of(moo.Model(simulate, UNIT, BOTH))
    assert {*designs} == {"x", "a", "b", "warning", "modes", "violation", "violation_"}
    assert (np.stack(designs["modes"]) == designs[["x"]].to_numpy()).all()
    assert designs["warning"].notna().tolist() == (designs["x"] < 0.5).tolist()
    other = designs_of(moo.Model(lambda x: line(x) | {"x": 2 * x}, UNIT, BOTH))
    assert other["x (output)"].equals(2 * other["x"])


def test_a_noisy_model_repeats_and_keeps_the_outputs_of_the_very_call():
    def simulate(x, rng):
        return {"a": (noise := rng.random()) + x, "b": -noise - x, "noise": noise}

    model = moo.Model(simulate, {"x": moo.Integer(0, 1)}, BOTH)
    designs = designs_of(model)
    assert len(designs) == 10 and designs["a"].equals(designs["noise"] + designs["x"])
    assert designs.equals(designs_of(model)) and not designs.equals(designs_of(model, seed=1))


def violations(outputs, constraints):
    """Of designs that give these outputs, one for each entry."""
    count = len(next(iter(outputs.values())))
    model = moo.Model(
        lambda i: {"a": 0, "b": 0} | {name: column[i] for name, column in outputs.items()},
        {"i": moo.Integer(0, count - 1)},
        BOTH,
        constraints,
    )
    search = Setting(model, moo.algorithms.NSGA2()).search(0)
    return search.evaluate(np.arange(count)[:, None] * 1.0).violation.tolist()


@pytest.mark.parametrize(
    ("values", "bounds", "expected"),
    [
        ([250e6, 275e6, -np.inf], (None, 250e6), [0, 0.1, 0]),
        ([-3, -2, np.inf, np.nan], (-2, np.inf), [0.5, 0, 0, np.inf]),
        ([-1, 2, 6], (0, 4), [0.25, 0, 0.5]),
        ([1000.05, 1100, 900], (1000, 1000), [0, 0.0999, 0.0999]),
        ([[1, 2], [1, 30], [-20, 15]], (-10, 10), [0, 2, 1.5]),
        ([True, False], (True, True), [0, 0.9999]),
        ([-2e9, 1e9, -4e9], (0, None), [1, 0, 2]),
        ([5e-5, 10.0001, -30.0001], (0, 0), [0, 1, 3]),
    ],
)
def test_a_violation_is_a_share_of_its_bound(values, bounds, expected):
    assert violations({"y": values}, {"y": bounds}) == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("limit", [0, 1])
def test_units_do_not_change_the_run(limit):
    def run(unit):
        def simulate(x):
            stress, gap = unit * (limit + x[0] + x[1] - 0.1), limit + x[0] * x[2] - 0.04
            return {"a": x[2], "b": -x[2], "stress": stress, "gap": gap}

        bounds = {"stress": (None, limit * unit), "gap": (limit, None)}
        model = moo.Model(simulate, {"x": moo.Real(0, 1, size=3)}, BOTH, bounds)
        return moo.minimize(model, population=20, generations=40).X

    assert np.array_equal(run(1.0), run(2.0**30))


def test_a_preference_and_a_reference_point_by_name():
    def run(aspiration, reservation, point):
        preference = {"aspiration": aspiration, "reservation": reservation}
        return moo.minimize(
            mixed(), "pisa", generations=5, preference=preference, reference_point=point
        ).indicators

    named = run(
        [{"stiffness": 1, "mass": 0}, {"mass": -1, "stiffness": 2}],
        {"mass": 3, "stiffness": -2},
        {"stiffness": -9, "mass": 8},
    )
    assert named == run([[0, 1], [-1, 2]], [3, -2], [8, -9]) and named["hv"] > 0


def test_a_plain_problem_has_numbered_designs():
    result = moo.minimize("tnk", generations=5, reference_point={"f2": 2, "f1": 3})
    assert [*result.designs()] == ["x1", "x2", "f1", "f2", "violation"]
    assert np.array_equal(result.designs(), np.column_stack([result.X, result.F, result.violation]))


def test_a_subclass_of_problem_keeps_its_own_names():
    class Mine(moo.Problem):
        variables, legend, repair, simulate = ["x"], ["cost"], print, print

    problem = Mine(lambda X: np.hstack([X, -X]), [0], [1], 2)
    assert [*designs_of(problem)] == ["x1", "f1", "f2", "violation"]


def test_an_override_that_runs_would_not_call_is_refused():
    with pytest.raises(moo.InputError, match="Mine overrides evaluate"):
        type("Mine", (moo.Model,), {"evaluate": print})


@pytest.mark.parametrize("vectorized", [False, True])
def test_a_masked_value_is_invalid(vectorized):
    model = moo.Model(lambda x: line(np.ma.sqrt(x - 0.5)), UNIT, BOTH, vectorized=vectorized)
    plain = moo.Problem(lambda X: np.ma.sqrt(X - 0.5), [0, 0], 1, 2, vectorized=vectorized)
    for problem in (model, plain):
        result = moo.minimize(problem, generations=2)
        assert result.invalid_evaluations and (result.X >= 0.5).all()


def test_numbers_beside_text_are_not_turned_into_text():
    with pytest.warns(moo.InputWarning, match="'worst' is not kept"):
        designs_of(moo.Model(lambda x: line(x) | {"worst": ("rib", 3)}, UNIT, BOTH))


@pytest.mark.filterwarnings("ignore:all 40 evaluations")
def test_a_run_with_no_valid_design_has_an_empty_table():
    designs = designs_of(moo.Model(lambda x: line(np.nan), UNIT, BOTH))
    assert designs.empty and [*designs] == ["x", "a", "b", "violation"]
