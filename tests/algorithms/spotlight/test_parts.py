"""Spotlight's kernels and models against SciPy, scikit-learn and exact surfaces."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist
from scipy.special import logsumexp
from scipy.stats import kstest
from sklearn.cluster import KMeans
from sklearn.linear_model import Ridge

from moo.algorithms.spotlight.breeding.operator_selection import KINDS, CreditAssignment
from moo.algorithms.spotlight.breeding.operators import (
    ALL,
    BORROW,
    DIFFERENCE,
    ONE,
    TOWARDS,
    apply_operators,
)
from moo.algorithms.spotlight.front_model import FrontSample, LocalCoordinates, Quadric
from moo.algorithms.spotlight.geometry.clusters import k_means, nearest_rows
from moo.algorithms.spotlight.geometry.quadric import ridge_fit
from moo.algorithms.spotlight.scalarizing import (
    assign_incumbents,
    exponentials,
    middle_rows,
    update_incumbents,
)


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def test_nearest_rows_agree_with_scipy(rng):
    points, others = rng.random((200, 5)), rng.random((30, 5))
    rows, distances = nearest_rows(points, others)
    assert np.array_equal(rows, cdist(points, others).argmin(axis=1))
    assert distances == pytest.approx(cdist(points, others).min(axis=1), rel=1e-5)


def test_k_means_agrees_with_scikit_learn(rng):
    points = rng.random((500, 3))
    theirs = KMeans(8, init=points[:8], n_init=1, max_iter=5, tol=0).fit(points)
    assert k_means(points, points[:8], 8, 0, 5) == pytest.approx(theirs.cluster_centers_)


def test_k_means_keeps_pinned_centres_and_moves_idle_ones():
    points, start = np.array([[0.0], [1.0], [10.0], [11.0]]), np.array([[0.2], [500.0]])
    assert k_means(points, start, 2, 1, 3).ravel().tolist() == [0.2, 10.5]


def test_the_ridge_fit_agrees_with_scikit_learn(rng):
    features, values, weights = rng.normal(size=(40, 7)), rng.normal(size=40), rng.random(40)
    theirs = Ridge(0.1, fit_intercept=False).fit(features, values, weights).coef_
    assert ridge_fit(features, values, weights, 0.1) == pytest.approx(theirs)


def test_a_quadric_is_sampled_evenly_by_area():
    Z = Quadric(np.zeros(3), np.ones(3), 1.0).sample(np.zeros(3), np.array([1, 1, 2.0]), 3000, 1)
    assert np.linalg.norm(Z, axis=1) == pytest.approx(np.ones(3000))
    # Archimedes: on a sphere, area is uniform in each coordinate.
    assert max(kstest(column, "uniform").statistic for column in Z.T) < 0.02


def test_a_quadric_recovers_a_sphere_despite_stragglers(rng):
    centre = np.array([1.0, 2, 2, 4]) / 5
    coordinates = LocalCoordinates(centre, np.full(4, 0.1), -np.ones(4), np.ones(4))
    F = centre + rng.uniform(-0.1, 0.1, (80, 4))
    F /= np.linalg.norm(F, axis=1, keepdims=True)
    F[:5] *= 1.05
    model = Quadric.through(coordinates.local(F))
    Z = model.sample(coordinates.lower, coordinates.upper, 200, 1)
    F = coordinates.objectives(Z)
    assert np.linalg.norm(F, axis=1) == pytest.approx(np.ones(200), abs=1e-3)
    assert model.normals(Z) == pytest.approx(F / F.sum(axis=1, keepdims=True), abs=0.01)


def test_a_front_sample_forgets_a_miss_once_it_is_hit():
    coordinates, line = (
        LocalCoordinates(np.zeros(2), np.ones(2), -np.ones(2), np.ones(2)),
        np.array([1.0, -1]),
    )
    points = np.outer([-0.5, 0.1, 0.9], line)
    front_sample = FrontSample.blank(2).extended(coordinates, points[:1], points, 0.1)
    assert np.array_equal(front_sample.reachable(coordinates, points), points[:1])
    front_sample = front_sample.extended(coordinates, points[2:], points[:0], 0.1)
    assert np.array_equal(front_sample.reachable(coordinates, points), points[::2])


def test_exponentials_are_exact_in_range_and_finite_beyond():
    Z = np.array([[-3.0, 0, 2, 50, 60, 1e100, -1e100]])
    values = exponentials(Z, 10.0)[0]
    assert values[:3] == pytest.approx(np.exp(10 * Z[0, :3]), rel=1e-11)
    assert 0 < values[6] < values[3] < values[4] < values[5] < 1e200


def test_smoothed_incumbents_minimise_scipys_smooth_maximum_among_the_feasible(rng):
    F, violation = rng.random((300, 6)), 1.0 * (rng.random(300) < 0.5)
    aspiration, span, smoothings = -rng.random(6), 1 + rng.random(6), np.array([0, 0.1, 10])
    Z = (F - aspiration) / span + 100 * violation[:, None]
    expected = [
        Z.max(axis=1).argmin(),
        *(logsumexp(Z / b, axis=1).argmin() for b in smoothings[1:]),
    ]
    assert len(set(expected)) > 1
    assert middle_rows(F, violation, aspiration, span, smoothings).tolist() == expected


def test_incumbents_are_assigned_feasibility_first_and_repeat_only_when_they_must():
    points, violation = np.array([[1.0], [3.0], [2.0]]), np.array([1.0, 0, 0])
    rows, scores = assign_incumbents(np.ones((1, 4)), points, violation)
    assert (rows.tolist(), scores.tolist()) == ([2, 1, 0, 2], [2, 3, 1, 2])


def test_a_child_takes_only_the_nearest_subproblem_that_it_beats():
    points, gains = np.array([[2.0, 1], [3, 1.5], [9, 9], [0.1, 0.1]]), np.zeros(4)
    violation = np.array([0.0, 0, 0, 1])
    rows, scores = update_incumbents(
        np.eye(2), np.full(2, 4.0), np.zeros(2), points, violation, gains
    )
    assert (rows.tolist(), scores.tolist()) == ([3, 2], [3, 1])
    assert gains == pytest.approx([np.log(4), np.log(4 / 3), 0, 0])


def test_less_violation_replaces_the_most_violating_incumbent():
    attained, violation = np.array([2.0, 4, 0]), np.array([1.0, 0, 3])
    subproblems = np.ones((1, 3)), np.ones(3), attained
    assert update_incumbents(*subproblems, np.full((3, 1), 9.0), violation, np.zeros(3))[
        0
    ].tolist() == [
        4,
        3,
        2,
    ]


def moved(X, kind, size):
    box, rows = (np.zeros(X.shape[1]), np.full(X.shape[1], 10.0)), np.zeros(500, dtype=np.int64)
    return apply_operators(X, rows, rows + kind, np.full(500, size), *box, False, 1) - X[0]


def test_each_operator_has_its_shape_and_size():
    X = np.array([[5.0, 5, 5], [6, 7, 8]])
    one = np.abs(moved(X, ONE, 0.01))
    assert ((one > 0).sum(axis=1) == 1).all()
    assert 0.01 <= one.max(axis=1).min() < 0.011 and 0.09 < one.max() <= 0.1
    assert (moved(X, ALL, 0.01) != 0).all()
    for kind, backwards in ((DIFFERENCE, True), (TOWARDS, False)):
        steps = moved(X, kind, 0.5)
        assert steps == pytest.approx(steps[:, :1] * [1, 2, 3])
        assert steps.max() > 0 and (steps.min() < 0) == backwards
    assert set(moved(X, BORROW, 0.5)[:, 2]) == {0, 3}


def test_an_operator_that_gains_is_drawn_more_and_none_dies_out(rng):
    operators = np.arange(len(KINDS))
    credit = CreditAssignment().after(operators, 1.0 * (operators == 5))
    counts = np.bincount(credit.draw(10_000, 0.5, rng))
    assert 5000 < counts[5] < 5200
    assert len(counts) == len(KINDS) and counts.min() > 0
