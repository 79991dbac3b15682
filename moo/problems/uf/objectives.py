"""Each objective is a shape plus a penalty on how far its variables are from the Pareto set.

The distance variables are dealt to the objectives in turn: column c goes to objective c mod n_obj.
`Y` has the shape of `X`. It holds their misses, and its position columns are never used.
"""

import math

import numpy as np

from moo._support.arrays import Floats
from moo.kernels import inlined, kernel
from moo.kernels.elementary import exp, sin_pi_of, unit_power
from moo.problems._stages import stage


@kernel
def uf(X: Floats, constants: Floats) -> Floats:
    """All ten, so that their shared steps compile once. `constants` holds the problem's number."""
    number = int(constants[0])
    n_obj = 2 if number <= 7 else 3
    Y, F = np.empty(X.shape), np.empty((len(X), n_obj))

    if number == 2:
        _miss_spiral(Y, X)
    elif number == 3:
        _miss_powers(Y, X)
    else:
        _miss_sine_wave(Y, X, n_obj)

    if number == 3 or number == 6:
        _griewank(F, Y)
    else:
        _penalise(Y.ravel(), number)
        _twice_the_means(F, Y)

    if n_obj == 2:
        _add_curve(F, X, number)
    elif number == 9:
        _add_triangles(F, X)
    else:
        _add_sphere(F, X)
    return F


@inlined
def _cos_pi_of(t: float) -> float:
    return sin_pi_of(0.5 - t)


@stage
def _miss_sine_wave(Y: Floats, X: Floats, n_obj: int) -> None:
    step = 1 / X.shape[1]
    for i in range(len(X)):
        size, phase = (1.0, 6 * X[i, 0]) if n_obj == 2 else (2 * X[i, 1], 2 * X[i, 0])
        for c in range(X.shape[1]):
            Y[i, c] = X[i, c] - size * sin_pi_of(phase + (c + 1) * step)


@stage
def _miss_spiral(Y: Floats, X: Floats) -> None:
    step = 1 / X.shape[1]
    for i in range(len(X)):
        x = X[i, 0]
        for c in range(X.shape[1]):
            phase = 6 * x + (c + 1) * step
            size = 0.3 * x * (x * _cos_pi_of(4 * phase) + 2)
            Y[i, c] = X[i, c] - size * sin_pi_of(phase if c & 1 else 0.5 - phase)


@stage
def _miss_powers(Y: Floats, X: Floats) -> None:
    step = 1.5 / (X.shape[1] - 2)
    for i in range(len(X)):
        x = X[i, 0]
        for c in range(1, X.shape[1]):
            Y[i, np.uint64(c)] = X[i, np.uint64(c)] - unit_power(x, 0.5 + (c - 1) * step)
        Y[i, 0] = 0.0


@stage
def _penalise(y: Floats, number: int) -> None:
    """Replace each miss by its penalty."""
    if number == 4:
        for i in range(len(y)):
            y[i] = abs(y[i]) / (1 + exp(2 * abs(y[i])))
    elif number == 5 or number == 10:
        waves = 2.0 if number == 5 else 4.0
        for i in range(len(y)):  # the last term is 1 − cos(2π · waves · y)
            y[i] = waves * y[i] ** 2 + 2 * sin_pi_of(waves * y[i]) ** 2
    else:
        for i in range(len(y)):
            y[i] *= y[i]


@stage
def _columns(objective: int, n_obj: int, n_var: int) -> range:
    return range(objective if objective == n_obj - 1 else objective + n_obj, n_var, n_obj)


@stage
def _twice_the_means(F: Floats, penalties: Floats) -> None:
    for m in range(F.shape[1]):
        columns = _columns(m, F.shape[1], penalties.shape[1])
        for i in range(len(F)):
            total = 0.0
            for c in columns:
                total += penalties[i, np.uint64(c)]
            F[i, m] = 2 * total / len(columns)


@stage
def _griewank(F: Floats, Y: Floats) -> None:
    """A penalty for each of two objectives, whose ripples multiply."""
    count, n_var = Y.shape
    cosines = np.empty(n_var)
    for i in range(count):
        for c in range(n_var):
            cosines[c] = _cos_pi_of(20 * Y[i, c] / math.sqrt(c + 1))
        for m in range(2):
            columns, total, product = _columns(m, 2, n_var), 0.0, 1.0
            for c in columns:
                total += Y[i, np.uint64(c)] ** 2
                product *= cosines[np.uint64(c)]
            F[i, m] = 4 * (2 * total + (1 - product)) / len(columns)


@stage
def _add_curve(F: Floats, X: Floats, number: int) -> None:
    for i in range(len(X)):
        x, bump = X[i, 0], 0.0
        if number == 5:
            bump = 0.15 * abs(sin_pi_of(20 * x))
        elif number == 6:
            bump = max(0.7 * sin_pi_of(4 * x), 0.0)
        elif number == 7:
            x = unit_power(x, 0.2)
        fall = math.sqrt(x) if number <= 3 else x * x if number == 4 else x
        F[i, 0] += x + bump
        F[i, 1] += 1 - fall + bump


@stage
def _add_triangles(F: Floats, X: Floats) -> None:
    for i in range(len(X)):
        across, down = X[i, 0], X[i, 1]
        bump = max(0.55 * (1 - 4 * (2 * across - 1) ** 2), 0.0)
        F[i, 0] += (bump + across) * down
        F[i, 1] += (bump + 1 - across) * down
        F[i, 2] += 1 - down


@stage
def _add_sphere(F: Floats, X: Floats) -> None:
    for i in range(len(X)):
        up, around = 0.5 * X[i, 0], 0.5 * X[i, 1]
        radius = _cos_pi_of(up)
        F[i, 0] += radius * _cos_pi_of(around)
        F[i, 1] += radius * sin_pi_of(around)
        F[i, 2] += sin_pi_of(up)
