"""The surface Σ fᵖ = 1 that AGE-MOEA-II fits to a front."""

import numpy as np

from moo._support.arrays import Floats, Indices
from moo.directions.normalization import intercepts
from moo.kernels import kernel
from moo.kernels.elementary import log, power, unit_power

LEAST_P, GREATEST_P = 0.1, 20.0
_PRECISION, _MAX_ITERATIONS = 1e-3, 100
_TINY, _FAR = 1e-300, 1e100


@kernel
def norms(points: Floats, p: float) -> Floats:
    """(Σ xᵖ)^(1 / p) of each row. No coordinate is negative."""
    n, n_obj = points.shape
    largest, terms, result = np.full(n, _TINY), np.empty(n * n_obj), np.zeros(n)
    for i in range(n):
        for j in range(n_obj):
            largest[i] = max(largest[i], points[i, j])
        for j in range(n_obj):
            terms[i * n_obj + j] = points[i, j] / largest[i]
    for k in range(len(terms)):
        terms[k] = unit_power(terms[k], p)
    for i in range(n):
        for j in range(n_obj):
            result[i] += terms[i * n_obj + j]
    for i in range(n):
        result[i] = largest[i] * power(max(result[i], 1.0), 1 / p)
    return result


@kernel
def normalised(F: Floats, first: Indices) -> tuple[Floats, Indices]:
    """`F` scaled by the hyperplane through the extremes of its rows `first`, and their places.

    An axis's extreme is the point nearest to it, of those that no earlier axis has taken.
    """
    n, n_obj = F.shape
    points, spans = np.empty((n, n_obj)), np.zeros(n_obj)
    for j in range(n_obj):
        ideal = np.inf
        for i in first:
            ideal = min(ideal, F[i, j])
        for i in range(n):
            points[i, j] = F[i, j] - ideal
        for i in first:
            spans[j] = max(spans[j], points[i, j])
    extremes, taken = np.zeros(min(n_obj, len(first)), dtype=np.int64), np.zeros(len(first))
    corners = np.zeros((n_obj, n_obj))
    for axis in range(len(extremes)):
        least = np.inf
        for place in range(len(first)):
            squares = taken[place]
            for j in range(n_obj):
                squares += 0.0 if j == axis else points[first[place], j] ** 2
            if squares < least:
                extremes[axis], least = place, squares
        taken[extremes[axis]] = np.inf
        for j in range(n_obj):
            corners[axis, j] = points[first[extremes[axis]], j]
    reach = intercepts(corners)
    for j in range(n_obj):
        span = reach[j] if len(reach) else spans[j] or 1.0
        for i in range(n):
            points[i, j] = min(points[i, j] / span, _FAR)
    return points, extremes


@kernel
def curvature(front: Floats, extremes: Indices) -> float:
    """The p at which the surface passes through the point nearest the diagonal, or else 1.

    It is the root of log Σ fᵖ, by Newton and Raphson's method from 1.
    """
    n, n_obj = front.shape
    gaps = np.zeros(n)
    for i in range(n):
        mean = 0.0
        for j in range(n_obj):
            mean += front[i, j] / n_obj
        for j in range(n_obj):
            gaps[i] += (front[i, j] - mean) ** 2
    for i in extremes:
        gaps[i] = np.inf
    centre, p = np.argmin(gaps), 1.0
    for _ in range(_MAX_ITERATIONS):
        total, slope = 0.0, 0.0
        for j in range(n_obj):
            x = front[centre, j]
            if x >= 1:  # there is no root
                return 1.0
            if x > _TINY:
                total, slope = total + unit_power(x, p), slope + unit_power(x, p) * log(x)
        step = log(total) * total / slope if slope < 0 else np.inf
        p -= step
        if not p > LEAST_P:
            return 1.0
        if abs(step) <= _PRECISION:
            break
    return min(p, GREATEST_P)
