"""The front of C2-DTLZ2: caps of the unit sphere."""

import math

import numpy as np

from moo._support.arrays import Floats, Mask
from moo.fronts.surface import Sphere
from moo.kernels.beams import achievement

_BISECTIONS = 52
_PILOT_POINTS = 2000
_MAX_COORDINATES = 2_000_000


class Caps(Sphere):
    """The points of the sphere within `radius` of an axis or of the diagonal."""

    def __init__(self, n_obj: int, radius: float) -> None:
        super().__init__(n_obj)
        self.centres = np.vstack([np.full(n_obj, n_obj**-0.5), np.eye(n_obj)])
        self._least_cosine = 1 - radius**2 / 2

    def contains(self, F: Floats) -> Mask:
        return (F @ self.centres.T).max(axis=1) >= self._least_cosine

    def sample(self, count: int) -> Floats:
        """The centres, then those points of an even sample of the sphere that lie in a cap."""
        share = max(self.contains(super().sample(_PILOT_POINTS)).mean(), 1 / _PILOT_POINTS)
        drawn = super().sample(min(math.ceil(1.2 * count / share), _MAX_COORDINATES // self.n_obj))
        return np.vstack([self.centres, drawn[self.contains(drawn)]])[:count]

    def distance(self, F: Floats) -> Floats:
        """Exact where no objective is negative."""
        length = np.linalg.norm(F, axis=1)
        cosine = (F @ self.centres.T).max(axis=1) / np.where(length > 0, length, 1)
        beyond = np.maximum(np.arccos(np.clip(cosine, -1, 1)) - math.acos(self._least_cosine), 0)
        return np.hypot(length - 1, 2 * np.sqrt(length) * np.sin(beyond / 2))

    def middle_point(self, aspiration: Floats, span: Floats) -> Floats:
        """Grow a box along the beam until it first holds a point of a cap."""
        on_sphere = super().middle_point(aspiration, span)
        if self.contains(on_sphere[None])[0]:
            return on_sphere
        near, far = ((on_sphere - aspiration) / span).max(), ((1 - aspiration) / span).max()
        reached = self.centres
        for _ in range(_BISECTIONS):
            t = (near + far) / 2
            nearest = self._nearest_to_centres(np.maximum(aspiration + t * span, 0))
            if (inside := self.contains(nearest)).any():
                far, reached = t, nearest[inside]
            else:
                near = t
        return reached[achievement(reached, aspiration, span).argmin()]

    def _nearest_to_centres(self, corner: Floats) -> Floats:
        """For each centre, the nearest point of the sphere below `corner`.

        It is min(corner, scale · centre) for some scale. The tiny offset lets the other
        objectives make up the length once an axis has reached the corner.
        """
        directions = self.centres + 1e-12
        low, high = np.ones((len(directions), 1)), np.full((len(directions), 1), 1e12)
        for _ in range(_BISECTIONS):
            scale = np.sqrt(low * high)
            short = self.level(np.minimum(corner, scale * directions))[:, None] < 0
            low, high = np.where(short, scale, low), np.where(short, high, scale)
        return np.minimum(corner, high * directions)
