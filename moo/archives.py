"""Archives that keep one point a grid cell, on a grid that is fitted to their capacity."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from moo._support.arrays import Floats, Indices
from moo._support.checks import checked
from moo.core.population import Population
from moo.isomap import NEIGHBOURS, isomap
from moo.kernels import kernel
from moo.kernels.boxes import one_per_box
from moo.selection import nondominated

__all__ = ["IsomapArchive"]

LANDMARKS = 16
# A grid stays while it fills this share of an archive, because each new grid loses members.
FULL_ENOUGH = 0.9
_MAX_DOUBLINGS = 20


@dataclass(frozen=True, kw_only=True, eq=False)
class IsomapArchive:
    """An archive that keeps one point in each ε-box of the unrolled front, and the extremes.

    Build it with `of`. `add` returns a new archive and draws no random numbers, so it can sit in
    any algorithm's state without changing the search.

    Attributes:
        members: the points that it holds.
        solutions, epsilon, neighbours, landmarks: as given to `of`.
        cells: the size of the last fitted grid.

    Source: IED, Algorithms 2 and 3 of Yang, Ma, Jiao, Gong and Si,
    Journal of Software 22(10), 2011.

    >>> F = np.column_stack([np.arange(9.0), -np.arange(9.0)])
    >>> IsomapArchive.of(Population(F, F, np.zeros(9)), solutions=3).members.F[:, 0]
    array([0., 4., 8.])
    """

    members: Population
    solutions: int
    epsilon: float | None
    neighbours: int
    landmarks: int
    cells: int

    @classmethod
    def of(
        cls,
        points: Population,
        *,
        solutions: int = 100,
        epsilon: float | None = None,
        neighbours: int = NEIGHBOURS,
        landmarks: int = LANDMARKS,
    ) -> "IsomapArchive":
        """Start an archive.

        Args:
            points: its first candidates.
            solutions: the most points that it holds.
            epsilon: the side of a box, in the objectives' units. It is used whenever it keeps at
                most `solutions` points. Otherwise, or if it is None, ε is fitted.
            neighbours, landmarks: as for `moo.isomap.isomap`.

        Returns:
            The archive.
        """
        solutions = checked("solutions", solutions, int, at_least=1)
        return cls(
            members=points[:0],
            solutions=solutions,
            epsilon=checked("epsilon", epsilon, float | None, above=0),
            neighbours=checked("neighbours", neighbours, int, at_least=1),
            landmarks=checked("landmarks", landmarks, int, at_least=2),
            cells=max(solutions - 1, 1),
        ).add(points)

    def add(self, points: Population) -> "IsomapArchive":
        """Offer points to the archive, which is left unchanged.

        Args:
            points: the new candidates.

        Returns:
            A new archive of the best of its members and `points`.
        """
        front = nondominated(self.members + points)
        if len(front) <= (self.solutions if self.epsilon is None else 1):
            return replace(self, members=front)
        Y = self.unroll(front.F)
        extent, dimension = Y.max() or 1.0, Y.shape[1]

        def select(epsilon: float) -> Indices:
            return with_extremes(front.F, one_per_box(Y, np.full(dimension, epsilon)))

        if self.epsilon is not None and len(rows := select(self.epsilon)) <= self.solutions:
            return replace(self, members=front[rows])
        # The factor puts the far end just inside a box of its own, and not beside its neighbour.
        cells, rows = fit_grid(
            lambda cells: select((1 - 1e-9) * extent / cells ** (1 / dimension)),
            self.solutions,
            self.cells,
        )
        if len(rows) > self.solutions:
            rows = with_extremes(front.F, rows[:0])[: self.solutions]
        return replace(self, members=front[rows], cells=cells)

    def unroll(self, F: Floats) -> Floats:
        """Embed a front in n_obj − 1 dimensions, in a way that changes little when it does.

        Isomap leaves rotation, sign and origin open. The embedding is turned to match the front
        as seen along the diagonal, and moved so that each coordinate starts at 0.

        Args:
            F: objectives, with a row for each point.

        Returns:
            The coordinates of each row.
        """
        from scipy.linalg import helmert, orthogonal_procrustes

        n_obj = F.shape[1]
        landmarks = max(self.landmarks, n_obj)
        Y = isomap(F, n_obj - 1, neighbours=self.neighbours, landmarks=landmarks)
        view = (F - F.mean(axis=0)) @ helmert(n_obj).T
        Y = Y @ orthogonal_procrustes(Y, view / (np.abs(view).max() or 1.0), check_finite=False)[0]
        return Y - Y.min(axis=0)


def fit_grid(select: Callable[[int], Indices], capacity: int, cells: int) -> tuple[int, Indices]:
    """A number of cells at which `select(cells)` nearly fills `capacity`, and that selection.

    The search starts at `cells`. The selection is too large only if that of one cell is.
    """
    fitting, too_many, finest = None, None, capacity << _MAX_DOUBLINGS
    while True:
        rows = select(cells)
        if len(rows) > capacity:
            too_many = cells
        else:
            fitting = cells, rows
        low = fitting[0] if fitting else 0
        if FULL_ENOUGH * capacity <= len(rows) <= capacity or too_many == low + 1 or low >= finest:
            return fitting or (cells, rows)
        cells = 2 * cells if too_many is None else (low + too_many) // 2


def with_room(members: Population, rows: int) -> Population:
    """A copy with spare rows at its end, for a kernel to change in place."""
    return members + members[np.zeros(rows, dtype=np.int64)]


@kernel
def with_extremes(F: Floats, rows: Indices) -> Indices:
    """`rows`, then a row for each least and each greatest objective value that they lack.

    This is Algorithm 3 of the IED paper.

    >>> with_extremes(np.array([[0.0, 2.0], [1.0, 1.0], [2.0, 0.0]]), np.array([1]))
    array([1, 0, 2])
    """
    n, n_obj = F.shape
    kept, size = np.empty(len(rows) + 2 * n_obj, dtype=np.int64), len(rows)
    for place in range(size):
        kept[place] = rows[place]
    for turn in range(2 * n_obj if n else 0):
        j, sign = turn % n_obj, 1.0 if turn < n_obj else -1.0
        best = 0
        for i in range(n):
            if sign * F[i, j] < sign * F[best, j]:
                best = i
        present = False
        for place in range(size):
            present |= F[kept[place], j] == F[best, j]
        if not present:
            kept[size] = best
            size += 1
    return kept[:size]
