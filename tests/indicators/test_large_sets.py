"""The shortcuts for large sets against the plain computations, and exact volumes on request."""

import moocore
import numpy as np
import pytest

from moo.fronts import SampledFront
from moo.indicators import Yardstick, hypervolume, hypervolume_method, score, spacing, spread
from moo.kernels.neighbours import nearest_neighbour_distances


def sphere(points, n_obj):
    F = np.abs(np.random.default_rng(0).normal(size=(points, n_obj)))
    return F / np.linalg.norm(F, axis=1, keepdims=True)


SHAPES = {
    "front": lambda F: F,
    "ties and twins": lambda F: F.round(2),
    "one point": np.ones_like,
    "cloud": lambda F: np.random.default_rng(1).random(F.shape),
    "curve": lambda F: sphere(len(F), 2)[:, [0] * (F.shape[1] - 1) + [1]],
    "mostly flat": lambda F: np.c_[F[:, 1:], 2.0 * (F[:, 0] < 0.3) - 1],
}


@pytest.mark.parametrize("shape", SHAPES.values(), ids=SHAPES)
def test_spacing_by_tree_is_that_of_all_pairs(shape):
    F = np.ascontiguousarray(shape(sphere(6000, 3)))
    assert spacing(F) == pytest.approx(nearest_neighbour_distances(F).std(ddof=1), rel=1e-12)


@pytest.mark.parametrize("shape", SHAPES.values(), ids=SHAPES)
def test_a_volume_in_parts_is_that_of_the_whole(shape):
    F, corner = shape(sphere(5500, 4)), np.array([1.1, 1.2, 1.3, 1.4])
    whole = moocore.hypervolume(F, ref=corner)
    assert hypervolume(F, reference_point=corner) == pytest.approx(whole, rel=1e-12)


def test_a_distance_does_not_depend_on_the_block_it_is_measured_in():
    F = np.c_[np.zeros(45_000), np.arange(45_000.0)]
    found = score(F, Yardstick(SampledFront(np.zeros((1, 2)))))
    assert found["front_distance"] == 44_999 / 2


def test_a_volume_is_exact_on_request():
    F, corner = 1 - np.eye(6)[:2], np.full(6, 2.0)
    assert score(F, Yardstick(reference_point=corner))["hv"] != pytest.approx(3, rel=1e-6)
    assert score(F, Yardstick(reference_point=corner, exact=True))["hv"] == 3
    assert hypervolume_method(6, exact=True) == "exact" != hypervolume_method(6)
    assert score(F + 1, Yardstick(SampledFront(F), exact=True))["hv_origin"] == 48


def test_a_quadratic_spacing_is_left_out_unless_it_is_asked_for(monkeypatch):
    monkeypatch.setattr(spread, "MAX_POINTS_WITH_NO_TREE", 10)
    assert "spacing" in score(sphere(11, 8)) and "spacing" in score(sphere(10, 9))
    assert "spacing" not in score(sphere(11, 9))
    assert "spacing" in score(sphere(11, 9), Yardstick(exact=True))
