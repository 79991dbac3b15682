"""From what a model's function returned to numbers and to the outputs that are kept."""

import dataclasses
import os
from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from enum import Enum
from numbers import Real
from reprlib import repr as shortened
from types import SimpleNamespace
from typing import Any

import numpy as np

from moo._support.answers import NothingReturned, is_lone_nan, unmasked
from moo._support.arrays import Floats
from moo.errors import InputError, remark
from moo.evaluation.values import Outputs, Values
from moo.model.bounds import OutputBounds

# A run keeps the outputs of every design until its end, so whole fields would fill the memory.
MAX_KEPT_ELEMENTS = 100
_PLAIN = {float, int, str, bool, type(None)}


def by_name(returned: Any) -> Mapping[Any, Any] | None:
    """The fields of a dict, a named tuple, a dataclass, a namespace or a pandas object."""
    if isinstance(returned, Mapping):
        return returned
    if isinstance(returned, tuple) and hasattr(returned, "_asdict"):
        return returned._asdict()
    if dataclasses.is_dataclass(returned):
        return {each.name: getattr(returned, each.name) for each in dataclasses.fields(returned)}
    if isinstance(returned, SimpleNamespace):
        return vars(returned)
    return dict(returned.items()) if hasattr(returned, "iloc") else None


@dataclasses.dataclass(frozen=True)
class Reader:
    objectives: Sequence[str]
    bounds: OutputBounds

    def of_batch(self, returned: Any, rows: int) -> Values:
        """For the answer of a vectorized function."""
        if rows == 1 and is_lone_nan(returned):
            return self.of_designs([self.of_design(returned)])
        answer = self._complete(returned)
        F = np.empty((rows, len(self.objectives)))
        for j, name in enumerate(self.objectives):
            F[:, j] = _numbers("objective", name, answer[name], rows)[:, 0]
        lowest, highest = np.empty((2, rows, len(self.bounds.ranges)))
        for j, name in enumerate(self.bounds.ranges):
            numbers = _numbers("constraint", name, answer[name], rows)
            lowest[:, j] = numbers.min(axis=1, initial=np.inf)
            highest[:, j] = numbers.max(axis=1, initial=-np.inf)
        return Values(F, *self.bounds.misses(lowest, highest), self._kept(answer, rows))

    def of_design(self, returned: Any) -> tuple[list[float], Outputs]:
        """The objectives, then the extremes of each constrained output; and what is kept."""
        if type(returned) is not dict and is_lone_nan(returned):
            return [np.nan] * (len(self.objectives) + 2 * len(self.bounds.ranges)), {}
        answer = self._complete(returned)
        row = [_extremes("objective", name, answer[name])[0] for name in self.objectives]
        for name in self.bounds.ranges:
            row += _extremes("constraint", name, answer[name])
        return row, self._kept(answer, None)

    def of_designs(self, read: Sequence[tuple[list[float], Outputs]]) -> Values:
        """For what `of_design` gave for each design of a batch."""
        n_obj = len(self.objectives)
        width = n_obj + 2 * len(self.bounds.ranges)
        table = np.array([row for row, _ in read], dtype=np.float64).reshape(len(read), width)
        names = dict.fromkeys(name for _, kept in read for name in kept)
        outputs = {name: [kept.get(name) for _, kept in read] for name in names}
        G, H = self.bounds.misses(table[:, n_obj::2], table[:, n_obj + 1 :: 2])
        return Values(table[:, :n_obj].copy(), G, H, outputs)

    def _complete(self, returned: Any) -> Mapping[Any, Any]:
        answer = returned if type(returned) is dict else by_name(returned)
        if answer is None:
            wanted = ", ".join(f"{name!r}: …" for name in (*self.objectives, *self.bounds.ranges))
            raise (NothingReturned if returned is None else InputError)(
                f"the model's function returned {shortened(returned)}, but must return its "
                f"outputs by name: {{{wanted}}}"
            )
        for role, names in (("objective", self.objectives), ("constraint", self.bounds.ranges)):
            for name in names:
                if name not in answer:
                    nearest = get_close_matches(name, list(map(str, answer)), n=1)
                    raise InputError(
                        f"{role} {name!r} is not among the outputs that the function returned: "
                        f"{', '.join(map(str, answer)) or 'none'}"
                        + (f". Did you mean {nearest[0]!r}?" if nearest else "")
                    )
        return answer

    def _kept(self, answer: Mapping[Any, Any], rows: int | None) -> Outputs:
        kept = {}
        for name, value in answer.items():
            if name not in self.objectives:
                try:
                    kept[str(name)] = _copy(value) if rows is None else _column(value, rows)
                except (TypeError, ValueError):
                    if name not in self.bounds.ranges:
                        remark(
                            f"the output {name!r} is not kept with the designs, since it is not a "
                            f"number, text, or an array of up to {MAX_KEPT_ELEMENTS} of either"
                        )
        return kept


def _extremes(role: str, name: str, value: Any) -> tuple[float, float]:
    if isinstance(value, float | int):
        return value, value
    numbers = _numbers(role, name, value, None)
    return numbers.min(initial=np.inf), numbers.max(initial=-np.inf)


def _numbers(role: str, name: str, value: Any, rows: int | None) -> Floats:
    """A matrix with a row for each design. Only a constraint may have several columns."""
    try:
        numbers = np.asarray(unmasked(value))
        if numbers.dtype.kind not in "biuf" and not all(map(_is_number, numbers.flat)):
            raise TypeError
    except (TypeError, ValueError):
        raise InputError(f"{role} {name!r} is {shortened(value)}, but must be a number") from None
    fits = rows is None or numbers.shape[:1] == (rows,)
    if not fits or (role == "objective" and numbers.size != (rows or 1)):
        wanted = f"a row for each of the {rows} designs" if rows else "one number"
        raise InputError(f"{role} {name!r} has shape {numbers.shape}, but must be {wanted}")
    return numbers.astype(np.float64, copy=False).reshape(rows or 1, numbers.size // (rows or 1))


def _is_number(value: Any) -> bool:
    """A Decimal or a SymPy number too, but no text, and nothing with an imaginary part."""
    return isinstance(value, Real) or (
        hasattr(value, "__float__") and not isinstance(value, np.generic)
    )


def _copy(value: Any) -> Any:
    """One design's output, safe from a function that reuses its arrays."""
    if type(value) in _PLAIN:
        return value
    if isinstance(value, Enum):
        return value.name
    if isinstance(value, os.PathLike):
        return str(value)
    array = np.array(unmasked(value))
    if array.dtype.kind == "U" and not all(
        isinstance(v, str) for v in np.array(value, object).flat
    ):
        raise TypeError  # NumPy has turned numbers into text
    if array.dtype.kind not in "biufU" or array.size > MAX_KEPT_ELEMENTS:
        if array.ndim or not _is_number(value):
            raise TypeError
        return float(value)
    return array if array.ndim else array.item()


def _column(value: Any, rows: int) -> Any:
    if np.ndim(value) == 0:
        return [_copy(value)] * rows
    if len(value) != rows:
        raise TypeError
    array = np.array(unmasked(value), dtype=None if hasattr(value, "dtype") else object)
    if array.dtype.kind in "biufU" and array.size <= rows * MAX_KEPT_ELEMENTS:
        return array
    return list(map(_copy, value))
