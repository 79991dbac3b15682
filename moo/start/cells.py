"""One cell of a `Table` as the number that stands for it in `X`."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from numbers import Number
from typing import Any

import numpy as np

from moo.start.table import Readings, folded, is_empty, is_list
from moo.variables.labels import labels_of
from moo.variables.types import Choice

# With the words of spreadsheets in a few other languages.
_ON = ("true", "yes", "on", "wahr", "vrai", "verdadero", "vero", "verdadeiro", "waar")
_OFF = ("false", "no", "off", "falsch", "faux", "falso", "onwaar")
_SWITCHES = dict.fromkeys(_ON, True) | dict.fromkeys(_OFF, False)
_ITEM = re.compile(r"""'((?:\\.|[^'])*)'|"((?:\\.|[^"])*)"|(<[^>]*>|[\w.]*\([^)]*\)|[^\s,;]+)""")
_ADDRESS = re.compile(r" at 0x[0-9a-f]+", re.IGNORECASE)


class Misfit(Exception):
    """The message goes on from "variable=value", as in "must be a number"."""


def number(cell: Any, least: float, most: float, whole: bool, readings: Readings) -> float:
    found = _numbers(cell, readings)
    valid = [value for value in found if least <= value <= most and not (whole and value % 1)]
    if len(valid) > 1:
        raise Misfit(
            f"may be {_plain(valid[0])} or {_plain(valid[1])}. Write it with no thousands "
            "separator, and with more or fewer than three decimals"
        )
    if valid:
        return valid[0] + 0.0 if whole else valid[0]
    if whole:
        least, most = math.ceil(least), math.floor(most)
    if least == most:
        raise Misfit(f"must be {_plain(least)}, as the problem holds it fixed")
    kind = "a whole number" if whole else "a number"
    raise Misfit(f"must be {kind} from {_plain(least)} to {_plain(most)}")


def switch(cell: Any, readings: Readings) -> float:
    if (state := _truth(cell)) is not None:
        return float(state)
    if (found := _numbers(cell, readings)) in ([0], [1]):
        return found[0] + 0.0
    raise Misfit("must be true or false, or 1 or 0")


def items(cell: Any, size: int) -> Sequence[Any]:
    """The elements of an array in one cell, which may be text as NumPy or JSON write it."""
    if isinstance(cell, str):
        text = cell.strip()
        inner = text[1:-1] if text[:1] + text[-1:] in ("[]", "()") else text
        cell = [re.sub(r"""\\(['"\\])""", r"\1", "".join(parts)) for parts in _ITEM.findall(inner)]
        if "..." in cell and len(cell) != size:
            raise Misfit("was cut short when it was written. Save the designs as Parquet")
    found = list(cell) if is_list(cell) else [cell]
    if len(found) != size:
        raise Misfit(f"must have {size} value{'s' * (size > 1)}")
    return found


class Options:
    """Finds an option of a choice by itself, by its label, or by what a file has made of either."""

    def __init__(self, choice: Choice, readings: Readings) -> None:
        self._options, self._readings = tuple(choice.options), readings
        self._labels = labels_of(self._options)

    def index(self, cell: Any) -> float:
        cell = cell.item() if isinstance(cell, np.generic) else cell
        for matches in (_is_itself, _is_spelt, self._is_respelt):
            pairs = enumerate(zip(self._options, self._labels, strict=True))
            found = [index for index, pair in pairs if matches(cell, *pair)]
            if len(found) > 1:
                raise Misfit(f"may be {self._labels[found[0]]!r} or {self._labels[found[1]]!r}")
            if found:
                return float(found[0])
        shown = [*map(repr, self._labels[:12]), *["…"] * (len(self._labels) > 12)]
        raise Misfit(f"must be one of {', '.join(shown)}")

    def are_indices(self, cells: Sequence[float]) -> bool:
        """Whether a column of an array of numbers holds indices, as a result's `X` does."""
        if not all(cell in range(len(self._labels)) for cell in cells):
            return False
        are_labels = all(cell in self._labels for cell in cells)
        if are_labels and any(self._labels[int(cell)] != cell for cell in cells):
            raise Misfit(
                "may be an option or the index of one. Give the designs by name, in a DataFrame "
                "or in dicts, or give the Result itself"
            )
        return True

    def _is_respelt(self, cell: Any, _: Any, label: Any) -> bool:
        """Spreadsheets make 7 of "007", TRUE of "true", and 0,5 of 0.5."""
        if label is None:
            return is_empty(cell) or (isinstance(cell, str) and cell == "null")
        if isinstance(label, bool):
            return _truth(cell) == label or _numbers(cell, self._readings) == [label]
        if isinstance(cell, str | bool) and folded(str(cell)) == folded(str(label)):
            return True
        with suppress(ValueError):
            return float(label) in _numbers(cell, self._readings)
        return False


def _is_itself(cell: Any, option: Any, label: Any) -> bool:
    if cell is option or (type(cell) is type(label) and cell == label):
        return True
    with suppress(ValueError):  # arrays have no one answer
        return type(cell) is type(option) and bool(cell == option)
    return False


def _is_spelt(cell: Any, option: Any, label: Any) -> bool:
    spellings = (str(label), f"'{label}", str(option), repr(option))
    return isinstance(cell, str) and any(
        _ADDRESS.sub("", cell) == _ADDRESS.sub("", spelling) for spelling in spellings
    )


def _truth(cell: Any) -> bool | None:
    if isinstance(cell, bool | np.bool_):
        return bool(cell)
    return _SWITCHES.get(folded(cell)) if isinstance(cell, str) else None


def _numbers(cell: Any, readings: Readings) -> list[float]:
    if isinstance(cell, str):
        return readings(cell.strip())
    if isinstance(cell, Number) and not isinstance(cell, bool | complex):
        with suppress(OverflowError):
            return [float(cell)]  # type: ignore[arg-type]
    return []


def _plain(value: float) -> str:
    return repr(float(value)).removesuffix(".0")
