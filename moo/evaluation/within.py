"""`within`: limits that one run puts on a problem's variables, objectives and other outputs."""

import math
import re
from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from numbers import Real as Number
from typing import Any, NamedTuple

import numpy as np

from moo._support.arrays import Floats, Mask
from moo.core.problem import Problem
from moo.errors import InputError, remark, unknown
from moo.evaluation.values import Outputs
from moo.variables.labels import Label, label_of, labels_of
from moo.variables.legend import checked_names, numbered, output_name
from moo.variables.types import Binary, Choice, Permutation, Variable

# By name, a value for each design.
Named = Mapping[str, Any]

_ELEMENT = re.compile(r"(.*)\[([0-9]+)\]", re.DOTALL)
# How alike a name must be to a known one, to be taken for a misspelling of it.
_SLIP_OF_THE_PEN = 0.8
_SWITCH: list[Label] = [False, True]


class Range(NamedTuple):
    """None leaves a side open."""

    least: float | None
    most: float | None

    @property
    def ends(self) -> tuple[float, float]:
        least, most = self
        return -math.inf if least is None else least, math.inf if most is None else most

    def misses(self, values: Sequence[Any]) -> Floats:
        """As a share of the range, or of its one end. What is no number misses by 1."""
        least, most = self.ends
        if not (isinstance(values, np.ndarray) and values.dtype.kind == "f" and values.ndim == 1):
            values = [each if isinstance(each, Number) else math.nan for each in values]
        numbers = np.asarray(values, dtype=np.float64)
        width = most - least
        unit = (width if width < math.inf else 0) or abs(self.least or self.most or 1)
        with np.errstate(invalid="ignore", over="ignore"):
            past = np.maximum(least - numbers, numbers - most) / unit
        is_inside = (least <= numbers) & (numbers <= most)  # also if it is infinite
        return np.where(np.isfinite(past), past, 1.0 - is_inside)


class Options(tuple[Label, ...]):
    """The values that are allowed."""

    def misses(self, values: Sequence[Any]) -> Floats:
        return np.array([label_of(each) not in self for each in values], dtype=np.float64)


Limits = dict[str, Range | Options]


class Within:
    """Limits by the names that `moo export` gives to its columns. See docs/explore.md.

    Each is one more inequality of the run. Those on variables also narrow its box.
    """

    def __init__(self, given: Any, problem: Problem) -> None:
        self._problem, legend = problem, problem.model_legend
        self._objectives = legend.objectives if legend else numbered("f", problem.n_obj)
        self._variables = legend.variables if legend else {}
        # The limited variables, each with its column of `X`.
        self._places: dict[str, tuple[int, Variable | None]] = {}
        self.limits: Limits = {}
        self.lower, self.upper = problem.lower.copy(), problem.upper.copy()
        # In the order of a stored config, so that sums over them have the same bits there.
        for name, limit in sorted(checked_names("within", given, "{mass: [null, 2]}").items()):
            try:
                self._add(name, limit)
            except InputError as error:
                raise InputError(f"within has {name!r}: {limit!r}, but {error}") from None

    @property
    def config(self) -> dict[str, list[Any]]:
        return {name: list(limit) for name, limit in self.limits.items()}

    def inequalities(self, X: Floats, F: Floats, outputs: Outputs) -> Floats:
        """A column for each limit, from decoded variables and objectives in their own signs."""
        return _misses(self.limits, self._variables_of(X) | self._answers(F, outputs), len(X))

    def admits(self, X: Floats) -> Mask:
        """Which designs keep the limits on variables."""
        return kept_by(self.limits, self._variables_of(X), len(X))

    def check_outputs(self, F: Floats, outputs: Outputs) -> None:
        """A model's other outputs show only in its answers, and some designs may lack one."""
        answers = self._answers(F, outputs)
        for name in self.limits if np.isfinite(F).all(axis=1).any() else ():
            if name in self._places or _column(answers, name) is not None:
                continue
            known = [*self._variables, *answers]
            if get_close_matches(name.lower(), [*map(str.lower, known)], cutoff=_SLIP_OF_THE_PEN):
                raise unknown("name under within:", name, known)
            remark(
                f"within limits {name!r}, but the first designs have only {', '.join(known)}. "
                "A design that lacks it counts as outside the limits"
            )

    def _add(self, name: str, given: Any) -> None:
        given = given.tolist() if isinstance(given, np.ndarray) else given
        items = list(given) if isinstance(given, list | tuple) else [given]
        column, variable = self._place(name)
        limit: Range | Options
        if isinstance(variable, Choice | Binary):
            labels = labels_of(tuple(variable.options)) if isinstance(variable, Choice) else _SWITCH
            limit = _among(labels, items)
            if len(limit) == 1:
                self._narrow(column, *[labels.index(limit[0])] * 2)
        elif column is None and name not in self._objectives and any(map(_is_word, items)):
            limit = Options(sorted(set(map(label_of, items)), key=repr))
        else:
            limit = _range(items)
            if column is not None and not isinstance(variable, Permutation):
                self._narrow(column, *limit.ends)
        self.limits[name] = limit
        if column is not None:
            self._places[name] = column, variable

    def _place(self, name: str) -> tuple[int | None, Variable | None]:
        legend = self._problem.model_legend
        if legend is None:
            names = numbered("x", self._problem.n_var)
            if name not in (*names, *self._objectives):
                raise InputError(
                    f"the problem has only x1 to {names[-1]} and f1 to {self._objectives[-1]}"
                )
            return names.index(name) if name in names else None, None
        element = None if name in self._variables else _ELEMENT.fullmatch(name)
        whole, index = (element[1], int(element[2])) if element else (name, 0)
        for each, variable, span in legend.spans():
            if each == whole and bool(element) == bool(variable.size) and index < variable.width:
                return span.start + index, variable
            if each == whole and variable.size:
                last = f"{whole}[{variable.size - 1}]"
                raise InputError(f"an array takes limits on its elements, {whole}[0] to {last}")
        return None, None

    def _narrow(self, column: int | None, least: float, most: float) -> None:
        lower, upper = float(self.lower[column]), float(self.upper[column])
        least, most = max(least, lower), min(most, upper)
        if (math.ceil(least) if self._problem.integer[column] else least) > most:
            raise InputError(f"the variable has no such value. It runs from {lower:g} to {upper:g}")
        if not self._problem.has_repair:  # a repair may need all of the box
            self.lower[column], self.upper[column] = least, most

    def _variables_of(self, X: Floats) -> dict[str, Any]:
        values: dict[str, Any] = {}
        for name, (column, variable) in self._places.items():
            values[name] = X[:, column]
            if isinstance(variable, Choice):
                labels = labels_of(tuple(variable.options))
                values[name] = [labels[int(index)] for index in X[:, column]]
        return values

    def _answers(self, F: Floats, outputs: Outputs) -> dict[str, Any]:
        answers = dict(zip(self._objectives, F.T, strict=True)) | outputs
        return {output_name(name, self._variables): column for name, column in answers.items()}


