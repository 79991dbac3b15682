"""DTLZ2 and DTLZ3, each with one convenience taken away."""

from collections.abc import Callable
from functools import cache

import numpy as np

from moo._support.arrays import Floats
from moo.core.parameters import parameter
from moo.core.preference import Preference
from moo.core.problem import Problem
from moo.fronts import TrueFront
from moo.fronts.ellipsoid import Ellipsoid
from moo.kernels.elementary import sin_pi
from moo.problems import builtin
from moo.problems.dtlz import N_OBJ, N_VAR, dtlz2, dtlz3

_GOLDEN = (5**0.5 - 1) / 2


@cache
def _ellipsoid(radii: tuple[float, ...], convex: bool) -> TrueFront:
    return Ellipsoid(np.array(radii), convex=convex)


def _like(
    base: Problem, objectives: Callable[[Floats], Floats], front: TrueFront | None
) -> Problem:
    """A problem on the box of `base`, with a beam from the ideal to the nadir point."""
    assert front is not None
    preference = Preference(*(corner.tolist() for corner in front.extent))
    return Problem(
        objectives, base.lower, base.upper, base.n_obj, front=front, preference=preference
    )


def _moved(base: Problem, optima: Callable[[Floats], Floats]) -> Problem:
    """`base` with the optima of its distance variables at `optima(X)`, not at 0.5."""
    free = base.n_obj - 1

    def objectives(X: Floats) -> Floats:
        return base.objectives(np.column_stack([X[:, :free], X[:, free:] - optima(X) + 0.5]))

    return _like(base, objectives, base.front)


def _scattered(base: Problem) -> Floats:
    """A value for each distance variable, from 0.15 to 0.4 on either side of the centre."""
    index = np.arange(1, base.n_var - base.n_obj + 2)
    return 0.5 + (-1.0) ** index * (0.15 + 0.25 * (index * _GOLDEN % 1))


@builtin
def inverted_dtlz2(n_obj: int = N_OBJ, n_var: int | None = N_VAR) -> Problem:
    """A convex front: the unit sphere around (1, ..., 1).

    Source: our variant of a problem of Deb, Thiele, Laumanns and Zitzler (2002).
    """
    base = dtlz2(n_obj, n_var)

    def objectives(X: Floats) -> Floats:
        F = base.objectives(X)
        radius = np.sqrt((F * F).sum(axis=1, keepdims=True))
        return radius - F / radius

    return _like(base, objectives, _ellipsoid((1.0,) * base.n_obj, True))


@builtin
def scaled_dtlz2(
    n_obj: int = N_OBJ,
    n_var: int | None = N_VAR,
    ratio: float = parameter(
        1000.0,
        "The range of the last objective over that of the first.",
        at_least=1,
        at_most=10**12,
    ),
) -> Problem:
    """DTLZ2 with ranges that grow from 1 in the first objective to `ratio` in the last.

    Source: our variant of a problem of Deb, Thiele, Laumanns and Zitzler (2002).
    """
    base = dtlz2(n_obj, n_var)
    radii = np.geomspace(1, ratio, base.n_obj)
    return _like(base, lambda X: base.objectives(X) * radii, _ellipsoid(tuple(radii), False))


@builtin
def shifted_dtlz3(n_obj: int = N_OBJ, n_var: int | None = N_VAR) -> Problem:
    """DTLZ3 with each optimum at its own place, away from the centre and the bounds.

    Source: our variant of a problem of Deb, Thiele, Laumanns and Zitzler (2002).
    """
    base = dtlz3(n_obj, n_var)
    optima = _scattered(base)
    return _moved(base, lambda X: optima)


@builtin
def linked_dtlz2(n_obj: int = N_OBJ, n_var: int | None = N_VAR) -> Problem:
    """DTLZ2 with optima that move along the front, so that no two solutions share them.

    Source: our variant of a problem of Deb, Thiele, Laumanns and Zitzler (2002).
    """
    base = dtlz2(n_obj, n_var)
    index = np.arange(base.n_var - base.n_obj + 1)
    leaders, phases = index % (base.n_obj - 1), 2 * (index * _GOLDEN % 1)
    return _moved(base, lambda X: 0.5 + 0.35 * sin_pi(2 * X.take(leaders, 1) + phases))
