"""The archive, the choice from it and the surrogate, against moocore, SciPy and brute force."""

import moocore
import numpy as np
import pytest
from scipy.interpolate import RBFInterpolator

from moo import Population, Preference
from moo.algorithms.spotlight.archive import archived, representatives
from moo.algorithms.spotlight.breeding.screening import interpolate
from moo.algorithms.spotlight.geometry.coverage import k_medoids, pulls, worst_served_first
from moo.algorithms.spotlight.pools import distinct, picked
from moo.core.population import joined
from moo.subsets import best_subset

NONE_EARLIER = np.empty((0, 3))


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def sphere(rng, count):
    F = np.abs(rng.normal(size=(count, 3)))
    return F / np.linalg.norm(F, axis=1, keepdims=True)


def population(F):
    return Population(F + 1, F, np.zeros(len(F)))


def shortfalls(chosen, points):
    return np.linalg.norm(np.maximum(chosen[:, None] - points, 0), axis=2)


def test_each_next_row_is_the_worst_served(rng):
    F = sphere(rng, 200)
    rows = worst_served_first(F, np.array([7, 3]), 20)
    assert rows[:2].tolist() == [7, 3]
    for place in range(2, 20):
        assert rows[place] == shortfalls(F[rows[:place]], F).min(axis=0).argmax()


def test_no_single_swap_improves_the_medoids(rng):
    F = sphere(rng, 60)
    rows = k_medoids(F, np.arange(8), 2, 20)
    least = moocore.igd_plus(F[rows], F)
    assert rows[:2].tolist() == [0, 1] and least < moocore.igd_plus(F[:8], F)
    for place in range(2, 8):
        for row in range(60):
            assert moocore.igd_plus(F[[*np.delete(rows, place), row]], F) > least * (1 - 1e-4)


def test_a_pull_points_down_the_slope_of_igd_plus(rng):
    F, centres = sphere(rng, 3000), sphere(rng, 4)
    for k, pull in enumerate(pulls(F, centres)):
        nudges = 1e-6 * np.eye(12)[3 * k : 3 * k + 3].reshape(3, 4, 3)
        fall = [moocore.igd_plus(centres, F) - moocore.igd_plus(centres + d, F) for d in nudges]
        assert pull / np.linalg.norm(pull) == pytest.approx(fall / np.linalg.norm(fall), abs=0.02)


def test_representatives_hold_the_landmarks_and_beat_a_greedy_choice(rng):
    F, beams = sphere(rng, 3000), Preference(0, 1, 0.25).beams(np.ones(3))
    middle = F[F.max(axis=1).argmin()]
    region = F[np.abs(F - middle).max(axis=1) < 0.25]
    chosen = F[representatives(F, beams, 0, 50, NONE_EARLIER)]
    assert len(np.unique(chosen, axis=0)) == 50 and np.array_equal(chosen[0], middle)
    assert np.abs(chosen - middle).max() < 0.25
    assert chosen.min(axis=0) == pytest.approx(region.min(axis=0), abs=0.005)
    greedy = best_subset(population(F), 50, beams).F
    assert moocore.igd_plus(chosen, region) < moocore.igd_plus(greedy, region)


def test_representatives_fill_up_the_rows_that_are_kept(rng):
    F, beams = sphere(rng, 500), Preference(0, 1, 2).beams(np.ones(3))
    rows = representatives(F, beams, 0, 12, NONE_EARLIER, kept=9)
    assert len(set(rows)) == 12 and set(rows) > set(range(9))


def test_an_archive_is_a_bounded_front_that_keeps_to_the_region(rng):
    F, beams = sphere(rng, 8000), Preference(0, 1, 0.2).beams(np.ones(3))
    kept, middle = archived(population(np.r_[F, F + 0.01]), beams, 0, 30).F, F[F.max(1).argmin()]
    assert len(kept) == 300 and np.linalg.norm(kept, axis=1) == pytest.approx(1)
    assert np.array_equal(kept[0], middle) and np.abs(kept - middle).max() < 0.25


def test_the_surrogate_agrees_with_scipy(rng):
    places = rng.random((90, 4))
    values = np.column_stack([np.sin(3 * places[:60]).sum(axis=1), places[:60] @ [1, 2, 3, 4]])
    theirs = RBFInterpolator(places[:60], values, kernel="cubic")(places[60:])
    assert interpolate(places, values) == pytest.approx(theirs, abs=5e-3)


@pytest.mark.parametrize("known", [1, 3])
def test_the_surrogate_copes_with_few_points_that_coincide(known):
    assert interpolate(np.ones((5, 8)), np.full((known, 2), 4.0)) == pytest.approx(4)


def test_pools_are_joined_picked_and_rid_of_copies(rng):
    first, second = population(sphere(rng, 5)), population(sphere(rng, 4))
    rows = np.array([8, 0, 5, 4, 0])
    for ours, plain in [
        (picked(first, second, rows), (first + second)[rows]),
        (distinct(joined([first, second, first])), first + second),
    ]:
        assert np.array_equal(np.c_[ours.X, ours.F], np.c_[plain.X, plain.F])
