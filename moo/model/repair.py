"""A model's `repair`, which works by name, applied to rows of floats."""

import math
from collections.abc import Callable, Mapping
from reprlib import repr as shortened
from typing import Any

import numpy as np

from moo._support.arrays import Floats
from moo.errors import InputError, unknown
from moo.model.answers import by_name
from moo.model.calls import Signature
from moo.variables.legend import Legend


class NamedRepair:
    def __init__(self, function: Callable[..., Any], legend: Legend, vectorized: bool) -> None:
        self._function, self._legend, self._vectorized = function, legend, vectorized
        signature, names = Signature.of(function, legend.variables), list(legend.variables)
        self.takes_rng = signature.takes_rng
        self._names = [name for name in names if signature.takes_any or name in signature.names]
        # A lone parameter that is no variable stands for the whole design.
        lone = not self._names and len(signature.required) == 1
        self._whole = signature.required[0] if lone else None
        if not lone:
            signature.check("repair", names, takes_all=False)

    def __call__(self, X: Floats, **rng: Any) -> Floats:
        repaired, legend = X.copy(), self._legend
        spans = {name: span for name, _, span in legend.spans()}
        for row, design in enumerate([legend.batch(X)] if self._vectorized else legend.each(X)):
            rows = repaired if self._vectorized else repaired[row : row + 1]
            for name, value in self._changes(design, rng).items():
                if name not in spans:
                    raise InputError(f"repair returned an {unknown('variable', name, spans)}")
                rows[:, spans[name]] = self._columns(name, value, len(rows))
        return repaired

    def _changes(self, design: dict[str, Any], rng: dict[str, Any]) -> Mapping[str, Any]:
        if self._whole:
            try:
                returned = self._function(design, **rng)
            except (AttributeError, TypeError) as error:
                raise InputError(
                    f"repair's parameter {self._whole!r} is none of the variables "
                    f"({', '.join(design)}), so it got the whole design as a dict: {error}"
                ) from error
        else:
            returned = self._function(**{name: design[name] for name in self._names}, **rng)
        if (changes := by_name(returned)) is not None:
            return changes
        if returned is None or len(self._names) != 1:
            raise InputError(
                f"repair returned {shortened(returned)}, but must return a dict of the variables "
                "that it changes, which may be empty"
            )
        return {self._names[0]: returned}

    def _columns(self, name: str, value: Any, rows: int) -> Floats:
        variable = self._legend.variables[name]
        if isinstance(value, float) and math.isnan(value):
            return np.full((rows, variable.width), np.nan)
        try:
            columns = variable.columns(value if self._vectorized else [value])
        except (TypeError, ValueError) as error:
            raise InputError(f"repair gave {name!r} a value that it cannot take: {error}") from None
        wanted = (rows, variable.size) if variable.size else (rows,)
        if columns.shape != wanted:
            first = 0 if self._vectorized else 1
            raise InputError(
                f"repair gave {name!r} the shape {columns.shape[first:]}, not {wanted[first:]}"
            )
        return columns.reshape(rows, variable.width)
