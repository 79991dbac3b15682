"""The names and types behind the columns of `X` and `F`."""

from collections.abc import Container, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from moo._support.arrays import Floats, Mask
from moo.errors import InputError
from moo.variables.types import Real, Variable


@dataclass(frozen=True)
class Legend:
    """The variables in the order of their columns, and the names of the objectives."""

    variables: dict[str, Variable]
    objectives: tuple[str, ...]

    def spans(self) -> Iterator[tuple[str, Variable, slice]]:
        """Each variable with its columns."""
        start = 0
        for name, variable in self.variables.items():
            yield name, variable, slice(start, start := start + variable.width)

    def bounds(self) -> tuple[Floats, Floats]:
        lower, upper = np.empty((2, sum(each.width for each in self.variables.values())))
        for _, variable, span in self.spans():
            lower[span], upper[span] = variable.bounds()
        return lower, upper

    def columns_of(self, *types: type[Variable]) -> Mask:
        return self._repeated([isinstance(each, types) for each in self.variables.values()])

    def logarithmic(self) -> Mask:
        return self._repeated([isinstance(v, Real) and v.log for v in self.variables.values()])

    def column_name(self, column: int) -> str:
        name, variable, span = next(each for each in self.spans() if column < each[2].stop)
        return f"{name}[{column - span.start}]" if variable.size else name

    def batch(self, X: Floats) -> dict[str, Any]:
        """The arguments of a vectorized function."""
        return {name: variable.batch(X[:, span]) for name, variable, span in self.spans()}

    def each(self, X: Floats) -> list[dict[str, Any]]:
        """The arguments of a function of one design, for each row."""
        columns = [variable.each(X[:, span]) for _, variable, span in self.spans()]
        return [dict(zip(self.variables, row, strict=True)) for row in zip(*columns, strict=True)]

    def description(self) -> dict[str, dict[str, Any]]:
        return {name: variable.description() for name, variable in self.variables.items()}

    def _repeated(self, flags: list[bool]) -> Mask:
        return np.repeat(flags, [each.width for each in self.variables.values()])


def numbered(letter: str, count: int) -> tuple[str, ...]:
    """The names of a problem that gives none: x1, x2, … and f1, f2, …."""
    return tuple(f"{letter}{number}" for number in range(1, count + 1))


def free_name(name: str, taken: Container[str]) -> str:
    """`name`, with as many underscores after it as it takes to differ from those `taken`."""
    while name in taken:
        name += "_"
    return name


def output_name(name: str, variables: Container[str]) -> str:
    """The column of an output, which may be called as a variable is."""
    return f"{name} (output)" if name in variables else name


def checked_names(key: str, given: Any, example: str) -> dict[str, Any]:
    """A mapping whose keys can be names of columns."""
    if not isinstance(given, Mapping):
        raise InputError(f"{key}={given!r} must be a dict by name, such as {example}")
    for name in given:
        if not isinstance(name, str) or not name.strip():
            raise InputError(f"{key} has the key {name!r}, but a name must be text")
    return {str(name): value for name, value in given.items()}


def checked_variables(given: Any) -> dict[str, Variable]:
    variables = checked_names("variables", given, "{'width': moo.Real(0, 1)}")
    if not variables:
        raise InputError("variables={} must name at least one variable")
    for name, variable in variables.items():
        if not isinstance(variable, Variable):
            raise InputError(
                f"variable {name!r} is {variable!r}, but must be a moo.Real(…), moo.Integer(…), "
                "moo.Choice(…), moo.Binary(…) or moo.Permutation(…)"
            )
        try:
            variables[name] = variable.checked()
        except InputError as error:
            raise InputError(f"variable {name!r} is {variable!r}, but {error}") from None
    return variables
