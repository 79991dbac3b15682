"""From what a problem's function returned to a matrix, or to advice on what it should return."""

from typing import Any

import numpy as np

from moo._support.arrays import Floats
from moo.errors import InputError, remark

_FLOAT = np.dtype(np.float64)
_STACK = "Return a row for each point, as np.column_stack([…]) makes from one array for each"


def as_matrix(role: str, returned: Any, rows: int, columns: int | None, vectorized: bool) -> Floats:
    """A fresh (rows, columns) matrix. With `columns=None`, any number will do."""
    usual = type(returned) is np.ndarray and returned.ndim == 2 and returned.dtype == _FLOAT
    if usual and len(returned) == rows and (columns is None or columns == returned.shape[1]):
        return returned.astype(_FLOAT, "C")  # at once, as some algorithms come here for each point
    each = {"objectives": "objective", "repair": "variable"}.get(role, "constraint")
    try:
        values = np.array(unmasked(returned), dtype=np.float64, order="C")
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
        raise InputError(f"{role} returned None; it must return the values of the point")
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
