import pickle
import subprocess
import sys

import numpy as np
import pytest
from scipy.spatial.distance import pdist

import moo
from moo import InputError, Preference, pymoo_bridge
from moo.core.parameters import defaults_of
from moo.directions import reference_directions
from moo.pymoo_bridge import find_algorithm, find_problem, problem_names
from moo.run import Run
from moo.setting import Setting


@pytest.fixture(autouse=True)
def no_downloads(monkeypatch):
    monkeypatch.setattr("pymoo.util.remote.Remote.load", lambda *_, **__: pytest.fail("download"))


def test_ties_in_violation_follow_the_seed():
    problem = moo.Problem(lambda X: X, 0, [1, 1], 2, inequalities=lambda X: 1.0 * (X[:, 0] < 0.9))
    nsga3 = find_algorithm("nsga3")(population=20)
    first, second = (moo.minimize(problem, nsga3, generations=3).X for _ in range(2))
    assert np.array_equal(first, second)


def test_a_generation_that_was_cut_short_can_be_pickled():
    setting = Setting(
        moo.problems.get("zdt1"), find_algorithm("moead")(population=10), evaluations=25
    )
    run = Run(setting, 1)
    run.advance()
    assert Run(setting, 1, pickle.loads(pickle.dumps(run.checkpoint()))).result().evaluations == 25


@pytest.mark.parametrize("position", [0.5, None])
@pytest.mark.parametrize("name", ["rnsga2", "rnsga3"])
def test_reference_points_follow_our_beams(name, position):
    algorithm = find_algorithm(name)(population=24, beam_position=position, solutions=10)
    preference = Preference(0, [[1, 2], [2, 1]], 0.1)
    problem = moo.problems.get("dtlz2", n_obj=2, n_var=3)
    result = moo.minimize(problem, algorithm, preference=preference, generations=30)
    assert result.indicators["region_share"] == 1
    assert 0 < (result.F[:, 0] < 0.7).sum() < len(result.F) == 10


@pytest.mark.parametrize("n_obj", [2, 3, 5, 8, 15])
@pytest.mark.parametrize("count", [1, 2, 7, 100, 200])
def test_directions_fit_any_population(n_obj, count):
    directions = reference_directions(n_obj, count)
    assert 0.9 * count <= len(directions) <= count
    np.testing.assert_allclose(directions.sum(axis=1), 1)
    assert directions.min() >= 0
    assert pdist(directions).min(initial=1) > 0.5 / count


def test_every_problem_evaluates_and_has_n_obj_only_if_it_scales():
    for name in problem_names():
        factory = find_problem(name)
        scalable = "n_obj" in defaults_of(factory)
        problem = factory(n_obj=2) if scalable else factory()
        X = np.linspace(problem.lower, problem.upper, 7)[[1, 2, 4]]
        F, G, H = problem.evaluate(X)
        assert np.isfinite(F).all(), name
        assert bool(G.size + H.size) == problem.constrained, name
        assert not scalable or (problem.n_obj, factory().n_obj) in [(2, 2), (2, 3)], name
    assert not defaults_of(find_problem("welded_beam"))
    assert find_problem("g6")().optimum == pytest.approx(-6961.8138756)


@pytest.mark.parametrize("n_obj", [2, 3, 5])
@pytest.mark.parametrize("number", [1, 2, 3, 4, 7])
def test_wfg_fronts_pass_through_optimal_solutions(number, n_obj):
    # With few variables, x / upper is exactly 0.35, which WFG1's bias would otherwise blow up.
    k = 4 if n_obj < 4 else 8
    problem = find_problem(f"wfg{number}")(n_obj=n_obj, k=k, n_var=k + (1 if number == 1 else 2))
    unit = np.full((200, problem.n_var), 0.35)
    unit[:, :k] = np.random.default_rng(1).random((200, k)) ** (50 if number == 1 else 1)
    distances = problem.front.distance(problem.evaluate(unit * problem.upper)[0])
    # Much of WFG2's surface is dominated, and a sampled front is only as near as its points.
    distance = np.quantile(distances, 0.1 if number == 2 else 1)
    assert distance < (0.1 * (n_obj - 2) if number <= 2 else 0) + 1e-6


@pytest.mark.parametrize("name", ["bnh", "mw3", "mw4", "c2dtlz2", "convex_dtlz2", "inverted_dtlz1"])
def test_a_long_run_ends_near_a_computed_front(name):
    problem = find_problem(name)()
    result = moo.minimize(problem, "nsga2", generations=300)
    assert np.median(problem.front.distance(result.F)) < 0.01 * np.ptp(problem.front.extent)


def test_names():
    assert find_algorithm("R-NSGA-III") is find_algorithm("rnsga3")
    assert find_algorithm("MOEA/D") is find_algorithm("moead")
    with pytest.raises(InputError, match=r"unknown pymoo problem 'wfg44'. Did you mean 'wfg4'"):
        find_problem("wfg44")


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("smsemoa", {"n_obj": 8}, "at most 5"),
        ("rnsga3", {"n_obj": 8, "population": 8}, "population=8 must be at least 9"),
    ],
)
def test_an_unsuitable_pairing_is_refused(name, options, message):
    with pytest.raises(InputError, match=message):
        moo.minimize("dtlz2", find_algorithm(name), **options)


def test_pymoos_own_complaints_become_input_errors():
    with pytest.raises(InputError, match=r"n_var=9.*divisible by 2"):
        find_problem("wfg2")(n_var=9)


def test_a_missing_pymoo_says_how_to_install_it(monkeypatch):
    monkeypatch.setattr(pymoo_bridge, "find_spec", lambda name: None)
    with pytest.raises(InputError, match=r"moosweep\[pymoo\]"):
        find_algorithm("nsga3")


def test_importing_the_bridge_does_not_import_pymoo():
    program = "import sys, moo.pymoo_bridge; sys.exit('pymoo' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", program]).returncode == 0
