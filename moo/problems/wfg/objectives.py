"""The nine chains of transformations, in one kernel so that their shared steps compile once."""

from moo._support.arrays import Floats
from moo.kernels import kernel
from moo.problems.wfg.shapes import shaped
from moo.problems.wfg.transformations import (
    bias_by_earlier,
    bias_by_later,
    bias_flat,
    bias_polynomial,
    group_means,
    group_nonseparably,
    join_pairs,
    normalised,
    shift_deceptive,
    shift_linear,
    shift_multimodal,
)


@kernel
def wfg(X: Floats, constants: Floats) -> Floats:
    """The `constants` are the problem's number, n_obj and k."""
    number, n_obj, k = int(constants[0]), int(constants[1]), int(constants[2])
    count, n_var = X.shape
    y = normalised(X)
    position, distance = y[: k * count], y[k * count :]

    if number == 7 or number == 9:
        bias_by_later(y, count, n_var, k if number == 7 else n_var - 1)
    elif number == 8:
        bias_by_earlier(y, count, n_var, k)

    if number == 4 or number == 9:
        shift_multimodal(y if number == 4 else distance, 10.0 if number == 4 else 95.0)
    if number == 5 or number == 9:
        shift_deceptive(y if number == 5 else position)
    elif number != 4:
        shift_linear(distance)

    if number == 1:
        bias_flat(distance)
        bias_polynomial(y)
    elif number <= 3:
        pairs = (n_var - k) // 2
        join_pairs(distance, count, pairs)
        n_var = k + pairs

    if number == 6 or number == 9:
        T = group_nonseparably(y, count, n_var, n_obj, k)
    else:
        T = group_means(y, count, n_var, n_obj, k, 1.0 if number == 1 else 0.0)
    return shaped(T, number)
