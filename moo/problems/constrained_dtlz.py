"""C2-DTLZ2 (Jain and Deb, 2014)."""

import math
from functools import cache, partial

import numpy as np

from moo._support.arrays import Floats
from moo.core.parameters import parameter
from moo.core.problem import Problem
from moo.fronts.caps import Caps
from moo.kernels import kernel
from moo.problems import builtin
from moo.problems.dtlz import N_OBJ, N_VAR, dtlz2, dtlz2_objectives

_caps = cache(Caps)


@kernel
def _outside_balls(X: Floats, constants: Floats) -> Floats:
    """The squared distance to the nearest centre of a cap, less the squared radius.

    The `constants` are n_obj and the radius.
    """
    F, radius = dtlz2_objectives(X, constants), constants[1]
    G = np.empty((len(F), 1))
    for i in range(len(F)):
        squares, total, largest = 0.0, 0.0, 0.0
        for j in range(F.shape[1]):
            squares += F[i, j] ** 2
            total += F[i, j]
            largest = max(largest, F[i, j])
        G[i, 0] = squares + 1 - 2 * max(largest, total / math.sqrt(F.shape[1])) - radius**2
    return G


@builtin
def c2_dtlz2(
    n_obj: int = N_OBJ,
    n_var: int | None = N_VAR,
    radius: float | None = parameter(
        None,
        "The radius of each feasible ball. If unset, it is 0.2 for two objectives, 0.4 for three, "
        "and 0.5 for more.",
        above=0,
        at_most=1,
    ),
) -> Problem:
    """DTLZ2, feasible only near the corners and the centre of its front.

    Source: Jain and Deb (2014), checked against pymoo's.
    """
    free = dtlz2(n_obj, n_var)
    reach = {2: 0.2, 3: 0.4}.get(free.n_obj, 0.5) if radius is None else radius
    return Problem(
        free.objectives,
        free.lower,
        free.upper,
        free.n_obj,
        inequalities=partial(_outside_balls, constants=np.array([free.n_obj, reach], np.float64)),
        front=_caps(free.n_obj, reach),
        preference=free.preference,
    )
