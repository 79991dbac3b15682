"""The fronts of WFG1 and WFG2, which differ only in their last objective.

Work is done on shares, the objectives over their scales 2, 4, and so on. The first few shares lie
on a convex shape of some radius, which rises with each of them. On the front, the radius of all but
the last is 1 − cos(πx/2), and the last is a height that depends on that same first position x.
"""

from functools import cache, cached_property, partial

import numpy as np

from moo._support.arrays import Floats
from moo.fronts import CurveFront, TrueFront
from moo.fronts.curve import descending_pieces
from moo.fronts.surface import even_cube
from moo.fronts.weighted import weighted_cube
from moo.problems.wfg.nearest import distances
from moo.problems.wfg.shapes import shaped

_BISECTIONS = 52
_TURN = np.pi / 2


def convex_front(n_obj: int, *, in_pieces: bool) -> TrueFront:
    """WFG2's front if `in_pieces`, and else WFG1's."""
    if n_obj > 2:
        return ConvexSurface(n_obj, in_pieces)
    return CurveFront(lambda x: _points(x[None], in_pieces), lambda: _stretches(in_pieces).tolist())


class ConvexSurface(TrueFront):
    """Positions are in a matrix with a column for each point."""

    def __init__(self, n_obj: int, in_pieces: bool) -> None:
        self.n_obj, self.in_pieces = n_obj, in_pieces

    @cached_property
    def extent(self) -> tuple[Floats, Floats]:
        return np.zeros(self.n_obj), np.linspace(2, 2 * self.n_obj, self.n_obj)

    def distance(self, F: Floats) -> Floats:
        return distances(F, _stretches(self.in_pieces), self.in_pieces)

    def sample(self, count: int) -> Floats:
        return self.sample_within(*self.extent, count)

    def sample_within(self, lower: Floats, upper: Floats, count: int) -> Floats:
        """Draw many points in the box, and thin them by the area that each stands for."""
        part = _Part(lower / self.extent[1], upper / self.extent[1], self.in_pieces)
        if part.empty:
            return np.empty((0, self.n_obj))

        def log_weight(cube: Floats) -> Floats:
            positions, log_spacing = part.positions(cube)
            return log_spacing + self._log_area(positions)

        with np.errstate(divide="ignore", invalid="ignore"):
            cube = weighted_cube(log_weight, self.n_obj - 1, count)
        return _points(part.positions(cube)[0], self.in_pieces)

    def _log_area(self, positions: Floats) -> Floats:
        """The area per unit of positions, up to a factor, from the innermost shape outwards.

        `normal` is the squared length, in objectives, of the shape's normal n with n · shares = 1.
        """
        scales = self.extent[1]
        log_area, normal = np.zeros(positions.shape[1]), np.full(positions.shape[1], 1 / 4)
        for inner, x in enumerate(positions[::-1]):
            sine, cosine = np.sin(_TURN * x), np.cos(_TURN * x)
            share, fall = 1 - sine, cosine
            if inner == self.n_obj - 2:
                before, share, after = (_height(x + dx, self.in_pieces) for dx in (-1e-7, 0, 1e-7))
                fall = (before - after) / (2e-7 * _TURN)
            support = fall * (1 - cosine) + sine * share
            log_area += inner * np.log(1 - cosine) + np.log(support)
            normal = (fall**2 * normal + (sine / scales[inner + 1]) ** 2) / support**2
        return log_area + np.log(normal) / 2

    def middle_point(self, aspiration: Floats, span: Floats) -> Floats:
        """Grow a box along the beam until it first holds a point of the front."""
        from scipy.optimize import minimize

        ideal, nadir = self.extent

        def reached(t: float) -> "_Part":
            return _Part(ideal, np.maximum(aspiration + t * span, 0) / nadir, self.in_pieces)

        near, far = (-aspiration / span).max(), ((nadir - aspiration) / span).max()
        for _ in range(_BISECTIONS):
            t = (near + far) / 2
            near, far = (t, far) if reached(t).empty else (near, t)
        part = reached(far)

        # A beam that passes beside the front or through a gap reaches a whole patch at once, and
        # eq. 4's sum decides.
        def points(cube: Floats) -> Floats:
            return _points(part.positions(cube.clip(0, 1).T)[0], self.in_pieces)

        weights, cube = 1 / span / (nadir / span).sum(), even_cube(1024, self.n_obj - 1)
        best = minimize(
            lambda u: points(u[None])[0] @ weights,
            cube[(points(cube) @ weights).argmin()],
            bounds=[(0, 1)] * (self.n_obj - 1),
            options={"gtol": 1e-8, "ftol": 1e-13, "maxfun": 1000},
        )
        return points(best.x[None])[0]


