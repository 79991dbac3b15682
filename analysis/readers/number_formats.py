"""Numbers as people and programs write them: 0.5, 0,5, 1,234.5, −1e-3 and 1.0D-03."""

import math
import re
from collections.abc import Sequence
from typing import Literal

import numpy as np

from moo._support.arrays import Floats
from moo.errors import InputError

Decimal = Literal["point", "comma"]
_SPACES = " \u00a0\u202f'’"
_NO_VALUE = re.compile(r"[+\-−]?(nan|na|n/a|null|none|inf|infinity|∞)|#.+", re.IGNORECASE)
# A cell in which a table shows that it has no number.
MISSING = f"|[-–—]|{_NO_VALUE.pattern}"


def _pattern(mark: str, grouping: str) -> re.Pattern[str]:
    whole = rf"[1-9][0-9]{{0,2}}(?:[{grouping}{_SPACES}][0-9]{{3}})+|[0-9]+"
    # "1," is the start of a list, where "1." is a number.
    fraction = r"\.[0-9]*" if mark == "." else ",[0-9]+"
    return re.compile(
        rf"[+\-−]?(?:(?:{whole})(?:{fraction})?|[{mark}][0-9]+)(?:[eEdD][+\-−]?[0-9]+)?"
    )


PATTERNS: dict[Decimal, re.Pattern[str]] = {
    "point": _pattern(".", ","),
    "comma": _pattern(",", "."),
}
# What makes a number that fits a pattern plain, in this order.
_EITHER = dict.fromkeys(_SPACES, "") | {"−": "-", "d": "e", "D": "e", "+": ""}
REPLACEMENTS = {"point": _EITHER | {",": ""}, "comma": _EITHER | {".": "", ",": "."}}
_PLAIN = {mark: str.maketrans(replacements) for mark, replacements in REPLACEMENTS.items()}


def is_number(text: str) -> bool:
    return any(pattern.fullmatch(text) for pattern in PATTERNS.values())


def is_value(text: str) -> bool:
    """Whether `text` is a number, or stands where a program failed to write one."""
    return is_number(text) or _NO_VALUE.fullmatch(text) is not None


def parse_numbers(
    rows: Sequence[Sequence[str]],
    places: Sequence[str],
    decimal: Decimal | None = None,
    *,
    commas_likely: bool = False,
) -> Floats:
    """A matrix of finite numbers that share one decimal mark. `places` name the rows in errors.

    >>> parse_numbers([["0,5", "1.234,5"]], ["line 1"]).tolist()
    [[0.5, 1234.5]]
    """
    cells = [cell for row in rows for cell in row]

    def at(index: int) -> str:
        return f"{places[index // len(rows[0])]}: {cells[index]!r}"

    # For each mark, the first cell that it cannot explain.
    misfit = {
        name: next((i for i, cell in enumerate(cells) if not pattern.fullmatch(cell)), len(cells))
        for name, pattern in PATTERNS.items()
        if decimal in (None, name)
    }
    mark = max(misfit, key=misfit.__getitem__)
    if misfit[mark] < len(cells):
        raise InputError(f"{at(misfit[mark])} {_fault(cells[misfit[mark]], mark)}")
    if list(misfit.values()) == [len(cells)] * 2:
        doubtful = ",." if commas_likely else ","
        for index in (i for i, cell in enumerate(cells) if set(cell) & set(doubtful)):
            raise InputError(
                f"{at(index)} may have a decimal mark or a thousands separator. "
                "Give --decimal point or --decimal comma"
            )
    values = [float(cell.translate(_PLAIN[mark])) for cell in cells]
    for index in (i for i, value in enumerate(values) if math.isinf(value)):
        raise InputError(f"{at(index)} is too large for a double")
    return np.array(values).reshape(len(rows), -1)


def _fault(cell: str, mark: str) -> str:
    if not cell:
        return "is an empty cell, where a number is needed"
    if is_number(cell):
        return f"does not fit the decimal {mark} that the file is read with"
    if is_value(cell):
        return "is not a finite number"
    return (
        "is not a number. If the line is a title, start it with #. "
        "If the column is no objective, name those that are with --columns"
    )
