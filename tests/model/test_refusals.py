"""Slips in a model are named before any run."""

import numpy as np
import pytest
from models import mixed

import moo


def model(function=lambda width: {"mass": 1, "sag": 2}, width=None, **changes):
    arguments = {
        "variables": {"width": width or moo.Real(0, 1)},
        "objectives": {"mass": "min", "sag": "min"},
    }
    return moo.Model(function, **arguments | changes)


@pytest.mark.parametrize(
    ("variable", "reason"),
    [
        (moo.Choice([]), "at least one option"),
        (moo.Choice("steel"), "must be a list"),
        (moo.Choice(["a", "b", "a"]), "'a' is there twice"),
        (moo.Real(0, 1, log=True), "logarithmic range must lie above 0"),
        (moo.Real([1, -1], 2, log=True), "logarithmic range must lie above 0"),
        (moo.Real(2, 1), "reversed"),
        (moo.Real(0, np.inf), "upper=inf must be a finite number"),
        (moo.Real([0, 0], [1, 1], size=3), "disagree"),
        (moo.Real(0, 1, size=0), "size=0 must be at least 1"),
        (moo.Integer(0, 2.5), "upper=2.5 must be a whole number"),
        (moo.Integer(0, 2**60), "must be at most"),
        (moo.Binary(-1), "n=-1"),
        (moo.Permutation(["a", "b"]), "must be a whole number"),
        ((0, 1), "must be a moo.Real"),
        (moo.Binary, "must be a moo.Real"),
    ],
)
def test_a_bad_variable(variable, reason):
    with pytest.raises(moo.InputError, match=f"variable 'width' is .*{reason}"):
        model(width=variable)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"function": lambda width, depth: {}}, "needs 'depth', which is not among the variables"),
        ({"function": lambda widht: {}}, "Are 'widht' and 'width' meant to be the same"),
        ({"function": lambda depth=1: {}}, "variable 'width' is not a named parameter"),
        ({"function": None}, "must be a function"),
        ({"variables": {}}, "at least one variable"),
        ({"variables": [moo.Binary()]}, "variables=.* must be a dict"),
        ({"objectives": ["mass"]}, "objectives=.* must be a dict"),
        ({"objectives": {"mass": "low"}}, "objective 'mass' is 'low'"),
        ({"constraints": {"sag": 250}}, r"constraint 'sag' is 250, but must be \(least, most\)"),
        ({"constraints": {"sag": (5, 1)}}, "constraint 'sag' .* reversed"),
        ({"constraints": {"sag": (None, None)}}, "constraint 'sag' .* at least one side"),
        ({"constraints": {"sag": ("<", 5)}}, "constraint 'sag' .* least='<'"),
        ({"preference": moo.Preference({"mas": 1, "sag": 1}, 2)}, "Did you mean 'mass'"),
    ],
)
def test_a_bad_declaration(changes, message):
    with pytest.raises(moo.InputError, match=message):
        model(**changes)


@pytest.mark.parametrize(
    ("answer", "changes", "message"),
    [
        ({"Mass": 1, "sag": 2}, {}, "objective 'mass' is not among .* Did you mean 'Mass'"),
        ({"mass": 1, "sag": 2}, {"constraints": {"stres": (0, 1)}}, "constraint 'stres' is not"),
        ((1, 2), {}, r"returned \(1, 2\), but must return its outputs by name"),
        (None, {}, "returned None"),
        ({"mass": "1", "sag": 2}, {}, "objective 'mass' is '1', but must be a number"),
        ({"mass": None, "sag": 2}, {}, "objective 'mass' is None"),
        ({"mass": 1j, "sag": 2}, {}, "objective 'mass' is 1j"),
        ({"mass": [1, 2], "sag": 2}, {}, "objective 'mass' has shape .* one number"),
        ({"mass": 1, "sag": 2}, {"vectorized": True}, "a row for each of the 100 designs"),
    ],
)
def test_a_bad_answer_costs_one_call(answer, changes, message):
    calls = []
    with pytest.raises(moo.InputError, match=message):
        moo.minimize(model(lambda width: calls.append(1) or answer, **changes))
    assert len(calls) == 1


@pytest.mark.parametrize(
    ("point", "message"),
    [
        ({"mass": 1}, "lacks a value for the objective 'stiffness'"),
        ({"mass": 1, "stifness": 2}, "Did you mean 'stiffness'"),
        ({"mass": [1, 2], "stiffness": [3, 4]}, r"reference_point.mass=\[1, 2\]"),
    ],
)
def test_a_bad_point_by_name(point, message):
    with pytest.raises(moo.InputError, match=message):
        moo.minimize(mixed(), reference_point=point)
