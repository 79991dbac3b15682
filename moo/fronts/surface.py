"""Fronts that are level sets, for any number of objectives."""

from abc import abstractmethod
from collections.abc import Iterator

import numpy as np

from moo._support.arrays import Floats, Mask
from moo.fronts.base import TrueFront

_BISECTIONS = 64
_BATCH = 2**13
_MAX_BATCHES = 32


class SurfaceFront(TrueFront):
    """The base class of fronts that are level sets, in any number of objectives.

    The front is where `level` is 0, between the ideal and the nadir point. A subclass writes
    `level`, `sample` and `distance`.

    Args:
        ideal, nadir: the least and the greatest value of each objective on the front.
    """

    def __init__(self, ideal: Floats, nadir: Floats) -> None:
        self._extent = ideal, nadir
        self.n_obj = len(ideal)

    @property
    def extent(self) -> tuple[Floats, Floats]:
        return self._extent

    @abstractmethod
    def level(self, F: Floats) -> Floats:
        """The function that is 0 on the front. It must rise with every objective.

        Args:
            F: minimised objectives, with a row for each point.

        Returns:
            A value for each row: negative if it is better than the front, and positive behind it.
        """

    def contains(self, F: Floats) -> Mask:
        """Tell the front from the rest of the level set, for a front that has gaps.

        Args:
            F: points of the level set.

        Returns:
            Whether each row belongs to the front.
        """
        return np.ones(len(F), dtype=bool)

    def lower_to_front(self, corner: Floats) -> Floats:
        """Lower each objective to a value that it takes on the front.

        Args:
            corner: a point in objective space.

        Returns:
            The largest such values that are at most `corner`.
        """
        return np.minimum(corner, self.extent[1])

    def middle_point(self, aspiration: Floats, span: Floats) -> Floats:
        """Grow a box along the beam until it first holds a point of the front."""
        ideal, nadir = self.extent
        near, far = ((ideal - aspiration) / span).max(), ((nadir - aspiration) / span).max()
        for _ in range(_BISECTIONS):
            t = (near + far) / 2
            reached = self.level(self.lower_to_front(aspiration + t * span)[None])[0] >= 0
            near, far = (near, t) if reached else (t, far)
        corner = self.lower_to_front(np.maximum(aspiration + far * span, ideal))
        # A beam that passes beside the front reaches a whole patch at once, and eq. 4's sum
        # decides. That is a knapsack: lower first what gains most for the level it uses up.
        lowered = np.where(np.eye(self.n_obj), ideal, corner)
        cost = np.maximum(self.level(corner[None]) - self.level(lowered), 1e-300)
        greedy = np.argsort((ideal - corner) / span / cost, kind="stable").tolist()
        orders = [greedy]
        for axis in greedy if self.level(corner[None])[0] > 1e-9 else ():
            rest = [other for other in greedy if other != axis]
            orders += [[axis, *rest], [*rest, axis]]
        candidates = np.array([self._lower_in_order(corner, order) for order in orders])
        return candidates[(candidates / span).sum(axis=1).argmin()]

    def _lower_in_order(self, corner: Floats, axes: list[int]) -> Floats:
        """Take one objective after another down to its ideal value, until the front is met."""
        F, ideal = corner[None].copy(), self.extent[0]
        for axis in axes:
            F[0, axis] = ideal[axis]
            if self.level(F)[0] < 0:
                return self._solve(F, axis, ideal[axis], corner[axis])[0]
        return F[0]

    def sample_within(self, lower: Floats, upper: Floats, count: int) -> Floats:
        """Draw all objectives but one in the box, solve for that one, and thin by area.

        Each point is solved along the axis in which the surface is steepest there, so the area
        factor stays below √n_obj and the rims are sampled as well as the centre.
        """
        lower, upper = np.maximum(lower, self.extent[0]), np.minimum(upper, self.extent[1])
        width = upper - lower
        found = []
        for batch in self._cube_batches(self.n_obj + 1):
            axes = (batch[:, 0] * self.n_obj).astype(np.int64)
            F, areas = np.empty((len(batch), self.n_obj)), np.zeros(len(batch))
            for axis in range(self.n_obj):
                rows = np.flatnonzero(axes == axis)
                drawn = lower + np.insert(batch[rows, 2:], axis, 0, axis=1) * width
                top = drawn.copy()
                top[:, axis] = upper[axis]
                crossing = (self.level(drawn) < 0) & (self.level(top) > 0)
                rows = rows[crossing]
                F[rows] = self._solve(drawn[crossing], axis, lower[axis], upper[axis])
                areas[rows] = self._area(F[rows], axis, width) * self.contains(F[rows])
            found.append(F[batch[:, 1] * np.linalg.norm(width.min() / width) < areas])
            if sum(map(len, found)) >= count:
                break
        return np.concatenate(found)[:count]

    def _area(self, F: Floats, axis: int, width: Floats) -> Floats:
        """Surface per unit of the sampling cube, up to a factor; 0 where `axis` is not steepest."""
        base = self.level(F)
        rises = np.column_stack([self.level(F + step) - base for step in np.diag(1e-7 * width)])
        area = np.linalg.norm(rises * (width.min() / width), axis=1) / rises.max(axis=1)
        return area * (rises.argmax(axis=1) == axis)

    def _solve(self, F: Floats, axis: int, low: float, high: float) -> Floats:
        """`F` with objective `axis` set to the least value in a range that reaches the front."""
        F, below, above = F.copy(), np.full(len(F), low), np.full(len(F), high)
        for _ in range(_BISECTIONS):
            F[:, axis] = (below + above) / 2
            reached = self.level(F) >= 0
            below = np.where(reached, below, F[:, axis])
            above = np.where(reached, F[:, axis], above)
        F[:, axis] = above
        return F

    @staticmethod
    def _cube_batches(dimensions: int) -> Iterator[Floats]:
        for batch in range(_MAX_BATCHES):
            yield even_cube(_BATCH, dimensions, skip=batch * _BATCH)


