"""The sheets of an Excel workbook, through openpyxl."""

import io
import warnings
import zipfile
from typing import Any

from moo.errors import InputError

from .limits import TooLarge, check_size

ZIP = b"PK\x03\x04"


def read_sheets(data: bytes) -> dict[str, list[list[Any]]]:
    """The rows of each sheet that is not empty, all of one width and from the first on.

    A formula counts with the value that was last saved for it.
    """
    from openpyxl import load_workbook

    try:
        check_size(
            size=sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(data)).filelist)
        )
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions that it skips
            book = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            sheets = {sheet.title: _rows(sheet) for sheet in book.worksheets}
    except (TooLarge, MemoryError):
        raise
    except Exception:  # it raises whatever its ZIP and XML readers do
        raise InputError("it is an archive, but no workbook that can be read") from None
    return {title: rows for title, rows in sheets.items() if rows}


def _rows(sheet: Any) -> list[list[Any]]:
    from openpyxl.utils.escape import unescape

    sheet.reset_dimensions()  # some programs state a wrong size
    rows: list[list[Any]] = []
    width = height = 0
    for cells in sheet.iter_rows(min_row=1, values_only=True):
        row = [unescape(cell) if isinstance(cell, str) else cell for cell in cells]
        while row and row[-1] is None:
            row.pop()
        rows.append(row)
        if row:
            width, height = max(width, len(row)), len(rows)
        check_size(rows=len(rows), values=width * height)
    return [row + [None] * (width - len(row)) for row in rows[:height]]