class _Part:
    """The part of a front in a box of shares, as the image of a unit cube."""

    def __init__(self, lower: Floats, upper: Floats, in_pieces: bool) -> None:
        self.lower, self.upper = np.maximum(lower, 0), np.maximum(upper, 0)
        self.least, self.most = _radii(self.lower[:-1]), _radii(self.upper[:-1])
        first = np.maximum(_falls_to(upper[-1], in_pieces), _passing(self.least[-1]))
        last = np.minimum(_falls_to(lower[-1], in_pieces), _passing(self.most[-1]))
        tops, bottoms = _height(_stretches(in_pieces), in_pieces).T
        met = (first <= last) & (bottoms <= upper[-1]) & (tops >= lower[-1])
        met &= (self.lower <= upper).all() and self.least[-1] <= 1
        self.first, self.last, self.empty = first[met], last[met], not met.any()

    def positions(self, cube: Floats) -> tuple[Floats, Floats]:
        """A column for each of `cube`, and the log of how far apart they lie, up to a constant.

        Each position is drawn among those that leave the later ones a way to stay in the box.
        """
        positions, links = np.empty_like(cube), len(cube)
        positions[0], log_spacing = self._first_position(cube[0], links - 1)
        radius = np.ones(cube.shape[1])
        for j, m in enumerate(range(links - 1, 0, -1), start=1):
            radius = np.maximum(radius * (1 - np.cos(_TURN * positions[j - 1])), 1e-300)
            low = np.maximum(_passing(self.least[m - 1] / radius), _giving(self.upper[m] / radius))
            high = np.minimum(_passing(self.most[m - 1] / radius), _giving(self.lower[m] / radius))
            positions[j], spacing = _skewed(cube[j], np.minimum(low, high), high, m - 1)
            log_spacing += spacing
        return positions, log_spacing

    def _first_position(self, u: Floats, inner: int) -> tuple[Floats, Floats]:
        """As `_skewed`, over several intervals."""
        power, top = _power(inner), max(self.last.max(), 1e-300)
        sizes = (self.last / top) ** power - (self.first / top) ** power + 1e-300
        ends = np.cumsum(sizes)
        which = np.searchsorted(ends, u * ends[-1])
        within = np.clip(1 - (ends[which] - u * ends[-1]) / sizes[which], 0, 1)
        x, log_spacing = _skewed(within, self.first[which], self.last[which], inner)
        return x, log_spacing - np.log(sizes[which])


def _points(positions: Floats, in_pieces: bool) -> Floats:
    T = np.zeros((len(positions) + 1, positions.shape[1]))
    T[:-1] = positions
    return shaped(T, 2 if in_pieces else 1)


def _height(x: Floats, in_pieces: bool) -> Floats:
    return _points(np.reshape(x, (1, -1)), in_pieces)[:, 1].reshape(np.shape(x)) / 4


@cache
def _stretches(in_pieces: bool) -> Floats:
    """The intervals of the first position that are optimal: WFG2's pieces, or WFG1's steps."""
    if in_pieces:
        return np.array(descending_pieces(partial(_height, in_pieces=True)))
    return np.column_stack([np.arange(5), np.arange(1, 6)]) / 5


def _falls_to(height: float, in_pieces: bool) -> Floats:
    """In each stretch, the first position that is at most that high, or else the stretch's end."""
    low, high = _stretches(in_pieces).T
    high = np.where(_height(low, in_pieces) <= height, low, high)
    for _ in range(_BISECTIONS if height > 0 else 0):
        middle = (low + high) / 2
        fallen = _height(middle, in_pieces) <= height
        low, high = np.where(fallen, low, middle), np.where(fallen, middle, high)
    return high


def _radii(shares: Floats) -> Floats:
    """The radius of the first share, of the first two, and so on."""
    radii = shares.copy()
    for m in range(1, len(radii)):
        radii[m] += radii[m - 1] + np.sqrt(2 * radii[m - 1] * shares[m])
    return radii


def _passing(share: Floats) -> Floats:
    """The position that passes on this share of its radius."""
    return np.arccos(1 - np.minimum(share, 1)) / _TURN


def _giving(share: Floats) -> Floats:
    """The position that gives this share of its radius to its objective."""
    return 1 - _passing(share)


def _power(inner: int) -> float:
    """Each inner position multiplies the area by 1 − cos(πx/2), which is roughly x^1.7."""
    return 1 + 1.7 * inner


def _skewed(u: Floats, low: Floats, high: Floats, inner: int) -> tuple[Floats, Floats]:
    """Quantiles `u` of a density that rises about as the area does, and the log of their slope."""
    power = _power(inner)
    start = (low / np.maximum(high, 1e-300)) ** power
    level = start + u * (1 - start)
    with np.errstate(divide="ignore", invalid="ignore"):
        x = high * level ** (1 / power)
        return x, np.log(x * (1 - start) / level)
