import numpy as np
import pytest

from moo import problems
from moo.indicators import Yardstick, score
from moo.indicators.spread import coverage, delta, max_spread


def test_max_spread_counts_only_the_overlap_with_the_true_range():
    F = np.array([[1.0, 12.0], [3.0, 2.0]])
    found = max_spread(F, ideal=np.zeros(2), nadir=np.array([4.0, 10.0]))
    assert found == pytest.approx(np.sqrt(((2 / 4) ** 2 + (8 / 10) ** 2) / 2))


def test_delta_adds_the_missing_ends_to_the_uneven_gaps():
    # Gaps of 5 and 10, and ends that are 1 and 2 short.
    F = np.array([[9.0, 0.0], [0.0, 12.0], [3.0, 8.0]])
    found = delta(F, ideal=np.zeros(2), nadir=np.array([11.0, 13.0]))
    assert found == pytest.approx((1 + 2 + 2.5 + 2.5) / (1 + 2 + 15))


def test_gamma_is_the_mean_distance_to_the_front():
    line = Yardstick(problems.get("superellipse", p=1).front)
    found = score([[0.5, 0.5], [1, 1], [0, 3]], line)["front_distance"]
    assert found == pytest.approx((0 + 0.5**0.5 + 2) / 3)


def test_coverage_counts_equal_points_and_is_not_complementary():
    A = np.array([[0.0, 3.0], [1.0, 1.0], [4.0, 0.5]])
    B = np.array([[0.0, 3.0], [1.0, 2.0], [2.0, 1.5], [3.0, 0.0]])
    assert (coverage(A, B), coverage(B, A)) == (3 / 4, 2 / 3)
