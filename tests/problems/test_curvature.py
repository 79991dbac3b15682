import numpy as np
import pytest

from moo import InputError, problems

Q = {"f1": 0.5, "f2": 2, "f3": 5, "f4": 0.2}


def points(problem):
    unit = np.random.default_rng(0).random((40, problem.n_var))
    return problem.lower + unit * (problem.upper - problem.lower)


@pytest.mark.parametrize(("name", "q"), Q.items())
def test_f1_to_f4_follow_eq_10(name, q):
    problem = problems.get(name)
    X = points(problem)
    g = 91 + (X[:, 1:] ** 2 - 10 * np.cos(4 * np.pi * X[:, 1:])).sum(axis=1)
    wanted = np.column_stack([X[:, 0], g * (1 - (X[:, 0] / g) ** q)])
    assert problem.evaluate(X)[0] == pytest.approx(wanted)
    assert (problem.lower[1], problem.upper[1]) == (-5, 5)


@pytest.mark.parametrize(("name", "p"), [("f5", 1 / 2), ("f6", 1 / 3), ("superellipse", 3 / 4)])
def test_f5_and_f6_follow_eq_6(name, p):
    problem = problems.get(name)
    X = points(problem)
    g = 1 + 9 * (X[:, 1:].sum(axis=1) / 29) ** 0.25
    wanted = np.column_stack([X[:, 0], (g * (1 - (X[:, 0] / g) ** p)) ** (1 / p)])
    assert problem.evaluate(X)[0] == pytest.approx(wanted)


@pytest.mark.parametrize(
    ("name", "options"),
    [(f"f{i}", {}) for i in range(1, 7)] + [("superellipse", {"p": p}) for p in (0.2, 1, 2, 8)],
)
def test_a_true_front_is_attained_and_even_by_arc_length(name, options):
    problem = problems.get(name, **options)
    F = problem.front.sample(500)
    X = np.zeros((500, problem.n_var))
    X[:, 0] = F[:, 0]
    assert problem.front.distance(problem.evaluate(X)[0]).max() < 1e-6
    assert F[[0, -1]] == pytest.approx(np.array([[0, 1], [1, 0]]))
    gaps = np.linalg.norm(np.diff(F, axis=0), axis=1)
    assert gaps == pytest.approx(gaps.mean(), rel=0.01)


@pytest.mark.parametrize("p", [0, -1, 1e-3, "half"])
def test_an_unusable_p_is_refused(p):
    with pytest.raises(InputError, match=r"problem\.p="):
        problems.get("superellipse", p=p)
