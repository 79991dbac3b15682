"""The lines of a text file or a sheet as a `Table`: finding the header, and what lies under it."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from moo.analysis.readers.number_formats import is_number, is_value
from moo.core.problem import Problem
from moo.errors import InputError, remark
from moo.start.columns import has_names, names_a_variable, variables_of
from moo.start.encoding import encoded
from moo.start.table import Readings, Table, is_empty
from moo.variables.types import Binary, Choice

# How far down a header may lie.
_TOP = 50
# Not a spreadsheet's #N/A or #DIV/0!, and not an id or a colour such as #12 or #ff0000.
_COMMENT = re.compile(r"#(?:$|[ #]|[A-Za-z]+ )")


class Line(NamedTuple):
    number: int
    cells: list[Any]

    @property
    def width(self) -> int:
        """The number of cells up to the last that is not empty."""
        return next((j for j in range(len(self.cells), 0, -1) if self._has(j - 1)), 0)

    @property
    def is_comment(self) -> bool:
        first = self.cells[0]
        return isinstance(first, str) and _COMMENT.match(first) is not None

    def _has(self, j: int) -> bool:
        return not is_empty(self.cells[j])


def named_header(lines: Sequence[Line], problem: Problem) -> tuple[Line | None, int]:
    """The line that names the most variables, and how many it names."""
    best, most = None, 0
    for line in map(_uncommented, lines[:_TOP]):
        named = sum(isinstance(c, str) and names_a_variable(c, problem) for c in line.cells)
        # One name among numbers is an option that is called as a variable is.
        if named > most and (named > 1 or not _has_values(line) or len(variables_of(problem)) == 1):
            best, most = line, named
    return best, most


def grid_table(lines: Sequence[Line], problem: Problem, readings: Readings, unit: str) -> Table:
    """`unit` is what the file calls a line. None of `lines` is empty."""
    header = named_header(lines, problem)[0] or _other_header(lines, problem)
    rows = [line for line in lines if not line.is_comment]
    if header:
        rows = [line for line in rows if line.number > header.number]
    else:
        while len(rows) > 1 and _is_title(rows[0], problem):
            del rows[0]
    if not rows:
        raise InputError("it holds no designs")
    if header is None:
        return _without_header(rows, problem, readings, unit)
    if len(rows) > 1 and _is_units(rows[0], rows[1], readings):
        remark(f"start: {unit} {rows.pop(0).number} is left out, as it has no numbers")
    names = ["" if is_empty(cell) else str(cell) for cell in header.cells[: header.width]]
    if _drops_index(rows, len(names), readings):
        names.insert(0, "")  # R and pandas's `to_string` give the index no heading
    for row in rows:
        lost = range(len(row.cells), len(names))
        # A note may be left off the end. A missing number may have shifted all that follow it.
        if row.width > len(names) or any(_has_numbers(rows, j, readings) for j in lost):
            raise InputError(
                f"{unit} {row.number} has {row.width} value{'s' * (row.width > 1)}, but the "
                f"header on {unit} {header.number} has {len(names)}"
            )
    cells = [(row.cells + [None] * len(names))[: len(names)] for row in rows]
    return Table(names, cells, _places(rows, unit), readings)


def _other_header(lines: Sequence[Line], problem: Problem) -> Line | None:
    """Words that are not the problem's names, above the first line that has a number."""
    if all(isinstance(each, Choice | Binary) for each in variables_of(problem).values()):
        return None
    top = [line for line in lines[:_TOP] if not line.is_comment]
    first = next((i for i, line in enumerate(top) if _has_values(line)), 0)
    return top[first - 1] if first and top[first - 1].width >= top[first].width else None


def _without_header(rows: list[Line], problem: Problem, readings: Readings, unit: str) -> Table:
    def table_from(lines: list[Line]) -> Table:
        cells = [line.cells[: max(line.width, problem.n_var)] for line in lines]
        return Table(None, cells, _places(lines, unit), readings)

    filled = {j for row in rows for j, cell in enumerate(row.cells) if not is_empty(cell)}
    if len(filled) >= problem.n_var:  # else an empty column is a variable that was left out
        rows = [Line(n, [cell for j, cell in enumerate(cells) if j in filled]) for n, cells in rows]
    # pandas heads unnamed columns with their numbers, and its index with nothing.
    numbers = [str(j) for j in range(problem.n_var)]
    top = ["" if is_empty(cell) else str(cell) for cell in rows[0].cells[: rows[0].width]]
    if top == ["", *numbers] and len(rows) > 1:
        return table_from([Line(row.number, row.cells[1:]) for row in rows[1:]])
    if top == numbers and len(rows) > 1:
        is_design = _is_valid(table_from(rows[:1]), problem)
        kind = "a design, and not as a header" if is_design else "a header, and not as a design"
        if len(numbers) > 1 or not is_design:
            remark(f"start: {unit} {rows[0].number}, which counts from 0, is read as {kind}")
        rows = rows if is_design else rows[1:]
    if _drops_index(rows, problem.n_var, readings):
        rows = [Line(row.number, row.cells[1:]) for row in rows]
    table = table_from(rows)
    if has_names(problem) and not _has_values(rows[0]) and len(rows) > 1:
        first = replace(table, rows=table.rows[:1], places=table.places[:1])
        if not _is_valid(first, problem):
            wanted = ", ".join(variables_of(problem))
            raise InputError(f"{unit} {rows[0].number} is no design, nor a header of {wanted}")
    return table


def _uncommented(line: Line) -> Line:
    """numpy.savetxt writes its header as a comment. A lone # may head an index, though."""
    first = line.cells[0]
    if isinstance(first, str) and first.startswith("#") and first.strip("# "):
        return Line(line.number, [first.lstrip("# "), *line.cells[1:]])
    return line


def _is_title(line: Line, problem: Problem) -> bool:
    return line.width == 1 < problem.n_var and not is_number(str(line.cells[0]))


def _is_units(line: Line, below: Line, readings: Readings) -> bool:
    """Such as "mm, -, kg". It has words where the line below has numbers."""
    numbers = [j for j, cell in enumerate(below.cells) if _is_number(cell, readings)]
    has_words = any(j < line.width and not is_empty(line.cells[j]) for j in numbers)
    return len(numbers) > 1 and has_words and not _has_values(line)


def _is_valid(table: Table, problem: Problem) -> bool:
    try:
        encoded(table, problem)
    except InputError:
        return False
    return True


def _drops_index(rows: Sequence[Line], width: int, readings: Readings) -> bool:
    """Whether the rows are one cell too wide because they are numbered. The user is told so."""
    if len(rows) < 2 or any(row.width != width + 1 for row in rows):
        return False
    first = [readings(str(row.cells[0])) for row in rows]
    if numbered := any(first == [[base + i] for i in range(len(rows))] for base in (0, 1)):
        remark("start: the first column is left out, as it numbers the rows")
    return numbered


def _has_numbers(rows: Sequence[Line], j: int, readings: Readings) -> bool:
    return any(_is_number(row.cells[j], readings) for row in rows if j < len(row.cells))


def _has_values(line: Line) -> bool:
    """Numbers, or the NaN and #N/A that stand where a program failed to write one."""
    return any(is_value(str(cell)) for cell in line.cells if cell is not None)


def _is_number(cell: Any, readings: Readings) -> bool:
    return bool(readings(cell)) if isinstance(cell, str) else isinstance(cell, int | float)


def _places(rows: Sequence[Line], unit: str) -> list[str]:
    if unit == "row":
        return [f"row {row.number}" for row in rows]
    return [f"row {n} ({unit} {row.number})" for n, row in enumerate(rows, start=1)]
