"""Text as people save it, cut into a header and rows: any encoding, delimiter or title."""

import re
from collections import Counter
from collections.abc import Callable, Collection
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from moo.errors import InputError

from .column_names import OBJECTIVE, RUN_NAMES, is_known
from .number_formats import Decimal, is_number, is_value
from .opening.cells import SAMPLE, Cells
from .opening.limits import check_size
from .opening.lines import Fields, Lines, decode

__all__ = ["OBJECTIVE", "RUN_NAMES", "Row", "Sheet", "cut", "decode", "read_sheet"]

# Properties, and the rules of a table that was drawn in text. Unlike comments they part no sets.
_ASIDE = r"^\s*(//|```)|^[\s|+:]*[-=]{3}[\s|+:=-]*$"
_PROSE = re.compile(
    r"(?i)a|all|and|by|for|from|in|my|of|on|the|with|final|first|last|optimal|true|non-?dominated"
    r"|approximation|pareto|reference|data|(front|objective|point|result|run|set|solution|value)s?"
)


class Row(NamedTuple):
    line: int
    fields: list[str]

    @property
    def width(self) -> int:
        """The number of fields up to the last that is not empty."""
        return max((j + 1 for j, field in enumerate(self.fields) if field), default=0)


class Sheet(NamedTuple):
    # None stands for any whitespace.
    delimiter: str | None
    header: list[str] | None
    # All of one width.
    rows: list[Row]
    # The lines of the rows that come after a blank line or a comment, but for the first.
    after_gaps: list[int]


def read_sheet(text: str, *, decimal: Decimal | None = None, header: bool = False) -> Sheet:
    """`cut`, as plain lists. `header` says that the first row of numbers holds the names."""
    cells = cut(Lines.of(text), decimal)
    columns = (column.to_pylist() for column in cells.columns)
    rows = [Row(line, row) for line, *row in zip(cells.numbering.tolist(), *columns, strict=True)]
    names = rows.pop(0).fields if header else cells.names if any(cells.names) else None
    if not rows:
        raise InputError("it has a header but no rows")
    return Sheet(cells.delimiter, names, rows, [n for n in cells.after_gaps if n > rows[0].line])


def cut(lines: Lines, decimal: Decimal | None = None, expected: Collection[str] = ()) -> Cells:
    """The table under any title. A usual or `expected` name marks a line as the header."""
    is_comment = lines.comments()
    is_gap = is_comment | ~lines.matching(r"[^\s\p{Z}]")
    is_filled = ~is_gap & ~lines.matching(_ASIDE)
    filled = lines.where(is_filled)
    check_size(rows=len(filled) - SAMPLE)
    delimiter = lines.delimiter or find_delimiter(filled, decimal)
    fields = Fields.of(filled.texts, delimiter)
    widths = fields.widths()
    at = np.flatnonzero(widths)
    top, bottom = (
        [Row(int(filled.numbers[i]), fields.line(i)) for i in some]
        for some in (at[:SAMPLE], at[-SAMPLE:])
    )
    table = _Top(top, bottom, delimiter, lambda name: is_known(name) or name in expected)
    names, start = table.header()
    if names is None:
        above = lines.where(is_comment & (lines.numbers == top[start].line - 1)).texts
        names = table.commented_header(above.to_pylist(), top[start])
    at = at[start:]
    width = names.width if names else int(np.bincount(widths[at]).argmax())
    for i in at[(widths[at] > width) | (fields.counts[at] < width)][:1]:
        place = f"{lines.unit} {filled.numbers[i]}"
        if names and filled.numbers[i] < table.first.line:
            shown = ", ".join(map(repr, fields.line(i)))
            raise InputError(f"{place} is under the header, but lacks a number: {shown}")
        others = f"the header on {lines.unit} {names.line} has" if names else "the other rows have"
        values = f"{widths[i]} value{'s' * int(widths[i] > 1)}"
        raise InputError(f"{place} has {values}, but {others} {width}")
    gaps_above = np.cumsum(is_gap)[is_filled][at]
    return Cells(
        names.fields[:width] if names else [""] * width,
        fields.columns(at, width),
        filled.numbers[at],
        lines.unit,
        delimiter=delimiter,
        after_gaps=filled.numbers[at[1:][np.diff(gaps_above) > 0]].tolist(),
        decimal=decimal,
    )


def find_delimiter(filled: Lines, decimal: Decimal | None) -> str | None:
    """By the last lines, since the first may be titles."""
    last = filled.texts[-SAMPLE:].to_pylist()
    lines = [line.strip() for line in last if re.search("[0-9]", line)]

    def numbers(delimiter: str | None) -> int:
        fields = Fields.of(pa.array(lines, pa.large_string()), delimiter)
        return sum(map(is_value, fields.texts[: 100 * SAMPLE].to_pylist()))

    by_comma = numbers(",")
    for delimiter in ";\t|":
        # These are never part of a number, though a column of notes may hold them.
        common = 2 * sum(delimiter in line for line in lines) >= max(len(lines), 1)
        if common and (numbers(delimiter) or not by_comma):
            return delimiter
    if decimal == "comma" and not any('"' in line for line in lines):
        return None
    # Names with spaces may hold more numbers than the row does, but no decimal mark ends a word.
    after_words = sum(re.search(r'(?:[^\W\d]|"),\S', line) is not None for line in lines)
    return "," if by_comma > numbers(None) or (by_comma and after_words == len(lines)) else None


