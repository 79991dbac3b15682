"""What a run has learnt of the front near one middle point."""

from typing import NamedTuple

import numpy as np

from moo._support.arrays import Floats
from moo.algorithms.spotlight.geometry.clusters import nearest_rows
from moo.algorithms.spotlight.geometry.quadric import ridge_fit, sample_quadric

# Lengths are in the units of the local coordinates.
NEARBY = 1.5
# A quadric describes a region if the incumbents stray from it by less than this on average, and
# lie at most so many times further from its points than an even set of their size does.
EXACT, COVERED = 0.003, 1.05
# The least component of a normal, as a share of an even one.
LEAST_RISE = 0.02
RIDGE = 1e-3
_CHECKED_POINTS = 2000


class LocalCoordinates(NamedTuple):
    """z = (f − centre) / unit, with a box whose sides lie at ±1 or nearer."""

    centre: Floats
    unit: Floats
    lower: Floats
    upper: Floats

    @classmethod
    def around(
        cls, centre: Floats, width: Floats, ideal: Floats, attained: Floats
    ) -> "LocalCoordinates":
        """centre ± width, cut off at the ideal point and some way past the worst `attained`."""
        extent = 1.5 * (np.maximum(attained.max(axis=0), centre) - ideal)
        # An objective that has not varied yet, or only by rounding, says nothing of its range.
        extent = np.where(extent > 1e-9 * np.minimum(width, np.abs(centre)), extent, width)
        unit = np.clip(extent, 1e-15 * width, width)
        lower = np.maximum((ideal - centre) / unit, -1)
        return cls(centre, unit, lower, np.minimum(lower + extent / unit, 1))

    def local(self, F: Floats) -> Floats:
        return (F - self.centre) / self.unit

    def objectives(self, Z: Floats) -> Floats:
        return self.centre + Z * self.unit

    def nearby(self, F: Floats) -> Floats:
        """The rows that lie in the box or not far outside it."""
        return F[np.abs(self.local(F)).max(axis=1) < NEARBY]

    def inside(self, Z: Floats) -> Floats:
        return Z[((self.lower <= Z) & (self.upper >= Z)).all(axis=1)]


class Quadric(NamedTuple):
    """The surface Σ_j (slope_j · z_j + bend_j · z_j²) = height, with slopes that add up to 1."""

    slope: Floats
    bend: Floats
    height: float

    @classmethod
    def flat(cls, n_obj: int) -> "Quadric":
        return cls(np.full(n_obj, 1 / n_obj), np.zeros(n_obj), 0.0)

    @classmethod
    def through(cls, Z: Floats) -> "Quadric":
        """Fit the depth of the rows, and again with little weight on those that fit badly."""
        n_obj, depth = Z.shape[1], Z.mean(axis=1)
        features, weights = np.column_stack([across(Z), Z * Z, np.ones(len(Z))]), np.ones(len(Z))
        for _ in range(3):
            fit = ridge_fit(features, depth, weights, RIDGE)
            errors = ((features * fit).sum(axis=1) - depth) ** 2
            weights = 1 / (1 + errors / (4 * np.median(errors) + 1e-6))
        tilt = fit[:n_obj]
        return cls(1 / n_obj - tilt + tilt.mean(), -fit[n_obj:-1], fit[-1])

    def errors(self, Z: Floats) -> Floats:
        """About how far each row is from the surface along the diagonal, and at most 1."""
        level = np.abs((Z * (self.slope + self.bend * Z)).sum(axis=1) - self.height)
        rise = (self.slope + 2 * self.bend * Z).sum(axis=1)
        return np.divide(level, rise, out=np.ones(len(Z)), where=rise > level)

    def normals(self, Z: Floats) -> Floats:
        """Positive, as on any front, and adding up to 1."""
        rises = np.maximum(self.slope + 2 * self.bend * Z, LEAST_RISE / Z.shape[1])
        return rises / rises.sum(axis=1, keepdims=True)

    def sample(self, lower: Floats, upper: Floats, count: int, seed: int) -> Floats:
        return sample_quadric(self.slope, self.bend, self.height, lower, upper, count, seed)

    def reached(self, Z: Floats, directions: Floats) -> Floats:
        """Where each row meets the surface along its direction, by Newton's method."""
        for _ in range(3):
            level = (Z * (self.slope + self.bend * Z)).sum(axis=1) - self.height
            rise = np.maximum((directions * (self.slope + 2 * self.bend * Z)).sum(axis=1), 0.1)
            Z = Z - directions * (level / rise)[:, None]
        return Z

    def describes(self, Z: Floats, sample: Floats) -> bool:
        """Whether the rows lie on the surface and all over its `sample`, not just on a part."""
        even, rest = sample[: len(Z)], sample[len(Z) : _CHECKED_POINTS + len(Z)]
        if len(rest) < len(Z) or not self.errors(Z).mean() < EXACT:
            return False
        return bool(nearest_rows(rest, Z)[1].mean() < COVERED * nearest_rows(rest, even)[1].mean())


class FrontSample(NamedTuple):
    """`hits` are the objectives of the archive. Only version 0.1.0 recorded `misses`."""

    hits: Floats
    misses: Floats

    @classmethod
    def blank(cls, n_obj: int) -> "FrontSample":
        return cls(np.empty((0, n_obj)), np.empty((0, n_obj)))

    def sample(
        self, coordinates: LocalCoordinates, attained: Floats, count: int, seed: int
    ) -> tuple[Quadric, Floats]:
        """A model of the front through `attained`, and about `count` points on it in the box."""
        model = Quadric.through(coordinates.local(attained))
        return model, model.sample(coordinates.lower, coordinates.upper, count, seed)


def across(Z: Floats) -> Floats:
    """Where the rows lie when seen along the diagonal, which crosses a front only once."""
    return Z - Z.mean(axis=1, keepdims=True)
