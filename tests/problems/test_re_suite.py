"""The RE suite against jMetalPy."""

from types import SimpleNamespace

import numpy as np
import pytest
from jmetal.core.solution import FloatSolution
from jmetal.problem.multiobjective import re as jmetalpy

import moo
from moo import problems

SUITE = [f"re{n}" for n in (*range(21, 26), *range(31, 38), 41, 42, 61, 91)]
# Each of these has a test of its own, which says how jMetalPy departs from the authors' code.
DIFFERING = ["re23", "re33", "re41", "re42", "re61", "re91"]


def designs(problem, count=2000):
    """Half are uniform. The others crowd towards the bounds, where the rarer limits are broken."""
    rng = np.random.default_rng(0)
    shares = np.vstack([rng.beta(a, a, (count // 2, problem.n_var)) for a in (1, 0.2)])
    shares = shares.clip(1e-9, 1)  # jMetalPy cannot divide by re22's width of 0
    return problem.lower + shares * (problem.upper - problem.lower)


def outsized_designs(problem):
    """Each variable is up to 20 times too small or too large."""
    X = designs(problem)
    return X * 20 ** np.random.default_rng(1).uniform(-1, 1, X.shape)


def oracle(name, **arguments):
    return getattr(jmetalpy, name.upper())(**arguments)


def values(theirs, X):
    rows = []
    for x in X:
        solution = FloatSolution(
            theirs.lower_bound, theirs.upper_bound, theirs.number_of_objectives()
        )
        solution.variables = list(x)
        rows.append(theirs.evaluate(solution).objectives)
    return np.array(rows)


def agree(ours, theirs):
    return ours.shape == theirs.shape and np.allclose(ours, theirs, rtol=1e-9, atol=1e-12)


@pytest.mark.parametrize("name", SUITE[:-1])
def test_the_bounds_are_jmetalpys(name):
    ours, theirs = problems.get(name), oracle(name)
    assert np.array_equal([ours.lower, ours.upper], [theirs.lower_bound, theirs.upper_bound])


@pytest.mark.parametrize("name", [name for name in SUITE if name not in DIFFERING])
def test_the_objectives_are_jmetalpys(name):
    ours = problems.get(name)
    X = designs(ours)
    assert agree(ours.evaluate(X)[0], values(oracle(name), X))


def test_re23_counts_sixteenths_of_an_inch_where_jmetalpy_takes_inches():
    X = designs(problems.re23())
    F = problems.re23().evaluate(X)[0]
    assert not agree(F, values(oracle("re23"), X))
    assert agree(F, values(oracle("re23"), X / [16, 16, 1, 1]))


def test_re33_takes_3_14_for_pi_where_jmetalpy_is_exact(monkeypatch):
    X = designs(problems.re33())
    F = problems.re33().evaluate(X)[0]
    assert not agree(F, values(oracle("re33"), X))
    monkeypatch.setattr(jmetalpy, "math", SimpleNamespace(pi=3.14))
    assert agree(F, values(oracle("re33"), X))


def test_re41_is_continuous_where_jmetalpy_rounds_every_thickness():
    X = designs(problems.re41())
    theirs = values(oracle("re41"), X)[:, :3]
    assert not agree(problems.re41().evaluate(X)[0][:, :3], theirs)
    assert agree(problems.re41().evaluate(X.round())[0][:, :3], theirs)


@pytest.mark.parametrize("name", ["re41", "re42", "re61"])
def test_the_violation_adds_up_broken_limits_where_jmetalpy_adds_up_kept_ones(name, monkeypatch):
    monkeypatch.setattr(jmetalpy, "round", float, raising=False)  # for re41
    X = designs(problems.get(name))
    F, theirs = problems.get(name).evaluate(X)[0], values(oracle(name), X)
    assert agree(F[:, :-1], theirs[:, :-1]) and not agree(F[:, -1], theirs[:, -1])
    monkeypatch.setattr(jmetalpy, "max", lambda zero, margin: max(zero, -margin), raising=False)
    assert agree(F, values(oracle(name), X))


@pytest.mark.parametrize("name", ["re33", "re35", "re41", "re42", "re61"])
def test_limits_that_hold_within_the_bounds_agree_beyond_them(name, monkeypatch):
    if name == "re33":
        monkeypatch.setattr(jmetalpy, "math", SimpleNamespace(pi=3.14))
    elif name != "re35":
        monkeypatch.setattr(jmetalpy, "round", float, raising=False)
        monkeypatch.setattr(jmetalpy, "max", lambda zero, margin: max(zero, -margin), raising=False)
    problem = problems.get(name)
    X = outsized_designs(problem)
    with np.errstate(invalid="ignore"):
        theirs = values(oracle(name), X)
    defined = np.isfinite(theirs).all(axis=1)  # some ships cannot float
    assert defined.sum() > 300
    assert agree(problem.objectives(X[defined]), theirs[defined])


def test_re91_is_jmetalpys_for_the_same_draws_which_are_no_variables_here():
    ours, theirs = problems.re91(), oracle("re91", rng=np.random.default_rng(1))
    X = designs(ours)
    expected = values(theirs, np.pad(X, [(0, 0), (0, 4)]))
    assert agree(ours.objectives(X, np.random.default_rng(1)), expected)


def test_re91_has_the_bounds_of_re41_where_jmetalpy_swaps_two_digits():
    ours, same_car, theirs = problems.re91(), oracle("re41"), oracle("re91")
    assert np.array_equal([ours.lower, ours.upper], [same_car.lower_bound, same_car.upper_bound])
    assert (ours.upper[4], theirs.upper_bound[4]) == (2.625, 2.265)


def test_re91_is_noisy_but_follows_from_the_seed():
    problem = problems.re91()
    twice = problem.evaluate(np.array([problem.lower, problem.lower]))[0]
    assert twice[0, 0] == twice[1, 0] and twice[0, 1] != twice[1, 1]
    first, again = (moo.minimize(problem, "nsga2", evaluations=300, seed=1) for _ in range(2))
    assert np.array_equal(first.F, again.F)


@pytest.mark.parametrize(
    ("name", "whole"), [("re23", [0, 1]), ("re25", [0]), ("re35", [2]), ("re36", [0, 1, 2, 3])]
)
def test_a_run_returns_the_whole_numbers_that_it_evaluated(name, whole):
    result = moo.minimize(problems.get(name), "nsga2", population=20, evaluations=200, seed=0)
    assert np.flatnonzero((result.X % 1 == 0).all(axis=0)).tolist() == whole
    assert np.array_equal(problems.get(name).evaluate(result.X)[0], result.F)


def test_a_spring_within_its_limits_has_no_violation_at_all():
    F = problems.re25().evaluate(designs(problems.re25()))[0]
    within = F[:, 1] < 1e-9
    assert within.sum() > 100 and not F[within, 1].any()


def test_a_beam_without_width_is_invalid():
    F = problems.re22().evaluate(np.array([[1.0, 0, 0], [1.0, 0, 10]]))[0]
    assert not np.isfinite(F[:, 1]).any()


@pytest.mark.parametrize("name", SUITE)
def test_the_preference_spans_what_a_run_finds(name):
    problem = problems.get(name)
    beams = problem.preference.beams(problem.signs)
    F = moo.minimize(problem, "nsga2", evaluations=10_000, seed=0).F
    shares = (F - beams.aspiration) / beams.span
    assert problem.front is None
    assert np.abs(shares.min(axis=0)).max() < 0.2
    assert ((shares <= 1.05).all(axis=1)).mean() > 0.5
