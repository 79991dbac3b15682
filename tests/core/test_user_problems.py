"""`moo.minimize` on problems as users write them."""

import re

import numpy as np
import pytest

import moo
from moo import InputError, Preference, Problem
from moo.algorithms import PISA

either = pytest.mark.parametrize("algorithm", ["nsga2", "lbs_nsga2", "pisa"])


def bowls(X):
    """Optimal where the first variable lies in [0, 1] and the others are 0."""
    rest = (X[..., 1:] * X[..., 1:]).sum(axis=-1)
    x = X[..., 0]
    return np.stack([x * x + rest, (x - 1) * (x - 1) + rest], axis=-1)


def problem(objectives=bowls, **options):
    defaults = {"lower": [-2] * 3, "upper": [2] * 3, "n_obj": 2, "preference": Preference(0, 1)}
    return Problem(objectives, **defaults | options)


def run(problem, algorithm="nsga2", **options):
    return moo.minimize(problem, algorithm, **{"population": 30, "generations": 40} | options)


def test_one_at_a_time_gives_the_bits_of_a_batch():
    batch = run(problem(inequalities=lambda X: 0.5 - X[:, 0]))
    single = run(
        problem(lambda x: tuple(bowls(x)), inequalities=lambda x: 0.5 - x[0], vectorized=False)
    )
    assert np.array_equal(batch.X, single.X)
    assert (single.X[:, 0] >= 0.5).all()


def test_an_equality_holds_within_its_tolerance():
    result = run(problem(equalities=lambda X: X[:, 1] - 1, tolerance=0.01))
    assert result.feasible
    assert np.abs(result.X[:, 1] - 1).max() <= 0.01


@either
@pytest.mark.parametrize("maximize", [[False, True], [1]])
def test_maximising_mirrors_minimising_in_the_users_own_signs(algorithm, maximize):
    signs, x = np.array([1, -1]), np.linspace(0, 1, 50)
    front = bowls(x[:, None])
    plain = run(problem(front=front), algorithm, reference_point=[2, 3])
    mirrored = problem(
        lambda X: bowls(X) * signs,
        maximize=maximize,
        front=front * signs,
        preference=Preference(0, signs),
    )
    result = run(mirrored, algorithm, reference_point=[2, -3])
    assert np.array_equal(result.F, plain.F * signs)
    assert result.indicators == plain.indicators


@either
def test_integer_and_fixed_variables_reach_the_function_as_such(algorithm):
    seen = []
    mixed = problem(
        lambda X: seen.append(X) or bowls(X),
        lower=[-2, -1.5, 0.25],
        upper=[2, 2.7, 0.25],
        integer=[1],
    )
    result, X = run(mixed, algorithm), np.concatenate(seen)
    assert set(X[:, 1]) == {-1, 0, 1, 2}
    assert set(X[:, 2]) == {0.25}
    assert (result.X[:, 1:] == [0, 0.25]).all()
    assert np.array_equal(bowls(result.X), result.F)


def test_a_binary_problem_finds_its_whole_front():
    def ones_and_zeros(X):
        return np.column_stack([X.sum(axis=1), (1 - X).sum(axis=1)])

    result = run(Problem(ones_and_zeros, 0, [1] * 8, 2, integer=True, maximize=True))
    assert sorted(result.F[:, 0]) == list(range(9))


@either
@pytest.mark.parametrize("bad", [np.nan, np.inf, -np.inf])
def test_invalid_points_are_counted_and_never_returned(algorithm, bad):
    spoiled = []

    def objectives(X):
        F = bowls(X)
        F[X[:, 0] < 0.4, 0] = bad
        spoiled.append((X[:, 0] < 0.4).sum())
        return F

    result = run(problem(objectives), algorithm)
    assert result.invalid_evaluations == sum(spoiled) > 0
    assert result.X[:, 0].min() >= 0.4
    assert np.isfinite(list(result.indicators.values())).all()


@pytest.mark.parametrize("vectorized", [True, False])
def test_functions_may_alter_their_input_and_reuse_their_output(vectorized):
    buffers = {}

    def careless(X):
        out = buffers.setdefault(X.shape, np.empty((*X.shape[:-1], 2)))
        out[:] = bowls(X)
        X[:] = 99
        return out

    def limit(X):
        return X[..., 0] - 0.8

    result = run(problem(careless, inequalities=limit, vectorized=vectorized))
    assert np.array_equal(result.X, run(problem(inequalities=limit)).X)


@either
def test_the_scale_of_an_objective_changes_nothing(algorithm):
    scales = 2.0 ** np.array([-40, 40])
    scaled = problem(lambda X: bowls(X) * scales, preference=Preference(0, scales))
    assert np.array_equal(run(scaled, algorithm).X, run(problem(), algorithm).X)


def test_a_single_objective_may_return_a_vector():
    peak = Problem(lambda X: 5 - (X**2).sum(axis=1), -1, [1, 1], 1, maximize=True, optimum=5)
    assert peak.evaluate(np.zeros((3, 2)))[0].tolist() == [[5]] * 3


