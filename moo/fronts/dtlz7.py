"""The front of DTLZ7: 2^(n_obj − 1) separate patches."""

from functools import cache, cached_property

import numpy as np

from moo._support.arrays import Floats, Indices, Mask
from moo.fronts.curve import descending_pieces
from moo.fronts.surface import SurfaceFront, even_cube

_GRID = 32


def _gain(u: Floats) -> Floats:
    return u * (1 + np.sin(3 * np.pi * u))


def _slope(u: Floats) -> Floats:
    return 1 + np.sin(3 * np.pi * u) + 3 * np.pi * u * np.cos(3 * np.pi * u)


@cache
def _limits() -> tuple[float, float, float]:
    """Each free objective lies in [0, a] or [b, c], where its gain beats every smaller value's."""
    (_, a), (b, c) = descending_pieces(lambda u: -_gain(u))
    return a, b, c


class DTLZ7Front(SurfaceFront):
    """The last objective is 2·n_obj − Σ gain(f_j) over the others."""

    def __init__(self, n_obj: int) -> None:
        self.n_obj = n_obj

    @cached_property
    def extent(self) -> tuple[Floats, Floats]:
        ends = self._lift(np.outer([0, _limits()[2]], np.ones(self.n_obj - 1)))
        return ends.min(axis=0), ends.max(axis=0)

    def _lift(self, U: Floats) -> Floats:
        return np.column_stack([U, 2 * self.n_obj - _gain(U).sum(axis=1)])

    def level(self, F: Floats) -> Floats:
        return F[:, -1] - self._lift(self._close_gap(F[:, :-1]))[:, -1]

    def contains(self, F: Floats) -> Mask:
        return (self._close_gap(F[:, :-1]) == F[:, :-1]).all(axis=1)

    def lower_to_front(self, corner: Floats) -> Floats:
        corner = super().lower_to_front(corner)
        return np.append(self._close_gap(corner[:-1]), corner[-1])

    @staticmethod
    def _close_gap(U: Floats) -> Floats:
        a, b, _ = _limits()
        return np.where((a < U) & (b > U), a, U)

    def sample(self, count: int) -> Floats:
        a, b, c = _limits()
        cube = even_cube(8 * count, self.n_obj)
        U = cube[:, 1:] * (a + c - b)
        U += (b - a) * (a < U)
        area = np.sqrt(1 + (_slope(U) ** 2).sum(axis=1))
        return self._lift(U[cube[:, 0] * area.max() < area][:count])

    def sample_within(self, lower: Floats, upper: Floats, count: int) -> Floats:
        # Draw no points in the gaps where a side of the box ends in one.
        a, b, _ = _limits()
        lower = np.append(np.where((a < lower[:-1]) & (b > lower[:-1]), b, lower[:-1]), lower[-1])
        return super().sample_within(lower, self.lower_to_front(upper), count)

    def distance(self, F: Floats) -> Floats:
        """By descent from the point below or above, and from the best two points of a grid."""
        starts = [F[:, :-1], *self._grid_starts(F)]
        return self._descend(np.concatenate(starts), np.tile(F, (3, 1))).reshape(3, -1).min(0)

    def _grid_starts(self, F: Floats) -> list[Floats]:
        """The objectives interact only through the miss r in the last one.

        For a given r each has its own best value, so bisect on r. The choice can jump between
        patches at the solution: start from either side, and improve one objective at a time.
        """
        a, b, c = _limits()
        grid = np.concatenate([np.linspace(0, a, _GRID), np.linspace(b, c, _GRID)])
        gains, squares = _gain(grid), (F[:, :-1, None] - grid) ** 2
        wanted = 2 * self.n_obj - F[:, -1]
        low, high = wanted - gains.max() * (self.n_obj - 1), wanted

        def best(r: Floats) -> Indices:
            return (squares - 2 * r[:, None, None] * gains).argmin(axis=2)

        for _ in range(12):
            r = (low + high) / 2
            short = wanted - gains[best(r)].sum(axis=1) > r
            low, high = np.where(short, r, low), np.where(short, high, r)
        starts = [best(low), best(high)]
        for chosen in starts:
            for j in [*range(self.n_obj - 1)] * 2:
                rest = wanted - gains[chosen].sum(axis=1) + gains[chosen[:, j]]
                chosen[:, j] = (squares[:, j] + (rest[:, None] - gains) ** 2).argmin(axis=1)
        return [grid[chosen] for chosen in starts]

    def _descend(self, U: Floats, F: Floats) -> Floats:
        """Damped Gauss–Newton steps within the patch nearest to each row of `U`."""
        a, b, c = _limits()
        low, high = np.where((a + b) / 2 < U, b, 0.0), np.where((a + b) / 2 < U, c, a)
        U, stride = np.clip(U, low, high), np.ones((len(U), 1))
        miss = F - self._lift(U)
        for _ in range(40):
            tilt = -_slope(U)
            downhill = miss[:, :-1] + tilt * miss[:, -1:]
            free = ~(((low >= U) & (downhill < 0)) | ((high <= U) & (downhill > 0)))
            tilt, downhill = tilt * free, downhill * free
            along = (tilt * downhill).sum(axis=1) / (1 + (tilt**2).sum(axis=1))
            trial = np.clip(U + stride * (downhill - tilt * along[:, None]), low, high)
            trial_miss = F - self._lift(trial)
            better = ((trial_miss**2).sum(axis=1) < (miss**2).sum(axis=1))[:, None]
            U, miss = np.where(better, trial, U), np.where(better, trial_miss, miss)
            stride = np.where(better, np.minimum(1.5 * stride, 1), stride / 4)
        return np.linalg.norm(miss, axis=1)
