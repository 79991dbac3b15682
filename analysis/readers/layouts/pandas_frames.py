"""pandas heads unnamed columns with their numbers, and such a header looks like a point."""

from dataclasses import replace

import numpy as np

from moo.errors import InputError

from ..delimited import counts_from
from ..number_formats import is_value
from ..opening.cells import Cells
from .base import Reading

_WHOLE = r"-?[0-9]+"


def with_header_of_numbers(cells: Cells, reading: Reading, notes: list[str]) -> Cells:
    """The cells of a text, with their first row as the header if it is one."""
    if any(cells.names) and not reading.header:
        return cells
    first = [column[0].as_py() for column in cells.columns]
    numeric = [j for j, text in enumerate(first) if is_value(text)]
    if reading.header:
        return _headed(cells, first)
    if reading.whole_first_row == "point" or not all(first[j].isdecimal() for j in numeric):
        return cells
    place = cells.place(0)
    if reading.whole_first_row == "names":
        notes.append(f"{place} is read as the header")
        return _headed(cells, first)
    if len(cells) < 2 or not counts_from([first[j] for j in numeric], 0):
        return cells
    whole = np.column_stack([cells.matches(j, _WHOLE)[1:] for j in numeric])
    # pandas writes 1.0 in a column of floats. By hand, fronts often start at (0, 1).
    is_typed = (whole.all(axis=0) | ~whole.any(axis=0)).all() and not whole.all()
    is_saved = cells.delimiter is not None
    if (is_typed and is_saved) or (len(numeric) > 2 and not whole.all()):
        notes.append(f"{place} is read as pandas's header. If it is a point, give --no-header")
        # As names, they would clash with the numbers from 1 that --columns takes.
        return _headed(cells, first if len(numeric) < len(first) else cells.names)
    if is_saved or len(numeric) > 2 or not whole.all(axis=1).any():
        notes.append(f"{place} is read as a point. If it numbers the columns, give --header")
    return cells


def _headed(cells: Cells, names: list[str]) -> Cells:
    if len(cells) < 2:
        raise InputError("it has a header but no rows")
    rest = cells.where(np.arange(len(cells)) > 0)
    return replace(
        rest, names=names, after_gaps=[n for n in cells.after_gaps if n > rest.numbering[0]]
    )
