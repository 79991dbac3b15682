"""A `Table` as rows of `X`. What the problem cannot take is refused by row and variable."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from reprlib import Repr
from typing import Any

import numpy as np

from moo._support.arrays import Floats
from moo.core.problem import Problem
from moo.errors import InputError
from moo.start.cells import Misfit, Options, items, number, switch
from moo.start.columns import Place, column_name, locate, variables_of
from moo.start.table import Table, is_empty, is_list, plain_readings
from moo.variables.types import Binary, Choice, Permutation, Variable

_SHORT = Repr()
_SHORT.maxlist = _SHORT.maxtuple = 20
_SHORT.maxstring = _SHORT.maxother = 60


def encoded(table: Table, problem: Problem) -> Floats:
    if not len(table.rows):
        raise InputError("it holds no designs")
    X, first = np.tile(problem.lower, (len(table.rows), 1)), 0
    variables = variables_of(problem).items()
    for (name, variable), place in zip(variables, locate(table, problem), strict=True):
        if variable.size == 1 and isinstance(place, int) and not _holds_arrays(table, place):
            place = [place]
        # Within an array, a comma parts the elements and a point is always the decimal mark.
        is_packed = variable.size and isinstance(place, int)
        source = replace(table, readings=plain_readings) if is_packed else table
        for k, (heading, cells) in _elements(table, name, variable, place).items():
            j = first + k
            X[:, j] = _column(
                source, heading or column_name(problem, j), cells, variable, problem, j
            )
        if isinstance(variable, Permutation):
            _check_orders(X[:, first : first + variable.width], name, table)
        first += variable.width
    return X


def _holds_arrays(table: Table, j: int) -> bool:
    return any(is_list(row[j]) or str(row[j]).startswith("[") for row in table.rows)


def _elements(
    table: Table, name: str, variable: Variable, place: Place
) -> dict[int, tuple[str | None, Sequence[Any]]]:
    """The cells of each element that the table gives, under its heading if it has its own."""
    if isinstance(place, list):
        return {
            k: (table.names[j] if table.names else None, [row[j] for row in table.rows])
            for k, j in enumerate(place)
            if j is not None
        }
    cells = [row[place] for row in table.rows]
    if not variable.size:
        return {0: (None, cells)}
    arrays = _each(partial(items, size=variable.size), cells, name, table)
    return {k: (None, column) for k, column in enumerate(zip(*arrays, strict=True))}


def _column(
    table: Table, name: str, cells: Sequence[Any], variable: Variable, problem: Problem, j: int
) -> Sequence[float]:
    if isinstance(variable, Binary):
        return _each(partial(switch, readings=table.readings), cells, name, table)
    if isinstance(variable, Choice):
        options = Options(variable, table.readings)
        try:
            if table.may_hold_indices and options.are_indices(cells):
                return cells
        except Misfit as misfit:
            raise _refusal(table.places[0], name, cells[0], misfit) from None
        return _each(options.index, cells, name, table)
    least, most, whole = float(problem.lower[j]), float(problem.upper[j]), problem.integer[j]
    if not whole and all(type(cell) is float and least <= cell <= most for cell in cells):
        return cells  # a large front has millions of these
    return _each(lambda cell: number(cell, least, most, whole, table.readings), cells, name, table)


def _each(read: Callable[[Any], Any], cells: Sequence[Any], name: str, table: Table) -> list[Any]:
    values = []
    for cell, place in zip(cells, table.places, strict=True):
        try:
            values.append(read(cell))
        except Misfit as misfit:
            raise _refusal(place, name, cell, misfit) from None
    return values


def _refusal(place: str, name: str, cell: Any, misfit: Misfit) -> InputError:
    cell = cell.tolist() if isinstance(cell, np.ndarray | np.generic) else cell
    if is_empty(cell) and not isinstance(cell, float):
        return InputError(f"{place}: {name} has no value, but {misfit}")
    bare = isinstance(cell, str) and re.fullmatch(r"[+-]?[0-9][0-9.,]*(e[+-]?[0-9]+)?", cell)
    return InputError(f"{place}: {name}={cell if bare else _SHORT.repr(cell)} {misfit}")


def _check_orders(orders: Floats, name: str, table: Table) -> None:
    size = orders.shape[1]
    for row in np.flatnonzero((np.sort(orders) != np.arange(size)).any(axis=1)).tolist():
        misfit = Misfit(f"must hold each of 0 to {size - 1} once")
        raise _refusal(table.places[row], name, orders[row].astype(int), misfit)
