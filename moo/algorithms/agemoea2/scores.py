"""AGE-MOEA-II's survival score: room along the fitted surface, over the distance to the ideal."""

import math

import numpy as np

from moo._support.arrays import Floats, Indices
from moo.algorithms.agemoea2.geometry import norms
from moo.kernels import kernel
from moo.kernels.neighbours import greatest_at, squares_from


@kernel
def geodesics(columns: Floats, point: int, others: Indices, p: float) -> Floats:
    """From one point of the surface to others, in two chords by way of their projected middle."""
    n_obj = len(columns)
    middles, distances = np.empty((len(others), n_obj)), np.empty(len(others))
    for k in range(len(others)):
        for j in range(n_obj):
            middles[k, j] = (columns[j, point] + columns[j, others[k]]) / 2
    lengths = norms(middles, p)
    for k in range(len(others)):
        there, back, factor = 0.0, 0.0, 1 / lengths[k]
        for j in range(n_obj):
            there += (factor * middles[k, j] - columns[j, point]) ** 2
            back += (factor * middles[k, j] - columns[j, others[k]]) ** 2
        distances[k] = math.sqrt(there) + math.sqrt(back)
    return distances


@kernel
def survival_scores(
    front: Floats, lengths: Floats, extremes: Indices, p: float, count: int
) -> Floats:
    """The scores of the best `count` points, and −1 for the others. `lengths` are their p-norms.

    The extremes come first. Then each time the point is chosen whose geodesics to the two nearest
    chosen ones, over its length, add up to the most.
    """
    n, n_obj = front.shape
    columns = np.empty((n_obj, n))
    for i in range(n):
        for j in range(n_obj):
            columns[j, i] = front[i, j] / lengths[i]
    scores, offers = np.full(n, -1.0), np.full(n, np.inf)
    nearest, second = np.full(n, np.inf), np.full(n, np.inf)
    squares, near = np.empty(n), np.empty(n, dtype=np.int64)
    for place in range(min(count, n)):
        chosen = extremes[place] if place < len(extremes) else greatest_at(offers)
        scores[chosen] = np.inf if place < len(extremes) else offers[chosen]
        offers[chosen], second[chosen] = -1.0, 0.0
        # No geodesic is shorter than its chord, so few need be computed.
        squares_from(columns, chosen, n, squares)
        size = 0
        for i in range(n):
            near[size] = i
            size += int(squares[i] < second[i] * second[i])
        distances = geodesics(columns, chosen, near[:size], p)
        for k in range(size):
            i = near[k]
            second[i] = min(second[i], max(nearest[i], distances[k]))
            nearest[i] = min(nearest[i], distances[k])
            offers[i] = (nearest[i] + second[i]) / lengths[i]
    return scores