def counts_from(texts: list[str], *firsts: int) -> bool:
    """Whether they are whole numbers that go up by one from any of `firsts`."""
    return any(texts == [str(first + i) for i in range(len(texts))] for first in firsts)


class _Top:
    """The first rows of a file, among which its header lies."""

    def __init__(
        self, rows: list[Row], last: list[Row], delimiter: str | None, knows: Callable[[str], bool]
    ) -> None:
        self.rows, self.delimiter, self.knows = rows, delimiter, knows
        counts = Counter(j for row in last for j, field in enumerate(row.fields) if is_value(field))
        if not counts:
            raise InputError("it has no rows of numbers")
        self.numeric = [j for j, count in counts.items() if 2 * count > max(counts.values())]
        found = [
            0 if self._numbers_columns(row) else sum(map(is_value, self._in_numeric(row)))
            for row in rows
        ]
        # The first row that has a value in every column of numbers.
        self.start = found.index(max(found))
        self.first = rows[self.start]
        firsts = [row.fields[0] for row in rows[self.start :]]
        # The index of rows that were picked from a larger table has gaps.
        are_ids = all(map(str.isdecimal, firsts)) and len(set(firsts)) == len(firsts) > 1
        has_fractions = any("." in field for field in self.first.fields)
        self.is_numbered = are_ids and (has_fractions or counts_from(firsts, 0, 1))

    def header(self) -> tuple[Row | None, int]:
        """The row of names, and the index of the first row of data.

        It is the last row of words, unless an earlier one has names we know and this holds units.
        """
        found = [i for i, row in enumerate(self.rows[: self.start]) if self._is_header(row)]
        if not found:
            # Above the first sound row, what looks like data is a broken row and not a title.
            return None, next(i for i, row in enumerate(self.rows) if self._is_like_data(row))
        for i in [i for i in found if self.rows[i].width > max(self.numeric)][:1]:
            upper, lower = self.rows[i : i + 2]
            words = [*filter(None, upper.fields)]
            # pandas gives each level of a MultiIndex a row.
            is_level = not lower.fields[0] or lower.fields[:2] == ["0", "1"]
            if len(set(words)) < len(words) and is_level and len(self.rows) > i + 2:
                pairs = zip(upper.fields, lower.fields, strict=False)
                return Row(upper.line, ["_".join(filter(None, pair)) for pair in pairs]), i + 2
        known = [
            row
            for row in (self.rows[i] for i in found)
            if any(map(self.knows, row.fields)) and row.width >= self.first.width
        ]
        names = known[-1] if known else self.rows[found[-1]]
        if self._lacks_index(names):
            names = Row(names.line, ["", *names.fields])
        return names, found[-1] + 1

    def commented_header(self, above: list[str], first: Row) -> Row | None:
        """numpy.savetxt writes its header as a comment."""
        for comment in above:
            text = pa.array([comment.lstrip("# ")], pa.large_string())
            row = Row(first.line - 1, Fields.of(text, self.delimiter).line(0))
            if row.width != first.width or any(map(is_value, row.fields)):
                continue
            # Between spaces, a title may have as many words as a row has values.
            words = [word for word in row.fields if not _PROSE.fullmatch(word)]
            is_list = row.width > 1 and (self.delimiter or 2 * len(words) > row.width)
            if is_list or any(map(self.knows, words)):
                return row
        return None

    def _in_numeric(self, row: Row) -> list[str]:
        return [row.fields[j] for j in self.numeric if j < len(row.fields)]

    def _numbers_columns(self, row: Row) -> bool:
        """pandas heads unnamed columns with their numbers, and its index with nothing."""
        if row is not self.rows[0] or row is self.rows[-1]:
            return False
        numbers = [field for field in row.fields if is_value(field)]
        has_name = any(not is_value(field) for field in self._in_numeric(row))
        is_whole = len(row.fields) == len(self.rows[-1].fields)
        enough = len(numbers) > 1 or row.fields == ["", "0"]
        return has_name and is_whole and enough and counts_from(numbers, 0)

    def _lacks_index(self, names: Row) -> bool:
        """R, and pandas in print, give the index no place in the header."""
        return self.is_numbered and len(names.fields) == self.first.width - 1

    def _is_header(self, row: Row) -> bool:
        if self._numbers_columns(row):
            return True
        if any(map(is_value, row.fields)) or not any(self._in_numeric(row)):
            return False
        if self.delimiter is None:
            fits = row.width == self.first.width or self._lacks_index(row)
            return fits or all(map(OBJECTIVE.fullmatch, row.fields))
        return row.width == self.first.width or sum(map(bool, row.fields)) > 1

    def _is_like_data(self, row: Row) -> bool:
        values = [field for field in row.fields if field]
        if row is self.first or is_value(values[0]):
            return True
        return row.width == self.first.width and any(map(is_number, values))
