"""C2-DTLZ2 (Jain and Deb, 2014)."""

import math
from functools import cache

import numpy as np

from moo._support.arrays import Floats
from moo.core.parameters import checked
from moo.core.problem import Problem
from moo.fronts.caps import Caps
from moo.kernels import kernel
from moo.problems import builtin
from moo.problems.dtlz import dtlz2

_caps = cache(Caps)


@kernel
def _outside_balls(F: Floats, radius: float) -> Floats:
    """The squared distance to the nearest centre of a cap, less the squared radius."""
    g = np.empty(len(F))
    for i in range(len(F)):
        squares, total, largest = 0.0, 0.0, 0.0
        for j in range(F.shape[1]):
            squares += F[i, j] ** 2
            total += F[i, j]
            largest = max(largest, F[i, j])
        g[i] = squares + 1 - 2 * max(largest, total / math.sqrt(F.shape[1])) - radius**2
    return g


@builtin
def c2_dtlz2(n_obj: int = 3, n_var: int | None = None, radius: float | None = None) -> Problem:
    """DTLZ2, feasible only near the corners and the centre of its front."""
    free = dtlz2(n_obj, n_var)
    radius = {2: 0.2, 3: 0.4}.get(free.n_obj, 0.5) if radius is None else radius
    reach = checked("problem.radius", radius, float, above=0, at_most=1)
    return Problem(
        free.objectives,
        free.lower,
        free.upper,
        free.n_obj,
        inequalities=lambda X: _outside_balls(free.objectives(X), reach),
        front=_caps(free.n_obj, reach),
        preference=free.preference,
    )
