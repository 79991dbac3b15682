"""How evenly and how widely a set is spread, and how two sets cover each other."""

import numpy as np

from moo._support.arrays import Floats
from moo.kernels.neighbours import nearest_neighbour_distances

# Up to here comparing all pairs is as quick as building a tree.
_MAX_POINTS_BY_PAIRS = 5000
# A k-d tree prunes ever less as the objectives grow, and at last is slower than all pairs.
MAX_TREE_OBJECTIVES = 8
MAX_POINTS_WITH_NO_TREE = 50_000


def spacing(F: Floats) -> float | None:
    """Measure how unevenly a set is spaced.

    It is the sample deviation of the Euclidean distances to each point's nearest neighbour. The
    cost is about O(n log n) up to eight objectives, and O(n² · n_obj) beyond.

    Args:
        F: objectives, with a row for each point.

    Returns:
        0 for even spacing, and None for fewer than two points.

    Source: eq. 18 of Yang, Jiao, Gong and Yu, Journal of Software 21(1), 2010.

    >>> spacing(np.array([[0.0, 2.0], [1.0, 1.0], [2.0, 0.0]]))
    0.0
    """
    if len(F) < 2:
        return None
    F = np.ascontiguousarray(F, dtype=np.float64)
    by_tree = len(F) > _MAX_POINTS_BY_PAIRS and F.shape[1] <= MAX_TREE_OBJECTIVES
    nearest = _by_tree if by_tree and np.isfinite(F).all() else nearest_neighbour_distances
    return float(nearest(F).std(ddof=1))


def has_quick_spacing(points: int, n_obj: int) -> bool:
    """Whether `spacing` is about linear in the points, or else takes only seconds."""
    return n_obj <= MAX_TREE_OBJECTIVES or points <= MAX_POINTS_WITH_NO_TREE


def _by_tree(F: Floats) -> Floats:
    """The distances to the nearest neighbours, in no particular order."""
    from scipy.spatial import KDTree

    # A tree cannot part equal points, and would compare all their pairs.
    F = F[np.lexsort(F.T)]
    repeats = np.append(False, (F[1:] == F[:-1]).all(axis=1))
    has_twin = repeats | np.roll(repeats, -1)
    tree = KDTree(F[~repeats], leafsize=32, balanced_tree=False)
    # In the tree's own order, one query finds in the cache what the last one read.
    single = tree.indices[~has_twin[~repeats][tree.indices]]
    return np.append(tree.query(tree.data[single], k=[2])[0], np.zeros(has_twin.sum()))


def max_spread(F: Floats, *, ideal: Floats, nadir: Floats) -> float | None:
    """Measure how much of the true front's range a set spans.

    It is the root mean square of that share over the objectives. A range that misses the front's
    counts as 0, where the printed formula would square a negative overlap into a reward.

    Args:
        F: objectives, with a row for each point.
        ideal, nadir: the least and the greatest value of each objective on the true front.

    Returns:
        A value from 0 to 1. Objectives that are flat on the front are left out, and if all are,
        it is None.

    Source: eq. 8 of Yang, Ma, Jiao, Gong and Si, Journal of Software 22(10), 2011.

    >>> max_spread(np.array([[0.0, 1.0], [0.5, 0.5]]), ideal=np.zeros(2), nadir=np.ones(2))
    0.5
    """
    varies = nadir > ideal
    if not varies.any():
        return None
    overlap = np.minimum(F.max(axis=0), nadir) - np.maximum(F.min(axis=0), ideal)
    shares = np.maximum(overlap, 0)[varies] / (nadir - ideal)[varies]
    return float(np.sqrt(np.mean(shares**2)))


def delta(F: Floats, *, ideal: Floats, nadir: Floats) -> float | None:
    """Measure how unevenly a set covers a front of two objectives, by Deb's Δ.

    Args:
        F: objectives, with a row for each point.
        ideal, nadir: the least and the greatest value of each objective on the true front.

    Returns:
        0 for even gaps that reach both ends, and None for fewer than two points.

    Source: definition 2 of He, Cheng, An, Dai and Peng's NPCA paper.

    >>> delta(np.array([[0.0, 1.0], [0.5, 0.5], [1.0, 0.0]]), ideal=np.zeros(2), nadir=np.ones(2))
    0.0
    """
    if len(F) < 2:
        return None
    F = F[np.lexsort((-F[:, 1], F[:, 0]))]
    gaps = np.linalg.norm(np.diff(F, axis=0), axis=1)
    true_ends = [[ideal[0], nadir[1]], [nadir[0], ideal[1]]]
    ends = np.linalg.norm(F[[0, -1]] - true_ends, axis=1).sum()
    whole = ends + gaps.sum()
    return float((ends + np.abs(gaps - gaps.mean()).sum()) / whole) if whole else None


def coverage(A: Floats, B: Floats) -> float:
    """Compute C(A, B), the share of `B` that some point of `A` is no worse than.

    Equal points count as covered, so C(A, B) and C(B, A) need not add up to 1.

    Args:
        A, B: minimised objectives, with a row for each point.

    Returns:
        A value from 0 to 1.

    Source: eq. 9 of Yang, Ma, Jiao, Gong and Si, Journal of Software 22(10), 2011.

    >>> coverage(np.array([[0.0, 1.0]]), np.array([[0.0, 1.0], [1.0, 0.0]]))
    0.5
    """
    covered = np.ones((len(A), len(B)), dtype=bool)
    for a, b in zip(A.T, B.T, strict=True):
        covered &= a[:, None] <= b
    return float(covered.any(axis=0).mean())
