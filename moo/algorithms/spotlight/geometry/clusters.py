"""Nearest points between two sets, and k-means."""

import numpy as np

from moo._support.arrays import Floats, Indices
from moo.kernels import kernel


@kernel
def _columns(points: Floats) -> np.ndarray:
    """A column a point, in single precision, so that distances to many points vectorise."""
    columns = np.empty((points.shape[1], len(points)), dtype=np.float32)
    for i in range(len(points)):
        for j in range(points.shape[1]):
            columns[j, i] = points[i, j]
    return columns


@kernel
def _claim(
    columns: np.ndarray, centre: Floats, label: int, labels: np.ndarray, least: np.ndarray
) -> None:
    """Give `label` to each point whose squared distance to `centre` is below its `least`."""
    squares = np.zeros(len(labels), dtype=np.float32)
    for j in range(len(centre)):
        at = np.float32(centre[j])
        for i in range(len(labels)):
            squares[i] += (columns[j, i] - at) * (columns[j, i] - at)
    for i in range(len(labels)):
        labels[i] = label if squares[i] < least[i] else labels[i]
        least[i] = min(squares[i], least[i])


@kernel
def nearest_rows(points: Floats, others: Floats) -> tuple[Indices, Floats]:
    """For each point, the nearest row of `others` and its distance: infinite if there is none."""
    columns, labels = _columns(points), np.zeros(len(points), dtype=np.int64)
    least = np.full(len(points), np.inf, dtype=np.float32)
    for row in range(len(others)):
        _claim(columns, others[row], row, labels, least)
    distances = np.empty(len(points))
    for i in range(len(points)):
        distances[i] = np.sqrt(least[i])
    return labels, distances


@kernel
def k_means(points: Floats, start: Floats, count: int, pinned: int, rounds: int) -> Floats:
    """`count` centres by Lloyd's method. The first `pinned` rows of `start` never move.

    A centre that `start` lacks, or that loses all its points, goes to the point farthest from
    the others. With no rounds, that is all. `points` has a row or more.
    """
    n, size = points.shape
    columns, centres = _columns(points), np.empty((count, size))
    labels, least = np.zeros(n, dtype=np.int64), np.empty(n, dtype=np.float32)
    members = np.zeros(count)
    for centre in range(min(len(start), count)):
        members[centre] = 1
        for j in range(size):
            centres[centre, j] = start[centre, j]
    for done in range(rounds + 1):
        for i in range(n):
            least[i] = np.inf
        for centre in range(count):
            if members[centre] or centre < pinned:
                _claim(columns, centres[centre], centre, labels, least)
        for centre in range(pinned, count):
            if not members[centre]:
                farthest = 0
                for i in range(n):
                    farthest = i if least[i] > least[farthest] else farthest
                for j in range(size):
                    centres[centre, j] = points[farthest, j]
                _claim(columns, centres[centre], centre, labels, least)
        if done == rounds:
            break
        sums, members = np.zeros((count, size)), np.zeros(count)
        for i in range(n):
            members[labels[i]] += 1
            for j in range(size):
                sums[labels[i], j] += points[i, j]
        for centre in range(pinned, count):
            for j in range(size if members[centre] else 0):
                centres[centre, j] = sums[centre, j] / members[centre]
    return centres
