"""The scalable problems of Huband, Hingston, Barone and While (2006).

The first k variables place a point along the front, and the rest set its distance. Variable i
runs from 0 to 2i, and on the front objective m runs from 0 to at most 2m.
"""

from collections.abc import Callable
from functools import cache, partial

import numpy as np

from moo._support.arrays import Floats
from moo._support.limits import MAX_VARIABLES
from moo.core.parameters import parameter
from moo.core.preference import Preference
from moo.core.problem import Problem
from moo.errors import InputError
from moo.fronts import CurveFront, TrueFront
from moo.fronts.ellipsoid import Ellipsoid
from moo.problems import builtin, objective_count, variable_count
from moo.problems.wfg.fronts import convex_front
from moo.problems.wfg.objectives import wfg

DISTANCE_VARIABLES = 20
N_OBJ = objective_count(3)
N_VAR = variable_count(
    None, meaning=f"The number of variables, above k. If unset, it is k + {DISTANCE_VARIABLES}."
)
PAIRED_N_VAR = variable_count(
    None,
    meaning="The number of variables, above k by an even number. If unset, it is "
    f"k + {DISTANCE_VARIABLES}.",
)
K = parameter(
    None,
    "The number of position variables, a multiple of n_obj − 1. If unset, it is 2 (n_obj − 1), "
    "and at least 4.",
    at_least=1,
    at_most=MAX_VARIABLES - DISTANCE_VARIABLES,
)


def _doubled(count: int) -> Floats:
    return np.linspace(2, 2 * count, count)


@cache
def _ellipsoid(n_obj: int) -> tuple[TrueFront, Floats]:
    return Ellipsoid(_doubled(n_obj)), _doubled(n_obj)


@cache
def _line(n_obj: int) -> tuple[TrueFront, Floats]:
    """Where WFG3's distance is 0. Above two objectives, it has other optimal points too."""
    halvings = np.minimum(np.arange(n_obj - 1, -1, -1), n_obj - 2)
    nadir, is_last = _doubled(n_obj) / 2.0**halvings, np.arange(n_obj) == n_obj - 1
    return CurveFront(lambda t: nadir * np.where(is_last, 1 - t[:, None], t[:, None])), nadir


@cache
def _steps(n_obj: int) -> tuple[TrueFront, Floats]:
    return convex_front(n_obj, in_pieces=False), _doubled(n_obj)


@cache
def _bands(n_obj: int) -> tuple[TrueFront, Floats]:
    return convex_front(n_obj, in_pieces=True), _doubled(n_obj)


def _problem(
    number: int,
    front_and_nadir: Callable[[int], tuple[TrueFront, Floats]],
    n_obj: int,
    n_var: int | None,
    k: int | None,
) -> Problem:
    k = max(4, 2 * (n_obj - 1)) if k is None else k
    n_var = k + DISTANCE_VARIABLES if n_var is None else n_var
    if k % (n_obj - 1):
        raise InputError(f"problem.k={k} must be a multiple of n_obj − 1, which is {n_obj - 1}")
    if n_var <= k:
        raise InputError(
            f"problem.n_var={n_var} must be above the number of position variables, problem.k={k}"
        )
    if number in (2, 3) and (n_var - k) % 2:
        raise InputError(
            f"problem.n_var={n_var} must exceed problem.k={k} by an even number, because "
            f"wfg{number} takes its distance variables in pairs"
        )
    front, nadir = front_and_nadir(n_obj)
    return Problem(
        partial(wfg, constants=np.array([number, n_obj, k], dtype=np.float64)),
        np.zeros(n_var),
        _doubled(n_var),
        n_obj,
        front=front,
        preference=Preference(0, tuple(nadir.tolist())),
    )


@builtin
def wfg1(n_obj: int = N_OBJ, n_var: int | None = N_VAR, k: int | None = K) -> Problem:
    """A convex front in steps, with a strong bias and a flat region.

    Source: Huband, Hingston, Barone and While (2006), checked against pygmo's and pymoo's.
    """
    return _problem(1, _steps, n_obj, n_var, k)


@builtin
def wfg2(n_obj: int = N_OBJ, n_var: int | None = PAIRED_N_VAR, k: int | None = K) -> Problem:
    """A convex front in six pieces, with variables that interact in pairs.

    Source: Huband, Hingston, Barone and While (2006), checked against pygmo's and pymoo's.
    """
    return _problem(2, _bands, n_obj, n_var, k)


@builtin
def wfg3(n_obj: int = N_OBJ, n_var: int | None = PAIRED_N_VAR, k: int | None = K) -> Problem:
    """A line, which above two objectives is only a part of the front.

    Source: Huband, Hingston, Barone and While (2006), checked against pygmo's and pymoo's.
    """
    return _problem(3, _line, n_obj, n_var, k)


@builtin
def wfg4(n_obj: int = N_OBJ, n_var: int | None = N_VAR, k: int | None = K) -> Problem:
    """An ellipsoid behind many local fronts.

    Source: Huband, Hingston, Barone and While (2006), checked against pygmo's and pymoo's.
    """
    return _problem(4, _ellipsoid, n_obj, n_var, k)


@builtin
def wfg5(n_obj: int = N_OBJ, n_var: int | None = N_VAR, k: int | None = K) -> Problem:
    """An ellipsoid, with deceptive minima at the bounds.

    Source: Huband, Hingston, Barone and While (2006), checked against pygmo's and pymoo's.
    """
    return _problem(5, _ellipsoid, n_obj, n_var, k)


@builtin
def wfg6(n_obj: int = N_OBJ, n_var: int | None = N_VAR, k: int | None = K) -> Problem:
    """An ellipsoid, with variables that cannot be optimised one by one.

    Source: Huband, Hingston, Barone and While (2006), checked against pygmo's and pymoo's.
    """
    return _problem(6, _ellipsoid, n_obj, n_var, k)


@builtin
def wfg7(n_obj: int = N_OBJ, n_var: int | None = N_VAR, k: int | None = K) -> Problem:
    """An ellipsoid, with position variables that are biased by the later ones.

    Source: Huband, Hingston, Barone and While (2006), checked against pygmo's and pymoo's.
    """
    return _problem(7, _ellipsoid, n_obj, n_var, k)


@builtin
def wfg8(n_obj: int = N_OBJ, n_var: int | None = N_VAR, k: int | None = K) -> Problem:
    """An ellipsoid, with distance variables whose optimum depends on the position.

    Source: Huband, Hingston, Barone and While (2006), checked against pymoo's and Platypus's.
    """
    return _problem(8, _ellipsoid, n_obj, n_var, k)


@builtin
def wfg9(n_obj: int = N_OBJ, n_var: int | None = N_VAR, k: int | None = K) -> Problem:
    """An ellipsoid, with variables that are biased, deceptive, multimodal and non-separable.

    Source: Huband, Hingston, Barone and While (2006), checked against pygmo's and pymoo's.
    """
    return _problem(9, _ellipsoid, n_obj, n_var, k)
