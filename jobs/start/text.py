"""Delimited text as people save it. The problem's variables decide how it is cut."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import cache
from typing import Any

from moo.analysis.readers.number_formats import Decimal, parse_numbers
from moo.core.problem import Problem
from moo.errors import InputError
from moo.start.table import Readings, Table

from .grid import Line, grid_table, named_header

# None stands for any whitespace. Of equally good ones the first wins.
_DELIMITERS = (";", "\t", "|", ",", None)
_MARKS: tuple[Decimal, ...] = ("point", "comma")
_WORD = re.compile(r'"([^"]*)"|(\[[^\]]*\]|[^ \t]+)')
_SAMPLE_LINES = 200
# A line of our own after the last. An open quote swallows it, along with all rows before it.
_END = "end"
# Most numbers look like this, and their point cannot be a thousands separator.
_SURELY_POINT = re.compile(r"-?[0-9]+\.[0-9]{4,}")


def text_table(text: str, problem: Problem) -> Table:
    text = re.sub(r"\r*\n|\r", "\n", text)
    text = re.sub(r'\A"?sep=.*', "", text, flags=re.IGNORECASE)  # a hint for Excel
    sample = "\n".join(text.split("\n", _SAMPLE_LINES)[:_SAMPLE_LINES])
    delimiter = max(_DELIMITERS, key=lambda each: _fitness(_lines(sample, each), problem))
    *lines, last = _lines(f"{text}\n{_END}", delimiter)
    if last.cells != [_END]:
        raise InputError(f"line {last.number} has a quotation mark that is never closed")
    cells = (cell for line in lines for cell in line.cells)
    return grid_table(lines, problem, readings_among(cells, delimiter == ";"), "line")


def readings_among(cells: Iterable[Any], commas_likely: bool) -> Readings:
    """A cell such as 1,500 is read with the decimal mark that the other cells show, if they do."""
    values = cache(_values)
    shown = {
        next(iter(found))
        for cell in cells
        if isinstance(cell, str) and len(found := values(cell)) == 1
    }

    def readings(text: str) -> list[float]:
        found = values(text)
        if len(found) > 1 and len(shown) == 1:
            return [found[next(iter(shown))]]
        if len(found) > 1 and "," not in text and not commas_likely and "comma" not in shown:
            return [found["point"]]
        return list(dict.fromkeys(found.values()))

    return readings


def _values(text: str) -> dict[Decimal, float]:
    """With each decimal mark that explains it."""
    if _SURELY_POINT.fullmatch(text):
        return {"point": float(text)}
    found = {}
    for mark in _MARKS:
        with suppress(InputError):
            found[mark] = float(parse_numbers([[text]], [""], mark)[0, 0])
    return found


def _lines(text: str, delimiter: str | None) -> list[Line]:
    if delimiter is None:
        words = (["".join(parts) for parts in _WORD.findall(line)] for line in text.split("\n"))
        lines = [_with_whole_hash(Line(n, cells)) for n, cells in enumerate(words, start=1)]
    else:
        # A cell may span lines: NumPy wraps a long array.
        lines, number = [], 1
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        try:
            for cells in reader:
                lines.append(Line(number, [cell.strip() for cell in cells]))
                number = reader.line_num + 1
        except csv.Error as error:
            raise InputError(f"line {number} cannot be read: {error}") from None
    return [line for line in lines if line.width]


def _with_whole_hash(line: Line) -> Line:
    """The space in "# x1 x2" parts no columns."""
    if line.cells[:1] == ["#"] and len(line.cells) > 1:
        return Line(line.number, [f"# {line.cells[1]}", *line.cells[2:]])
    return line


def _fitness(lines: Sequence[Line], problem: Problem) -> tuple[int, ...]:
    """The names that a cut finds, and then how much its rows look like designs."""
    header, named = named_header(lines, problem)
    rows = [line for line in lines if not line.is_comment]
    if header:
        return named, sum(row.width == header.width for row in rows)
    numbers = [sum(bool(_values(cell)) for cell in row.cells) for row in rows]
    # Cut at its commas, "0,5;0,3" has three cells too, but one of them is no number.
    clean = [row for row, found in zip(rows, numbers, strict=True) if found == row.width]
    fitting = [sum(row.width == problem.n_var for row in some) for some in (clean, rows)]
    return 0, fitting[0], len(clean), fitting[1], sum(numbers)
