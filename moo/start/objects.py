"""Arrays, lists, dicts, DataFrames and results as a `Table`."""

from collections.abc import Iterable, Mapping, Sequence
from reprlib import repr as shortened
from typing import Any

import numpy as np

from moo.core.problem import Problem
from moo.errors import InputError
from moo.run import Result
from moo.start.columns import variables_of
from moo.start.table import Table, counted_rows, is_list
from moo.variables.legend import numbered
from moo.watching.snapshot import Snapshot


def table_of(given: Any, problem: Problem) -> Table:
    if isinstance(given, Result | Snapshot):
        return _of_result(given)
    if hasattr(given, "iloc"):
        return _of_frame(given if given.ndim == 2 else given.to_frame().T, problem)
    if isinstance(given, Mapping):
        return _of_mapping(given, problem)
    if isinstance(given, np.ndarray) and given.ndim:
        return _of_array(given, problem)
    if isinstance(given, str | bytes | set | np.ndarray) or not isinstance(given, Iterable):
        raise InputError(
            f"{shortened(given)} is no designs. Give a file, a results folder, a Result, a "
            "DataFrame, an array, or a list of rows or of dicts"
        )
    items = list(given)
    if items and all(isinstance(item, Mapping) for item in items):
        return _of_records(items)
    if any(isinstance(item, Result | Snapshot) for item in items):
        raise InputError("it is a list of results. Join their designs() with pandas.concat")
    rows = _as_rows(items, problem)
    return Table(None, rows, counted_rows(len(rows)))


def _of_result(result: Result | Snapshot) -> Table:
    X, legend = result.X, result.legend
    if legend is None:
        return Table(numbered("x", X.shape[1]), X.tolist(), counted_rows(len(X)), F=result.F)
    columns = [variable.stored(X[:, span]) for _, variable, span in legend.spans()]
    rows = list(zip(*columns, strict=True))
    return Table(list(legend.variables), rows, counted_rows(len(X)), F=result.F)


def _of_frame(frame: Any, problem: Problem) -> Table:
    if list(frame.columns) == list(range(frame.shape[1])):
        return _of_array(frame.to_numpy(), problem)
    places = [f"row {n} (index {label!r})" for n, label in enumerate(frame.index, start=1)]
    if set(frame.index.names) & (variables_of(problem).keys() - set(frame.columns)):
        frame = frame.reset_index()
    columns = [frame.iloc[:, j].tolist() for j in range(frame.shape[1])]
    return Table([*map(str, frame.columns)], list(zip(*columns, strict=True)), places)


def _of_mapping(given: Mapping[Any, Any], problem: Problem) -> Table:
    """One design, or else columns: lists, or dicts by row as pandas gives them."""
    values, variables = list(given.values()), variables_of(problem)
    if values and all(isinstance(value, Mapping) for value in values):
        rows = dict.fromkeys(row for column in values for row in column)
        return _of_records([{name: given[name].get(row) for name in given} for row in rows])

    def is_column(name: Any) -> bool:
        is_array = name in variables and variables[name].size
        return is_list(given[name]) and (not is_array or any(map(is_list, given[name])))

    if not values or not all(map(is_column, given)):
        return _of_records([given])
    if len(lengths := set(map(len, values))) > 1:
        raise InputError(f"its columns differ in length, from {min(lengths)} to {max(lengths)}")
    return Table([*map(str, given)], list(zip(*values, strict=True)), counted_rows(*lengths))


def _of_records(records: Sequence[Mapping[Any, Any]]) -> Table:
    names = dict.fromkeys(name for record in records for name in record)
    rows = [[record.get(name) for name in names] for record in records]
    return Table([*map(str, names)], rows, counted_rows(len(rows)))


def _of_array(array: np.ndarray, problem: Problem) -> Table:
    if array.dtype.names:
        return Table(array.dtype.names, array.ravel().tolist(), counted_rows(array.size))
    if array.ndim > 2:
        raise InputError(f"it has the shape {array.shape}, and not (designs, {problem.n_var})")
    rows = _as_rows(array.tolist(), problem)
    return Table(None, rows, counted_rows(len(rows)), may_hold_indices=array.dtype.kind in "fiu")


def _as_rows(items: list[Any], problem: Problem) -> list[Sequence[Any]]:
    """A flat list is one design, unless a design has only one value."""
    if all(map(is_list, items)):
        return list(map(list, items))
    return [[item] for item in items] if problem.n_var == 1 else [items]
