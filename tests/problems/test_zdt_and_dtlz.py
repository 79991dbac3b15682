"""SCH, ZDT and DTLZ against pygmo, pymoo and the PISA paper's Table 1."""

import numpy as np
import pytest
from pymoo.problems import get_problem

from moo import InputError, problems

ZDT, DTLZ = [1, 2, 3, 4, 6], range(1, 8)


def points(problem):
    """Random points, some with variables on their bounds or in the middle."""
    rng = np.random.default_rng(1)
    unit = rng.random((200, problem.n_var))
    unit[:100] = np.where(
        rng.random(unit[:100].shape) < 0.5, np.round(2 * unit[:100]) / 2, unit[:100]
    )
    return problem.lower + unit * (problem.upper - problem.lower)


def assert_agrees(problem, bounds, evaluate):
    X = points(problem)
    assert np.array_equal([problem.lower, problem.upper], bounds)
    np.testing.assert_allclose(problem.evaluate(X)[0], evaluate(X), rtol=1e-9, atol=1e-9)


@pytest.mark.parametrize("number", ZDT)
def test_zdt_agrees_with_pymoo_at_its_usual_size(number):
    theirs = get_problem(f"zdt{number}")
    assert_agrees(problems.get(f"zdt{number}"), theirs.bounds(), theirs.evaluate)


@pytest.mark.parametrize("n_var", [2, 17])
@pytest.mark.parametrize("number", ZDT)
def test_zdt_agrees_with_pygmo(number, n_var):
    pygmo = pytest.importorskip("pygmo")
    theirs = pygmo.problem(pygmo.zdt(number, n_var))
    ours = problems.get(f"zdt{number}", n_var=n_var)
    assert_agrees(ours, theirs.get_bounds(), lambda X: list(map(theirs.fitness, X)))


@pytest.mark.parametrize("n_obj", [2, 3, 5, 8, 15])
@pytest.mark.parametrize("number", DTLZ)
def test_dtlz_agrees_with_pymoo(number, n_obj):
    ours = problems.get(f"dtlz{number}", n_obj=n_obj)
    assert ours.n_var == n_obj - 1 + {1: 5, 7: 20}.get(number, 10)
    theirs = get_problem(f"dtlz{number}", n_var=ours.n_var, n_obj=n_obj)
    assert_agrees(ours, theirs.bounds(), theirs.evaluate)


@pytest.mark.parametrize(("n_obj", "n_var"), [(2, 3), (3, 12), (8, 30)])
@pytest.mark.parametrize("number", DTLZ)
def test_dtlz_agrees_with_pygmo(number, n_obj, n_var):
    pygmo = pytest.importorskip("pygmo")
    theirs = pygmo.problem(pygmo.dtlz(number, n_var, n_obj))
    ours = problems.get(f"dtlz{number}", n_obj=n_obj, n_var=n_var)
    assert_agrees(ours, theirs.get_bounds(), lambda X: list(map(theirs.fitness, X)))


def test_sch_is_schaffers_piecewise_function():
    def table_1(X):
        x = X[:, 0]
        f1 = np.select([x <= 1, x <= 3, x <= 4], [-x, x - 2, 4 - x], x - 4)
        return np.column_stack([f1, (x - 5) ** 2])

    assert_agrees(problems.get("sch"), [[-5], [10]], table_1)


@pytest.mark.parametrize(
    ("name", "parameters", "message"),
    [
        ("dtlz22", {}, "unknown problem 'dtlz22'. Did you mean 'dtlz2'"),
        ("dtlz2", {"n_objs": 3}, "Did you mean 'n_obj'"),
        ("dtlz2", {"n_obj": 1}, "n_obj=1 must be at least 2"),
        ("dtlz2", {"n_obj": 5, "n_var": 4}, "problem.n_var=4 must be at least 5"),
        ("zdt1", {"n_var": 2.5}, "problem.n_var=2.5 must be a whole number"),
    ],
)
def test_bad_parameters_are_named(name, parameters, message):
    with pytest.raises(InputError, match=message):
        problems.get(name, **parameters)
