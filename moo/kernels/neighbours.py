"""Distances between the points of one set."""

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
