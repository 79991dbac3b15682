"""The welded beam, with cost and deflection as objectives. Units are inches and pounds."""

import math

import numpy as np

from moo._support.arrays import Floats
from moo.core.preference import Preference
from moo.core.problem import Problem
from moo.fronts.paths import Path, TracedFront, through
from moo.kernels import kernel
from moo.problems import builtin

# The weld's thickness and length, then the bar's height and width.
_LOWER, _UPPER = np.array([0.125, 0.1, 0.1, 0.125]), np.array([5.0, 10.0, 10.0, 5.0])
_LOAD, _OVERHANG = 6000, 14
_MAX_SHEAR, _MAX_BENDING = 13_600, 30_000
_DESIGNS = 120


# A cube is written `** 3.0`, which rounds once, where `** 3` would round twice.
@kernel
def _objectives(X: Floats) -> Floats:
    F = np.empty((len(X), 2))
    for i in range(len(X)):
        weld, length, height, width = X[i]
        F[i, 0] = 1.10471 * weld**2 * length + 0.04811 * height * width * (_OVERHANG + length)
        F[i, 1] = 2.1952 / (width * height**3.0)
    return F


@kernel
def _inequalities(X: Floats) -> Floats:
    """Shear, bending, a weld no wider than the bar, and buckling, each as a share of its limit."""
    G = np.empty((len(X), 4))
    for i in range(len(X)):
        weld, length, height, width = X[i]
        throat, half_depth = math.sqrt(2) * weld * length, (weld + height) / 2
        radius = math.sqrt(length**2 / 4 + half_depth**2)
        direct = _LOAD / throat
        torsion = direct * (_OVERHANG + length / 2) * radius / (length**2 / 12 + half_depth**2)
        shear = math.sqrt(direct**2 + torsion**2 + direct * torsion * length / radius)
        bending = 6 * _LOAD * _OVERHANG / (width * height**2)
        buckling_load = 64746.022 * (1 - 0.0282346 * height) * height * width**3.0
        G[i, 0] = shear / _MAX_SHEAR - 1
        G[i, 1] = bending / _MAX_BENDING - 1
        G[i, 2] = (weld - width) / (_UPPER[0] - _LOWER[0])
        G[i, 3] = 1 - buckling_load / _LOAD
    return G


def _cheapest(start: Floats, deflection: float) -> Floats:
    """The cheapest design that bends no further than `deflection`, by SLSQP from `start`."""
    from scipy.optimize import minimize

    def margins(x: Floats) -> Floats:
        return np.append(-_inequalities(x[None]), 1 - _objectives(x[None])[0, 1] / deflection)

    return minimize(
        lambda x: np.log(_objectives(x[None])[0, 0]),
        start,
        method="SLSQP",
        bounds=np.column_stack([_LOWER, _UPPER]),
        constraints={"type": "ineq", "fun": margins},
        options={"ftol": 1e-10},
    ).x


def _paths() -> list[Path]:
    """No closed form is known: join optimal designs from the cheapest to the stiffest."""
    designs = [_cheapest(np.array([0.3, 6.0, 8.0, 0.3]), deflection=1.0)]
    loosest, stiffest = _objectives(np.array([designs[0], _UPPER]))[:, 1]
    for deflection in np.geomspace(loosest, stiffest, _DESIGNS)[1:]:
        designs.append(_cheapest(designs[-1], deflection))
    return [through(*designs)]


_FRONT = TracedFront(_objectives, _paths)


@builtin
def welded_beam() -> Problem:
    """A cantilever's cost against its deflection, under limits on stress and buckling.

    Source: a classic of engineering design, checked against pymoo's. Its true front is found
    numerically.
    """
    return Problem(
        _objectives,
        _LOWER,
        _UPPER,
        2,
        _inequalities,
        front=_FRONT,
        preference=Preference([2, 0], [37, 0.016]),
    )
