"""The scalable problems of Deb, Thiele, Laumanns and Zitzler (2002).

The first n_obj − 1 variables place a point along the front. The rest set its distance g.
"""

import math
from collections.abc import Callable
from functools import cache, partial
from typing import Any

import numpy as np

from moo._support.arrays import Floats
from moo._support.checks import checked
from moo.core.preference import Preference
from moo.core.problem import Problem
from moo.fronts import CurveFront, Simplex, Sphere, TrueFront
from moo.fronts.dtlz7 import DTLZ7Front
from moo.kernels import kernel
from moo.kernels.elementary import sin_pi_of
from moo.problems import builtin, objective_count, variable_count

# Other libraries get this tiny number, not 0, on a bound. Exact zeros would tie whole objectives
# there, restore selection pressure, and make the many-objective problems easier than theirs.
_COS_RIGHT_ANGLE = math.cos(math.pi / 2)


# The kernels work in one matrix, since allocations are most of what a single row costs. A row of
# `P` holds a point's position and then its g, until its objectives replace them.


@kernel
def _positions(X: Floats, constants: Floats) -> Floats:
    """A new `P`, with g = 0. The first of the `constants` is n_obj."""
    free = int(constants[0]) - 1
    P = np.empty((len(X), free + 1))
    for i in range(len(X)):
        for j in range(free):
            P[i, j] = X[i, j]
        P[i, -1] = 0.0
    return P


@kernel
def _set_bowl_g(P: Floats, X: Floats) -> None:
    for i in range(len(X)):
        g = 0.0
        for j in range(P.shape[1] - 1, X.shape[1]):
            g += (X[i, np.uint64(j)] - 0.5) ** 2
        P[i, -1] = g


@kernel
def _set_rugged_g(P: Floats, X: Floats) -> None:
    free = P.shape[1] - 1
    count = X.shape[1] - free
    terms = np.empty(len(X) * count)  # flat, so that the sines vectorise
    for i in range(len(X)):
        for j in range(count):
            terms[np.uint64(i * count + j)] = X[i, np.uint64(free + j)] - 0.5
    for k in range(len(terms)):
        # 1 − cos(20πz) = 2·sin²(10πz), which keeps its precision near the optimum.
        ripple = sin_pi_of(10 * terms[k])
        terms[k] = terms[k] ** 2 + 2 * ripple * ripple
    for i in range(len(X)):
        total = 0.0
        for j in range(count):
            total += terms[np.uint64(i * count + j)]
        P[i, -1] = 100 * total


@kernel
def _onto_sphere(P: Floats) -> Floats:
    """Replace angles, in quarter turns, by the point at radius 1 + g."""
    n, free = len(P), P.shape[1] - 1
    waves = np.empty(2 * n * free)  # the sine and the cosine of each angle
    for i in range(n):
        for j in range(free):
            k, half = 2 * (i * free + j), 0.5 * P[i, j]
            waves[np.uint64(k)], waves[np.uint64(k + 1)] = half, 0.5 - half
    for k in range(len(waves)):
        waves[k] = sin_pi_of(waves[k])
    for i in range(n):
        left = 1 + P[i, -1]
        for j in range(free):
            k = 2 * (i * free + j)
            P[i, np.uint64(free - j)] = left * waves[np.uint64(k)]
            left *= max(waves[np.uint64(k + 1)], _COS_RIGHT_ANGLE)
        P[i, 0] = left
    return P


@kernel
def _onto_arc(P: Floats) -> Floats:
    for i in range(len(P)):
        g = P[i, -1]
        for j in range(1, P.shape[1] - 1):
            P[i, j] = (1 + 2 * g * P[i, j]) / (2 * (1 + g))
    return _onto_sphere(P)


@kernel
def _dtlz1(X: Floats, constants: Floats) -> Floats:
    P = _positions(X, constants)
    _set_rugged_g(P, X)
    free = P.shape[1] - 1
    for i in range(len(X)):
        left = 0.5 * (1 + P[i, -1])
        for j in range(free):
            P[i, np.uint64(free - j)] = left * (1 - X[i, j])
            left *= X[i, j]
        P[i, 0] = left
    return P


@kernel
def dtlz2_objectives(X: Floats, constants: Floats) -> Floats:
    """The first of the `constants` is n_obj. A variant may keep its own after it."""
    P = _positions(X, constants)
    _set_bowl_g(P, X)
    return _onto_sphere(P)


@kernel
def dtlz3_objectives(X: Floats, constants: Floats) -> Floats:
    """The first of the `constants` is n_obj. A variant may keep its own after it."""
    P = _positions(X, constants)
    _set_rugged_g(P, X)
    return _onto_sphere(P)


@kernel
def _dtlz4(X: Floats, constants: Floats) -> Floats:
    P = _positions(X, constants)
    _set_bowl_g(P, X)
    for i in range(len(X)):
        for j in range(P.shape[1] - 1):
            P[i, j] = P[i, j] ** 100
    return _onto_sphere(P)


@kernel
def _dtlz5(X: Floats, constants: Floats) -> Floats:
    P = _positions(X, constants)
    _set_bowl_g(P, X)
    return _onto_arc(P)


@kernel
def _dtlz6(X: Floats, constants: Floats) -> Floats:
    P = _positions(X, constants)
    for i in range(len(X)):
        for j in range(P.shape[1] - 1, X.shape[1]):
            P[i, -1] += X[i, np.uint64(j)] ** 0.1
    return _onto_arc(P)


