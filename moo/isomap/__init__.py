"""Landmark Isomap (de Silva and Tenenbaum, 2003): Algorithm 1 of the IED paper."""

import numpy as np
from numpy.typing import ArrayLike

from moo._support.arrays import Floats, Indices
from moo._support.checks import checked
from moo.errors import InputError
from moo.isomap.graph import farthest_first, neighbour_graph
from moo.kernels.sorting import argsort

__all__ = ["isomap", "residual_curve"]

NEIGHBOURS = 8
# An eigenvalue below this share of the largest is rounding noise.
_NEGLIGIBLE = 1e-10


def isomap(
    F: ArrayLike, dimension: int, *, neighbours: int = NEIGHBOURS, landmarks: int | None = None
) -> Floats:
    """Unroll a set of points, so that distances follow the paths along the set.

    The cost is O(n² · n_obj + landmarks · n · neighbours · log n + landmarks³).

    Args:
        F: the points, a row each.
        dimension: the number of coordinates that each point gets.
        neighbours: paths run over the graph that links each point to this many nearest others.
            A graph in pieces is joined across its shortest gaps.
        landmarks: paths are measured from this many points, spread over the set. None takes all.

    Returns:
        The coordinates of each row. An axis whose eigenvalue is not positive stays at zero.

    Source: landmark Isomap (de Silva and Tenenbaum, 2003).

    >>> corner = [[0, 2], [0, 1], [0, 0], [1, 0], [2, 0]]
    >>> np.abs(isomap(corner, 1, neighbours=1)).round(6).ravel()
    array([2., 1., 0., 1., 2.])
    """
    dimension = checked("dimension", dimension, int, at_least=1)
    points, unit = _in_unit_cube(F)
    return unit * _scale_classically(*_geodesics(points, neighbours, landmarks), dimension)


def residual_curve(
    F: ArrayLike,
    max_dimension: int = 5,
    *,
    neighbours: int = NEIGHBOURS,
    landmarks: int | None = 200,
) -> Floats:
    """Estimate the dimension of a set, by the variance that `isomap` leaves unexplained.

    That is 1 − r², where r correlates the path lengths with the distances in the embedding.
    The curve levels off at the set's own dimension. It is 0 if no two path lengths differ.

    Args:
        F, neighbours, landmarks: as for `isomap`.
        max_dimension: the last dimension to be tried.

    Returns:
        The residual variance at dimension 1, 2, …, `max_dimension`.

    Source: §3.5 of Yang, Ma, Jiao, Gong and Si, Journal of Software 22(10), 2011.

    >>> residual_curve([[0, 3], [1, 2], [2, 1], [3, 0]], max_dimension=2).round(9)
    array([0., 0.])
    """
    max_dimension = checked("max_dimension", max_dimension, int, at_least=1)
    paths, chosen = _geodesics(_in_unit_cube(F)[0], neighbours, landmarks)
    pairs = chosen[:, None] != np.arange(paths.shape[1])
    residuals, squares = np.zeros(max_dimension), np.zeros(paths.shape)
    if not pairs.any() or np.ptp(paths[pairs]) < _NEGLIGIBLE:
        return residuals
    for axis, along in enumerate(_scale_classically(paths, chosen, max_dimension).T):
        squares += (along[chosen, None] - along) ** 2
        residuals[axis] = 1 - np.corrcoef(paths[pairs], np.sqrt(squares[pairs]))[0, 1] ** 2
    return residuals


def _in_unit_cube(F: ArrayLike) -> tuple[Floats, float]:
    """`F` moved and scaled alike on all axes, so that no square overflows, and the scale."""
    points = np.ascontiguousarray(F, dtype=np.float64)
    if points.ndim != 2 or not points.size or not np.isfinite(points).all():
        raise InputError(f"F of shape {points.shape} must be a matrix of finite numbers")
    points = points - points[0]
    unit = float(np.abs(points).max()) or 1.0
    return points / unit, unit


def _geodesics(F: Floats, neighbours: int, landmarks: int | None) -> tuple[Floats, Indices]:
    """Steps 1 and 2: the shortest path from each landmark to each point, and the landmarks."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import dijkstra

    n = len(F)
    neighbours = checked("neighbours", neighbours, int, at_least=1)
    landmarks = n if landmarks is None else checked("landmarks", landmarks, int, at_least=2)
    if n == 1:
        return np.zeros((1, 1)), np.zeros(1, dtype=np.int64)
    # Sorted rows speed up the search for neighbours, and start the landmarks at an end.
    order = argsort(F[:, 0].copy())
    ordered = F.take(order, 0)
    graph = csr_array(neighbour_graph(ordered, min(neighbours, n - 1)), shape=(n, n))
    chosen = farthest_first(ordered, min(landmarks, n))
    paths = np.empty((len(chosen), n))
    paths[:, order] = dijkstra(graph, indices=chosen)
    return paths, order[chosen]


def _scale_classically(paths: Floats, landmarks: Indices, dimension: int) -> Floats:
    """Step 3: lay out the landmarks, and place every point by its distances from them."""
    from scipy.linalg import eigh

    squares = paths**2
    among = squares[:, landmarks]
    means = among.mean(axis=1, keepdims=True)
    values, vectors = eigh((means + means.T - means.mean() - among) / 2, check_finite=False)
    values, vectors = values[::-1][:dimension], vectors[:, ::-1]
    used = np.count_nonzero(values > _NEGLIGIBLE * abs(values[0]))
    Y = np.zeros((paths.shape[1], dimension))
    Y[:, :used] = (means - squares).T @ (vectors[:, :used] / (2 * np.sqrt(values[:used])))
    return Y
