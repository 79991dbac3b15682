"""Indicators against pymoo, hand cases and plain integration."""

from itertools import combinations

import numpy as np
import pytest
from pymoo.indicators.gd import GD
from pymoo.indicators.igd import IGD
from pymoo.indicators.igd_plus import IGDPlus

from moo import problems
from moo.fronts import SampledFront, Sphere
from moo.indicators import (
    INDICATORS,
    Yardstick,
    coverage,
    delta,
    hypervolume,
    max_spread,
    origin_volume,
    score,
    spacing,
)

UNIT = {"ideal": np.zeros(2), "nadir": np.ones(2)}


@pytest.mark.parametrize("n_obj", [33, 34, 50, 100])
def test_distances_hold_for_very_many_objectives(n_obj):
    rng = np.random.default_rng(n_obj)
    front, F = np.eye(n_obj), rng.random((20, n_obj)) + 0.5
    scores = score(F, Yardstick(SampledFront(front), None, None, None, np.ones(n_obj)))
    assert scores["igd"] == pytest.approx(IGD(front)(F))
    assert scores["igd_plus"] == pytest.approx(IGDPlus(front)(F))


def yardstick(name, **parameters):
    problem = problems.get(name, **parameters)
    return Yardstick(problem.front, problem.preference.beams(problem.signs))


def near_sphere(count, n_obj):
    rng = np.random.default_rng(1)
    F = np.abs(rng.normal(size=(count, n_obj)))
    return F / np.linalg.norm(F, axis=1, keepdims=True) * rng.uniform(1, 1.05, (count, 1))


def inclusion_exclusion(F, corner):
    subsets = (
        list(rows) for size in range(len(F)) for rows in combinations(range(len(F)), size + 1)
    )
    return sum(-((-1) ** len(rows)) * (corner - F[rows].max(0)).clip(0).prod() for rows in subsets)


@pytest.mark.parametrize("n_obj", [2, 3, 8])
def test_distances_agree_with_pymoo(n_obj):
    F, reference = near_sphere(40, n_obj), Sphere(n_obj).sample(200)
    found = score(F, Yardstick(SampledFront(reference)))
    for name, theirs in {"front_distance": GD, "igd": IGD, "igd_plus": IGDPlus}.items():
        assert found[name] == pytest.approx(theirs(reference)(F), rel=1e-9)


@pytest.mark.parametrize("n_obj", [2, 3, 9, 40])
def test_epsilon_is_the_least_shift_with_which_the_set_covers_the_front(n_obj):
    F, front = near_sphere(30, n_obj), Sphere(n_obj).sample(200)
    signs = np.where(np.arange(n_obj) % 2, -1.0, 1.0)
    found = score(F * signs, Yardstick(SampledFront(front), signs=signs))["epsilon_additive"]
    assert found == pytest.approx((F - front[:, None]).max(axis=2).min(axis=1).max(), rel=1e-12)
    assert coverage(F - found - 1e-9, front) == 1 > coverage(F - found + 1e-9, front)


def test_epsilon_is_zero_on_the_front_and_negative_beyond_it():
    front = np.array([[0.0, 4.0], [1.0, 1.0], [3.0, 0.0]])
    sets = (front, front - 0.5, front[1:2])
    found = [score(F, Yardstick(SampledFront(front)))["epsilon_additive"] for F in sets]
    assert found == [0, -0.5, 1]


def test_the_three_distances_to_a_sphere():
    found = score([[1.1, 0.0], [0.0, 1.7]], yardstick("dtlz2", n_obj=2))
    assert found["front_distance"] == pytest.approx(0.4)
    assert found["gd"] == pytest.approx(0.5)
    assert found["sphere_excess"] == pytest.approx((0.21 + 1.89) / 2)


@pytest.mark.parametrize(("n_obj", "error"), [(2, 1e-12), (5, 1e-12), (6, 0.01), (10, 0.05)])
def test_hypervolume_agrees_with_inclusion_and_exclusion(n_obj, error):
    scales = 10.0 ** np.arange(n_obj)
    F, corner = near_sphere(8, n_obj) * scales, 1.1 * scales
    F[0], F[1, 0] = F[2], 2.0
    expected = inclusion_exclusion(F, corner)
    assert hypervolume(F, reference_point=corner) == pytest.approx(expected, rel=error)


