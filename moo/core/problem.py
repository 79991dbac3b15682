"""An optimization problem, in its author's own signs and units."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from moo._support.arrays import Floats, Mask
from moo._support.checks import checked
from moo._support.limits import MAX_OBJECTIVES, MAX_VARIABLES
from moo.core.preference import Preference
from moo.errors import InputError
from moo.fronts import SampledFront, TrueFront

Function = Callable[[Floats], Any]


class Problem:
    """An optimization problem: objectives over a box of variables, with optional constraints.

    Args:
        objectives: maps an (N, n_var) array to (N, n_obj).
        lower, upper: the bounds of the variables. Equal bounds hold a variable fixed.
        n_obj: the number of objectives.
        inequalities: maps (N, n_var) to (N, k); feasible where <= 0.
        equalities: likewise; feasible within `tolerance` of 0.
        maximize: the objectives to maximise: True for all, a list of booleans, or indices.
        integer: the variables that take whole values, given in the same way.
        vectorized: False if the functions take one point at a time.
        tolerance: how far from 0 an equality may be.
        preference: used where a run gives none.
        front: the true front, as a `TrueFront` or an array of points. Only indicators see it.
        optimum: the best known value of a single objective. Only indicators see it.
        revision: raise it when a change alters results, so that stored runs are not reused.

    Raises:
        InputError: for a bad argument. The functions are not called yet.

    >>> problem = Problem(lambda X: X**2, lower=[0, 0], upper=[1, 5], n_obj=2)
    >>> problem.evaluate(np.array([[1.0, 2.0]]))[0]
    array([[1., 4.]])
    """

    def __init__(
        self,
        objectives: Function,
        lower: ArrayLike,
        upper: ArrayLike,
        n_obj: int,
        inequalities: Function | None = None,
        equalities: Function | None = None,
        maximize: Any = None,
        integer: Any = None,
        vectorized: bool = True,
        *,
        tolerance: float = 1e-4,
        preference: Preference | None = None,
        front: TrueFront | ArrayLike | None = None,
        optimum: float | None = None,
        revision: int = 1,
    ) -> None:
        functions = {
            "objectives": objectives,
            "inequalities": inequalities,
            "equalities": equalities,
        }
        for role, function in functions.items():
            if not callable(function) and (function is not None or role == "objectives"):
                raise InputError(f"{role}={function!r} must be a function")
        self.objectives, self.inequalities, self.equalities = objectives, inequalities, equalities
        self.n_obj: int = checked("n_obj", n_obj, int, at_least=1, at_most=MAX_OBJECTIVES)
        self.lower, self.upper = _bounds(lower, upper)
        self.n_var = len(self.lower)
        self.maximize = _mask("maximize", maximize, self.n_obj)
        self.signs: Floats = np.where(self.maximize, -1.0, 1.0)
        self.integer = _mask("integer", integer, self.n_var)
        for j in np.flatnonzero(self.integer & (np.ceil(self.lower) > self.upper)):
            raise InputError(
                f"integer variable {j} has no whole value between "
                f"lower={self.lower[j]} and upper={self.upper[j]}"
            )
        self.vectorized: bool = checked("vectorized", vectorized, bool)
        self.tolerance: float = checked("problem.tolerance", tolerance, float, at_least=0)
        if not isinstance(preference, Preference | None):
            raise InputError(f"preference={preference!r} must be a moo.Preference")
        self.preference = preference
        self.optimum: float | None = checked("optimum", optimum, float | None)
        self.revision = revision
        if front is not None and not isinstance(front, TrueFront):
            front = SampledFront(_front_points(front, self.n_obj) * self.signs)
        self.front: TrueFront | None = front

    @property
    def constrained(self) -> bool:
        """Whether it has inequalities or equalities."""
        return self.inequalities is not None or self.equalities is not None

    def evaluate(self, X: Floats) -> tuple[Floats, Floats, Floats]:
        """Call the problem's functions.

        Args:
            X: variables, with a row for each point. The functions get a copy.

        Returns:
            The objectives, inequalities and equalities, as three fresh matrices with a row for each
            point. One that the problem lacks has no columns.
        """
        return self._call("objectives", X, self.n_obj), *self.constraints(X)

    def constraints(self, X: Floats) -> tuple[Floats, Floats]:
        """Call the constraints alone.

        Args:
            X: as for `evaluate`.

        Returns:
            The inequalities and the equalities.
        """
        return self._call("inequalities", X), self._call("equalities", X)

    def _call(self, role: str, X: Floats, columns: int | None = None) -> Floats:
        function = getattr(self, role)
        if function is None or not len(X):
            return np.empty((len(X), columns or 0))
        # Copies both ways: a function may write into its input, or reuse its output.
        if self.vectorized:
            returned = function(X.copy())
        else:
            returned = [_row(role, function(x)) for x in X.copy()]
        try:
            values = np.array(returned, dtype=np.float64, order="C")
        except (TypeError, ValueError) as error:
            raise InputError(f"{role} must return an array of numbers: {error}") from None
        shape = values.shape
        if values.ndim == 1:
            values = values[:, None]
        if values.ndim != 2 or values.shape != (len(X), columns or values.shape[1]):
            raise InputError(
                f"{role} returned shape {shape} for {len(X)} points; "
                f"expected ({len(X)}, {columns or 'number of constraints'})"
                + (". Set vectorized=False if it takes one point" if self.vectorized else "")
            )
        return values


def _row(role: str, returned: Any) -> Any:
    """A copy of one point's values. NumPy would take a missing `return` for NaN."""
    if returned is None:
        raise InputError(f"{role} returned None; it must return the values of the point")
    try:
        return np.array(returned).ravel()
    except ValueError as error:
        raise InputError(f"{role} must return an array of numbers: {error}") from None