def stored_limits(config: dict[str, list[Any]], variables: Mapping[str, Any]) -> Limits:
    """From `Within.config`, and the problem's `Legend.description`."""

    def limit(name: str, items: list[Any]) -> Range | Options:
        element = None if name in variables else _ELEMENT.fullmatch(name)
        variable = variables.get(element[1] if element else name, {})
        has_options = "options" in variable or any(map(_is_word, items))
        return Options(items) if has_options else Range(*items)

    return {name: limit(name, items) for name, items in config.items()}


def kept_by(limits: Limits, designs: Named, count: int) -> Mask:
    """Which of `count` designs keep the limits on the names that they have."""
    known = {name: each for name, each in limits.items() if _column(designs, name) is not None}
    return np.asarray((_misses(known, designs, count) <= 0).all(axis=1))


def _misses(limits: Limits, designs: Named, count: int) -> Floats:
    misses = np.ones((count, len(limits)))
    for j, (name, limit) in enumerate(limits.items()):
        if (column := _column(designs, name)) is not None:
            misses[:, j] = limit.misses(column)
    return misses


def _column(designs: Named, name: str) -> Any:
    """The values under a name such as `stress` or `stress[2]`, or None if there is no such name."""
    if name in designs:
        return designs[name]
    element = _ELEMENT.fullmatch(name)
    if not element or (arrays := _column(designs, element[1])) is None:
        return None
    index = int(element[2])
    return [each[index] if _length(each) > index else None for each in arrays]


def _length(value: Any) -> int:
    return len(value) if isinstance(value, list) or np.ndim(value) else 0


def _is_word(item: Any) -> bool:
    return isinstance(item, str | bool)


def _among(labels: list[Label], items: list[Any]) -> Options:
    wanted = list(map(label_of, items))
    for label in wanted:
        if label not in labels:
            raise InputError(f"{label!r} is none of its options: {', '.join(map(repr, labels))}")
    if not wanted:
        raise InputError("it must allow at least one option")
    return Options(label for label in labels if label in wanted)


def _range(items: list[Any]) -> Range:
    numbers = [item for item in items if item is not None]
    fit = all(isinstance(n, Number) and not _is_word(n) and n == n for n in numbers)
    if len(items) != 2 or not fit:
        raise InputError("it must be [least, most], with null or None for an open side")
    open_sides = zip(items, (-math.inf, math.inf), strict=True)
    limit = Range(*(None if item in (None, end) else float(item) + 0.0 for item, end in open_sides))
    least, most = limit.ends
    if limit == (None, None):
        raise InputError("it needs a limit on at least one side")
    if least > most or math.inf in (least, -most):
        raise InputError("no number lies in that range. Write [least, most]")
    return limit
