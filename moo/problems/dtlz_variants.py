"""DTLZ2 and DTLZ3, each with one convenience taken away."""

import math
from collections.abc import Callable
from functools import cache, partial

import numpy as np

from moo._support.arrays import Floats
from moo.core.parameters import parameter
from moo.core.preference import Preference
from moo.core.problem import Problem
from moo.fronts import TrueFront
from moo.fronts.ellipsoid import Ellipsoid
from moo.kernels import inlined, kernel
from moo.kernels.elementary import sin_pi_of
from moo.problems import builtin
from moo.problems.dtlz import N_OBJ, N_VAR, dtlz2, dtlz2_objectives, dtlz3, dtlz3_objectives

_GOLDEN = (5**0.5 - 1) / 2


@cache
def _ellipsoid(radii: tuple[float, ...], convex: bool) -> TrueFront:
    return Ellipsoid(np.array(radii), convex=convex)


def _like(
    base: Problem, objectives: Callable[..., Floats], front: TrueFront | None, *constants: float
) -> Problem:
    """A problem on the box of `base`, with a beam from the ideal to the nadir point.

    `objectives` gets n_obj and then the `constants`.
    """
    assert front is not None
    bound = partial(objectives, constants=np.array([base.n_obj, *constants], dtype=np.float64))
    preference = Preference(*(corner.tolist() for corner in front.extent))
    return Problem(bound, base.lower, base.upper, base.n_obj, front=front, preference=preference)


@inlined
def _squared_length(F: Floats, i: int) -> float:
    """Of row `i`, summed in NumPy's order, on which the bits of stored runs depend."""
    total, in_lanes = 0.0, F.shape[1] // 8 * 8
    if in_lanes:
        a = b = c = d = e = f = g = h = 0.0
        for j in range(0, in_lanes, 8):
            a, b = a + F[i, j] ** 2, b + F[i, j + 1] ** 2
            c, d = c + F[i, j + 2] ** 2, d + F[i, j + 3] ** 2
            e, f = e + F[i, j + 4] ** 2, f + F[i, j + 5] ** 2
            g, h = g + F[i, j + 6] ** 2, h + F[i, j + 7] ** 2
        total = ((a + b) + (c + d)) + ((e + f) + (g + h))
    for j in range(in_lanes, F.shape[1]):
        total += F[i, j] ** 2
    return total


@kernel
def _inverted(X: Floats, constants: Floats) -> Floats:
    F = dtlz2_objectives(X, constants)
    for i in range(len(F)):
        radius = math.sqrt(_squared_length(F, i))
        for j in range(F.shape[1]):
            F[i, j] = radius - F[i, j] / radius
    return F


@kernel
def _scaled(X: Floats, constants: Floats) -> Floats:
    """The `constants` are n_obj and the range of each objective."""
    F = dtlz2_objectives(X, constants)
    for i in range(len(F)):
        for j in range(F.shape[1]):
            F[i, j] *= constants[1 + j]
    return F


@kernel
def _shifted(X: Floats, constants: Floats) -> Floats:
    """The `constants` are n_obj and the optimum of each distance variable."""
    free, centred = int(constants[0]) - 1, np.empty(X.shape)
    for j in range(X.shape[1]):
        for i in range(len(X)):
            centred[i, j] = X[i, j] if j < free else X[i, j] - constants[1 + j - free] + 0.5
    return dtlz3_objectives(centred, constants)


@kernel
def _linked(X: Floats, constants: Floats) -> Floats:
    """The `constants` are n_obj and the phase of each distance variable's optimum."""
    n, free = len(X), int(constants[0]) - 1
    count = X.shape[1] - free
    optima, centred = np.empty(n * count), np.empty(X.shape)
    for j in range(count):
        leader = j % free
        for i in range(n):
            optima[np.uint64(j * n + i)] = 2 * X[i, leader] + constants[1 + j]
    for k in range(len(optima)):  # flat, so that the sines vectorise
        optima[k] = 0.5 + 0.35 * sin_pi_of(optima[k])
    for j in range(X.shape[1]):
        for i in range(n):
            centred[i, j] = X[i, j] if j < free else X[i, j] - optima[(j - free) * n + i] + 0.5
    return dtlz2_objectives(centred, constants)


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
    return _like(base, _inverted, _ellipsoid((1.0,) * base.n_obj, True))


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
    return _like(base, _scaled, _ellipsoid(tuple(radii), False), *radii)


@builtin
def shifted_dtlz3(n_obj: int = N_OBJ, n_var: int | None = N_VAR) -> Problem:
    """DTLZ3 with each optimum at its own place, away from the centre and the bounds.

    Source: our variant of a problem of Deb, Thiele, Laumanns and Zitzler (2002).
    """
    base = dtlz3(n_obj, n_var)
    return _like(base, _shifted, base.front, *_scattered(base))


@builtin
def linked_dtlz2(n_obj: int = N_OBJ, n_var: int | None = N_VAR) -> Problem:
    """DTLZ2 with optima that move along the front, so that no two solutions share them.

    Source: our variant of a problem of Deb, Thiele, Laumanns and Zitzler (2002).
    """
    base = dtlz2(n_obj, n_var)
    phases = 2 * (np.arange(base.n_var - base.n_obj + 1) * _GOLDEN % 1)
    return _like(base, _linked, base.front, *phases)
