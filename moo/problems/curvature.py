"""The IED paper's problems, whose fronts bend ever more sharply (its eq. 6 and 10)."""

from functools import partial

import numpy as np

from moo._support.arrays import Floats
from moo.core.parameters import parameter
from moo.core.problem import Problem
from moo.fronts import CurveFront
from moo.kernels import kernel
from moo.problems import builtin, variable_count
from moo.problems.zdt import rastrigin_g, tail_mean, zdt_problem

# f₂ reaches 10^(1/p), and indicators square it.
_LEAST_P = 0.01


@kernel
def _powers(X: Floats, g: Floats, inner: float, outer: float) -> Floats:
    """f₁ = x₁ and f₂ = (g · (1 − (x₁ / g)^inner))^outer."""
    F = np.empty((len(X), 2))
    for i in range(len(X)):
        F[i, 0], F[i, 1] = X[i, 0], (g[i] * (1 - (X[i, 0] / g[i]) ** inner)) ** outer
    return F


@kernel
def _eq_10(X: Floats, constants: Floats) -> Floats:
    q = constants[0]
    return _powers(X, rastrigin_g(X), q, 1.0)


@kernel
def _eq_6(X: Floats, constants: Floats) -> Floats:
    p, g = constants[0], tail_mean(X)
    for i in range(len(g)):
        g[i] = 1 + 9 * np.sqrt(np.sqrt(g[i]))
    return _powers(X, g, p, 1 / p)


# Each curve has a parameter in which it is nowhere steep, so that both ends are resolved.
def _power_curve(q: float, t: Floats) -> Floats:
    return np.column_stack([t, 1 - t**q] if q >= 1 else [t ** (1 / q), 1 - t])


def _superellipse_curve(p: float, t: Floats) -> Floats:
    line = np.column_stack([t, 1 - t])
    if p <= 1:
        return line ** (1 / p)
    square = line / line.max(axis=1, keepdims=True)
    return square / np.linalg.norm(square, ord=p, axis=1, keepdims=True)


def _rugged(q: float, n_var: int) -> Problem:
    front = CurveFront(partial(_power_curve, q))
    objectives = partial(_eq_10, constants=np.array([q], dtype=np.float64))
    return zdt_problem(objectives, front, n_var, tail=(-5, 5))


@builtin
def superellipse(
    p: float = parameter(0.75, "The exponent of the front.", at_least=_LEAST_P),
    n_var: int = variable_count(30),
) -> Problem:
    """The front f₁ᵖ + f₂ᵖ = 1, which hugs the axes as p falls.

    Source: eq. 6 of Yang, Ma, Jiao, Gong and Si, Journal of Software 22(10), 2011.
    """
    objectives = partial(_eq_6, constants=np.array([p], dtype=np.float64))
    return zdt_problem(objectives, CurveFront(partial(_superellipse_curve, p)), n_var)


@builtin
def f1(n_var: int = variable_count(10)) -> Problem:
    """The front f₂ = 1 − √f₁ behind many local ones: ZDT4.

    Source: eq. 10 of Yang, Ma, Jiao, Gong and Si, Journal of Software 22(10), 2011.
    """
    return _rugged(0.5, n_var)


@builtin
def f2(n_var: int = variable_count(10)) -> Problem:
    """The front f₂ = 1 − f₁² behind many local ones.

    Source: eq. 10 of Yang, Ma, Jiao, Gong and Si, Journal of Software 22(10), 2011.
    """
    return _rugged(2, n_var)


@builtin
def f3(n_var: int = variable_count(10)) -> Problem:
    """The front f₂ = 1 − f₁⁵ behind many local ones.

    Source: eq. 10 of Yang, Ma, Jiao, Gong and Si, Journal of Software 22(10), 2011.
    """
    return _rugged(5, n_var)


@builtin
def f4(n_var: int = variable_count(10)) -> Problem:
    """The front f₂ = 1 − f₁^0.2 behind many local ones.

    Source: eq. 10 of Yang, Ma, Jiao, Gong and Si, Journal of Software 22(10), 2011.
    """
    return _rugged(0.2, n_var)


@builtin
def f5(n_var: int = variable_count(30)) -> Problem:
    """The superellipse with p = 1/2.

    Source: eq. 6 of Yang, Ma, Jiao, Gong and Si, Journal of Software 22(10), 2011.
    """
    return superellipse(1 / 2, n_var)


@builtin
def f6(n_var: int = variable_count(30)) -> Problem:
    """The superellipse with p = 1/3.

    Source: eq. 6 of Yang, Ma, Jiao, Gong and Si, Journal of Software 22(10), 2011.
    """
    return superellipse(1 / 3, n_var)
