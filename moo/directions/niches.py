"""Sharing a population out among reference directions."""

import math

import numpy as np

from moo._support.arrays import Floats, Indices
from moo.kernels import kernel
from moo.kernels.randomness import random_below, uniform
from moo.kernels.sorting import best_first


@kernel
def unit_vectors(directions: Floats) -> Floats:
    """Each row over its length. A row of zeros stays as it is."""
    units = np.empty(directions.shape)
    for i in range(len(directions)):
        squares = 0.0
        for j in range(directions.shape[1]):
            squares += directions[i, j] ** 2
        length = math.sqrt(squares) if squares > 0 else 1.0
        for j in range(directions.shape[1]):
            units[i, j] = directions[i, j] / length
    return units


@kernel
def associate(points: Floats, units: Floats) -> tuple[Indices, Floats]:
    """For each point, the unit vector at the least angle from it, and its length along that.

    No coordinate of either is negative, so that vector's line is also the nearest.
    """
    n, n_obj = points.shape
    columns = np.empty((n_obj, n))
    for i in range(n):
        for j in range(n_obj):
            columns[j, i] = points[i, j]
    niches, along, products = np.zeros(n, dtype=np.int64), np.zeros(n), np.zeros(n)
    for k in range(len(units)):
        for j in range(n_obj - 1):
            weight = units[k, j]
            if weight > 0:  # in many objectives, most of a lattice's are 0
                for i in range(n):
                    products[i] += weight * columns[j, i]
        weight, last = units[k, n_obj - 1], columns[n_obj - 1]
        for i in range(n):
            product = products[i] + weight * last[i]
            # By arithmetic, since a conditional store is slow.
            niches[i] += (k - niches[i]) & -np.int64(product > along[i])
            along[i], products[i] = max(along[i], product), 0.0
    return niches, along


@kernel
def niche_survivors(
    points: Floats, ranks: Indices, directions: Floats, count: int, seed: int
) -> Indices:
    """NSGA-III's Algorithms 3 and 4: whole fronts, then from the last, for the emptiest niches.

    `points` are normalised, and no rank is later than that of the last front.
    """
    n, last = len(points), ranks.max()
    units = unit_vectors(directions)
    niches, along = associate(points, units)
    members, nearest = np.zeros(len(units), dtype=np.int64), np.full(len(units), -1)
    squares, rows = np.zeros(n), np.empty(n, dtype=np.int64)
    for i in range(n):
        for j in range(points.shape[1]):
            squares[i] += (points[i, j] - along[i] * units[niches[i], j]) ** 2
        k, place = niches[i], random_below(i + 1, seed, i)
        rows[i] = rows[place]
        rows[place] = i
        if ranks[i] < last:
            members[k] += 1
        elif nearest[k] < 0 or squares[i] < squares[nearest[k]]:
            nearest[k] = i
    # A point's turn is the size that its niche has once it has joined. An empty niche takes its
    # nearest point first, and all else is by chance.
    turns, chance = np.zeros(n, dtype=np.int64), np.empty(n)
    for k in range(len(units)):
        if members[k] == 0 and nearest[k] >= 0:
            members[k] = turns[nearest[k]] = 1
    for place in range(n):
        i = rows[place]
        chance[i] = uniform(seed, n + i)
        if ranks[i] == last and not turns[i]:
            members[niches[i]] += 1
            turns[i] = members[niches[i]]
    return best_first(turns, chance, count)
