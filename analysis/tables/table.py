"""A table of results, and its renderings. Whatever a user named stays text in each."""

import csv
import html
import io
import math
import re
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from moo.errors import unknown

from . import latex
from .grid import Cell, Grid, column_blocks, width

FORMATS = ("text", "markdown", "csv", "latex", "html")
TEXT_COLUMNS = 100
_GAP = "  "


@dataclass(frozen=True, eq=False)
class Table:
    """A table with a title and notes, which renders as text, Markdown, CSV, LaTeX or HTML.

    `print` shows it as text, and a notebook shows it as HTML. In the tables that we make, these
    attributes, text and CSV have keys such as `nsga2`. Markdown, LaTeX and HTML print the names
    of a paper instead, such as NSGA-II.

    Attributes:
        title: the caption.
        header: the name of each column.
        rows: the cells of each row. A cell is a string, or a named tuple `Cell(text, best)`, which
            is starred in text and bold in Markdown, LaTeX and HTML if `best` is true.
        notes: the sentences under the table.
        keys: how many leading columns name a row. The rest hold its figures.
        data: the same figures unrounded, one to a column. CSV is written from it, if it is given.
    """

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Cell | str]]
    notes: Sequence[str] = ()
    keys: int = 1
    data: pd.DataFrame | None = field(default=None, repr=False)

    def render(self, format: str = "text") -> str:
        """Return the table as a string of text, Markdown, CSV, LaTeX or HTML.

        Text and LaTeX split a wide table into blocks of columns. LaTeX gives one or more floats
        that need only booktabs. CSV has no title or notes, and text that a spreadsheet would run
        as a formula gets a leading apostrophe.

        Args:
            format: `"text"`, `"markdown"`, `"csv"`, `"latex"` or `"html"`.

        Returns:
            The table, with no newline at its end.

        Raises:
            InputError: if the format is unknown.

        Examples:
            >>> table = Table("Mean hv", ["instance", "nsga2"], [["zdt1", "0.87"]])
            >>> print(table.render("markdown"))
            **Mean hv**
            <BLANKLINE>
            | instance | nsga2 |
            | --- | --- |
            | zdt1 | 0.87 |
        """
        if format not in FORMATS:
            raise unknown("format", format, FORMATS)
        if format == "csv":
            return _csv(self)
        parts = self.title, self.header, self.rows, self.notes, self.keys
        grid = Grid.of(*parts, for_paper=format != "text")
        writers = {"text": _text, "markdown": _markdown, "html": _html, "latex": latex.floats}
        return writers[format](grid)

    def __str__(self) -> str:
        return self.render("text")

    def _repr_html_(self) -> str:
        return self.render("html")


def render_all(tables: Sequence[Table], format: str = "text") -> str:
    r"""Render several tables as the contents of one file, with a blank line between them.

    The LaTeX compiles alone, and can be `\input` as well.

    Args:
        tables: the tables, in order.
        format: `"text"`, `"markdown"`, `"csv"`, `"latex"` or `"html"`.

    Returns:
        The tables as one string.

    Raises:
        InputError: if there is a table to render and the format is unknown.
    """
    body = "\n\n".join(table.render(format) for table in tables)
    return latex.document(body) if format == "latex" else body


def number(value: float, digits: int = 4) -> str:
    """`value` to `digits` significant digits, with an exponent only where that is shorter.

    >>> number(0.39), number(0.00027), number(-30665.5387, 8), number(float("nan"))
    ('0.3900', '2.700e-4', '-30665.539', '–')
    """
    if pd.isna(value):
        return "–"
    if value == 0 or math.isinf(value):
        return f"{value + 0.0:g}"
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    if -2 <= int(exponent) < max(digits, 3):
        return f"{value:.{max(digits - 1 - int(exponent), 0)}f}"
    return f"{mantissa}e{int(exponent)}"


def as_printed(value: float) -> str:
    """A quoted figure with all its digits, and no zeros that would claim more.

    >>> as_printed(109.67), as_printed(2.7e-4)
    ('109.67', '2.7e-4')
    """
    digits = len(f"{abs(value):.14e}".partition("e")[0].replace(".", "").rstrip("0"))
    return number(value, max(digits, 1))


