"""WFG1 to WFG9 against pymoo, pygmo and Platypus."""

import numpy as np
import platypus
import pytest
from pymoo.problems import get_problem

from moo import InputError, problems
from moo.pymoo_bridge import find_problem

every_problem = pytest.mark.parametrize("number", range(1, 10))
# The bounds, the optimum and its funnel, the ends of the flat region, and a subnormal number.
LANDMARKS = [0, 1, 0.35, 0.349, 0.351, 0.3504, 0.5, 0.8375, 0.9025, 1e-20, 1e-310]


def designs(problem):
    rng = np.random.default_rng(1)
    unit = rng.random((200, problem.n_var))
    marked = rng.random(unit.shape) < np.linspace(-0.5, 1, len(unit))[:, None]
    unit[marked] = rng.choice(LANDMARKS, marked.sum())
    unit[: len(LANDMARKS)] = np.array(LANDMARKS)[:, None]
    return unit * problem.upper


def optimal_designs(number, theirs):
    position = np.random.default_rng(2).uniform(-0.1, 1.1, (100, theirs.k)).clip(0, 1)
    return theirs._positional_to_optimal(position ** (50 if number == 1 else 1))


@pytest.mark.parametrize(
    ("n_obj", "k", "n_var"), [(2, 4, 24), (3, 4, 24), (3, 6, 8), (5, 4, 10), (8, 14, 34)]
)
@every_problem
def test_values_agree_with_pymoo(number, n_obj, k, n_var):
    ours = problems.get(f"wfg{number}", n_obj=n_obj, k=k, n_var=n_var)
    theirs = get_problem(f"wfg{number}", n_obj=n_obj, k=k, n_var=n_var)
    X = np.concatenate([designs(ours), optimal_designs(number, theirs)])
    assert np.array_equal([ours.lower, ours.upper], theirs.bounds())
    np.testing.assert_allclose(ours.evaluate(X)[0], theirs.evaluate(X), rtol=0, atol=1e-9)


# pygmo's WFG8, and its WFG6 and WFG9 with groups of 3, 5, …, differ from pymoo's and Platypus's.
@pytest.mark.parametrize(("n_obj", "k", "distance"), [(2, 1, 2), (3, 2, 8), (15, 56, 20)])
@pytest.mark.parametrize("number", [1, 2, 3, 4, 5, 6, 7, 9])
def test_values_agree_with_pygmo(number, n_obj, k, distance):
    pygmo = pytest.importorskip("pygmo")
    n_var = k + distance
    ours = problems.get(f"wfg{number}", n_obj=n_obj, k=k, n_var=n_var)
    theirs = pygmo.problem(pygmo.wfg(number, n_var, n_obj, k))
    X = designs(ours)
    if number == 1:  # pygmo gives NaN where a distance variable is optimal
        X = X[(X / ours.upper != 0.35)[:, k:].all(axis=1)]
    np.testing.assert_allclose(ours.evaluate(X)[0], list(map(theirs.fitness, X)), 0, 1e-9)


@pytest.mark.parametrize("number", [6, 8, 9])
def test_values_agree_with_platypus_where_pygmo_differs(number):
    ours = problems.get(f"wfg{number}", n_obj=3, k=6, n_var=13)
    theirs = getattr(platypus, f"WFG{number}")()
    platypus.problems.WFG.__init__(theirs, k=6, l=7, m=3)
    X = designs(ours)
    for x, f in zip(X, ours.evaluate(X)[0], strict=True):
        solution = platypus.Solution(theirs)
        solution.variables[:] = x.tolist()
        theirs.evaluate(solution)
        np.testing.assert_allclose(f, solution.objectives[:], rtol=0, atol=1e-9)


