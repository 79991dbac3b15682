"""Beams, violations and elementary functions against their definitions."""

import math

import numpy as np
import pytest

from moo.core.violation import INVALID_OBJECTIVE, total_violation
from moo.kernels import beams
from moo.kernels.elementary import exp, log, power, sin_pi, unit_power


@pytest.fixture(params=[(1, 2, 1), (40, 2, 1), (65, 3, 2), (130, 8, 3)], ids=str)
def scene(request):
    """Points of a simplex, some of them twice, and beams through it."""
    n, n_obj, count = request.param
    rng = np.random.default_rng(1)
    F = rng.dirichlet(np.ones(n_obj), n)[rng.integers(n, size=n)]
    aspiration = rng.uniform(-0.1, 0.1, (count, n_obj))
    span, veto = rng.uniform(0.5, 2, (count, n_obj)), rng.uniform(0.1, 0.4, (count, n_obj))
    arrays = F, aspiration, span, veto
    copies = [array.copy() for array in arrays]
    yield arrays
    assert all(map(np.array_equal, arrays, copies))


def achievements(F, aspiration, span):
    z = (F - aspiration[:, None]) / span[:, None]
    return z.max(axis=2) + 1e-6 * z.sum(axis=2)


def excesses(F, aspiration, span, veto):
    middles = F[achievements(F, aspiration, span).argmin(axis=1)]
    return (F - middles[:, None]) / veto[:, None]


def preference_order(F, *preference):
    def place(by_beam):
        return min((bool(e.any()), np.abs(e).max() >= 1, e.max()) for e in by_beam)

    excess = excesses(F, *preference)
    return sorted(range(len(F)), key=lambda row: place(excess[:, row]))


def demoted(F, order, epsilon):
    kept, crowded = [], []
    for row in order:
        near = any(np.linalg.norm((F[row] - F[other]) / epsilon) < 1 for other in kept)
        (crowded if near else kept).append(row)
    return kept + crowded


def test_achievement_and_middle_points(scene):
    F, aspiration, span, _ = scene
    expected = achievements(F, aspiration, span)
    np.testing.assert_allclose(beams.achievement(F, aspiration[0], span[0]), expected[0])
    assert np.array_equal(beams.middle_points(F, aspiration, span), F[expected.argmin(axis=1)])


def test_a_tie_in_the_worst_objective_goes_to_the_better_sum():
    F = np.array([[0.5, 0.4], [0.5, 0.3]])
    assert beams.middle_points(F, np.zeros((1, 2)), np.ones((1, 2))).tolist() == [[0.5, 0.3]]


def test_veto_distance_is_the_least_over_the_beams(scene):
    F, aspiration, span, veto = scene
    middles = beams.middle_points(F, aspiration, span)
    expected = np.abs(excesses(*scene)).max(axis=2).min(axis=0)
    assert np.array_equal(beams.veto_distance(F, middles, veto), expected)
    assert beams.veto_distance(F[:0], middles, veto).shape == (0,)


def test_beam_order(scene):
    assert beams.beam_order(*scene).tolist() == preference_order(*scene)


def test_neighbours_are_demoted_not_deleted(scene):
    F = scene[0]
    order, epsilon = np.random.default_rng(2).permutation(len(F)), scene[3][0] / 2
    expected = demoted(F, order, epsilon)
    for count in (0, 3, len(F) // 2, len(F) + 1):
        assert beams.demote_neighbours(F, order, epsilon, count).tolist() == expected[:count]
    # Single precision must not lose small gaps between large values.
    assert beams.demote_neighbours(F + 1e7, order, epsilon, len(F)).tolist() == expected


@pytest.mark.parametrize("count", [0, 1, 30, 500])
def test_survivors_go_front_by_front(scene, count):
    F, *preference = scene
    ranks, epsilon = np.random.default_rng(3).integers(3, size=len(F)), scene[3][0] / 4
    expected = []
    for rank in np.unique(ranks):
        rows = np.flatnonzero(ranks == rank)
        expected += rows[demoted(F[rows], preference_order(F[rows], *preference), epsilon)].tolist()
    assert beams.beam_survivors(F, ranks, count, *preference, epsilon).tolist() == expected[:count]


def test_violation_adds_up_what_is_exceeded():
    F, G, H = np.random.default_rng(4).normal(size=(3, 50, 2))
    signs = np.array([1.0, -1.0])
    expected = np.maximum(G, 0).sum(axis=1) + np.maximum(np.abs(H) - 0.5, 0).sum(axis=1)
    minimised = F.copy()
    violation, invalid = total_violation(minimised, G, H, signs, 0.5)
    np.testing.assert_allclose(violation, expected)
    assert np.array_equal(minimised, F * signs)
    assert invalid == 0


@pytest.mark.parametrize("value", [np.nan, np.inf, -np.inf])
@pytest.mark.parametrize("where", range(3))
def test_a_value_that_is_not_finite_spoils_its_own_point_only(value, where):
    F, G, H = arrays = np.zeros((3, 3, 2))
    arrays[where, 1, 1] = value
    violation, invalid = total_violation(F, G, H, np.ones(2), 0.0)
    assert (violation.tolist(), invalid) == ([0, np.inf, 0], 1)
    assert F.tolist() == [[0, 0], [INVALID_OBJECTIVE] * 2, [0, 0]]


def test_logarithm_and_power():
    rng = np.random.default_rng(5)
    for x in [1.0, 1 - 2**-53, 2**-53, 0.5**0.5, *rng.random(500), *np.logspace(-300, 300, 99)]:
        exponent = rng.uniform(-1, 1)
        assert log(x) == pytest.approx(math.log(x), rel=1e-13, abs=0)
        assert power(x, exponent) == pytest.approx(x**exponent, rel=1e-12, abs=0)


def test_exponential():
    for y in np.linspace(-700, 700, 301):
        assert exp(y) == pytest.approx(math.exp(y), rel=1e-12, abs=0)


@pytest.mark.parametrize("exponent", [0.02, 1.0, 50.0])
def test_powers_from_zero_to_one(exponent):
    for x in [0.0, 5e-324, 1e-310, 1e-300, 1e-7, 0.35, 1.0]:
        assert unit_power(x, exponent) == pytest.approx(x**exponent, rel=1e-11, abs=1e-304)


def test_sine():
    T = np.random.default_rng(6).uniform(-2, 2, (500, 3))
    np.testing.assert_allclose(sin_pi(T), np.sin(np.pi * T), rtol=0, atol=2e-15)
    assert not sin_pi(np.arange(-40.0, 40.0)).any()
