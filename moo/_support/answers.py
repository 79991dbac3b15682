"""From what a problem's function returned to a matrix, or to advice on what it should return."""

import math
from typing import Any

import numpy as np

from moo._support.arrays import Floats
from moo.errors import InputError, remark

_FLOAT = np.dtype(np.float64)
_STACK = "Return a row for each point, as np.column_stack([…]) makes from one array for each"


class NothingReturned(InputError):
    """It may be a missing `return`, or a simulation's way to say that it has failed."""


def is_lone_nan(returned: Any) -> bool:
    """Whether it is one NaN or infinity, which marks a design as failed."""
    if isinstance(returned, list | tuple) and len(returned) == 1:
        return is_lone_nan(returned[0])
    if isinstance(returned, np.ndarray) and returned.size == 1 and returned.dtype.kind == "f":
        return not np.isfinite(unmasked(returned)).item()
    return isinstance(returned, float | np.floating) and not math.isfinite(returned)


def as_matrix(role: str, returned: Any, rows: int, columns: int | None, vectorized: bool) -> Floats:
    """A fresh (rows, columns) matrix. With `columns=None`, any number will do."""
    usual = type(returned) is np.ndarray and returned.ndim == 2 and returned.dtype == _FLOAT
    if usual and len(returned) == rows and (columns is None or columns == returned.shape[1]):
        return returned.astype(_FLOAT, "C")  # at once, as some algorithms come here for each point
    each = {"objectives": "objective", "repair": "variable"}.get(role, "constraint")
    try:
        values = _converted(returned, rows, columns)
    except (TypeError, ValueError) as error:
        advice = f" {_STACK} {each}" if vectorized and _holds_a_column(returned, rows) else ""
        raise InputError(f"{role} must return an array of numbers: {error}{advice}") from None
    shape = values.shape
    if values.ndim == 1:
        values = values[:, None]
    if values.ndim != 2 or values.shape != (rows, columns or values.shape[1]):
        advice = ". Set vectorized=False if it takes one point" if vectorized else ""
        if vectorized and shape[1:2] == (rows,) and columns in (None, shape[0]):
            advice = f". {_STACK} {each}"
        raise InputError(
            f"{role} returned shape {shape} for {rows} points; "
            f"expected ({rows}, {columns or 'number of constraints'}){advice}"
        )
    if vectorized:
        _remark_on_booleans(role, returned)
    return values


def as_row(role: str, returned: Any) -> Any:
    """A copy of one point's values. NumPy would take a missing `return` for NaN."""
    if returned is None:
        raise NothingReturned(f"{role} returned None; it must return the values of the point")
    _remark_on_booleans(role, returned)
    try:
        return np.array(unmasked(returned)).ravel()
    except ValueError as error:
        raise InputError(f"{role} must return an array of numbers: {error}") from None


def unmasked(value: Any) -> Any:
    """NaN for the entries that are masked. NumPy would take whatever lies under the mask."""
    if isinstance(value, np.ndarray) and hasattr(value, "mask") and value.dtype.kind in "biuf":
        return np.where(value.mask, np.nan, value)
    return value


def _converted(returned: Any, rows: int, columns: int | None) -> Floats:
    """As an array, in which a point's lone NaN fills its row."""
    try:
        values = np.array(unmasked(returned), dtype=np.float64, order="C")
    except ValueError:
        if not isinstance(returned, list | tuple) or len(returned) != rows:
            raise
        whole = next((row for row in returned if not is_lone_nan(row)), np.nan)
        failed = np.full(np.shape(whole), np.nan)
        values = np.array([failed if is_lone_nan(row) else row for row in returned], np.float64)
    if values.size == rows and (columns or 1) > 1 and not np.isfinite(values).any():
        return np.full((rows, columns or 1), np.nan)
    return values.reshape(1) if rows == 1 and is_lone_nan(returned) else values


def _holds_a_column(returned: Any, rows: int) -> bool:
    parts = returned if isinstance(returned, tuple | list) else ()
    return any(getattr(part, "shape", ())[:1] == (rows,) for part in parts)


def _remark_on_booleans(role: str, returned: Any) -> None:
    if role in ("inequalities", "equalities") and _has_booleans(returned):
        remark(
            f"{role} returned booleans, and True counts as violated. Return a difference that "
            f"is {'<= 0' if role == 'inequalities' else '0'} where the constraint holds: "
            f"for x {'<=' if role == 'inequalities' else '=='} 0.5, return x - 0.5"
        )


def _has_booleans(returned: Any) -> bool:
    if isinstance(returned, tuple | list):
        return any(map(_has_booleans, returned))
    if isinstance(returned, np.ndarray | np.generic):
        return returned.dtype == bool
    if hasattr(returned, "dtypes"):  # pandas
        return any(kind.kind == "b" for kind in np.atleast_1d(returned.dtypes))
    return isinstance(returned, bool)