@every_problem
def test_a_row_has_the_same_bits_alone_and_is_left_unchanged(number):
    problem = problems.get(f"wfg{number}", n_obj=5)
    X = designs(problem)
    alone = np.concatenate([problem.objectives(x[None]) for x in X])
    assert np.array_equal(problem.objectives(X), alone)
    assert np.array_equal(X, designs(problem))
    assert problem.objectives(X[:0]).shape == (0, 5)


@pytest.mark.parametrize("n_obj", [2, 3, 8])
@every_problem
def test_optimal_designs_lie_on_the_front_and_none_is_ahead_of_it(number, n_obj):
    k = max(4, 2 * (n_obj - 1))
    # With one distance variable, x / upper is exactly 0.35, as WFG1's bias needs.
    sizes = {"n_obj": n_obj, "n_var": k + (1 if number == 1 else 20)}
    problem, theirs = problems.get(f"wfg{number}", **sizes), get_problem(f"wfg{number}", **sizes)
    X = optimal_designs(number, theirs)
    F = problem.evaluate(X)[0]
    if number == 2:  # only where the last objective is lower than at any smaller position
        first = (X / problem.upper)[:, : k // (n_obj - 1)].mean(axis=1, keepdims=True)
        x = first * np.linspace(0, 1, 5001)
        F = F[(x * np.cos(5 * np.pi * x) ** 2)[:, ::-1].argmax(axis=1) == 0]
    assert len(F) >= 10
    assert problem.front.distance(F).max() < (1e-6 if n_obj == 2 else 1e-9)  # a curve is a polygon
    others = problem.evaluate(np.concatenate([X, designs(problem)]))[0]
    assert (others[:, None] > problem.front.reference[::10] - 1e-9).any(axis=2).all()


@pytest.mark.parametrize("n_obj", [2, 3, 8])
@every_problem
def test_the_defaults_are_the_usual_ones(number, n_obj):
    ours, bridged = problems.get(f"wfg{number}", n_obj=n_obj), find_problem(f"wfg{number}")(n_obj)
    X = designs(bridged)
    np.testing.assert_allclose(ours.evaluate(X)[0], bridged.evaluate(X)[0], rtol=0, atol=1e-9)
    beams = ours.preference.beams(ours.signs)
    np.testing.assert_allclose([*beams.aspiration, *beams.reservation], ours.front.extent, 0, 1e-12)


@pytest.mark.parametrize("n_obj", [2, 3, 8])
@every_problem
def test_the_preferred_region_surrounds_the_point_where_the_beam_meets_the_front(number, n_obj):
    problem = problems.get(f"wfg{number}", n_obj=n_obj)
    front, nadir = problem.front, problem.front.extent[1]
    region = front.region(problem.preference.beams(problem.signs))
    assert np.ptp(region.middles / nadir) < 1e-4  # a curve's middle point is one of its samples
    assert len(np.unique(region.sample, axis=0)) == 2000
    assert 0.099 < np.abs((region.sample - region.middles) / nadir).max() <= 0.1
    assert front.distance(np.concatenate([region.middles, region.sample[::50]])).max() < 1e-6


@pytest.mark.parametrize(
    ("name", "sizes", "message"),
    [
        ("wfg4", {"n_obj": 4, "k": 4}, r"problem\.k=4 must be a multiple of n_obj − 1, which is 3"),
        ("wfg4", {"k": 0}, r"problem\.k=0 must be at least 1"),
        ("wfg4", {"k": 2.5}, r"problem\.k=2\.5 must be a whole number"),
        ("wfg1", {"n_obj": 8, "n_var": 14}, r"problem\.n_var=14 must be above .* problem\.k=14"),
        ("wfg2", {"n_var": 9}, r"problem\.n_var=9 must exceed problem\.k=4 by an even number"),
        ("wfg3", {"n_var": 9}, "wfg3 takes its distance variables in pairs"),
        ("wfg9", {"n_obj": 1}, "n_obj=1"),
    ],
)
def test_impossible_sizes_are_refused(name, sizes, message):
    with pytest.raises(InputError, match=message):
        problems.get(name, **sizes)