def test_hypervolume_is_normalised_by_the_true_front():
    front = SampledFront(np.array([[10.0, 300.0], [20.0, 100.0]]))
    assert score([[15, 200]], Yardstick(front))["hv"] == pytest.approx(0.6**2)
    assert score([[15, 400]], Yardstick(front))["hv"] == 0
    assert score([[15, 200]], Yardstick(front, reference_point=np.array([17, 203])))["hv"] == 6


def test_the_papers_volume_is_measured_from_the_origin():
    assert origin_volume(np.array([[1.0, 3.0], [2.0, 2.0]])) == pytest.approx(5)


def test_spread_by_hand():
    F = np.array([[0.1, 0.9], [0.5, 0.5], [0.2, 0.8]])
    assert spacing(F) == pytest.approx(np.std([0.1, 0.3, 0.1], ddof=1) * 2**0.5)
    # In units of √2: the ends are 0.1 and 0.5 away, and the gaps are 0.1 and 0.3.
    assert delta(F, **UNIT) == pytest.approx((0.6 + 0.2) / (0.6 + 0.4))
    assert max_spread(F, **UNIT) == pytest.approx(0.4)
    assert max_spread(F + 5, **UNIT) == 0
    assert (coverage(F, F + 0.01), coverage(F + 0.01, F), coverage(F[:1], F)) == (1, 0, 1 / 3)


def test_region_indicators_look_at_the_true_middle_point():
    ours, middle = yardstick("dtlz2", n_obj=2), 0.5**0.5
    F = np.array(
        [[middle, middle], [middle + 0.09, middle - 0.09], [middle + 0.11, middle], [1, 0]]
    )
    assert score(F, ours)["region_share"] == 0.5
    assert score(F[3:], ours)["region_share"] == 0
    # From (1, 0), only the first objective is worse: the mean of 1 − cos over the region's arc.
    half = np.pi / 4 - np.arcsin(middle - 0.1)
    half = min(half, np.arcsin(middle + 0.1) - np.pi / 4)
    expected = 1 - middle * np.sin(half) / half
    assert score(F[3:], ours)["region_igd_plus"] == pytest.approx(expected, rel=1e-3)


def test_maximised_objectives_score_as_their_negatives():
    F, signs, plain = near_sphere(20, 2), np.array([1.0, -1.0]), yardstick("dtlz2", n_obj=2)
    corner = np.array([2.0, 3.0])
    flipped = Yardstick(plain.front, plain.beams, corner * signs, signs=signs)
    assert score(F * signs, flipped) == score(F, Yardstick(plain.front, plain.beams, corner))
    single = Yardstick(optimum=10, signs=np.array([-1.0]))
    assert score([[3], [7]], single) == {"best_f": 7, "optimum_gap": 3}


def test_only_what_applies_is_reported():
    several = set(INDICATORS) - {"best_f", "optimum_gap"}
    F = near_sphere(5, 2)
    assert set(score(F, yardstick("dtlz2", n_obj=2))) == several
    assert several - set(score(F[:1], yardstick("zdt1"))) == {"sphere_excess", "spacing", "delta"}
    along = score(near_sphere(5, 5), yardstick("dtlz2", n_obj=5), along_run=True)
    assert several - set(along) == {"delta", "hv", "hv_origin"}
    assert set(score(F)) == {"spacing"}
    assert score(F[:0], yardstick("zdt1")) == {}


@pytest.mark.parametrize("n_obj", [2, 40])
def test_copies_of_one_point_score_finitely_and_stay_unchanged(n_obj):
    F = np.full((3, n_obj), 0.9)
    found = score(F, Yardstick(Sphere(n_obj)))
    assert np.isfinite(list(found.values())).all()
    assert ("hv" in found) == (n_obj == 2)
    assert (F == 0.9).all()