def test_a_runs_preference_replaces_the_problems_key_by_key():
    result = run(problem(), "pisa", preference={"reservation": [1, 9], "veto": 0.02})
    np.testing.assert_allclose(result.X[:, 0], 0.25, atol=0.05)


def raises(message):
    return pytest.raises(InputError, match=re.escape(message))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"objectives": None}, "objectives=None must be a function"),
        ({"inequalities": [1]}, "inequalities=[1] must be a function"),
        ({"n_obj": 0}, "n_obj=0 must be at least 1"),
        ({"n_obj": 3}, "objectives returned shape (30, 2) for 30 points; expected (30, 3)"),
        ({"objectives": lambda x: (x[0], x[1])}, "Set vectorized=False"),
        ({"objectives": lambda X: "low"}, "objectives must return an array of numbers"),
        ({"objectives": lambda x: None, "vectorized": False}, "objectives returned None"),
        ({"objectives": lambda x: [x[0], x], "vectorized": False}, "an array of numbers"),
        ({"equalities": lambda X: X.T}, "equalities returned shape (3, 30)"),
        ({"vectorized": "no"}, "vectorized='no' must be true or false"),
        ({"lower": [0, 3, 0]}, "reversed: lower[1]=3.0 > upper[1]=2.0"),
        ({"lower": [0, 0]}, "lower has 2 values, but upper has 3"),
        ({"lower": [], "upper": []}, "n_var=0 must be at least 1"),
        ({"upper": np.inf}, "upper=inf must be a finite number"),
        ({"lower": -1e308, "upper": 1e308}, "too far apart"),
        ({"lower": 2}, "nothing to search"),
        ({"lower": 1.2, "upper": [1.8] * 3, "integer": [2]}, "integer variable 2 has no whole"),
        ({"integer": [3]}, "integer=[3] must be True, 3 booleans, or distinct indices below 3"),
        ({"integer": [0, 1, 1]}, "integer=[0, 1, 1] must be"),
        ({"maximize": [0, 1]}, "maximize=[0, 1] could be flags or indices"),
        ({"maximize": [True]}, "maximize=[True] must be"),
        ({"maximize": "f2"}, "maximize='f2' must be"),
        ({"maximize": [1]}, "below it in every maximised one"),
        ({"tolerance": -1}, "problem.tolerance=-1 must be at least 0"),
        ({"front": [1, 2]}, "front has shape (2,), not (points, 2)"),
        ({"front": [[1, np.nan]]}, "front[0]=[1.0, nan] must be finite"),
        ({"front": "front.csv"}, "front must be an array of numbers"),
        ({"optimum": "low"}, "optimum='low' must be a finite number"),
        ({"preference": {"aspiration": 0}}, "must be a moo.Preference"),
        ({"preference": None}, "Provide preference.aspiration"),
        ({"preference": Preference(0)}, "preference.reservation is missing"),
    ],
)
def test_a_bad_problem_says_what_is_wrong(options, message):
    with raises(message):
        run(problem(**options), "pisa")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"algorithm": "nsga"}, "unknown algorithm 'nsga'. Did you mean 'nsga2'?"),
        ({"algorithm": PISA(epsilon=(1, 1, 1))}, "algorithm.epsilon=[1.0, 1.0, 1.0] has 3 values"),
        ({"population": 1}, "population=1 must be at least 2"),
        ({"population": True}, "population=True must be a whole number"),
        ({"generations": 0}, "generations=0 must be at least 1"),
        ({"evaluations": 2.5}, "evaluations=2.5 must be a whole number"),
        ({"seed": -1}, "seed=-1 must be at least 0"),
        ({"reference_point": [1]}, "reference_point=[1.0] has 1 values"),
        ({"preference": {"vetoo": 1}}, "Did you mean 'veto'?"),
        ({"preference": {"veto": 0}}, "preference.veto=0 must be above 0"),
        ({"preference": {"aspiration": [0, 1]}}, "preference.reservation=1 must be above"),
        ({"preference": {"aspiration": [0, 0, 0]}}, "has 3 values, but the problem has 2"),
        ({"preference": {"aspiration": np.nan}}, "aspiration=nan must be a finite number"),
        ({"preference": Preference([[0, 0]] * 2, [[1, 1]] * 3)}, "has 2 beams, but another"),
    ],
)
def test_a_bad_run_is_refused_before_any_evaluation(options, message):
    with raises(message):
        run(problem(lambda X: pytest.fail("evaluated")), **options)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"epsilon": 0}, "algorithm.epsilon=0 must be above 0"),
        ({"epsilon": [0.1, -1]}, "algorithm.epsilon=[0.1, -1] must be above 0"),
        ({"crossover_probability": 2}, "must be at most 1"),
        ({"repair": "wrap"}, "algorithm.repair='wrap' must be one of 'clip', 'reflect'"),
        ({"sbx": 1}, "algorithm.sbx=1 must be true or false"),
    ],
)
def test_a_bad_parameter_is_named(options, message):
    with raises(message):
        PISA(**options)
