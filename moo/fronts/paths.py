"""Two-objective fronts that are traced out by paths through the variables."""

from collections.abc import Callable
from functools import cached_property

import moocore
import numpy as np
from numpy.typing import ArrayLike

from moo._support.arrays import Floats, Mask
from moo.fronts.curve import CurveFront

# Maps a vector of t in [0, 1] to a matrix of variables with a row each.
Path = Callable[[Floats], Floats]
Function = Callable[[Floats], Floats]

_STEPS = 2**16
# A path along a constraint's boundary violates it by rounding errors.
_ROUNDING = 1e-9


def through(*corners: ArrayLike) -> Path:
    """Straight lines from each corner to the next."""
    knots, columns = np.linspace(0, 1, len(corners)), np.array(corners, dtype=np.float64).T
    return lambda t: np.column_stack([np.interp(t, knots, column) for column in columns])


class TracedFront(CurveFront):
    """The non-dominated parts of `paths()`, which must cover the Pareto set between them.

    `inequalities` cut off the parts that are infeasible. The parts' ends are found on a grid.
    """

    def __init__(
        self,
        objectives: Function,
        paths: Callable[[], list[Path]],
        inequalities: Function | None = None,
    ) -> None:
        super().__init__(self._objectives_at, self._nondominated_pieces)
        self._objectives, self._find_paths, self._inequalities = objectives, paths, inequalities

    @cached_property
    def _paths(self) -> list[Path]:
        return self._find_paths()

    def _variables_at(self, t: Floats) -> Floats:
        # Path k takes t from 2k to 2k + 1, so that no piece spans two paths.
        which = (t // 2).astype(np.int64)
        return np.choose(which[:, None], [path(t % 2) for path in self._paths])

    def _objectives_at(self, t: Floats) -> Floats:
        return self._objectives(self._variables_at(t))

    def _nondominated_pieces(self) -> list[tuple[float, float]]:
        grids = 2 * np.arange(len(self._paths))[:, None] + np.linspace(0, 1, _STEPS + 1)
        X = self._variables_at(grids.ravel())
        kept: Mask = np.ones(len(X), dtype=bool)
        if self._inequalities is not None:
            kept &= (self._inequalities(X) <= _ROUNDING).all(axis=1)
        kept[kept] = moocore.is_nondominated(self._objectives(X[kept]), keep_weakly=True)
        return [
            (grid[first], grid[after - 1])
            for grid, on_front in zip(grids, kept.reshape(grids.shape), strict=True)
            for first, after in np.flatnonzero(np.diff(np.pad(on_front, 1))).reshape(-1, 2)
            if after - first > 1
        ]
