"""Four classic problems with two objectives and inequalities."""

import math

import numpy as np

from moo._support.arrays import Floats
from moo.core.preference import Preference
from moo.core.problem import Problem
from moo.fronts.paths import Path, TracedFront, through
from moo.kernels import kernel
from moo.problems import builtin


@kernel
def _bnh_objectives(X: Floats) -> Floats:
    F = np.empty((len(X), 2))
    for i in range(len(X)):
        x, y = X[i]
        F[i, 0] = 4 * (x**2 + y**2)
        F[i, 1] = (x - 5) ** 2 + (y - 5) ** 2
    return F


@kernel
def _bnh_inequalities(X: Floats) -> Floats:
    G = np.empty((len(X), 2))
    for i in range(len(X)):
        x, y = X[i]
        G[i, 0] = (x - 5) ** 2 + y**2 - 25
        G[i, 1] = 7.7 - (x - 8) ** 2 - (y + 3) ** 2
    return G


_BNH_FRONT = TracedFront(_bnh_objectives, lambda: [through([0, 0], [3, 3], [5, 3])])


@builtin
def bnh() -> Problem:
    """Binh and Korn's problem: a convex front that the constraints leave whole.

    Source: Binh and Korn (1997), checked against pymoo's.
    """
    return Problem(
        _bnh_objectives,
        [0, 0],
        [5, 3],
        2,
        _bnh_inequalities,
        front=_BNH_FRONT,
        preference=Preference([0, 4], [136, 50]),
    )


@kernel
def _srn_objectives(X: Floats) -> Floats:
    F = np.empty((len(X), 2))
    for i in range(len(X)):
        x, y = X[i]
        F[i, 0] = 2 + (x - 2) ** 2 + (y - 1) ** 2
        F[i, 1] = 9 * x - (y - 1) ** 2
    return F


@kernel
def _srn_inequalities(X: Floats) -> Floats:
    G = np.empty((len(X), 2))
    for i in range(len(X)):
        x, y = X[i]
        G[i, 0] = x**2 + y**2 - 225
        G[i, 1] = x - 3 * y + 10
    return G


def _srn_paths() -> list[Path]:
    """Along the linear constraint, up the line x = −2.5, and on along the circle."""

    def arc(t: Floats) -> Floats:
        x = -2.5 - 3 * t
        return np.column_stack([x, np.sqrt(225 - x**2)])

    return [through([1.1, 3.7], [-2.5, 2.5], [-2.5, (225 - 2.5**2) ** 0.5]), arc]


_SRN_FRONT = TracedFront(_srn_objectives, _srn_paths)


@builtin
def srn() -> Problem:
    """Srinivas and Deb's problem: a straight front that a constraint bends at each end.

    Source: Srinivas and Deb (1994), checked against pymoo's.
    """
    return Problem(
        _srn_objectives,
        [-20, -20],
        [20, 20],
        2,
        _srn_inequalities,
        front=_SRN_FRONT,
        preference=Preference([10, -220], [225, 5]),
    )


@kernel
def _tnk_objectives(X: Floats) -> Floats:
    return X.copy()


@kernel
def _tnk_inequalities(X: Floats) -> Floats:
    G = np.empty((len(X), 2))
    for i in range(len(X)):
        x, y = X[i]
        G[i, 0] = 1 + 0.1 * math.cos(16 * math.atan2(x, y)) - x**2 - y**2
        G[i, 1] = (x - 0.5) ** 2 + (y - 0.5) ** 2 - 0.5
    return G


def _rippled_arc(t: Floats) -> Floats:
    angle = np.pi / 2 * t
    radius = np.sqrt(1 + 0.1 * np.cos(16 * angle))
    return np.column_stack([radius * np.sin(angle), radius * np.cos(angle)])


_TNK_FRONT = TracedFront(_tnk_objectives, lambda: [_rippled_arc], _tnk_inequalities)


@builtin
def tnk() -> Problem:
    """Tanaka's problem: a broken front on a rippled constraint.

    Source: Tanaka and others (1995), checked against pymoo's.
    """
    return Problem(
        _tnk_objectives,
        [0, 0],
        [np.pi, np.pi],
        2,
        _tnk_inequalities,
        front=_TNK_FRONT,
        preference=Preference(0, 1),
    )


@kernel
def _osy_objectives(X: Floats) -> Floats:
    F = np.empty((len(X), 2))
    for i in range(len(X)):
        x1, x2, x3, x4, x5, x6 = X[i]
        F[i, 0] = -(
            25 * (x1 - 2) ** 2 + (x2 - 2) ** 2 + (x3 - 1) ** 2 + (x4 - 4) ** 2 + (x5 - 1) ** 2
        )
        F[i, 1] = x1**2 + x2**2 + x3**2 + x4**2 + x5**2 + x6**2
    return F


@kernel
def _osy_inequalities(X: Floats) -> Floats:
    G = np.empty((len(X), 6))
    for i in range(len(X)):
        x1, x2, x3, x4, x5, x6 = X[i]
        G[i, 0] = 2 - x1 - x2
        G[i, 1] = x1 + x2 - 6
        G[i, 2] = x2 - x1 - 2
        G[i, 3] = x1 - 3 * x2 - 2
        G[i, 4] = (x3 - 3) ** 2 + x4 - 4
        G[i, 5] = 4 - (x5 - 3) ** 2 - x6
    return G


def _osy_paths() -> list[Path]:
    return [
        through([5, 1, 5, 0, 5, 0], [5, 1, 1, 0, 5, 0]),
        through([5, 1, 5, 0, 1, 0], [5, 1, 1, 0, 1, 0], [2, 0, 1, 0, 1, 0]),
        through([0, 2, 5, 0, 1, 0], [0, 2, 1, 0, 1, 0], [1, 1, 1, 0, 1, 0]),
    ]


_OSY_FRONT = TracedFront(_osy_objectives, _osy_paths)


@builtin
def osy() -> Problem:
    """Osyczka and Kundu's problem: five stretches of front, each on other constraints.

    Source: Osyczka and Kundu (1995), checked against pymoo's.
    """
    return Problem(
        _osy_objectives,
        [0, 0, 1, 0, 1, 0],
        [10, 10, 5, 6, 5, 10],
        2,
        _osy_inequalities,
        front=_OSY_FRONT,
        preference=Preference([-274, 4], [-42, 76]),
    )
