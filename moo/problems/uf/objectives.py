"""Each objective is a shape plus a penalty on how far its variables are from the Pareto set.

The distance variables are dealt to the objectives in turn: column c goes to objective c mod n_obj.
Matrices of misses and penalties have the shape of `X`, and their position columns are never read.
"""

import math

import numpy as np

from moo._support.arrays import Floats
from moo.kernels import inlined, kernel
from moo.kernels.elementary import exp, sin_pi_of, unit_power


@inlined
def _cos_pi_of(t: float) -> float:
    return sin_pi_of(0.5 - t)


@kernel
def _misses(X: Floats, n_obj: int) -> Floats:
    """From the sine wave that is the Pareto set of all but UF2 and UF3."""
    count, n_var = X.shape
    Y, step = np.empty((count, n_var)), 1 / n_var
    for i in range(count):
        size, phase = (1.0, 6 * X[i, 0]) if n_obj == 2 else (2 * X[i, 1], 2 * X[i, 0])
        for c in range(n_var):
            Y[i, c] = X[i, c] - size * sin_pi_of(phase + (c + 1) * step)
    return Y


@kernel
def _squared(Y: Floats) -> Floats:
    y = Y.ravel()
    for i in range(len(y)):
        y[i] *= y[i]
    return Y


@kernel
def _rippled(Y: Floats, waves: float) -> Floats:
    """waves · y² + 1 − cos(2π · waves · y), in place."""
    y = Y.ravel()
    for i in range(len(y)):
        y[i] = waves * y[i] ** 2 + 2 * sin_pi_of(waves * y[i]) ** 2
    return Y


@inlined
def _first_column(objective: int, n_obj: int) -> int:
    return objective if objective == n_obj - 1 else objective + n_obj


@kernel
def _twice_the_means(penalties: Floats, n_obj: int) -> Floats:
    F = np.empty((len(penalties), n_obj))
    for m in range(n_obj):
        columns = range(_first_column(m, n_obj), penalties.shape[1], n_obj)
        for i in range(len(penalties)):
            total = 0.0
            for c in columns:
                total += penalties[i, np.uint64(c)]
            F[i, m] = 2 * total / len(columns)
    return F


@kernel
def _griewank(Y: Floats) -> Floats:
    """A penalty for each of two objectives, whose ripples multiply."""
    count, n_var = Y.shape
    F, cosines = np.empty((count, 2)), np.empty(n_var)
    for i in range(count):
        for c in range(n_var):
            cosines[c] = _cos_pi_of(20 * Y[i, c] / math.sqrt(c + 1))
        for m in range(2):
            columns, total, product = range(_first_column(m, 2), n_var, 2), 0.0, 1.0
            for c in columns:
                total += Y[i, np.uint64(c)] ** 2
                product *= cosines[np.uint64(c)]
            F[i, m] = 4 * (2 * total + (1 - product)) / len(columns)
    return F


@kernel
def _add_convex(F: Floats, X: Floats) -> Floats:
    for i in range(len(X)):
        F[i, 0] += X[i, 0]
        F[i, 1] += 1 - math.sqrt(X[i, 0])
    return F


@kernel
def _add_sphere(F: Floats, X: Floats) -> Floats:
    for i in range(len(X)):
        up, around = 0.5 * X[i, 0], 0.5 * X[i, 1]
        F[i, 0] += _cos_pi_of(up) * _cos_pi_of(around)
        F[i, 1] += _cos_pi_of(up) * sin_pi_of(around)
        F[i, 2] += sin_pi_of(up)
    return F


@kernel
def uf1(X: Floats) -> Floats:
    return _add_convex(_twice_the_means(_squared(_misses(X, 2)), 2), X)


@kernel
def uf2(X: Floats) -> Floats:
    count, n_var = X.shape
    Y, step = np.empty((count, n_var)), 1 / n_var
    for i in range(count):
        x = X[i, 0]
        for c in range(n_var):
            phase = 6 * x + (c + 1) * step
            size = 0.3 * x * (x * _cos_pi_of(4 * phase) + 2)
            Y[i, c] = X[i, c] - size * sin_pi_of(phase if c & 1 else 0.5 - phase)
    return _add_convex(_twice_the_means(_squared(Y), 2), X)


@kernel
def uf3(X: Floats) -> Floats:
    count, n_var = X.shape
    Y, step = np.empty((count, n_var)), 1.5 / (n_var - 2)
    for i in range(count):
        x = X[i, 0]
        for c in range(1, n_var):
            Y[i, np.uint64(c)] = X[i, np.uint64(c)] - unit_power(x, 0.5 + (c - 1) * step)
        Y[i, 0] = 0.0
    return _add_convex(_griewank(Y), X)


@kernel
def uf4(X: Floats) -> Floats:
    Y = _misses(X, 2)
    y = Y.ravel()
    for i in range(len(y)):
        y[i] = abs(y[i]) / (1 + exp(2 * abs(y[i])))
    F = _twice_the_means(Y, 2)
    for i in range(len(X)):
        F[i, 0] += X[i, 0]
        F[i, 1] += 1 - X[i, 0] ** 2
    return F


@kernel
def uf5(X: Floats) -> Floats:
    F = _twice_the_means(_rippled(_misses(X, 2), 2.0), 2)
    for i in range(len(X)):
        bump = 0.15 * abs(sin_pi_of(20 * X[i, 0]))
        F[i, 0] += X[i, 0] + bump
        F[i, 1] += 1 - X[i, 0] + bump
    return F


@kernel
def uf6(X: Floats) -> Floats:
    F = _griewank(_misses(X, 2))
    for i in range(len(X)):
        bump = max(0.7 * sin_pi_of(4 * X[i, 0]), 0.0)
        F[i, 0] += X[i, 0] + bump
        F[i, 1] += 1 - X[i, 0] + bump
    return F


@kernel
def uf7(X: Floats) -> Floats:
    F = _twice_the_means(_squared(_misses(X, 2)), 2)
    for i in range(len(X)):
        root = unit_power(X[i, 0], 0.2)
        F[i, 0] += root
        F[i, 1] += 1 - root
    return F


@kernel
def uf8(X: Floats) -> Floats:
    return _add_sphere(_twice_the_means(_squared(_misses(X, 3)), 3), X)


@kernel
def uf9(X: Floats) -> Floats:
    F = _twice_the_means(_squared(_misses(X, 3)), 3)
    for i in range(len(X)):
        across, down = X[i, 0], X[i, 1]
        bump = max(0.55 * (1 - 4 * (2 * across - 1) ** 2), 0.0)
        F[i, 0] += (bump + across) * down
        F[i, 1] += (bump + 1 - across) * down
        F[i, 2] += 1 - down
    return F


@kernel
def uf10(X: Floats) -> Floats:
    return _add_sphere(_twice_the_means(_rippled(_misses(X, 3), 4.0), 3), X)
