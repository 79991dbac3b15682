"""The fronts of the UF problems."""

from functools import cached_property

import numpy as np

from moo._support.arrays import Floats, Mask
from moo.fronts import CurveFront, SampledFront, Simplex, Sphere, TrueFront
from moo.kernels.beams import AUGMENTATION, achievement

_CORNERS = np.array(
    [[[0, 0, 1], [0, 1, 0], [0.25, 0.75, 0]], [[0, 0, 1], [1, 0, 0], [0.75, 0.25, 0]]]
)


def _line(t: Floats) -> Floats:
    return np.column_stack([t, 1 - t])


class PointAndSegments(CurveFront):
    """UF6's front. Its lone point has no length, so samples take it by rule."""

    def __init__(self) -> None:
        super().__init__(_line, [(0.0, 0.0), (0.25, 0.5), (0.75, 1.0)])

    def sample(self, count: int) -> Floats:
        return self.sample_within(np.full(2, -np.inf), np.full(2, np.inf), count)

    def sample_within(self, lower: Floats, upper: Floats, count: int) -> Floats:
        lone = SampledFront(self.points[:1]).sample_within(lower, upper, count)
        return np.concatenate([lone, super().sample_within(lower, upper, count - len(lone))])


class TwoTriangles(TrueFront):
    """UF9's front: the half of a simplex where f₁ is at least three times f₂, or the reverse."""

    _simplex = Simplex(3, 1.0)

    @cached_property
    def extent(self) -> tuple[Floats, Floats]:
        return self._simplex.extent

    @staticmethod
    def _beside_the_gap(F: Floats) -> Mask:
        return F[:, :2].max(axis=1) >= 3 * F[:, :2].min(axis=1)

    def sample(self, count: int) -> Floats:
        points = self._simplex.sample(4 * count)
        return points[self._beside_the_gap(points)][:count]

    def sample_within(self, lower: Floats, upper: Floats, count: int) -> Floats:
        points = self._simplex.sample_within(lower, upper, 16 * count)
        return points[self._beside_the_gap(points)][:count]

    def distance(self, F: Floats) -> Floats:
        """To the plane where the foot is on a triangle, and else to the nearest of their sides."""
        height = (F.sum(axis=1) - 1) / 3
        feet = F - height[:, None]
        on_front = (feet >= 0).all(axis=1) & self._beside_the_gap(feet)
        starts = _CORNERS.reshape(-1, 3)
        sides, offsets = np.roll(_CORNERS, 1, axis=1).reshape(-1, 3) - starts, F[:, None] - starts
        along = np.clip((offsets * sides).sum(axis=2) / (sides**2).sum(axis=1), 0, 1)
        to_sides = np.linalg.norm(offsets - along[..., None] * sides, axis=2).min(axis=1)
        return np.where(on_front, np.sqrt(3) * np.abs(height), to_sides)

    def middle_point(self, aspiration: Floats, span: Floats) -> Floats:
        """A linear program for each triangle, in the weights of its corners and max z."""
        from scipy.optimize import linprog

        found = np.empty((2, 3))
        for triangle, corners in enumerate(_CORNERS):
            Z = (corners - aspiration) / span
            best = linprog(
                np.append(Z.sum(axis=1), 1 / AUGMENTATION),
                A_ub=np.column_stack([Z.T, -np.ones(3)]),
                b_ub=np.zeros(3),
                A_eq=[[1, 1, 1, 0]],
                b_eq=[1],
                bounds=[(0, 1)] * 3 + [(None, None)],
            )
            found[triangle] = best.x[:3] @ corners
        # A beam through the middle of the gap ties, and rounding errors must not decide.
        first, second = achievement(found, aspiration, span)
        return found[int(second < first - 1e-12)]


CONVEX = CurveFront(lambda t: np.column_stack([t**2, 1 - t]))
CONCAVE = CurveFront(lambda t: np.column_stack([t, 1 - t**2]))
POINTS = SampledFront(_line(np.arange(21) / 20))
POINT_AND_SEGMENTS = PointAndSegments()
LINE = CurveFront(_line)
SPHERE = Sphere(3)
TRIANGLES = TwoTriangles()
