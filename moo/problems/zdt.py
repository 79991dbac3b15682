"""The two-objective problems of Zitzler, Deb and Thiele (2000)."""

import math
from collections.abc import Callable

import numpy as np

from moo._support.arrays import Floats
from moo.core.preference import Preference
from moo.core.problem import Problem
from moo.fronts import CurveFront, TrueFront
from moo.fronts.curve import descending_pieces
from moo.kernels import kernel
from moo.kernels.elementary import sin_pi_of
from moo.problems import builtin, variable_count


@kernel
def tail_mean(X: Floats) -> Floats:
    """The mean of all variables but the first."""
    means = np.empty(len(X))
    for i in range(len(X)):
        total = 0.0
        for j in range(1, X.shape[1]):
            total += X[i, j]
        means[i] = total / (X.shape[1] - 1)
    return means


@kernel
def rastrigin_g(X: Floats) -> Floats:
    """ZDT4's g, with 21 local minima in each variable but the first."""
    count = X.shape[1] - 1
    terms, g = np.empty(len(X) * count), np.empty(len(X))
    for i in range(len(X)):
        for j in range(count):
            terms[np.uint64(i * count + j)] = X[i, np.uint64(1 + j)]
    for k in range(len(terms)):  # flat, so that the cosines vectorise
        terms[k] = terms[k] ** 2 + 10 * (1 - sin_pi_of(0.5 - 4 * terms[k]))
    for i in range(len(X)):
        total = 1.0
        for j in range(count):
            total += terms[np.uint64(i * count + j)]
        g[i] = total
    return g


@kernel
def _zdt1(X: Floats) -> Floats:
    F, means = np.empty((len(X), 2)), tail_mean(X)
    for i in range(len(X)):
        f1, g = X[i, 0], 1 + 9 * means[i]
        F[i, 0], F[i, 1] = f1, g * (1 - math.sqrt(f1 / g))
    return F


@kernel
def _zdt2(X: Floats) -> Floats:
    F, means = np.empty((len(X), 2)), tail_mean(X)
    for i in range(len(X)):
        f1, g = X[i, 0], 1 + 9 * means[i]
        F[i, 0], F[i, 1] = f1, g * (1 - (f1 / g) ** 2)
    return F


@kernel
def _zdt3(X: Floats) -> Floats:
    F = _zdt1(X)
    for i in range(len(X)):
        F[i, 1] -= F[i, 0] * sin_pi_of(10 * F[i, 0])
    return F


@kernel
def _zdt4(X: Floats) -> Floats:
    F, g = np.empty((len(X), 2)), rastrigin_g(X)
    for i in range(len(X)):
        F[i, 0], F[i, 1] = X[i, 0], g[i] * (1 - math.sqrt(X[i, 0] / g[i]))
    return F


@kernel
def _zdt6(X: Floats) -> Floats:
    F, means = np.empty((len(X), 2)), tail_mean(X)
    for i in range(len(X)):  # apart, so that the second loop vectorises
        F[i, 0], F[i, 1] = X[i, 0], math.exp(-4 * X[i, 0])
    for i in range(len(X)):
        x, decay = F[i, 0], F[i, 1]
        f1, g = 1 - decay * sin_pi_of(6 * x) ** 6, 1 + 9 * math.sqrt(math.sqrt(means[i]))
        F[i, 0], F[i, 1] = f1, g * (1 - (f1 / g) ** 2)
    return F


def _zdt3_height(f1: Floats) -> Floats:
    return 1 - np.sqrt(f1) - f1 * np.sin(10 * np.pi * f1)


_ZDT6_PEAK = math.atan(9 * math.pi) / (6 * math.pi)
_ZDT6_START = 1 - math.exp(-4 * _ZDT6_PEAK) * math.sin(6 * math.pi * _ZDT6_PEAK) ** 6

_CONVEX = CurveFront(lambda t: np.column_stack([t**2, 1 - t]))
_CONCAVE = CurveFront(lambda t: np.column_stack([t, 1 - t**2]))
_SHORT_CONCAVE = CurveFront(lambda t: np.column_stack([t, 1 - t**2]), [(_ZDT6_START, 1)])
_BROKEN = CurveFront(
    lambda t: np.column_stack([t, _zdt3_height(t)]), lambda: descending_pieces(_zdt3_height)
)


def zdt_problem(
    objectives: Callable[[Floats], Floats],
    front: TrueFront,
    n_var: int,
    tail: tuple[float, float] = (0, 1),
) -> Problem:
    """A problem whose first variable lies in [0, 1], and the others in `tail`."""
    lower, upper = [0] + [tail[0]] * (n_var - 1), [1] + [tail[1]] * (n_var - 1)
    return Problem(objectives, lower, upper, 2, front=front, preference=Preference(0, 1))


@builtin
def zdt1(n_var: int = variable_count(30)) -> Problem:
    """A convex front.

    Source: Zitzler, Deb and Thiele (2000), checked against pygmo's and pymoo's.
    """
    return zdt_problem(_zdt1, _CONVEX, n_var)


@builtin
def zdt2(n_var: int = variable_count(30)) -> Problem:
    """A concave front.

    Source: Zitzler, Deb and Thiele (2000), checked against pygmo's and pymoo's.
    """
    return zdt_problem(_zdt2, _CONCAVE, n_var)


@builtin
def zdt3(n_var: int = variable_count(30)) -> Problem:
    """A front in five pieces.

    Source: Zitzler, Deb and Thiele (2000), checked against pygmo's and pymoo's.
    """
    return zdt_problem(_zdt3, _BROKEN, n_var)


@builtin
def zdt4(n_var: int = variable_count(10)) -> Problem:
    """A convex front behind many local ones.

    Source: Zitzler, Deb and Thiele (2000), checked against pygmo's and pymoo's.
    """
    return zdt_problem(_zdt4, _CONVEX, n_var, tail=(-5, 5))


@builtin
def zdt6(n_var: int = variable_count(10)) -> Problem:
    """A concave front, with solutions spread unevenly along it.

    Source: Zitzler, Deb and Thiele (2000), checked against pygmo's and pymoo's.
    """
    return zdt_problem(_zdt6, _SHORT_CONCAVE, n_var)
