import pickle

import cloudpickle
import numpy as np
import pytest
from pymoo.problems import get_problem
from pymoo.problems.multi.srn import SRN
from scipy.optimize import minimize

import moo
from moo import algorithms, problems
from moo.errors import InputError

G_SUITE = [f"g{number:02}" for number in range(1, 14)]
TWO_OBJECTIVES = ["bnh", "srn", "tnk", "osy", "welded_beam"]
MULTI_OBJECTIVE = [name for name in algorithms.names() if algorithms.find(name).max_objectives > 1]


def random_points(problem, count):
    return np.random.default_rng(0).uniform(problem.lower, problem.upper, (count, problem.n_var))


def cec2006(name):
    return pytest.importorskip("pygmo").cec2006(prob_id=int(name[1:]))


@pytest.mark.parametrize("name", G_SUITE)
def test_the_g_suite_agrees_with_pygmo_at_random_points_and_at_the_optimum(name):
    ours, definition = problems.get(name), cec2006(name)
    theirs = pytest.importorskip("pygmo").problem(definition)
    assert np.array_equal([ours.lower, ours.upper], theirs.get_bounds())
    X = np.vstack([random_points(ours, 200), definition.best_known()])
    F, G, H = ours.evaluate(X)
    assert (H.shape[1], G.shape[1]) == (theirs.get_nec(), theirs.get_nic())
    expected = [theirs.fitness(x) for x in X]
    np.testing.assert_allclose(np.hstack([F, H, G]), expected, rtol=1e-10, atol=1e-9)
    assert F[-1, 0] == pytest.approx(ours.optimum, rel=1e-8)


@pytest.mark.parametrize("tolerance", [0, 1e-3])
@pytest.mark.parametrize("name", ["g03", "g05", "g11", "g13"])
def test_the_optimum_follows_the_tolerance(name, tolerance):
    problem = problems.get(name, tolerance=tolerance)

    def margins(x):
        G, H = problem.constraints(x[None])
        return np.concatenate([-G[0], tolerance - H[0], tolerance + H[0]])

    solved = minimize(
        lambda x: problem.evaluate(x[None])[0][0, 0],
        cec2006(name).best_known(),
        method="SLSQP",
        constraints={"type": "ineq", "fun": margins},
        options={"ftol": 1e-12},
    )
    assert problem.optimum == pytest.approx(solved.fun, abs=1e-5 if tolerance else 1e-6)


def test_a_wide_tolerance_leaves_the_optimum_unknown_only_under_equalities():
    assert problems.get("g11", tolerance=0.1).optimum is None
    assert problems.get("g01", tolerance=0.1).optimum == -15


@pytest.mark.parametrize(
    ("name", "key", "value"),
    [("g11", "tolerance", -1), ("g11", "tolerance", "tight"), ("c2_dtlz2", "radius", 0)],
)
def test_a_bad_parameter_is_refused_by_name(name, key, value):
    with pytest.raises(InputError, match=f"problem.{key}={value!r}"):
        problems.get(name, **{key: value})


@pytest.mark.parametrize("name", TWO_OBJECTIVES)
def test_two_objective_problems_agree_with_pymoo(name):
    ours, theirs = problems.get(name), SRN() if name == "srn" else get_problem(name)
    np.testing.assert_allclose([ours.lower, ours.upper], theirs.bounds(), atol=1e-20)
    X = random_points(ours, 300)
    (F, G, _), (their_F, their_G) = ours.evaluate(X), theirs.evaluate(X)
    np.testing.assert_allclose(F, their_F, rtol=1e-12)
    scales = G / their_G  # pymoo divides some constraints by a constant
    assert (scales > 0).all()
    np.testing.assert_allclose(scales / scales[0], 1, rtol=1e-9)


@pytest.mark.parametrize("n_obj", [2, 3, 8])
def test_c2_dtlz2_agrees_with_pymoo(n_obj):
    ours = problems.get("c2_dtlz2", n_obj=n_obj)
    X = random_points(ours, 300)
    expected = get_problem("c2dtlz2", n_var=ours.n_var, n_obj=n_obj).evaluate(X)
    np.testing.assert_allclose(np.hstack(ours.evaluate(X)), np.hstack(expected), atol=1e-12)


@pytest.mark.parametrize("name", TWO_OBJECTIVES)
def test_long_searches_reach_the_true_front_and_never_pass_it(name):
    problem = pickle.loads(cloudpickle.dumps(problems.get(name)))
    runs = [moo.minimize(problem, seed=seed, population=200, generations=500) for seed in range(3)]
    ideal, nadir = problem.front.extent
    found = np.vstack([run.F for run in runs])
    # lead[i, k]: by how much solution i beats point k of the front in both objectives.
    lead = ((problem.front.reference - found[:, None]) / (nadir - ideal)).min(axis=2)
    assert lead.max() < 1e-4
    assert np.median(lead.max(axis=0)) > -0.005


@pytest.mark.parametrize("span", [[1, 1, 1], [1, 0.45, 0.45], [1, 0.8, 0.1], [0.3, 1, 0.6]])
def test_the_middle_point_of_the_caps_is_the_best_of_a_dense_sample(span):
    front, span = problems.get("c2_dtlz2").front, np.array(span, dtype=float)
    middle = front.middle_point(np.zeros(3), span)
    assert front.distance(middle[None])[0] < 1e-9
    assert (
        0 <= (front.sample(20_000) / span).max(axis=1).min() - (middle / span).max() + 1e-9 < 0.02
    )


def test_the_caps_are_the_feasible_part_of_the_sphere():
    problem = problems.get("c2_dtlz2", n_var=3)
    X = random_points(problem, 60_000)
    X[200:, 2] = 0.5
    F, G, _ = problem.evaluate(X)
    caps = F[200:][G[200:, 0] <= 0]
    assert problem.front.distance(caps).max() < 1e-9
    by_brute_force = np.array([np.linalg.norm(caps - f, axis=1).min() for f in F[:200]])
    np.testing.assert_allclose(problem.front.distance(F[:200]), by_brute_force, atol=0.015)
    assert problem.front.distance(problem.front.reference).max() < 1e-9


@pytest.mark.parametrize("problem_name", [*TWO_OBJECTIVES, "c2_dtlz2"])
@pytest.mark.parametrize("name", MULTI_OBJECTIVE)
def test_every_multi_objective_algorithm_returns_a_feasible_front(name, problem_name):
    problem = problems.get(problem_name)
    result = moo.minimize(problem, name, evaluations=3000, seed=1)
    F, G, _ = problem.evaluate(result.X)
    assert len(F)
    assert (G <= 0).all()
    np.testing.assert_allclose(F, result.F, rtol=1e-12)