@kernel
def _dtlz7(X: Floats, constants: Floats) -> Floats:
    P = _positions(X, constants)
    free = P.shape[1] - 1
    bumps = np.empty(len(X) * free)  # flat, so that the sines vectorise
    for i in range(len(X)):
        for j in range(free):
            bumps[np.uint64(i * free + j)] = X[i, j]
    for k in range(len(bumps)):
        bumps[k] *= 1 + sin_pi_of(3 * bumps[k])
    for i in range(len(X)):
        tail, drop = 0.0, 0.0
        for j in range(free, X.shape[1]):
            tail += X[i, np.uint64(j)]
        for j in range(free):
            drop += bumps[np.uint64(i * free + j)]
        g = 1 + 9 * tail / (X.shape[1] - free)
        P[i, -1] = (1 + g) * (free + 1) - drop
    return P


def _arc(n_obj: int) -> TrueFront:
    def curve(t: Floats) -> Floats:
        other_angles, g = np.full((len(t), n_obj - 2), 0.5), np.zeros(len(t))
        return _onto_sphere(np.column_stack([t, other_angles, g]))

    return CurveFront(curve, spherical=True)


def _simplex(n_obj: int) -> TrueFront:
    return Simplex(n_obj, 0.5)


@cache
def _front(make: Callable[[int], TrueFront], n_obj: int) -> TrueFront:
    return make(n_obj)


def dtlz_problem(
    objectives: Callable[[Floats, int], Floats],
    front: Callable[[int], TrueFront],
    n_obj: int,
    n_var: int | None,
    distance_variables: int,
) -> Problem:
    """A problem on the unit box, from any function `objectives(X, n_obj)`."""
    return _on_unit_box(lambda X: objectives(X, n_obj), front, n_obj, n_var, distance_variables)


def _compiled(
    objectives: Callable[..., Floats],
    front: Callable[[int], TrueFront],
    n_obj: int,
    n_var: int | None,
    distance_variables: int,
) -> Problem:
    bound = partial(objectives, constants=np.array([n_obj], dtype=np.float64))
    return _on_unit_box(bound, front, n_obj, n_var, distance_variables)


def _on_unit_box(
    objectives: Callable[[Floats], Floats],
    front: Callable[[int], TrueFront],
    n_obj: int,
    n_var: int | None,
    distance_variables: int,
) -> Problem:
    n_var = n_obj - 1 + distance_variables if n_var is None else n_var
    size = checked("problem.n_var", n_var, int, at_least=n_obj)
    return Problem(
        objectives,
        np.zeros(size),
        np.ones(size),
        n_obj,
        front=_front(front, n_obj),
        preference=Preference(0, 1),
    )


def _n_var(distance_variables: int) -> Any:
    usual = f"n_obj + {distance_variables - 1}"
    return variable_count(
        None, meaning=f"The number of variables, at least n_obj. If unset, it is {usual}."
    )


N_OBJ, N_VAR = objective_count(3), _n_var(10)


@builtin
def dtlz1(n_obj: int = N_OBJ, n_var: int | None = _n_var(5)) -> Problem:
    """A linear front behind many local ones.

    Source: Deb, Thiele, Laumanns and Zitzler (2002), checked against pygmo's and pymoo's.
    """
    return _compiled(_dtlz1, _simplex, n_obj, n_var, 5)


@builtin
def dtlz2(n_obj: int = N_OBJ, n_var: int | None = N_VAR) -> Problem:
    """A spherical front.

    Source: Deb, Thiele, Laumanns and Zitzler (2002), checked against pygmo's and pymoo's.
    """
    return _compiled(dtlz2_objectives, Sphere, n_obj, n_var, 10)


@builtin
def dtlz3(n_obj: int = N_OBJ, n_var: int | None = N_VAR) -> Problem:
    """A spherical front behind many local ones.

    Source: Deb, Thiele, Laumanns and Zitzler (2002), checked against pygmo's and pymoo's.
    """
    return _compiled(dtlz3_objectives, Sphere, n_obj, n_var, 10)


@builtin
def dtlz4(n_obj: int = N_OBJ, n_var: int | None = N_VAR) -> Problem:
    """A spherical front, with solutions crowded at its edges.

    Source: Deb, Thiele, Laumanns and Zitzler (2002), checked against pygmo's and pymoo's.
    """
    return _compiled(_dtlz4, Sphere, n_obj, n_var, 10)


@builtin
def dtlz5(n_obj: int = N_OBJ, n_var: int | None = N_VAR) -> Problem:
    """An arc of the sphere.

    Source: Deb, Thiele, Laumanns and Zitzler (2002), checked against pygmo's and pymoo's.
    """
    return _compiled(_dtlz5, _arc, n_obj, n_var, 10)


@builtin
def dtlz6(n_obj: int = N_OBJ, n_var: int | None = N_VAR) -> Problem:
    """An arc of the sphere that is hard to approach.

    Source: Deb, Thiele, Laumanns and Zitzler (2002), checked against pygmo's and pymoo's.
    """
    return _compiled(_dtlz6, _arc, n_obj, n_var, 10)


@builtin
def dtlz7(n_obj: int = N_OBJ, n_var: int | None = _n_var(20)) -> Problem:
    """A front in 2^(n_obj − 1) patches.

    Source: Deb, Thiele, Laumanns and Zitzler (2002), checked against pygmo's and pymoo's.
    """
    problem = _compiled(_dtlz7, DTLZ7Front, n_obj, n_var, 20)
    problem.preference = Preference(0, [1] * (problem.n_obj - 1) + [2 * problem.n_obj])
    return problem