def with_spread(centre: float, spread: float, digits: int = 4) -> str:
    """A mean with its deviation in brackets, or a median with its IQR."""
    return number(centre, digits) + ("" if pd.isna(spread) else f" ({number(spread, 2)})")


def without_formula(text: str) -> str:
    """A spreadsheet runs text in CSV that starts like a formula. An apostrophe keeps it text."""
    return "'" + text if re.match(r"\s*[=+\-@]|[\t\r]", text) else text


def _text(grid: Grid) -> str:
    def wrapped(text: str, columns: int, indent: str = "") -> list[str]:
        return textwrap.wrap(
            text, columns, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False
        )

    rows = [[cell.text + " *" * cell.best for cell in row] for row in grid.sparse_rows]
    widths = grid.widths(rows, TEXT_COLUMNS, len(_GAP))
    headers = [wrapped(name, size) for name, size in zip(grid.header, widths, strict=True)]
    lines = wrapped(grid.title, TEXT_COLUMNS)
    for block in column_blocks(widths, grid.keys, TEXT_COLUMNS, len(_GAP)):
        depth = max(len(headers[j]) for j in block)
        top = [[([""] * depth + name)[i - depth] for name in headers] for i in range(depth)]
        lines.append("")
        for row in [*top, ["─" * size for size in widths], *rows]:
            padded = (row[j] + " " * (widths[j] - width(row[j])) for j in block)
            lines.append(_GAP.join(padded).rstrip())
    notes = ["* marks the best."] * grid.has_best + grid.notes
    lines += [""] * bool(notes)
    return "\n".join(lines + [line for note in notes for line in wrapped(note, TEXT_COLUMNS, "  ")])


def _markdown(grid: Grid) -> str:
    def escaped(text: str) -> str:
        return re.sub(r"([\\`*\[\]<>|&~$]|(?<![^\W_])_|_(?![^\W_]))", r"\\\1", text)

    rows = [
        [escaped(name) for name in grid.header],
        ["---"] * len(grid.header),
        *(
            [f"**{escaped(cell.text)}**" if cell.best else escaped(cell.text) for cell in row]
            for row in grid.sparse_rows
        ),
    ]
    body = "\n".join(f"| {' | '.join(row)} |" for row in rows)
    notes = "\n".join(f"- {escaped(note)}" for note in grid.notes_with_bold)
    return f"**{escaped(grid.title)}**\n\n{body}\n\n{notes}".rstrip()


def _html(grid: Grid) -> str:
    def element(cell: Cell, is_key: bool) -> str:
        text = html.escape(cell.text)
        if is_key:
            return f'<th scope="row">{text}</th>'
        return f"<td><strong>{text}</strong></td>" if cell.best else f"<td>{text}</td>"

    header = "".join(f'<th scope="col">{html.escape(name)}</th>' for name in grid.header)
    body = "\n".join(
        f"<tr>{''.join(element(cell, j < grid.keys) for j, cell in enumerate(row))}</tr>"
        for row in grid.sparse_rows
    )
    notes = "".join(f"<li>{html.escape(note)}</li>" for note in grid.notes_with_bold)
    return (
        f"<table>\n<caption>{html.escape(grid.title)}</caption>\n"
        f"<thead><tr>{header}</tr></thead>\n<tbody>\n{body}\n</tbody>\n</table>"
    ) + (f'\n<ul class="notes">{notes}</ul>' if notes else "")


def _csv(table: Table) -> str:
    def inert(value: Any) -> Any:
        value = value.text if isinstance(value, Cell) else value
        if not isinstance(value, str):
            return "" if pd.isna(value) else value
        return without_formula(value)

    rows: list[Any] = [table.header, *table.rows]
    if table.data is not None:
        rows = [table.data.columns, *table.data.itertuples(index=False)]
    written = io.StringIO()
    csv.writer(written, lineterminator="\n").writerows(map(inert, row) for row in rows)
    return written.getvalue().removesuffix("\n")
