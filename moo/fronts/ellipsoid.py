"""Fronts that are one orthant of an ellipsoid."""

import numpy as np

from moo._support.arrays import Floats
from moo.fronts.surface import Sphere, SurfaceFront, even_cube

_BISECTIONS = 64


class Ellipsoid(SurfaceFront):
    """Spans 0 to `radii`. Its centre is the ideal point, or the nadir point if it is `convex`."""

    def __init__(self, radii: Floats, *, convex: bool = False) -> None:
        super().__init__(np.zeros(len(radii)), radii)
        self.radii, self.convex = radii, convex

    def _from_centre(self, F: Floats) -> Floats:
        return self.radii - F if self.convex else F

    def level(self, F: Floats) -> Floats:
        excess = ((np.maximum(self._from_centre(F), 0) / self.radii) ** 2).sum(axis=1) - 1
        return -excess if self.convex else excess

    def sample(self, count: int) -> Floats:
        # Stretch a sphere, and keep each point in proportion to how much its area grew.
        directions = Sphere(self.n_obj).sample(8 * count)
        growth = np.linalg.norm(directions * (self.radii.min() / self.radii), axis=1)
        kept = even_cube(len(growth), self.n_obj)[:, -1] < growth
        return self._from_centre(directions[kept][:count] * self.radii)

    def distance(self, F: Floats) -> Floats:
        """The nearest point to y is y·r² / (r² + t), for the t that puts it on the ellipsoid.

        With unequal radii, a point outside the front's orthant may get slightly too much.
        """
        Y, squares = self._from_centre(F), self.radii**2
        # A point in a plane of symmetry may have its nearest point off that plane: nudge it out.
        inside, gaps = np.maximum(Y, 1e-30 * self.radii), squares - squares.min()
        # Bisect on t + the least r², which is positive and spans many orders of magnitude.
        low = np.full((len(Y), 1), 1e-31 * squares.min())
        high = np.linalg.norm(inside * self.radii, axis=1, keepdims=True) + low
        for _ in range(_BISECTIONS):
            shift = np.sqrt(low * high)
            outside = ((inside * self.radii / (gaps + shift)) ** 2).sum(axis=1, keepdims=True) > 1
            low, high = np.where(outside, shift, low), np.where(outside, high, shift)
        feet = [inside * squares / (gaps + high), *np.diag(self.radii)]
        return np.min([np.linalg.norm(Y - foot, axis=1) for foot in feet], axis=0)
