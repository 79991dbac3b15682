"""Schaffer's second function."""

import numpy as np

from moo._support.arrays import Floats
from moo.core.preference import Preference
from moo.core.problem import Problem
from moo.fronts import CurveFront
from moo.kernels import kernel
from moo.problems import builtin


@kernel
def _objectives(X: Floats) -> Floats:
    F = np.empty((len(X), 2))
    for i in range(len(X)):
        x = X[i, 0]
        F[i, 0] = abs(x - 1) - 1 if x <= 3 else abs(x - 4)
        F[i, 1] = (x - 5) ** 2
    return F


_FRONT = CurveFront(lambda x: _objectives(x[:, None]), [(1, 2 - 1e-12), (4, 5)])


@builtin
def sch() -> Problem:
    """Schaffer's second function: one variable, and a front in two pieces.

    Source: Table 1 of Yang, Jiao, Gong and Yu, Journal of Software 21(1), 2010.
    """
    return Problem(_objectives, [-5], [10], 2, front=_FRONT, preference=Preference([-1, 0], [1, 4]))
