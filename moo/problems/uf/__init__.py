"""The unconstrained problems of the CEC 2009 competition (Zhang and others, 2008).

The first n_obj − 1 variables place a point along the front. The best value of every other variable
depends on them, so the Pareto sets are curved. Every front spans 0 to 1 in each objective.
"""

from functools import partial

import numpy as np

from moo.core.preference import Preference
from moo.core.problem import Problem
from moo.fronts import TrueFront
from moo.problems import builtin, variable_count
from moo.problems.uf import fronts
from moo.problems.uf.objectives import uf

# Each objective needs a distance variable of its own.
N_VAR_FOR_TWO, N_VAR_FOR_THREE = variable_count(30, at_least=3), variable_count(30, at_least=5)


def _problem(
    number: int, front: TrueFront, n_obj: int, n_var: int, bounds: tuple[float, float]
) -> Problem:
    """`bounds` are those of the distance variables."""
    is_position = np.arange(n_var) < n_obj - 1
    lower, upper = np.where(is_position, 0.0, bounds[0]), np.where(is_position, 1.0, bounds[1])
    function = partial(uf, constants=np.array([number], dtype=np.float64))
    return Problem(function, lower, upper, n_obj, front=front, preference=Preference(0, 1))


@builtin
def uf1(n_var: int = N_VAR_FOR_TWO) -> Problem:
    """A convex front, whose Pareto set is a sine wave.

    Source: Zhang, Zhou, Zhao, Suganthan, Liu and Tiwari (2008), checked against pygmo's.
    """
    return _problem(1, fronts.CONVEX, 2, n_var, (-1, 1))


@builtin
def uf2(n_var: int = N_VAR_FOR_TWO) -> Problem:
    """A convex front, whose Pareto set is a widening spiral.

    Source: Zhang, Zhou, Zhao, Suganthan, Liu and Tiwari (2008), checked against pygmo's.
    """
    return _problem(2, fronts.CONVEX, 2, n_var, (-1, 1))


@builtin
def uf3(n_var: int = N_VAR_FOR_TWO) -> Problem:
    """A convex front behind many local ones.

    Source: Zhang, Zhou, Zhao, Suganthan, Liu and Tiwari (2008), checked against pygmo's.
    """
    return _problem(3, fronts.CONVEX, 2, n_var, (0, 1))


@builtin
def uf4(n_var: int = N_VAR_FOR_TWO) -> Problem:
    """A concave front, with slopes that lead away from it.

    Source: Zhang, Zhou, Zhao, Suganthan, Liu and Tiwari (2008), checked against pygmo's.
    """
    return _problem(4, fronts.CONCAVE, 2, n_var, (-2, 2))


@builtin
def uf5(n_var: int = N_VAR_FOR_TWO) -> Problem:
    """A front of 21 points, behind many local ones.

    Source: Zhang, Zhou, Zhao, Suganthan, Liu and Tiwari (2008), checked against pygmo's.
    """
    return _problem(5, fronts.POINTS, 2, n_var, (-1, 1))


@builtin
def uf6(n_var: int = N_VAR_FOR_TWO) -> Problem:
    """A front of one point and two segments, behind many local ones.

    Source: Zhang, Zhou, Zhao, Suganthan, Liu and Tiwari (2008), checked against pygmo's.
    """
    return _problem(6, fronts.POINT_AND_SEGMENTS, 2, n_var, (-1, 1))


@builtin
def uf7(n_var: int = N_VAR_FOR_TWO) -> Problem:
    """A linear front, with solutions crowded at one end.

    Source: Zhang, Zhou, Zhao, Suganthan, Liu and Tiwari (2008), checked against pygmo's.
    """
    return _problem(7, fronts.LINE, 2, n_var, (-1, 1))


@builtin
def uf8(n_var: int = N_VAR_FOR_THREE) -> Problem:
    """A spherical front in three objectives.

    Source: Zhang, Zhou, Zhao, Suganthan, Liu and Tiwari (2008), checked against pygmo's.
    """
    return _problem(8, fronts.SPHERE, 3, n_var, (-2, 2))


@builtin
def uf9(n_var: int = N_VAR_FOR_THREE) -> Problem:
    """A front of two triangles in three objectives.

    Source: Zhang, Zhou, Zhao, Suganthan, Liu and Tiwari (2008), checked against pygmo's.
    """
    return _problem(9, fronts.TRIANGLES, 3, n_var, (-2, 2))


@builtin
def uf10(n_var: int = N_VAR_FOR_THREE) -> Problem:
    """A spherical front in three objectives, behind many local ones.

    Source: Zhang, Zhou, Zhao, Suganthan, Liu and Tiwari (2008), checked against pygmo's.
    """
    return _problem(10, fronts.SPHERE, 3, n_var, (-2, 2))
