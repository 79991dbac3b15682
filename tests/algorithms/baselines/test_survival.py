"""Each baseline's selection against its definition, written out plainly, or against a library."""

import moocore
import numpy as np
import pytest
from pymoo.algorithms.moo import age2
from pymoo.decomposition.pbi import PBI
from pymoo.decomposition.tchebicheff import Tchebicheff
from pymoo.operators.survival.rank_and_crowding.metrics import calc_crowding_distance
from scipy.spatial.distance import cdist

from moo.algorithms.agemoea2.geometry import curvature, normalised, norms
from moo.algorithms.agemoea2.scores import survival_scores
from moo.algorithms.eps_moea import _inner_spans
from moo.algorithms.gde3.selection import contenders, donor_rows, pruned
from moo.algorithms.ibea.fitness import fittest
from moo.algorithms.moead import subproblems
from moo.algorithms.rnsga2 import preference_order
from moo.algorithms.rvea.angles import angle_survivors, least_angles
from moo.algorithms.smsemoa import reduction
from moo.core.population import Population
from moo.directions import reference_directions
from moo.directions.niches import unit_vectors
from moo.kernels.variation import write_trials

pytestmark = pytest.mark.parametrize("n_obj", [2, 3, 5])


@pytest.fixture
def rng(n_obj):
    return np.random.default_rng(n_obj)


def on_surface(rng, count, n_obj, p=2.0):
    points = rng.random((count, n_obj)) + 0.01
    return points / (points**p).sum(axis=1, keepdims=True) ** (1 / p)


def binary_indicator(a, b, by_volume):
    if not by_volume:
        return (a - b).max()
    both = moocore.hypervolume([a] if (a <= b).all() else [a, b], ref=2.0)
    return (moocore.hypervolume([b], ref=2.0) if (a <= b).all() else both) - (2 - a).prod()


@pytest.mark.parametrize("by_volume", [False, True])
@pytest.mark.parametrize("kappa", [0.05, 0.002])
def test_ibea_drops_the_least_fit_one_by_one(rng, n_obj, by_volume, kappa):
    F = on_surface(rng, 30, n_obj) * (1 + rng.random((30, 1)) ** 4) * 10.0 ** np.arange(n_obj)
    unit = (F - F.min(axis=0)) / np.ptp(F, axis=0)
    values = np.array([[binary_indicator(a, b, by_volume) for b in unit] for a in unit])
    losses = np.exp(-values / (abs(values).max() * kappa)) * (1 - np.eye(30))
    left = list(range(30))
    while len(left) > 12:
        del left[losses[np.ix_(left, left)].sum(axis=0).argmax()]
    assert sorted(fittest(F, 12, kappa, by_volume)) == left


def test_ibea_does_the_same_where_it_keeps_no_losses(rng, n_obj):
    unit = on_surface(rng, 410, n_obj)
    unit = (unit - unit.min(axis=0)) / np.ptp(unit, axis=0)
    losses = np.exp(-(unit[:, None] - unit).max(axis=2) / 0.05) * (1 - np.eye(410))
    left = list(range(410))
    while len(left) > 390:
        del left[losses[np.ix_(left, left)].sum(axis=0).argmax()]
    assert sorted(fittest(unit, 390, 0.05, False)) == left


def test_rvea_keeps_the_least_penalised_distance_of_each_vector(rng, n_obj):
    F, violation = rng.random((120, n_obj)), rng.choice([0, 0, 1.0, 2.0], 120)
    units = unit_vectors(np.array(reference_directions(n_obj, 30, exact=True)))
    gaps = np.arccos((units @ units.T - 2 * np.eye(30)).max(axis=1))
    assert least_angles(units) == pytest.approx(gaps)
    shifted = F - F.min(axis=0)
    angles = np.arccos(1 - cdist(shifted, units, "cosine"))
    vectors = angles.argmin(axis=1)
    penalty = n_obj * 0.7**2 * angles.min(axis=1) / gaps[vectors]
    order = np.lexsort([np.linalg.norm(shifted, axis=1) * (1 + penalty), violation])
    expected = order[np.unique(vectors[order], return_index=True)[1]]
    assert np.array_equal(angle_survivors(F, violation, units, gaps, 0.7, 2.0), expected)


def test_gde3_prunes_by_crowding_one_by_one(rng, n_obj):
    F = on_surface(rng, 60, n_obj)
    ranks, left = (np.arange(60) >= 10).astype(np.int64), list(range(10, 60))
    while len(left) > 20:
        del left[calc_crowding_distance(F[left]).argmin()]
    assert list(pruned(F, ranks, 30)) == [*range(10), *left]


def test_gde3_keeps_both_of_a_pair_only_if_neither_wins(n_obj):
    members, trials = np.ones((6, n_obj)), np.ones((6, n_obj))
    trials[0], trials[1], trials[2:5, :2] = 0, 2, [0, 2]
    violation = np.array([0, 0, 0, 1, 1, 0, 0, 0, 0, 2, 1, 0], dtype=float)
    kept = contenders(np.concatenate([members, trials]), violation, 6)
    assert sorted(kept) == [1, 2, 3, 6, 8, 10, 11]


def test_differential_evolution_adds_a_difference_of_three_others(rng, n_obj):
    X, rows = rng.random((400, 10)), donor_rows(400, n_obj).reshape(400, 3)
    assert all(len({own, *three}) == 4 for own, three in enumerate(rows))
    assert all(len({own, *three}) == 4 for own, three in enumerate(donor_rows(4, 1).reshape(4, 3)))
    a, b, c = X[rows.T]
    for rate in (0.0, 0.3, 1.0):
        bounds = np.zeros(10), np.ones(10)
        trials = np.empty(X.shape)
        write_trials(X, X[rows.ravel()], *bounds, 0.7, rate, False, n_obj, trials)
        changed = trials != X
        assert np.array_equal(trials[changed], (a + 0.7 * (b - c)).clip(0, 1)[changed])
        assert changed.any(axis=1).all()
        assert changed.mean() == pytest.approx(0.1 + 0.9 * rate, abs=0.02)


