"""What indicators ask of a true front, and the plainest answer: a set of points."""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from moo._support.arrays import Floats
from moo.core.preference import Beams
from moo.kernels.beams import achievement, veto_distance

REFERENCE_POINTS = 2000


class Region(NamedTuple):
    """The part of a true front that a preference asks for.

    Attributes:
        middles, veto: the true middle point and the veto, with a row for each beam.
        sample: points spread evenly over the front within those vetoes.
    """

    middles: Floats
    veto: Floats
    sample: Floats


class TrueFront(ABC):
    """The base class of true Pareto fronts, which `moo.Problem` takes as `front`.

    Building one is cheap, because its points are computed on first use.

    Attributes:
        spherical: whether the front lies on the unit sphere.
    """

    spherical = False

    @abstractmethod
    def sample(self, count: int) -> Floats:
        """Spread points evenly over the front.

        Args:
            count: the most points wanted.

        Returns:
            A row for each point, the same on every call.
        """

    @abstractmethod
    def sample_within(self, lower: Floats, upper: Floats, count: int) -> Floats:
        """Spread points evenly over the part of the front inside a box.

        Args:
            lower, upper: the corners of the box.
            count: the most points wanted.

        Returns:
            A row for each point, and none if the box misses the front.
        """

    @abstractmethod
    def distance(self, F: Floats) -> Floats:
        """Measure how far points are from the front.

        Args:
            F: minimised objectives, with a row for each point.

        Returns:
            The Euclidean distance of each row.
        """

    @abstractmethod
    def middle_point(self, aspiration: Floats, span: Floats) -> Floats:
        """Find where a beam meets the front.

        Args:
            aspiration: where the beam starts.
            span: the reservation less the aspiration.

        Returns:
            The point of the front with the least achievement value.
        """

    @property
    @abstractmethod
    def extent(self) -> tuple[Floats, Floats]:
        """The ideal and the nadir point."""

    @cached_property
    def reference(self) -> Floats:
        """The sample that IGD and IGD⁺ measure from."""
        return self.sample(REFERENCE_POINTS)

    def region(self, beams: Beams) -> Region:
        """Find the part of the front that a preference asks for.

        Args:
            beams: the preference, from `Preference.beams`.

        Returns:
            The true middle points, and an even sample of the front within their vetoes.
        """
        key = beams.aspiration.tobytes() + beams.reservation.tobytes() + beams.veto.tobytes()
        if key not in self._regions:
            middles = np.array(list(map(self.middle_point, beams.aspiration, beams.span)))
            parts = []
            for beam, (middle, veto) in enumerate(zip(middles, beams.veto, strict=True)):
                part = self.sample_within(middle - veto, middle + veto, REFERENCE_POINTS)
                part = part if len(part) else middle[None].copy()
                # Where regions overlap, the earlier beam has sampled already.
                parts.append(part[veto_distance(part, middles[:beam], beams.veto[:beam]) >= 1])
            self._regions[key] = Region(middles, beams.veto, np.concatenate(parts))
        return self._regions[key]

    @cached_property
    def _regions(self) -> dict[bytes, Region]:
        return {}


class SampledFront(TrueFront):
    """A front that is known only by its points.

    Args:
        points: minimised objectives, a row each. They are taken to be spread evenly already.

    >>> SampledFront(np.array([[0, 1], [1, 0]])).distance(np.array([[0, 3]]))
    array([2.])
    """

    def __init__(self, points: Floats) -> None:
        self._given = np.ascontiguousarray(points, dtype=np.float64)

    @property
    def points(self) -> Floats:
        """All of its points."""
        return self._given

    def sample(self, count: int) -> Floats:
        return thin(self.points, count)

    def sample_within(self, lower: Floats, upper: Floats, count: int) -> Floats:
        return thin(self.points[((self.points > lower) & (self.points < upper)).all(axis=1)], count)

    def distance(self, F: Floats) -> Floats:
        return self._tree.query(F)[0]

    def middle_point(self, aspiration: Floats, span: Floats) -> Floats:
        return self.points[achievement(self.points, aspiration, span).argmin()]

    @cached_property
    def extent(self) -> tuple[Floats, Floats]:
        return self.points.min(axis=0), self.points.max(axis=0)

    @cached_property
    def _tree(self) -> Any:
        from scipy.spatial import KDTree

        # Unshrunk cells are many times faster for queries far from a thin set.
        return KDTree(self.points, leafsize=64, compact_nodes=False, balanced_tree=False)


def thin(points: Floats, count: int) -> Floats:
    """At most `count` rows at equal steps, with the first and the last."""
    if len(points) <= count:
        return points
    return points[np.linspace(0, len(points) - 1, count).round().astype(np.int64)]
