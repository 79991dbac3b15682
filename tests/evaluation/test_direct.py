"""Kernels that call a compiled problem give the bits of the loop in Python."""

import numba
import numpy as np
import pytest

import moo
from moo.algorithms import get
from moo.algorithms._shared import turns

ONE_AT_A_TIME = {
    "eps_moea": get("eps_moea", population=20),
    "paes": get("paes", population=20),
    "smsemoa": get("smsemoa", population=20, crossover_probability=0.7),
    "moead": get("moead", population=20, repair="reflect"),
    "moead de": get("moead", population=20, variation="de", crossover_rate=0.5, normalize=True),
}
MOEAD = ONE_AT_A_TIME["moead"]


@pytest.fixture
def both_ways(monkeypatch):
    """Asserts that both loops give one result, and returns how often the compiled one ran."""
    kernel, calls = turns._in_one_kernel, []
    monkeypatch.setattr(turns, "_in_one_kernel", lambda *a: calls.append(kernel(*a)) or calls[-1])

    def run(problem, algorithm, **options):
        results = []
        for slow in (np.inf, 0):
            monkeypatch.setattr(turns, "SLOW_SECONDS", slow)
            results.append(moo.minimize(problem, algorithm, evaluations=407, **options))
        for name in ("X", "F", "violation", "evaluations", "invalid_evaluations", "generations"):
            assert np.array_equal(*(getattr(result, name) for result in results)), name
        return sum(calls)

    return run


@pytest.mark.parametrize("problem", ["dtlz2", "osy"])
@pytest.mark.parametrize("name", ONE_AT_A_TIME)
def test_built_in_problems_are_called_directly(both_ways, name, problem):
    assert both_ways(problem, ONE_AT_A_TIME[name]) >= 20


def test_the_archive_sees_what_a_kernel_evaluates(both_ways):
    assert both_ways("zdt1", MOEAD, archive=True) == 20


@numba.njit(fastmath=True)
def point(x):
    if x[0] > 0.9:
        return np.nan, 0.0
    first, rest = x[0], np.sin(x[1]) ** 2 + x[2] / 3 + x[3]
    x[0] = 7.0
    return first + rest, first**2 - rest


@numba.njit
def limit(x):
    return 0.2 - x[0]


@numba.njit
def matrix(X):
    if len(X) == 1 and X[0, 0] < 0.01:
        raise ValueError("too thin")
    return X[:, :2]


def test_a_users_function_is_too_with_all_that_a_problem_can_ask_for(both_ways):
    problem = moo.Problem(
        point, [0, 0, -3.5, 2], [1, 4, 3.5, 2], 2, limit, limit, maximize=[1], integer=[2],
        vectorized=False, tolerance=0.75,
    )  # fmt: skip
    assert both_ways(problem, MOEAD) == 20


def test_an_error_in_it_is_reported_as_from_python(monkeypatch):
    messages = []
    for slow in (np.inf, 0):
        monkeypatch.setattr(turns, "SLOW_SECONDS", slow)
        with pytest.raises(ValueError, match="too thin") as raised:
            moo.minimize(moo.Problem(matrix, [0, 0], [1, 1], 2), MOEAD)
        messages.append(getattr(raised.value, "__notes__", None))
    assert messages[0] == messages[1] is not None


class Shifted(moo.Problem):
    def evaluate(self, X, *rest):
        F, G, H = super().evaluate(X, *rest)
        return F + 1, G, H


@pytest.mark.parametrize(
    "problem",
    [
        moo.Problem(matrix, [1, 0], [2, 1], 2, repair=lambda X: X.round(1)),
        moo.Problem(matrix, [1, 0], [2, 1], 2, inequalities=lambda X: 0.5 - X[:, 1:]),
        Shifted(matrix, [1, 0], [2, 1], 2),
    ],
    ids=["repair", "constraint", "subclass"],
)
def test_python_keeps_its_say(both_ways, problem):
    assert both_ways(problem, MOEAD) == 0
    assert both_ways(moo.Problem(matrix, [1, 0], [2, 1], 2), MOEAD) == 20