@pytest.mark.parametrize("pbi", [False, True])
@pytest.mark.parametrize("limit", [2, 20])
def test_moead_replaces_the_neighbours_that_pymoos_cost_says(rng, n_obj, pbi, limit):
    directions = reference_directions(n_obj, 20, exact=True)
    neighbours, gaps = subproblems.neighbourhoods(directions, 8), cdist(directions, directions)
    assert np.take_along_axis(gaps, neighbours, 1) == pytest.approx(np.sort(gaps)[:, :8])
    weights, cost = subproblems.weights_for(n_obj, 20, pbi), PBI(5.0) if pbi else Tchebicheff()
    for own in range(20):
        F, f, near = rng.random((20, n_obj)), 0.7 * rng.random((1, n_obj)), own % 2 == 0
        arena = subproblems.Arena(
            np.zeros((20, 1)), F.copy(), np.zeros(20), F.min(axis=0), np.ones(n_obj), weights,
            5.0 if pbi else -1.0, neighbours, np.arange(20), np.full(20, near), limit, False,
            np.empty(20, dtype=np.int64),
        )  # fmt: skip
        subproblems.place(arena, own, np.ones((1, 1)), f, np.zeros(1), 1)
        assert np.array_equal(arena.ideal, np.minimum(F.min(axis=0), f[0]))
        old, new = (
            cost.do(each, weights, "one_to_one", ideal_point=arena.ideal)
            for each in (F, f.repeat(20, axis=0))
        )
        beaten = {k for k in (neighbours[own] if near else range(20)) if new[k] <= old[k]}
        replaced = set(np.flatnonzero(arena.X))
        assert replaced <= beaten and len(replaced) == min(len(beaten), limit)


def test_smsemoa_drops_what_moocore_finds_to_add_least(rng, n_obj):
    """Over many turns, since it remembers volumes from one to the next."""
    points = on_surface(rng, 220, n_obj) * (1 + 0.5 * rng.random((220, 1)) ** 8)
    ids = np.arange(220.0)[:, None]
    arena = reduction.arena_of(Population(ids[:20], points[:20], np.zeros(20)), 0.5)
    left = list(range(20))
    for child in range(20, 220):
        F = points[left := [*left, child]]
        ranks = moocore.pareto_rank(F)
        worst = np.flatnonzero(ranks == ranks.max())
        volumes = moocore.hv_contributions(F[worst], ref=F.max(axis=0) + 0.5 * np.ptp(F, axis=0))
        del left[worst[volumes.argmin()]]
        reduction.place(arena, 0, ids[[child]], points[[child]], np.zeros(1), 1)
        assert sorted(arena.X[:20, 0]) == left


@pytest.mark.parametrize("p", [0.5, 1.0, 2.0, 4.0])
def test_agemoea2_finds_the_shape_of_a_front_in_any_units(rng, n_obj, p):
    front = np.concatenate([np.eye(n_obj), on_surface(rng, 40, n_obj, p)])
    points, extremes = normalised(3 + front * np.arange(1, n_obj + 1), np.arange(len(front)))
    assert points == pytest.approx(front) and list(extremes) == list(range(n_obj))
    assert curvature(points, extremes) == pytest.approx(p, abs=1e-3)


def test_the_scores_of_age_moea_2_follow_from_pymoos_geodesics(rng, n_obj):
    front, extremes = on_surface(rng, 25, n_obj) * (1 + 0.1 * rng.random((25, 1))), np.arange(n_obj)
    lengths = np.linalg.norm(front, 1.5, axis=1)
    assert norms(front, 1.5) == pytest.approx(lengths)
    project, gap = age2.project_on_manifold.py_func, np.linalg.norm
    on = [project(point, 1.5) for point in front]
    geodesics = np.array(
        [[sum(gap(end - project((a + b) / 2, 1.5)) for end in (a, b)) for b in on] for a in on]
    )
    expected, chosen = np.full(25, -1.0), list(extremes)
    expected[extremes] = np.inf
    while len(chosen) < 15:
        offers = np.sort(geodesics[:, chosen])[:, :2].sum(axis=1) / lengths
        offers[chosen] = -1
        chosen.append(offers.argmax())
        expected[chosen[-1]] = offers.max()
    assert survival_scores(front, lengths, extremes, 1.5, 15) == pytest.approx(expected)


@pytest.mark.parametrize("count", [1, 3])
def test_rnsga2_orders_by_the_best_place_for_any_reference_point(rng, n_obj, count):
    F, points, spans = rng.random((40, n_obj)), rng.random((count, n_obj)), 1 + rng.random(n_obj)
    ranks = rng.integers(3, size=40)
    distances = cdist(F / spans, points / spans)
    ahead = (ranks[:, None] == ranks)[..., None] & (distances[:, None] > distances)
    expected = np.lexsort([ahead.sum(axis=1).min(axis=1), ranks])
    assert np.array_equal(preference_order(F, ranks, points, spans), expected)


@pytest.mark.parametrize("count", [2, 11, 100])
def test_eps_moea_spans_the_deciles_as_numpy_does(rng, n_obj, count):
    F = rng.normal(size=(count, n_obj))
    assert np.array_equal(_inner_spans(F), np.ptp(np.quantile(F, [0.1, 0.9], axis=0), axis=0))
