"""The harder variants of DTLZ, and the ellipsoids that are their fronts."""

import numpy as np
import pytest
from pymoo.problems import get_problem
from scipy.optimize import minimize
from scipy.spatial import KDTree

from moo import problems
from moo.errors import InputError
from moo.fronts.ellipsoid import Ellipsoid


def test_scaled_dtlz2_is_pymoos_dtlz2_times_the_ranges():
    X = np.random.default_rng(0).random((50, 13))
    expected = get_problem("dtlz2", n_var=13, n_obj=4).evaluate(X) * [1, 10, 100, 1000]
    assert problems.get("scaled_dtlz2", n_obj=4).objectives(X) == pytest.approx(expected)


@pytest.mark.parametrize("name", ["inverted_dtlz2", "scaled_dtlz2"])
def test_the_centre_is_on_the_front_and_all_else_behind_it(name):
    problem, X = problems.get(name), np.random.default_rng(0).random((200, 12))
    assert (problem.front.level(problem.objectives(X)) > 0).all()
    X[:, 2:] = 0.5
    assert problem.front.distance(problem.objectives(X)).max() < 1e-9


@pytest.mark.parametrize(("name", "linked"), [("shifted_dtlz3", False), ("linked_dtlz2", True)])
def test_moved_optima_reach_the_front_away_from_the_centre_and_the_bounds(name, linked):
    problem, grid, optima = problems.get(name, n_var=6), np.linspace(0, 1, 20_001), []
    for position in (0.3, 0.6):
        x = np.full(6, position)
        for j in range(2, 6):
            X = np.tile(x, (len(grid), 1))
            X[:, j] = grid
            x = X[np.linalg.norm(problem.objectives(X), axis=1).argmin()]
        assert problem.front.distance(problem.objectives(x[None]))[0] < 1e-3
        optima.append(x[2:])
    offsets = np.abs(np.array(optima) - 0.5)
    assert offsets.max() <= 0.4 and offsets.mean() > 0.15
    assert (np.abs(optima[0] - optima[1]).max() > 0.1) == linked


@pytest.mark.parametrize("convex", [False, True])
@pytest.mark.parametrize(("radii", "margin"), [([1.0, 2, 5], 0), ([2.0, 2, 2], 0.8)])
def test_distances_to_an_ellipsoid_agree_with_scipy(radii, margin, convex):
    radii = np.array(radii)
    front = Ellipsoid(radii, convex=convex)
    F = np.random.default_rng(0).uniform(-margin, 1.2, (25, 3)) * radii
    F[0] = -margin * np.array([1, 2, 3])
    F = radii - F if convex else F
    sample = front.sample(2000)
    starts = sample[KDTree(sample).query(F)[1]]
    surface = {"type": "eq", "fun": lambda f: front.level(f[None])}
    options = {"bounds": [(0, r) for r in radii], "constraints": surface, "tol": 1e-12}
    expected = [
        minimize(lambda p, f=f: ((p - f) ** 2).sum(), start, **options).fun ** 0.5
        for f, start in zip(F, starts, strict=True)
    ]
    assert front.distance(F) == pytest.approx(expected, abs=1e-5)


def test_an_ellipse_is_sampled_evenly_by_length():
    # This one is all but a straight line along the second objective.
    sample = Ellipsoid(np.array([1.0, 1000])).sample(2000)
    assert len(sample) == 2000
    assert np.histogram(sample[:, 1], 4)[0] == pytest.approx([500] * 4, rel=0.05)


def test_a_ratio_below_one_is_refused():
    with pytest.raises(InputError, match=r"problem\.ratio=0"):
        problems.get("scaled_dtlz2", ratio=0)
