"""Fronts that are curves, in one piece or several."""

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from moo._support.arrays import Floats
from moo.fronts.base import SampledFront

SEGMENTS = 2**15
Pieces = Sequence[tuple[float, float]]


class CurveFront(SampledFront):
    """A front that is a curve, in one piece or several, sampled evenly by arc length.

    Args:
        curve: maps a vector of parameters t to minimised objectives, with a row for each.
        pieces: the intervals of t that belong to the front, or a function that finds them, which
            is called on first use.
        spherical: whether the curve lies on the unit sphere.

    >>> CurveFront(lambda t: np.column_stack([t, 1 - t])).sample(3)[1].round(6)
    array([0.5, 0.5])
    """

    def __init__(
        self,
        curve: Callable[[Floats], Floats],
        pieces: Pieces | Callable[[], Pieces] = ((0.0, 1.0),),
        *,
        spherical: bool = False,
    ) -> None:
        self._curve, self._pieces, self.spherical = curve, pieces, spherical

    @cached_property
    def _vertices(self) -> tuple[Floats, Floats]:
        """Values of t, and the length from each to the next, which is 0 across a gap."""
        pieces = self._pieces() if callable(self._pieces) else self._pieces
        grids = [np.linspace(start, stop, 65) for start, stop in pieces]
        longest = sum(self._lengths(grid).sum() for grid in grids) / SEGMENTS
        grids = [self._refine(grid, longest) for grid in grids]
        lengths = [np.append(self._lengths(grid), 0.0) for grid in grids]
        return np.concatenate(grids), np.concatenate(lengths)

    def _lengths(self, t: Floats) -> Floats:
        return np.linalg.norm(np.diff(self._curve(t), axis=0), axis=1)

    def _refine(self, t: Floats, longest: float) -> Floats:
        """Halve long segments again and again: a steep end can need very small steps in t."""
        found, left, right = [t], t[:-1], t[1:]
        while len(left):
            middle = (left + right) / 2
            long = np.linalg.norm(self._curve(right) - self._curve(left), axis=1) > longest
            long &= (middle != left) & (middle != right)
            left, middle, right = left[long], middle[long], right[long]
            found.append(middle)
            left, right = np.append(left, middle), np.append(middle, right)
        return np.sort(np.concatenate(found))

    @cached_property
    def points(self) -> Floats:
        return np.ascontiguousarray(self._curve(self._vertices[0]))

    def sample(self, count: int) -> Floats:
        return self._along(self._vertices[1], count)

    def sample_within(self, lower: Floats, upper: Floats, count: int) -> Floats:
        inside = ((self.points > lower) & (self.points < upper)).all(axis=1)
        return self._along(self._vertices[1] * (inside & np.roll(inside, -1)), count)

    def _along(self, lengths: Floats, count: int) -> Floats:
        """`count` points at equal steps over the segments of positive length."""
        segments = np.flatnonzero(lengths)
        if not len(segments):
            return self.points[:0]
        ends = np.cumsum(lengths[segments])
        wanted = np.linspace(0, ends[-1], count)
        found = np.minimum(np.searchsorted(ends, wanted), len(ends) - 1)
        segment, t = segments[found], self._vertices[0]
        share = np.clip(1 - (ends[found] - wanted) / lengths[segment], 0, 1)
        return np.ascontiguousarray(self._curve((1 - share) * t[segment] + share * t[segment + 1]))

    def distance(self, F: Floats) -> Floats:
        """To the two segments at the nearest vertex, which is exact to about 1e-9."""
        best, nearest = self._tree.query(F)
        for segment in (np.maximum(nearest - 1, 0), np.minimum(nearest, len(self.points) - 2)):
            start, length = self.points[segment], self._vertices[1][segment]
            chord = (self.points[segment + 1] - start) * (length > 0)[:, None]
            share = ((F - start) * chord).sum(axis=1) / np.where(length > 0, length**2, 1)
            foot = start + np.clip(share, 0, 1)[:, None] * chord
            best = np.minimum(best, np.linalg.norm(F - foot, axis=1))
        return best


def descending_pieces(height: Callable[[Floats], Floats]) -> list[tuple[float, float]]:
    """The intervals of [0, 1] on which `height` is lower than anywhere to their left."""
    from scipy.optimize import brentq, minimize_scalar

    t = np.linspace(0, 1, 10_001)
    values = height(t)
    on_front = np.concatenate([[False], values <= np.minimum.accumulate(values), [False]])
    pieces: list[tuple[float, float]] = []
    for first, after in np.flatnonzero(np.diff(on_front)).reshape(-1, 2):
        start, stop = 0.0, 1.0
        if pieces:
            record = height(np.array(pieces[-1][1]))
            start = brentq(
                lambda x, y=record: height(x) - y, t[first - 2], t[first + 1], xtol=1e-15
            )
        if after < len(t):
            bounds = t[after - 2], t[after]
            stop = minimize_scalar(height, bounds=bounds, options={"xatol": 1e-12}).x
        pieces.append((start, float(stop)))
    return pieces
