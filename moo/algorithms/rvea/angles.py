"""RVEA's selection by angle-penalised distance."""

import math

import numpy as np

from moo._support.arrays import Floats, Indices
from moo.directions.niches import associate
from moo.kernels import kernel
from moo.kernels.elementary import arccos, unit_power

# Below this, a cosine no longer tells two vectors apart.
_LEAST_ANGLE = 1e-8


@kernel
def least_angles(units: Floats) -> Floats:
    """From each unit vector to the nearest other."""
    angles = np.empty(len(units))
    for i in range(len(units)):
        greatest = 0.0
        for k in range(len(units)):
            cosine = 0.0
            for j in range(units.shape[1]):
                cosine += units[i, j] * units[k, j]
            greatest = greatest if k == i else max(greatest, cosine)
        angles[i] = max(arccos(greatest), _LEAST_ANGLE)
    return angles


@kernel
def angle_survivors(
    F: Floats, violation: Floats, units: Floats, angles: Floats, progress: float, alpha: float
) -> Indices:
    """Of each vector's points, the least violating, and then the one of least penalised distance.

    That is ‖f − ideal‖ · (1 + n_obj · progress^α · θ / γ), for its angle θ from the vector, and
    the vector's least angle γ. An invalid point survives only if all are invalid.
    """
    n, n_obj = F.shape
    ideal, shifted, lengths = np.full(n_obj, np.inf), np.empty((n, n_obj)), np.zeros(n)
    for i in range(n):
        for j in range(n_obj):
            ideal[j] = min(ideal[j], F[i, j])
    for i in range(n):
        for j in range(n_obj):
            shifted[i, j] = F[i, j] - ideal[j]
            lengths[i] += shifted[i, j] ** 2
    niches, along = associate(shifted, units)
    weight = n_obj * (unit_power(progress, alpha) if alpha else 1.0)
    for i in range(n):
        length = math.sqrt(lengths[i])
        theta = arccos(along[i] / length) if length > 0 else 0.0
        lengths[i] = length * (1 + weight * theta / angles[niches[i]])
    holders = np.full(len(units), -1)
    for i in range(n):
        k = holders[niches[i]]
        if k < 0 or (violation[i], lengths[i]) < (violation[k], lengths[k]):
            holders[niches[i]] = i
    size = 0
    for i in holders:
        if i >= 0 and violation[i] < np.inf:
            holders[size] = i
            size += 1
    # Taking the latest ones lets the search drift until it finds a valid point.
    return holders[:size] if size else np.arange(max(n - len(units), 0), n)
