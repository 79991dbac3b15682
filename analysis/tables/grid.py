"""What the renderings of a table share: clean cells, column widths, and blocks that fit a page."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from rich.cells import cell_len as width

from .wording import on_paper

__all__ = ["Cell", "Grid", "column_blocks", "width"]


class Cell(NamedTuple):
    text: str
    best: bool = False


class Grid(NamedTuple):
    title: str
    header: list[str]
    rows: list[list[Cell]]
    notes: list[str]
    keys: int

    @classmethod
    def of(
        cls,
        title: str,
        header: Sequence[str],
        rows: Sequence[Sequence[Cell | str]],
        notes: Sequence[str],
        keys: int,
        for_paper: bool = False,
    ) -> "Grid":
        def shown(text: str) -> str:
            return _one_line(on_paper(text) if for_paper else text)

        cells = [[Cell(cell) if isinstance(cell, str) else cell for cell in row] for row in rows]
        cells = [[Cell(shown(cell.text), bool(cell.best)) for cell in row] for row in cells]
        return cls(shown(title), [*map(shown, header)], cells, [*map(shown, notes)], keys)

    @property
    def has_best(self) -> bool:
        return any(cell.best for row in self.rows for cell in row)

    @property
    def notes_with_bold(self) -> list[str]:
        return ["The best is in bold."] * self.has_best + self.notes

    @property
    def sparse_rows(self) -> list[list[Cell]]:
        """The rows, with the leading keys blank where they repeat those above."""
        rows = []
        for above, row in zip([[], *self.rows], self.rows, strict=False):
            same = max(j for j in range(max(self.keys, 1)) if row[:j] == above[:j])
            rows.append([Cell("")] * same + row[same:])
        return rows

    def widths(self, rows: list[list[str]], limit: int, gap: int) -> list[int]:
        """Wide enough for every cell whole. Past `limit` the header breaks at its spaces."""
        cells = [max([1, *(width(row[j]) for row in rows)]) for j in range(len(self.header))]
        whole = list(map(max, cells, map(width, self.header)))
        if sum(whole) + gap * (len(whole) - 1) <= limit:
            return whole
        words = [max(map(width, name.split(" "))) for name in self.header]
        return list(map(max, cells, words))


def column_blocks(widths: list[int], keys: int, limit: int, gap: int) -> list[list[int]]:
    """The columns in blocks no wider than `limit`. Each has the keys, and at least one more.

    >>> column_blocks([5, 10, 10, 10], keys=1, limit=30, gap=2)
    [[0, 1, 2], [0, 3]]
    """
    blocks = [list(range(keys))]
    for column in range(keys, len(widths)):
        needed = sum(widths[j] + gap for j in blocks[-1]) + widths[column]
        if needed > limit and len(blocks[-1]) > keys:
            blocks.append(list(range(keys)))
        blocks[-1].append(column)
    return blocks


def _one_line(text: str) -> str:
    return re.sub(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]", " ", text)
