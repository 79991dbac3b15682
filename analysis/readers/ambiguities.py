"""Text that can be read in two ways. Each choice is noted, or else refused."""

import re
from typing import Literal

import numpy as np

from moo._support.arrays import Indices
from moo.errors import InputError

from .delimited import Sheet
from .number_formats import Decimal
from .opening.cells import Cells

BlankLines = Literal["split", "ignore"]


def check_commas(
    rows: list[list[str]], places: list[str], decimal: Decimal | None, notes: list[str]
) -> None:
    """In a CSV file with no header, whole numbers may be column names or halves of decimals."""
    whole = [all(re.fullmatch("-?[0-9]+", cell) for cell in row) for row in rows]
    if whole[0] and sum(whole) == 1 < len(rows) and rows[0] == [*map(str, range(len(rows[0])))]:
        notes.append(f"{places[0]} is read as a point. If it numbers the columns, give --header")
    if all(whole) and decimal is None:
        for row, place in zip(rows, places, strict=True):
            if any(re.match("0[0-9]", cell) for cell in row):
                raise InputError(
                    f"{place}: the commas in {','.join(row)!r} may be decimal marks. "
                    "Give --decimal comma, or --decimal point if they part the columns"
                )


def sets_at_gaps(
    cells: Cells, suffix: str, choice: BlankLines | None, notes: list[str]
) -> Indices | None:
    """Blank lines part the sets of moocore's format, and mean nothing in a spreadsheet's."""
    gaps, has_header = cells.after_gaps, any(cells.names)
    if gaps and choice is None:
        plain = cells.delimiter is None or (cells.delimiter == "\t" and not has_header)
        is_sheet = suffix in (".csv", ".tsv") or cells.unit == "row"
        choice = "split" if plain and not is_sheet else "ignore"
        if choice == "split" and (has_header or len(gaps) == len(cells) - 1):
            raise InputError(
                f"the gap at line {gaps[0] - 1} may start a new set, or be an empty row. "
                "Give --blank-lines split or --blank-lines ignore"
            )
        notes.append(
            f"blank or # lines part {len(gaps) + 1} sets. --blank-lines ignore reads them as one"
            if choice == "split"
            else "empty rows are skipped. If they part the runs, give --blank-lines split"
        )
    return np.searchsorted(gaps, cells.numbering, side="right") + 1 if choice == "split" else None


def split_at_gaps(
    sheet: Sheet, suffix: str, choice: BlankLines | None, notes: list[str]
) -> list[int] | None:
    """`sets_at_gaps`, for what `read_sheet` gives."""
    lines = np.array([row.line for row in sheet.rows])
    cells = Cells(
        sheet.header or [],
        [],
        lines,
        "line",
        delimiter=sheet.delimiter,
        after_gaps=sheet.after_gaps,
    )
    sets = sets_at_gaps(cells, suffix, choice, notes)
    return None if sets is None else sets.tolist()
