"""An optimization problem, in its author's own signs and units."""

from collections.abc import Callable
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from moo._support.answers import as_matrix, as_row
from moo._support.arrays import Floats, Mask
from moo._support.checks import checked, checked_seconds
from moo._support.limits import MAX_OBJECTIVES, MAX_VARIABLES
from moo._support.noise import Noise, blocks, takes_rng
from moo.core.preference import Preference
from moo.errors import InputError
from moo.evaluation.blame import blame
from moo.evaluation.pulse import pulse
from moo.evaluation.repair import within_bounds
from moo.evaluation.values import Values, stacked
from moo.fronts import SampledFront, TrueFront
from moo.variables.legend import Legend

Function = Callable[..., Any]
Errors = Literal["raise", "skip"]
_ROLES = ("objectives", "inequalities", "equalities")
REPAIR_STREAM = len(_ROLES)


class Problem:
    """An optimization problem: objectives over a box of variables, with optional constraints.

    This is the array form. `Model` states a problem by names, and has more types of variable.
    A function that has a parameter `rng` gets a NumPy generator that follows from the run's seed.

    Args:
        objectives: maps an (N, n_var) array to (N, n_obj).
        lower, upper: the bounds of the variables. Equal bounds hold a variable fixed.
        n_obj: the number of objectives.
        inequalities: maps (N, n_var) to (N, k); feasible where <= 0.
        equalities: likewise; feasible within `tolerance` of 0.
        maximize: the objectives to maximise: True for all, a list of booleans, or indices.
        integer: the variables that take whole values, given in the same way. The functions still
            get floats.
        vectorized: False if the functions take one point at a time.
        tolerance: how far from 0 an equality may be.
        preference: used where a run gives none.
        front: the true front, as a `TrueFront` or an array of points. Only indicators see it.
        optimum: the best known value of a single objective. Only indicators see it.
        revision: raise it when a change alters results, so that stored runs are not reused.
        repair: maps points to valid ones of the same shape, which are then evaluated and stored.
        errors: "raise" ends a run when an evaluation fails. With "skip", a design whose
            evaluation raises, crashes or times out counts as invalid, and the run goes on.
        evaluation_timeout: the seconds that one evaluation may take. With this or with "skip",
            the functions are called in a child process. See docs/expensive.md.

    Attributes:
        model_legend: the names and types of a `Model`, and None for any other problem.

    Raises:
        InputError: for a bad argument. The functions are not called yet.

    >>> problem = Problem(lambda X: X**2, lower=[0, 0], upper=[1, 5], n_obj=2)
    >>> problem.evaluate(np.array([[1.0, 2.0]]))[0]
    array([[1., 4.]])
    """

    # Also for a problem that an earlier release pickled.
    _taking_rng: tuple[Function, ...] = ()
    _repair_function: Function | None = None
    on_error: Errors = "raise"
    evaluation_timeout: float | None = None
    model_legend: Legend | None = None
    # The user's pymoo problem, if this one stands for one.
    pymoo_problem: Any = None
    # Among the inequalities and then the equalities, those that a run must find a unit for.
    unscaled_constraints: Mask | None = None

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
        repair: Function | None = None,
        errors: Errors = "raise",
        evaluation_timeout: float | None = None,
    ) -> None:
        functions = (objectives, inequalities, equalities, repair)
        for role, function in zip((*_ROLES, "repair"), functions, strict=True):
            if not callable(function) and (function is not None or role == "objectives"):
                raise InputError(f"{role}={function!r} must be a function")
        self.objectives, self.inequalities, self.equalities, self._repair_function = functions
        self._taking_rng = tuple(f for f in functions if f is not None and takes_rng(f))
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
        self.on_error = checked("errors", errors, Errors)
        self.evaluation_timeout = checked_seconds("evaluation_timeout", evaluation_timeout)
        if front is not None and not isinstance(front, TrueFront):
            front = SampledFront(_front_points(front, self.n_obj) * self.signs)
        self.front: TrueFront | None = front

    @property
    def constrained(self) -> bool:
        """Whether it has inequalities or equalities."""
        return self.inequalities is not None or self.equalities is not None

    @property
    def noisy(self) -> bool:
        """Whether one of its functions has a parameter `rng`."""
        return bool(self._taking_rng)

    @property
    def has_repair(self) -> bool:
        """Whether it was given a `repair`."""
        return self._repair_function is not None

    def evaluate(self, X: Floats, noise: Noise | None = None) -> tuple[Floats, Floats, Floats]:
        """Call the problem's functions.

        Args:
            X: variables, with a row for each point. The functions get a copy.
            noise: where the batch stands in its run, which decides `rng`. By default it is the
                first batch of seed 0.

        Returns:
            The objectives, inequalities and equalities, as three fresh matrices with a row for each
            point. One that the problem lacks has no columns.
        """
        F = self._call("objectives", X, noise, self.n_obj)
        G, H = self.constraints(X) if noise is None else self.constraints(X, noise=noise)
        return F, G, H

    def evaluate_with_outputs(self, X: Floats, noise: Noise | None = None) -> Values:
        """As `evaluate`, with the other outputs of a `Model`.

        Args:
            X, noise: as for `evaluate`.

        Returns:
            `F`, `G`, `H`, and `outputs`, which holds a column for each name.
        """
        # A subclass's `evaluate` may take no noise.
        return Values(*(self.evaluate(X) if noise is None else self.evaluate(X, noise)), {})

    def apply_repair(self, X: Floats, noise: Noise | None = None) -> Floats:
        """Call the problem's `repair`. A run does so before `evaluate`, which does not.

        Args:
            X, noise: as for `evaluate`.

        Returns:
            The repaired points. One that holds NaN or infinity could not be repaired.

        Raises:
            InputError: if the repair gives a variable a value that it cannot take.
        """
        if not self.has_repair or not len(X):
            return X
        name_of = self.model_legend.column_name if self.model_legend else "x[{}]".format
        repaired = np.concatenate(self._mended(X, noise))
        return within_bounds(repaired, X, self.lower, self.upper, self.integer, name_of)

    def constraints(self, X: Floats, noise: Noise | None = None) -> tuple[Floats, Floats]:
        """Call the constraints alone.

        Args:
            X, noise: as for `evaluate`.

        Returns:
            The inequalities and the equalities.
        """
        return self._call("inequalities", X, noise), self._call("equalities", X, noise)

    def _call(
        self, role: str, X: Floats, noise: Noise | None, columns: int | None = None
    ) -> Floats:
        function = getattr(self, role)
        if function is None or not len(X):
            return np.empty((len(X), columns or 0))
        if function not in self._taking_rng:
            return self._answer(role, function, X, columns)
        answers = []
        for call, rows in blocks(function, True, _ROLES.index(role), X, self.vectorized, noise):
            answers.append(self._answer(role, call, rows, columns))
            if columns is None and np.isfinite(answers[-1]).any():
                columns = answers[-1].shape[1]
        return stacked(answers)

    def _mended(self, X: Floats, noise: Noise | None) -> list[Floats]:
        repair = self._repair_function
        assert repair is not None
        calls = blocks(repair, repair in self._taking_rng, REPAIR_STREAM, X, self.vectorized, noise)
        return [self._answer("repair", call, rows, self.n_var) for call, rows in calls]

    def _answer(self, role: str, function: Function, X: Floats, columns: int | None) -> Floats:
        # Copies both ways: a function may write into its input, or reuse its output.
        if self.vectorized:
            returned = function(X.copy())
        else:
            returned, counts = [], role == "objectives"
            try:
                for x in X.copy():
                    returned.append(as_row(role, function(x)))
                    pulse.designs += counts
            except (Exception, SystemExit) as error:
                blame(error, X[len(returned)], self.model_legend)
                raise
        return as_matrix(role, returned, len(X), columns, self.vectorized)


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
