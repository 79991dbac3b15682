"""WFG's shifts, biases and reductions, which keep every value within [0, 1].

`y` is flat, and holds the first variable of all `count` points, then the second, and so on. A range
of variables is then one slice, and a loop over it vectorises for one point as well as for many.
Shifts and biases work in place.
"""

import numpy as np

from moo._support.arrays import Floats
from moo.kernels import inlined, kernel
from moo.kernels.elementary import sin_pi_of, unit_power
from moo.problems._stages import stage

OPTIMUM = 0.35
# The deceptive shift: half the width of the optimum's funnel, and the value of the false minima.
_APERTURE, _DECOY = 0.001, 0.05


@inlined
def clipped(value: float) -> float:
    return 0.0 if value < 0 else 1.0 if value > 1 else value


@inlined
def _at(variable: int, point: int, count: int) -> np.uint64:
    """Unsigned, which spares the check for an index from the end."""
    return np.uint64(variable * count + point)


@stage
def normalised(X: Floats) -> Floats:
    """Each variable as a share of its upper bound."""
    count, n_var = X.shape
    y = np.empty(count * n_var)
    for j in range(n_var):
        for i in range(count):
            y[_at(j, i, count)] = X[i, j] / (2.0 * (j + 1))
    return y


@stage
def shift_linear(y: Floats) -> None:
    for i in range(len(y)):
        offset = y[i] - OPTIMUM
        y[i] = clipped(offset / (1 - OPTIMUM if offset > 0 else -OPTIMUM))


@stage
def shift_deceptive(y: Floats) -> None:
    """0 at the foot of a narrow funnel, 1 on its rim, and down from there to either bound."""
    left, right = (1 - _DECOY) / (OPTIMUM - _APERTURE), (1 - _DECOY) / (1 - OPTIMUM - _APERTURE)
    for i in range(len(y)):
        past_rim = abs(y[i] - OPTIMUM) - _APERTURE
        slope = -1 / _APERTURE if past_rim < 0 else left if y[i] < OPTIMUM else right
        y[i] = clipped(1 - slope * past_rim)


@stage
def shift_multimodal(y: Floats, hill_size: float) -> None:
    """A bowl with 30 local minima on each side of the optimum."""
    scale = 1 / (hill_size + 2)
    for i in range(len(y)):
        offset = y[i] - OPTIMUM
        away = offset * (1 / (1 - OPTIMUM) if offset > 0 else 1 / OPTIMUM)
        # 1 − cos(61π·away), in a form that keeps its precision near the optimum.
        ripple = sin_pi_of(30.5 * away)
        y[i] = clipped(scale * (2 * ripple * ripple + hill_size * away * away))


@stage
def bias_flat(y: Floats) -> None:
    """All of 0.75 to 0.85 becomes 0.8."""
    for i in range(len(y)):
        # Rounded as in the definition, since the next bias turns an error of 1e-16 into 0.48.
        below, above = max(0.75 - y[i], 0.0), max(y[i] - 0.85, 0.0)
        y[i] = clipped(0.8 - 0.8 * below / 0.75 + above * (0.2 / 0.15))


@stage
def bias_polynomial(y: Floats) -> None:
    for i in range(len(y)):
        y[i] = clipped(unit_power(y[i], 0.02))


@kernel
def _bias_by(y: Floats, means: Floats) -> None:
    """The exponent rises from 0.02 through 1 to 50, as the mean goes from 0 through 0.5 to 1."""
    for i in range(len(y)):
        exponent = 1 + (2 * means[i] - 1) * (49.0 if means[i] > 0.5 else 0.98)
        y[i] = clipped(unit_power(y[i], exponent))


@stage
def bias_by_later(y: Floats, count: int, n_var: int, stop: int) -> None:
    """Bias each variable before `stop` by the mean of all that follow it."""
    means = np.zeros(len(y))
    for j in range(n_var - 2, -1, -1):
        for i in range(count):
            means[_at(j, i, count)] = means[_at(j + 1, i, count)] + y[_at(j + 1, i, count)]
    for j in range(stop):
        for i in range(count):
            means[_at(j, i, count)] /= n_var - 1 - j
    _bias_by(y[: stop * count], means)


@stage
def bias_by_earlier(y: Floats, count: int, n_var: int, start: int) -> None:
    """Bias each variable from `start` on by the mean of all before it."""
    means = np.zeros(len(y))
    for j in range(1, n_var):
        for i in range(count):
            means[_at(j, i, count)] = means[_at(j - 1, i, count)] + y[_at(j - 1, i, count)]
    for j in range(start, n_var):
        for i in range(count):
            means[_at(j, i, count)] /= j
    _bias_by(y[start * count :], means[start * count :])


@stage
def join_pairs(y: Floats, count: int, pairs: int) -> None:
    """Reduce neighbours two by two, non-separably, into the first half of `y`."""
    for j in range(pairs):
        for i in range(count):
            first, second = y[_at(2 * j, i, count)], y[_at(2 * j + 1, i, count)]
            y[_at(j, i, count)] = (first + second + 2 * abs(first - second)) * (1 / 3)


@inlined
def _group(number: int, n_var: int, n_obj: int, k: int) -> tuple[int, int]:
    """Where a group of variables starts and stops. The last has all the distance variables."""
    size = k // (n_obj - 1)
    return number * size, n_var if number == n_obj - 1 else (number + 1) * size


@stage
def group_means(y: Floats, count: int, n_var: int, n_obj: int, k: int, growth: float) -> Floats:
    """A row for each group. Variable j, counted from 0, has the weight 1 + growth · j."""
    T = np.zeros((n_obj, count))
    for group in range(n_obj):
        start, stop = _group(group, n_var, n_obj, k)
        total = 0.0
        for j in range(start, stop):
            weight = 1 + growth * j
            total += weight
            for i in range(count):
                T[group, i] += weight * y[_at(j, i, count)]
        for i in range(count):
            T[group, i] = clipped(T[group, i] / total)
    return T


@stage
def group_nonseparably(y: Floats, count: int, n_var: int, n_obj: int, k: int) -> Floats:
    """A row for each group: its sum and the gaps between all its pairs, over the most possible."""
    T, terms = np.zeros((n_obj, count)), y.copy()
    for group in range(n_obj):
        start, stop = _group(group, n_var, n_obj, k)
        size = stop - start
        for lag in range(1, size):
            for i in range((size - lag) * count):
                here = _at(start, i, count)
                terms[here] += 2 * abs(y[here] - y[_at(start + lag, i, count)])
        for j in range(start, stop):
            for i in range(count):
                T[group, i] += terms[_at(j, i, count)]
        half = (size + 1) // 2
        for i in range(count):
            T[group, i] = clipped(T[group, i] / (half * (1 + 2 * size - 2 * half)))
    return T