def _front_points(front: Any, n_obj: int) -> Floats:
    try:
        points = np.asarray(front, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"front must be an array of numbers: {error}") from None
    if points.ndim != 2 or points.shape[1] != n_obj or not len(points):
        raise InputError(f"front has shape {points.shape}, not (points, {n_obj})")
    for i in np.flatnonzero(~np.isfinite(points).all(axis=1)):
        raise InputError(f"front[{i}]={points[i].tolist()} must be finite")
    return points


def _bounds(lower: Any, upper: Any) -> tuple[Floats, Floats]:
    low, high = (
        np.atleast_1d(checked(key, value, float | tuple[float, ...]))
        for key, value in (("lower", lower), ("upper", upper))
    )
    if len(low) != len(high) and np.ndim(lower) and np.ndim(upper):
        raise InputError(f"lower has {len(low)} values, but upper has {len(high)}")
    low, high = (np.array(side) for side in np.broadcast_arrays(low, high))
    checked("n_var", len(low), int, at_least=1, at_most=MAX_VARIABLES)
    for j in np.flatnonzero(low > high):
        raise InputError(f"the bounds are reversed: lower[{j}]={low[j]} > upper[{j}]={high[j]}")
    for j in np.flatnonzero(high / 2 - low / 2 > np.finfo(np.float64).max / 2):
        raise InputError(f"lower[{j}]={low[j]} and upper[{j}]={high[j]} are too far apart")
    return low, high


def _mask(key: str, chosen: Any, size: int) -> Mask:
    if chosen is None or isinstance(chosen, bool | np.bool_):
        return np.full(size, bool(chosen))
    values = np.atleast_1d(chosen)
    if values.dtype == bool and values.shape == (size,):
        return values.copy()
    if values.dtype.kind in "iu" or not values.size:
        mask = np.isin(np.arange(size), values)
        if values.shape == (size,) == (2,) and mask.all():
            raise InputError(
                f"{key}={chosen!r} could be flags or indices: write True for both, or two booleans"
            )
        if mask.sum() == values.size:
            return mask
    raise InputError(
        f"{key}={chosen!r} must be True, {size} booleans, or distinct indices below {size}"
    )
