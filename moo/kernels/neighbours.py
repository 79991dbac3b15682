"""Distances between the points of one set, and its extent."""

import numpy as np

from moo._support.arrays import Floats
from moo.kernels import inlined, kernel


@inlined
def squares_from(columns: Floats, point: int, count: int, squares: Floats) -> None:
    """Write the squared distances from one column to each of the first `count` into `squares`."""
    for i in range(count):
        squares[i] = 0.0
    for j in range(len(columns)):
        here = columns[j, point]
        for i in range(count):
            squares[i] += (columns[j, i] - here) ** 2


@kernel
def nearest_neighbour_distances(F: Floats) -> Floats:
    """The Euclidean distance from each row to the nearest other, by brute force."""
    n, n_obj = F.shape
    columns = np.ascontiguousarray(F.T)
    nearest, squares = np.full(n, np.inf), np.empty(n)
    for i in range(n):
        for k in range(n):
            squares[k] = 0.0
        for j in range(n_obj):
            for k in range(n):
                squares[k] += (columns[j, k] - F[i, j]) ** 2
        squares[i] = np.inf
        for k in range(n):
            nearest[k] = min(nearest[k], squares[k])
    return np.sqrt(nearest)


@kernel
def greatest_at(values: Floats) -> int:
    """The first place of the greatest of one or more values. It is quicker than `argmax`."""
    at, greatest = 0, values[0]
    for i in range(len(values)):
        if values[i] > greatest:
            at, greatest = i, values[i]
    return at


@kernel
def ranges(F: Floats) -> Floats:
    """The greatest less the least value of each objective, or 1 where that is not above 0."""
    spans = np.empty(F.shape[1])
    for j in range(F.shape[1]):
        low, high = np.inf, -np.inf
        for i in range(len(F)):
            low, high = min(low, F[i, j]), max(high, F[i, j])
        spans[j] = high - low if high > low else 1.0
    return spans


@kernel
def unit_columns(F: Floats) -> Floats:
    """A row for each objective, scaled to span [0, 1]."""
    columns, spans = np.empty((F.shape[1], len(F))), ranges(F)
    for j in range(F.shape[1]):
        low = np.inf
        for i in range(len(F)):
            low = min(low, F[i, j])
        for i in range(len(F)):
            columns[j, i] = (F[i, j] - low) / spans[j]
    return columns
