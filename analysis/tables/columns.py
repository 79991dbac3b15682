"""Columns of users' values: numbers, booleans, text, lists of these, and None for a gap."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import pandas as pd

from moo.variables.legend import free_name

Columns = dict[str, list[Any]]

_EXACT_AS_FLOAT = 2**53


def spread(columns: Columns) -> Columns:
    """The columns with each array as one column for each of its items.

    >>> spread({"w": [[1, 2], [3]], "n": [4, 5]})
    {'w[0]': [1, 3], 'w[1]': [2, None], 'n': [4, 5]}
    """
    flat: Columns = {}
    taken = set(columns)
    for name, values in columns.items():
        for index, items in _by_index(values):
            key = free_name(name + index, taken) if index else name
            flat[key] = items
            taken.add(key)
    return flat


def leaves(values: Iterable[Any]) -> Iterator[Any]:
    """The values at any depth of lists, without the gaps."""
    for value in values:
        if isinstance(value, list):
            yield from leaves(value)
        elif value is not None:
            yield value


def common_type(values: Iterable[Any]) -> type:
    """`bool`, `int`, `float` or `str` if it holds all `values` unchanged, and otherwise `object`.

    >>> common_type([1, None]), common_type([1, 2.5]), common_type([1, True])
    (<class 'int'>, <class 'float'>, <class 'object'>)
    """
    known = [value for value in values if value is not None]
    kinds = set(map(type, known))
    largest = max((abs(value) for value in known if type(value) is int), default=0)
    if kinds == {int}:
        return int if largest < 2**63 else object
    if kinds <= {int, float}:
        return float if largest <= _EXACT_AS_FLOAT else object
    return kinds.pop() if kinds in ({bool}, {str}) else object


def as_series(values: list[Any]) -> pd.Series:
    """The values in the dtype that fits them, with each list as a NumPy array."""
    kind = common_type(values)
    if kind is object:
        return pd.Series([_as_array(v) if isinstance(v, list) else v for v in values], dtype=object)
    if kind is str:
        return pd.Series(values)
    with_gaps: dict[type, Any] = {int: "Int64", bool: "boolean", float: float}
    return pd.Series(values, dtype=with_gaps[kind] if None in values else kind)


def _as_array(items: list[Any]) -> np.ndarray:
    cells = np.array(items, dtype=object)
    flat = cells.ravel().tolist()
    kind = common_type(flat)
    if None in flat:
        kind = float if kind in (int, float) else object
    return cells.astype(kind)


def _by_index(values: list[Any]) -> Iterator[tuple[str, list[Any]]]:
    lists = [value if isinstance(value, list) else [] for value in values]
    scalars = [None if isinstance(value, list) else value for value in values]
    length = max(map(len, lists), default=0)
    if not length or any(value is not None for value in scalars):
        yield "", scalars
    for i in range(length):
        for index, items in _by_index([row[i] if i < len(row) else None for row in lists]):
            yield f"[{i}]{index}", items
