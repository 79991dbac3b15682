"""True fronts for pymoo's problems. Those that pymoo would download have none."""

from collections.abc import Callable
from functools import cache, cached_property
from typing import Any

import moocore
import numpy as np

from moo import problems
from moo._support.arrays import Floats
from moo.core.preference import Preference
from moo.directions import reference_directions
from moo.fronts import CurveFront, SampledFront, TrueFront
from moo.fronts.curve import descending_pieces
from moo.fronts.ellipsoid import Ellipsoid
from moo.fronts.surface import even_cube
from moo.subsets import farthest_first

CLOUD_POINTS = 10_000

# The built-in problem that has the same front.
_TWINS = {
    **{name: name for name in ("zdt1", "zdt2", "zdt3", "zdt4", "zdt6")},
    **{f"dtlz{number}": f"dtlz{number}" for number in range(1, 8)},
    **dict.fromkeys(("c1dtlz1", "dc2dtlz1"), "dtlz1"),
    **dict.fromkeys(("c1dtlz3", "dc2dtlz3"), "dtlz2"),
}
# Fronts that pymoo computes. Left out: SRN's lacks both ends, and those of C3-DTLZ1, DC1-DTLZ and
# DC3-DTLZ ignore the constraints.
_BY_DIRECTION = {"sdtlz1", "convex_dtlz2", "convex_dtlz4", "c2dtlz2", "c3dtlz4"} | {
    f"mw{number}" for number in (1, 2, 3, 4, 6, 8, 12)
}


class CloudFront(SampledFront):
    """The non-dominated among unevenly spread points, computed on first use."""

    def __init__(self, make: Callable[[], Floats]) -> None:
        self._make = make

    @cached_property
    def points(self) -> Floats:
        with np.errstate(all="ignore"):
            points = np.asarray(self._make(), dtype=np.float64)
        points = points[np.isfinite(points).all(axis=1)]
        return np.ascontiguousarray(points[moocore.is_nondominated(points)])

    def sample(self, count: int) -> Floats:
        return self.points[farthest_first(self.points, count)]

    def sample_within(self, lower: Floats, upper: Floats, count: int) -> Floats:
        inside = super().sample_within(lower, upper, len(self.points))
        return inside[farthest_first(inside, count)]


_FRONTS: dict[tuple[str, int], TrueFront | None] = {}


def front_and_preference(name: str, theirs: Any) -> tuple[TrueFront | None, Preference | None]:
    """The true front, and a beam from its ideal to its nadir point."""
    n_obj = theirs.n_obj
    if name in _TWINS:
        twin = problems.get(_TWINS[name], **({"n_obj": n_obj} if "dtlz" in name else {}))
        return twin.front, twin.preference
    if name.startswith("wfg"):
        return _wfg_front(int(name[3:]), n_obj), Preference(0, tuple(_wfg_scales(n_obj).tolist()))
    if (name, n_obj) not in _FRONTS:
        _FRONTS[name, n_obj] = _cloud(name, theirs)
    front = _FRONTS[name, n_obj]
    if front is None:
        return None, None
    return front, Preference(*(tuple(corner.tolist()) for corner in front.extent))


def _cloud(name: str, theirs: Any) -> TrueFront | None:
    def directions() -> Floats:
        return reference_directions(theirs.n_obj, CLOUD_POINTS).copy()

    if name in _BY_DIRECTION:
        return CloudFront(lambda: theirs.pareto_front(directions()))
    if name == "bnh":
        return CloudFront(lambda: theirs.pareto_front(n_points=CLOUD_POINTS))
    if name == "truss2d":
        return CloudFront(theirs.pareto_front)
    if name == "inverted_dtlz1":
        return CloudFront(lambda: 0.5 - 0.5 * directions())
    return None


def _wfg_scales(n_obj: int) -> Floats:
    return np.linspace(2, 2 * n_obj, n_obj)


@cache
def _wfg_front(number: int, n_obj: int) -> TrueFront:
    """From the shape functions of pymoo's WFG problems, as its own samples are unseeded."""
    scales = _wfg_scales(n_obj)
    if number >= 4:
        return Ellipsoid(scales)
    if number == 3:
        end = np.append(0.5 ** np.minimum(np.arange(n_obj - 1, 0, -1), n_obj - 2), 0)
        start = np.eye(n_obj)[-1]
        return CurveFront(lambda t: scales * (start + t[:, None] * (end - start)))
    height = _mixed if number == 1 else _disconnected

    def surface(U: Floats) -> Floats:
        angles, ones = U * np.pi / 2, np.ones((len(U), 1))
        kept = np.cumprod(np.hstack([ones, 1 - np.cos(angles)]), axis=1)
        shape = kept * np.hstack([1 - np.sin(angles), ones])
        shape[:, 0] = height(U[:, 0])
        return scales * shape[:, ::-1]

    if n_obj == 2:
        return CurveFront(lambda t: surface(t[:, None]), lambda: descending_pieces(height))

    def cloud() -> Floats:
        # Plain values crowd the thin ridge towards the last objective; their roots fill the rest.
        plain = even_cube(CLOUD_POINTS, n_obj - 1)
        roots = plain ** (1 / np.arange(n_obj - 1, 0, -1))
        U = np.concatenate([np.tri(n_obj, n_obj - 1, -1), plain[: CLOUD_POINTS // 4], roots])
        pieces = np.array(descending_pieces(height))
        on_piece = (pieces[:, 0] <= U[:, :1]) & (U[:, :1] <= pieces[:, 1])
        return surface(U[on_piece.any(axis=1)])

    return CloudFront(cloud)


def _mixed(t: Floats) -> Floats:
    return 1 - t + np.sin(10 * np.pi * t) / (10 * np.pi)


def _disconnected(t: Floats) -> Floats:
    return 1 - t * np.cos(5 * np.pi * t) ** 2
