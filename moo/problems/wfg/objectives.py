"""The nine chains of transformations. `constants` holds n_obj and k."""

from moo._support.arrays import Floats
from moo.kernels import inlined, kernel
from moo.problems.wfg.shapes import concave, convex, degenerate_linear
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


@inlined
def _sizes(X: Floats, constants: Floats) -> tuple[int, int, int, int]:
    return X.shape[0], X.shape[1], int(constants[0]), int(constants[1])


@kernel
def wfg1(X: Floats, constants: Floats) -> Floats:
    count, n_var, n_obj, k = _sizes(X, constants)
    y = normalised(X)
    shift_linear(y[k * count :])
    bias_flat(y[k * count :])
    bias_polynomial(y)
    return convex(group_means(y, count, n_var, n_obj, k, 1.0), False)


@kernel
def _reduced_in_pairs(X: Floats, constants: Floats) -> Floats:
    count, n_var, n_obj, k = _sizes(X, constants)
    y, pairs = normalised(X), (n_var - k) // 2
    shift_linear(y[k * count :])
    join_pairs(y[k * count :], count, pairs)
    return group_means(y, count, k + pairs, n_obj, k, 0.0)


@kernel
def wfg2(X: Floats, constants: Floats) -> Floats:
    return convex(_reduced_in_pairs(X, constants), True)


@kernel
def wfg3(X: Floats, constants: Floats) -> Floats:
    return degenerate_linear(_reduced_in_pairs(X, constants))


@kernel
def wfg4(X: Floats, constants: Floats) -> Floats:
    count, n_var, n_obj, k = _sizes(X, constants)
    y = normalised(X)
    shift_multimodal(y, 10.0)
    return concave(group_means(y, count, n_var, n_obj, k, 0.0))


@kernel
def wfg5(X: Floats, constants: Floats) -> Floats:
    count, n_var, n_obj, k = _sizes(X, constants)
    y = normalised(X)
    shift_deceptive(y)
    return concave(group_means(y, count, n_var, n_obj, k, 0.0))


@kernel
def wfg6(X: Floats, constants: Floats) -> Floats:
    count, n_var, n_obj, k = _sizes(X, constants)
    y = normalised(X)
    shift_linear(y[k * count :])
    return concave(group_nonseparably(y, count, n_var, n_obj, k))


@kernel
def wfg7(X: Floats, constants: Floats) -> Floats:
    count, n_var, n_obj, k = _sizes(X, constants)
    y = normalised(X)
    bias_by_later(y, count, n_var, k)
    shift_linear(y[k * count :])
    return concave(group_means(y, count, n_var, n_obj, k, 0.0))


@kernel
def wfg8(X: Floats, constants: Floats) -> Floats:
    count, n_var, n_obj, k = _sizes(X, constants)
    y = normalised(X)
    bias_by_earlier(y, count, n_var, k)
    shift_linear(y[k * count :])
    return concave(group_means(y, count, n_var, n_obj, k, 0.0))


@kernel
def wfg9(X: Floats, constants: Floats) -> Floats:
    count, n_var, n_obj, k = _sizes(X, constants)
    y = normalised(X)
    bias_by_later(y, count, n_var, n_var - 1)
    shift_deceptive(y[: k * count])
    shift_multimodal(y[k * count :], 95.0)
    return concave(group_nonseparably(y, count, n_var, n_obj, k))
