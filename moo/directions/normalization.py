"""Scaling the objectives by the hyperplane through a front's extreme points."""

from typing import NamedTuple

import numpy as np

from moo._support.arrays import Floats, Indices
from moo.kernels import kernel

# The weight of the other objectives in the search for an extreme point.
_OFF_AXIS = 1e6
# Within this share of its range, an objective counts as ideal there, so that convergence decides.
_NEGLIGIBLE = 1e-3
# An intercept below this share of the range shows that the hyperplane is degenerate.
_DEGENERATE = 1e-6


class Scale(NamedTuple):
    """What NSGA-III has learned of the objectives. A point is scaled as (f − ideal) / spans."""

    ideal: Floats
    worst: Floats
    extremes: Floats
    spans: Floats

    @classmethod
    def unknown(cls, n_obj: int) -> "Scale":
        return cls(
            np.full(n_obj, np.inf), np.full(n_obj, -np.inf), np.empty((0, n_obj)), np.ones(n_obj)
        )

    def updated(self, F: Floats, ranks: Indices) -> "Scale":
        """Algorithm 2 of NSGA-III, with the safeguards of Blank, Deb and Roy (2019)."""
        return Scale(*_updated(F, ranks, *self))

    def applied(self, F: Floats) -> Floats:
        return _scaled(F, self.ideal, self.spans)


@kernel
def _scaled(F: Floats, ideal: Floats, spans: Floats) -> Floats:
    """NumPy is slow to broadcast over such short rows."""
    points = np.empty(F.shape)
    for i in range(len(F)):
        for j in range(F.shape[1]):
            points[i, j] = (F[i, j] - ideal[j]) / spans[j]
    return points


@kernel
def _updated(
    F: Floats, ranks: Indices, ideal: Floats, worst: Floats, extremes: Floats, spans: Floats
) -> tuple[Floats, Floats, Floats, Floats]:
    n, n_obj = F.shape
    ideal, worst, spans = ideal.copy(), worst.copy(), spans.copy()
    front_worst, pool_worst = np.full(n_obj, -np.inf), np.full(n_obj, -np.inf)
    for i in range(n):
        for j in range(n_obj):
            ideal[j], pool_worst[j] = min(ideal[j], F[i, j]), max(pool_worst[j], F[i, j])
            if ranks[i] == 0:
                front_worst[j] = max(front_worst[j], F[i, j])
    for j in range(n_obj):
        worst[j] = max(worst[j], pool_worst[j])
        if not len(extremes) and worst[j] > ideal[j]:
            spans[j] = worst[j] - ideal[j]
    extremes = _extreme_points(F, ranks, extremes, ideal, spans)
    corners = np.empty((n_obj, n_obj))
    for k in range(n_obj):
        for j in range(n_obj):
            corners[k, j] = (extremes[k, j] - ideal[j]) / spans[j]
    reach = intercepts(corners)
    for j in range(n_obj):
        whole = pool_worst[j] - ideal[j]
        span = reach[j] * spans[j] if len(reach) else front_worst[j] - ideal[j]
        span = min(span, worst[j] - ideal[j]) if span > _DEGENERATE * whole else whole
        spans[j] = span if span > 0 else spans[j]
    return ideal, worst, extremes, spans


@kernel
def _extreme_points(
    F: Floats, ranks: Indices, earlier: Floats, ideal: Floats, spans: Floats
) -> Floats:
    """For each axis, of the earlier ones and the first front, the least achievement along it."""
    n_obj = F.shape[1]
    extremes, least, z = np.zeros((n_obj, n_obj)), np.full(n_obj, np.inf), np.empty(n_obj)
    for i in range(-len(earlier), len(F)):
        if i >= 0 and ranks[i] > 0:
            continue
        first, second = 0.0, 0.0
        for j in range(n_obj):
            share = ((earlier[i, j] if i < 0 else F[i, j]) - ideal[j]) / spans[j]
            z[j] = share if share >= _NEGLIGIBLE else 0.0
            first, second = max(first, z[j]), max(second, min(first, z[j]))
        for axis in range(n_obj):
            value = max(z[axis], _OFF_AXIS * (second if z[axis] == first else first))
            if value < least[axis]:
                least[axis] = value
                for j in range(n_obj):
                    extremes[axis, j] = earlier[i, j] if i < 0 else F[i, j]
    return extremes


@kernel
def intercepts(corners: Floats) -> Floats:
    """Where the hyperplane through the rows meets each axis. Empty unless all are positive.

    It is solved by elimination, since LAPACK's last bits differ between processors.
    """
    n = len(corners)
    system, reach = np.ones((n, n + 1)), np.empty(n)
    for i in range(n):
        for j in range(n):
            system[i, j] = corners[i, j]
    for column in range(n):
        pivot = column
        for i in range(column, n):
            if abs(system[i, column]) > abs(system[pivot, column]):
                pivot = i
        for j in range(n + 1):
            system[column, j], system[pivot, j] = system[pivot, j], system[column, j]
        for i in range(n):
            factor = system[i, column] / system[column, column] if i != column else 0.0
            for j in range(column, n + 1):
                system[i, j] -= factor * system[column, j]
    for j in range(n):
        reach[j] = system[j, j] / system[j, n]
        if not 0 < reach[j] < np.inf:
            return reach[:0]
    return reach