class Sphere(SurfaceFront):
    """The unit sphere where no objective is negative, as in DTLZ2.

    Args:
        n_obj: the number of objectives.

    >>> Sphere(2).distance(np.array([[3.0, 4.0]]))
    array([4.])
    """

    spherical = True

    def __init__(self, n_obj: int) -> None:
        super().__init__(np.zeros(n_obj), np.ones(n_obj))

    def level(self, F: Floats) -> Floats:
        return np.einsum("ij,ij->i", F, F) - 1

    def sample(self, count: int) -> Floats:
        from scipy.special import betaincinv

        # The squares of a uniform direction follow a Dirichlet distribution with weights 1/2.
        cube = even_cube(count, self.n_obj - 1)
        return np.sqrt(_break_stick(betaincinv(0.5, np.arange(self.n_obj - 1, 0, -1) / 2, cube)))

    def distance(self, F: Floats) -> Floats:
        positive = np.maximum(F, 0)
        radial = np.linalg.norm(positive, axis=1) - 1
        distance = np.hypot(radial, np.linalg.norm(F - positive, axis=1))
        # With no positive objective, the nearest point is a corner.
        top = F.max(axis=1)
        return np.where(top < 0, np.sqrt(distance**2 - 2 * np.minimum(top, 0)), distance)


class Simplex(SurfaceFront):
    """The points with no negative objective that add up to a total, as in DTLZ1.

    Args:
        n_obj: the number of objectives.
        total: the sum of the objectives on the front.
    """

    def __init__(self, n_obj: int, total: float) -> None:
        super().__init__(np.zeros(n_obj), np.full(n_obj, total))
        self.total = total

    def level(self, F: Floats) -> Floats:
        return F.sum(axis=1) - self.total

    def sample(self, count: int) -> Floats:
        cube = even_cube(count, self.n_obj - 1)
        return self.total * _break_stick(1 - cube ** (1 / np.arange(self.n_obj - 1, 0, -1)))

    def sample_within(self, lower: Floats, upper: Floats, count: int) -> Floats:
        """Draw all objectives but the widest with density e^(θ·f), which is flat on the simplex.

        Uniform draws would hardly ever add up to `total` in many objectives. θ sees that they do.
        """
        from scipy.optimize import brentq

        lower, upper = np.maximum(lower, 0), np.minimum(upper, self.total)
        width, left = upper - lower, self.total - lower.sum()
        if width.min() <= 0 or not 0 < left < width.sum():
            return np.empty((0, self.n_obj))
        quantiles, widest = (np.arange(64)[:, None] + 0.5) / 64, width.argmax()

        def surplus(tilt: float) -> float:
            return _tilted(quantiles, width, np.sinh(tilt) / width.max()).mean(0).sum() - left

        theta = np.sinh(brentq(surplus, -60, 60, xtol=1e-6)) / width.max()
        found = []
        for batch in self._cube_batches(self.n_obj):
            steps = _tilted(batch, width, theta)
            steps[:, widest] = 0
            steps[:, widest] = last = left - steps.sum(axis=1)
            likely = np.log(batch[:, widest]) < theta * (last - (theta > 0) * width[widest])
            found.append(lower + steps[likely & (last > 0) & (last < width[widest])])
            if sum(map(len, found)) >= count:
                break
        return np.concatenate(found)[:count]

    def distance(self, F: Floats) -> Floats:
        # The projection is max(F − θ, 0), and θ is the largest of these running means.
        sums = np.cumsum(np.sort(F, axis=1)[:, ::-1], axis=1)
        theta = ((sums - self.total) / np.arange(1, self.n_obj + 1)).max(axis=1, keepdims=True)
        return np.linalg.norm(np.minimum(F, theta), axis=1)


def even_cube(count: int, dimensions: int, *, skip: int = 0) -> Floats:
    """Points of an additive low-discrepancy sequence in the unit cube.

    The steps are the square roots of the primes (Richtmyer), or the golden ratio on a line.
    """
    primes = [n for n in range(2, 600) if all(n % k for k in range(2, int(n**0.5) + 1))]
    steps = np.sqrt(primes[:dimensions]) if dimensions > 1 else np.array([(5**0.5 - 1) / 2])
    return np.mod(0.5 + np.outer(np.arange(skip + 1, skip + count + 1), steps), 1)


def _tilted(quantiles: Floats, width: Floats, theta: float) -> Floats:
    """Quantiles of the density e^(θ·x) on [0, width]."""
    if theta > 0:
        return width - _tilted(1 - quantiles, width, -theta)
    if theta == 0:
        return np.multiply(quantiles, width)
    return np.log1p(quantiles * np.expm1(theta * width)) / theta


def _break_stick(shares: Floats) -> Floats:
    """Rows that add up to 1: each column takes its share of what the earlier ones left."""
    left = np.cumprod(np.column_stack([np.ones(len(shares)), 1 - shares]), axis=1)
    return left * np.column_stack([shares, np.ones(len(shares))])
