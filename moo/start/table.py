"""Designs as a user gave them: rows of cells that are not yet matched to a problem."""

import math
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from moo._support.arrays import Floats

# The numbers that a text may stand for. "1,500" in a file can have two.
Readings = Callable[[str], list[float]]


def plain_readings(text: str) -> list[float]:
    try:
        return [float(text)]
    except ValueError:
        return []


@dataclass(frozen=True, eq=False)
class Table:
    # None if the columns count by their position.
    names: Sequence[str] | None
    rows: Sequence[Sequence[Any]]
    # What errors call each row.
    places: Sequence[str]
    readings: Readings = plain_readings
    # Whether it may be a result's `X`, where a choice stands as the index of its option.
    may_hold_indices: bool = False
    # The objectives of a front that a run found. Only such a table is thinned to fit.
    F: Floats | None = None


def counted_rows(count: int) -> list[str]:
    return [f"row {index + 1} (index {index})" for index in range(count)]


def folded(text: str) -> str:
    """Without what typing and saving change: case, outer spaces, and how accents are encoded."""
    return unicodedata.normalize("NFC", text).strip().casefold()


def is_list(cell: Any) -> bool:
    return isinstance(cell, list | tuple | range) or getattr(cell, "ndim", 0) > 0


def is_empty(cell: Any) -> bool:
    if isinstance(cell, str):
        return not cell.strip()
    if isinstance(cell, float):
        return math.isnan(cell)
    return cell is None or type(cell).__name__ == "NAType"  # pandas's, which is not loaded here
