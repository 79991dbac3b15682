"""Columns of users' values as an Excel workbook, in which text stays text."""

import io
import re
from collections.abc import Mapping
from itertools import count
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from moo.errors import InputError

from .columns import Columns, spread
from .grid import width

# Excel's own limits.
MAX_ROWS, MAX_COLUMNS, MAX_TEXT, MAX_SHEET_NAME, MAX_DIGITS = 1_048_576, 16_384, 32_767, 31, 15
# What XML cannot hold, and text that Excel would take for the escape of such a character.
_UNWRITABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_NOT_IN_SHEET_NAMES = re.compile(r"[\[\]:*?/\\'\x00-\x1f\ufffe-\U0010ffff]")


def workbook_file(sheets: Mapping[str, Columns]) -> bytes:
    """A sheet for each entry. What Excel cannot hold is refused, and never cut short."""
    flat = {title: spread(columns) for title, columns in sheets.items()}
    for title, columns in flat.items():
        _check_size(title, columns)
    book, taken = Workbook(write_only=True), {"history"}  # a name that Excel keeps for itself
    for title, columns in flat.items():
        sheet = book.create_sheet(_sheet_name(title, taken))
        taken.add(sheet.title.lower())
        sheet.freeze_panes = "A2"
        for place, name in enumerate(columns, start=1):
            sheet.column_dimensions[get_column_letter(place)].width = min(
                max(width(name) + 3, 13), 40
            )
        header = [_cell(sheet, name) for name in columns]
        for cell in header:
            cell.font = Font(bold=True)
        sheet.append(header)
        for row in zip(*columns.values(), strict=True):
            sheet.append([_cell(sheet, value) for value in row])
    written = io.BytesIO()
    book.save(written)
    return written.getvalue()


def _check_size(title: str, columns: Columns) -> None:
    cells = (cell for values in (columns, *columns.values()) for cell in values)
    longest = max((len(_escaped(cell)) for cell in cells if isinstance(cell, str)), default=0)
    for what, size, limit in (
        ("rows", 1 + max(map(len, columns.values())), MAX_ROWS),
        ("columns", len(columns), MAX_COLUMNS),
        ("characters in one cell", longest, MAX_TEXT),
    ):
        if size > limit:
            raise InputError(
                f"{title} needs {size:,} {what}, but Excel holds {limit:,}. Write .csv or .parquet"
            )


def _sheet_name(title: str, taken: set[str]) -> str:
    name = _NOT_IN_SHEET_NAMES.sub("_", title)
    endings = ("" if n == 1 else f" ({n})" for n in count(1))
    names = (name[: MAX_SHEET_NAME - len(ending)] + ending for ending in endings)
    return next(name for name in names if name.lower() not in taken)


def _cell(sheet: Any, value: Any) -> Any:
    if value is None or isinstance(value, bool):
        return value
    if isinstance(value, str) or (isinstance(value, int) and abs(value) >= 10**MAX_DIGITS):
        cell = WriteOnlyCell(sheet, _escaped(str(value)))
        # The format keeps it text when someone edits the cell.
        cell.data_type, cell.number_format = "s", "@"
    else:
        # openpyxl would round a float to 16 digits.
        cell = WriteOnlyCell(sheet, repr(value))
        cell.data_type = "n"
    return cell


def _escaped(text: str) -> str:
    return _UNWRITABLE.sub(lambda match: f"_x{ord(match[0]):04X}_", text)
