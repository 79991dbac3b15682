"""Text as people save it, cut into a header and rows: any encoding, delimiter or title."""

import codecs
import csv
import re
from collections import Counter
from typing import NamedTuple

from moo.errors import InputError

from .number_formats import Decimal, is_number, is_value

OBJECTIVE = re.compile(r"(?:f|obj|objective)[ _]?([0-9]+)", re.IGNORECASE)
RUN_NAMES = ("run_id", "run", "seed", "set")
# Enough lines to tell the delimiter and the columns of numbers.
_SAMPLE = 200
# The marks of UTF-32 start with those of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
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


def decode(data: bytes) -> str:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and data.count(0) > len(data) / 3:
        encoding = "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        if encoding != "utf-8":
            raise InputError(f"it is not valid {encoding.upper()}: {error.reason}") from None
        # Code pages agree on digits, so the wrong one can garble only a name.
        text = data.decode("cp1252", errors="replace")
    if "\0" in text:
        raise InputError("it is not text, Parquet or .npy. Unpack it, or save a workbook as CSV")
    return text.replace("\ufeff", "").removesuffix("\x1a")


def read_sheet(text: str, *, decimal: Decimal | None = None, header: bool = False) -> Sheet:
    """`header` says that the first row of numbers holds the names of the columns."""
    lines = dict(enumerate(re.split(r"\r*\n|\r", text), start=1))
    comments = {n: line for n, line in lines.items() if re.match(r"\s*#(?!N/A|[A-Z/0]+!)", line)}
    filled = {n: line for n, line in lines.items() if line.strip() and n not in comments}
    delimiter = _delimiter(list(filled.values())[-_SAMPLE:], decimal)
    rows = [row for n, line in filled.items() if (row := Row(n, _split(line, delimiter))).width]
    start = _first_data_row(rows)
    names = rows[start] if header else _header(rows[:start], rows[start], delimiter)
    if names is None:
        # Above the first sound row, what looks like data is a broken row and not a title.
        start = next(i for i, row in enumerate(rows) if i == start or _like(row, rows[start]))
        names = _commented_header(comments, rows[start], delimiter)
    rows = [row for row in rows[start:] if row is not names]
    if not rows:
        raise InputError("it has a header but no rows")
    width = names.width if names else Counter(row.width for row in rows).most_common(1)[0][0]
    for row in rows:
        if not row.width <= width <= len(row.fields):
            others = f"the header on line {names.line} has" if names else "the other rows have"
            values = f"{row.width} value{'s' * (row.width > 1)}"
            raise InputError(f"line {row.line} has {values}, but {others} {width}")
    return Sheet(
        delimiter,
        names.fields[:width] if names else None,
        [Row(row.line, row.fields[:width]) for row in rows],
        [row.line for row in rows[1:] if row.line - 1 not in filled],
    )


def _split(line: str, delimiter: str | None) -> list[str]:
    if delimiter is None:
        return [field.strip('"') for field in re.findall(r"[^ \t]+", line.strip())]
    if '"' not in line:
        return [field.strip() for field in line.split(delimiter)]
    try:
        fields = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:  # a field past the module's limit
        fields = line.split(delimiter)
    return [field.strip() for field in fields]


def _delimiter(lines: list[str], decimal: Decimal | None) -> str | None:
    def numbers(delimiter: str | None) -> int:
        return sum(is_value(field) for line in lines for field in _split(line, delimiter))

    lines = [line.strip() for line in lines if re.search("[0-9]", line)]
    by_comma = numbers(",")
    for delimiter in ";\t|":
        # These are never part of a number, though a column of notes may hold them.
        common = 2 * sum(delimiter in line for line in lines) >= max(len(lines), 1)
        if common and (numbers(delimiter) or not by_comma):
            return delimiter
    if decimal == "comma" and not any('"' in line for line in lines):
        return None
    return "," if by_comma > numbers(None) else None


def _first_data_row(rows: list[Row]) -> int:
    """The first row that has a value in every column of numbers."""
    sample = [row for row in rows[-_SAMPLE:] if any(map(is_value, row.fields))]
    counts = Counter(j for row in sample for j, field in enumerate(row.fields) if is_value(field))
    if not counts:
        raise InputError("it has no rows of numbers")
    columns = [j for j, count in counts.items() if 2 * count > max(counts.values())]
    found = [
        sum(is_value(row.fields[j]) for j in columns if j < row.width) for row in rows[:_SAMPLE]
    ]
    return found.index(max(found))


def _header(above: list[Row], first: Row, delimiter: str | None) -> Row | None:
    """The last row of names, unless an earlier one has names we know and this one holds units."""

    def is_known(row: Row) -> bool:
        return any(OBJECTIVE.fullmatch(name) or name.lower() in RUN_NAMES for name in row.fields)

    def is_header(row: Row) -> bool:
        # pandas heads its index with nothing, and unnamed columns with their numbers.
        if row.width > 1 and row.fields == ["", *map(str, range(row.width - 1))]:
            return True
        if any(map(is_value, row.fields)):
            return False
        if delimiter is None:
            return row.width == first.width or all(map(OBJECTIVE.fullmatch, row.fields))
        return row.width == first.width or sum(map(bool, row.fields)) > 1

    found = [row for row in above if is_header(row)]
    if not found:
        return None
    for row in above[above.index(found[-1]) + 1 :]:
        fields = ", ".join(map(repr, row.fields))
        raise InputError(f"line {row.line} is under the header, but lacks a number: {fields}")
    return [found[-1], *(row for row in found if is_known(row) and row.width == first.width)][-1]


def _like(row: Row, first: Row) -> bool:
    values = [field for field in row.fields if field]
    return is_value(values[0]) or (row.width == first.width and any(map(is_number, values)))


def _commented_header(comments: dict[int, str], first: Row, delimiter: str | None) -> Row | None:
    """numpy.savetxt writes its header as a comment."""
    line = first.line - 1
    row = Row(line, _split(comments.get(line, "").lstrip("# "), delimiter))
    return row if row.width == first.width and any(map(OBJECTIVE.fullmatch, row.fields)) else None
