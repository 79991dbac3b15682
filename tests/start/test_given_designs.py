"""The forms that designs take in memory, and what is refused."""

import enum
import re

import numpy as np
import pandas as pd
import pytest
from models import KNOWN, mixed

import moo
from moo.setting import Setting
from moo.start.admission import designs_for

X = [
    [0.0123, 7, 3, 1, 0, 0, 1, 3, 1, 4, 0, 2],
    [0.012300000000000002, 2, 2, 0, 0, 0, 0, 0, 1, 2, 3, 4],
    [0.1, 12, 0, 1, 1, 1, 1, 4, 3, 2, 1, 0],
]
FRAME = pd.DataFrame(KNOWN)
PLAIN = moo.Problem(lambda X: X[:, :2], [0, 0, 2], [1, 9, 2], 2, integer=[1])


def read(given, problem=None):
    return designs_for(Setting(problem or mixed(), moo.algorithms.NSGA2()), given, None).tolist()


def model_of(**variables):
    return moo.Model(lambda **_: {}, variables, {"a": "min", "b": "min"})


@pytest.mark.parametrize(
    "given",
    [
        KNOWN,
        FRAME.iloc[:, ::-1].assign(note="good", mass=np.nan),
        FRAME.set_index("ribs").rename(columns=str.title),
        FRAME.to_dict(),
        FRAME.to_dict("list"),
        [tuple(design.values()) for design in KNOWN],
        [[t, r, m, *braces, *order] for t, r, m, braces, order in FRAME.to_numpy()],
        np.array(X),
        pd.DataFrame(X),
    ],
)
def test_each_form_gives_the_same_designs(given):
    assert read(given) == X


@pytest.mark.parametrize("given", [KNOWN[0], FRAME.iloc[0], np.array(X[0])])
def test_one_design_needs_no_list_around_it(given):
    assert read(given) == X[:1]


def test_a_snapshot_serves_as_a_result_and_a_list_of_results_is_refused_with_advice():
    seen = []
    result = moo.minimize("zdt1", population=8, generations=1, callback=seen.append)
    resumed = moo.minimize("zdt1", population=8, evaluations=8, start=seen[-1])
    assert sorted(resumed.X.tolist()) == sorted(result.X.tolist())
    with pytest.raises(moo.InputError, match=r"list of results\. Join their designs"):
        moo.minimize("zdt1", start=[result, result])


def test_a_result_comes_back_by_itself_by_its_table_and_by_its_array():
    result = moo.minimize(mixed(), population=10, generations=3)
    assert read(result) == read(result.designs()) == read(result.X) == result.X.tolist()


@pytest.mark.parametrize("names", [("x1", "x2"), ("x0", "x1"), ("X_1", "X_2"), ("x[0]", "x[1]")])
def test_variables_without_names_go_by_number_and_a_fixed_one_may_be_missing(names):
    assert read({"f1": 3, names[1]: 4, names[0]: 0.5}, PLAIN) == [[0.5, 4, 2]]


def test_other_names_count_in_their_order_with_a_warning():
    with pytest.warns(moo.InputWarning, match="w, n, k are read as x1, x2, x3"):
        assert read({"w": 0.5, "note": "a", "n": 4, "k": 2, "f1": 0}, PLAIN) == [[0.5, 4, 2]]


def test_an_option_is_found_by_itself_by_its_label_and_as_it_prints():
    wood = enum.Enum("Wood", "OAK ASH")
    model = model_of(c=moo.Choice([wood.OAK, wood.ASH, read, (1, 2), None, 2.5]), x=moo.Real(0, 9))
    cells = [wood.ASH, "ASH", "Wood.ASH", read, "<function read at 0x1f>", (1, 2), None, "2.5"]
    rows = read([{"c": cell, "x": x} for x, cell in enumerate(cells)], model)
    assert [row[0] for row in rows] == [1, 1, 1, 2, 2, 3, 4, 5]


def test_case_and_the_encoding_of_accents_do_not_matter():
    model = model_of(größe=moo.Choice(["klein", "Größer"]))
    assert read({"gro\u0308ße": " gro\u0308ßer"}, model) == [[1]]


def test_an_array_is_refused_where_it_may_hold_options_or_their_indices():
    model = model_of(bolts=moo.Choice([1, 2, 4]))
    assert read([1, 2], model) == read(np.array([0.0, 1.0]), model) == [[0], [1]]
    assert read(np.array([1, 4]), model) == [[0], [2]]
    with pytest.raises(moo.InputError, match="bolts=1 may be an option or the index of one"):
        read(np.array([1, 2]), model)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"thickness": 0.2}, "thickness=0.2 must be a number from 0.001 to 0.1"),
        ({"thickness": np.nan}, "thickness=nan must be a number"),
        ({"thickness": "thin"}, "thickness='thin' must be a number"),
        ({"thickness": None}, "thickness has no value"),
        ({"ribs": 2.5}, "ribs=2.5 must be a whole number from 2 to 12"),
        ({"ribs": 10**400}, "ribs=1000"),
        ({"material": "tin"}, "material='tin' must be one of 'oak', 'steel'"),
        ({"material": 1}, "material=1 must be one of"),
        ({"braces": [1, 0, 2, 0]}, "braces[2]=2 must be true or false"),
        ({"braces": [1, 0]}, "braces=[1, 0] must have 4 values"),
        ({"order": [0, 1, 1, 3, 4]}, "order=[0, 1, 1, 3, 4] must hold each of 0 to 4 once"),
    ],
)
def test_a_bad_value_is_refused_by_row_and_variable(change, message):
    with pytest.raises(moo.InputError, match=re.escape(f"start: row 2 (index 1): {message}")):
        read([KNOWN[0], KNOWN[1] | change])


@pytest.mark.parametrize(
    ("given", "problem", "message"),
    [
        (
            [[0.3, 0, 2], [-0.4, 0, 2]],
            PLAIN,
            "row 2 (index 1): x1=-0.4 must be a number from 0 to 1",
        ),
        ([True, 0, 2], PLAIN, "x1=True must be a number"),
        ([0.3, 0, 3], PLAIN, "x3=3 must be 2, as the problem holds it fixed"),
        ([[0.3, 0, 2], [0.3]], PLAIN, "row 2 (index 1) has 1 value, but a design has 3"),
        ({"x1": 0, "x2": 0, "x4": 0}, PLAIN, "a column 'x4', but x has only 3 values"),
        ({"f1": 0, "f2": 0, "f3": 2}, PLAIN, "Call the variables x1, x2, x3"),
        (FRAME.rename(columns={"ribs": "rib"}), None, "the variable 'ribs'. Is 'rib' meant?"),
        (FRAME[[*FRAME, "ribs"]], None, "2 columns are called 'ribs'"),
        (FRAME[:0], None, "it holds no designs"),
        (np.zeros((2, 2, 3)), PLAIN, "the shape (2, 2, 3)"),
        (True, PLAIN, "True is no designs"),
    ],
)
def test_so_is_a_table_that_does_not_suit_the_problem(given, problem, message):
    with pytest.raises(moo.InputError, match=re.escape(message)):
        read(given, problem)
