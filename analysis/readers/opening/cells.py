"""A table as it comes out of any kind of file, before its columns have a meaning."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from moo._support.arrays import Floats, Indices, Mask
from moo.errors import InputError, unknown

from ..number_formats import MISSING, PATTERNS, REPLACEMENTS, Decimal, is_value, parse_numbers

# Enough rows to tell what a column holds.
SAMPLE = 200
_BLOCK = 50_000


@dataclass(frozen=True, eq=False)
class Cells:
    # Empty where a column has none.
    names: list[str]
    # Text, unless the file has types.
    columns: list[pa.Array]
    # The number that the file's owner knows each row by, and what they call a row.
    numbering: Indices
    unit: str = "row"
    # In an array of three dimensions, the layer of each row, from 1.
    layers: Indices | None = None
    # The columns that the file itself declares to be its index.
    indexes: Sequence[int] = ()
    # Of text: what parts the columns, and the lines that come after a blank line or a comment.
    delimiter: str | None = None
    after_gaps: Sequence[int] = ()
    decimal: Decimal | None = None

    def __len__(self) -> int:
        return len(self.numbering)

    def place(self, row: int) -> str:
        layer = "" if self.layers is None else f"set {self.layers[row]}, "
        return f"{layer}{self.unit} {self.numbering[row]}"

    def title(self, j: int) -> str:
        return self.names[j] or f"column {j + 1}"

    def titles(self, chosen: Sequence[int]) -> str:
        """For a message, which hundreds of variables should not drown."""
        more = f" and {len(chosen) - 10} more" * (len(chosen) > 12)
        return ", ".join(map(self.title, chosen[:10] if more else chosen)) + more

    def find(self, name: str) -> int:
        """The column of that name, or of that number from 1."""
        lowered = [known.lower() for known in self.names]
        if name in self.names:
            return self.names.index(name)
        if lowered.count(name.lower()) == 1:
            return lowered.index(name.lower())
        if name.isdecimal() and 1 <= int(name) <= len(self.names):
            return int(name) - 1
        raise unknown("column", name, [n or str(j) for j, n in enumerate(self.names, start=1)])

    def where(self, kept: Mask) -> "Cells":
        return replace(
            self,
            columns=[column.filter(pa.array(kept)) for column in self.columns],
            numbering=self.numbering[kept],
            layers=None if self.layers is None else self.layers[kept],
        )

    def sample(self, j: int) -> list[str]:
        return [*map(_text, self.columns[j][:SAMPLE].to_pylist())]

    def labels(self, j: int) -> tuple[Indices, list[str]]:
        """The distinct texts of a column as they first appear, after each row's index in them."""
        column = self.columns[j]
        if pa.types.is_nested(column.type) or pa.types.is_null(column.type):
            column = pa.array(map(_text, column.to_pylist()), pa.large_string())
        coded = pc.dictionary_encode(column, null_encoding="encode")
        return coded.indices.to_numpy().astype(np.int64), [
            *map(_text, coded.dictionary.to_pylist())
        ]

    def matches(self, j: int, pattern: str) -> Mask:
        """The rows whose whole text fits, in any case."""
        return matching(self.columns[j].cast(pa.large_string()).fill_null(""), f"(?i)^({pattern})$")

    def holds_numbers(self, j: int) -> bool:
        """Mostly, so that a slip in one cell is reported and does not hide its column."""
        filled = [text for text in self.sample(j) if text and text not in "-–—"]
        return 2 * sum(map(is_value, filled)) > len(filled) or not filled

    def numbers(self, chosen: Sequence[int], *, gaps: bool = False) -> Floats:
        """Finite numbers. With `gaps`, a cell that is empty or not finite gives NaN."""
        values = np.empty((len(self), len(chosen)))
        written = [k for k, j in enumerate(chosen) if _is_text(self.columns[j])]
        if written:
            values[:, written] = self._parsed([chosen[k] for k in written], gaps)
        for k in sorted(set(range(len(chosen))) - set(written)):
            values[:, k] = self._typed(chosen[k])
        if gaps:
            return np.where(np.isfinite(values), values, np.nan)
        for row, k in np.argwhere(~np.isfinite(values))[:1]:
            raise InputError(f"{self.place(row)}: {values[row, k]} is not a finite number")
        return values

    def _typed(self, j: int) -> Floats:
        kinds = pa.types.is_floating, pa.types.is_integer, pa.types.is_decimal, pa.types.is_null
        if not any(is_kind(self.columns[j].type) for is_kind in kinds):
            raise InputError(
                f"column {self.names[j]!r} does not hold numbers. "
                "Name the objectives with --columns"
            )
        return self.columns[j].cast(pa.float64(), safe=False).to_numpy(zero_copy_only=False)

    def _parsed(self, chosen: list[int], gaps: bool) -> Floats:
        """Arrow does the work. `parse_numbers` sees only the rows that may be at fault."""
        columns = [self.columns[j].fill_null("") for j in chosen]
        missing = [self.matches(j, MISSING) for j in chosen] if gaps else []
        for k, absent in enumerate(missing):
            columns[k] = pc.if_else(absent, "0", columns[k])

        def check(rows: list[int], decimal: Decimal | None) -> None:
            if rows := sorted(set(rows) - {len(self)}):
                cells = [[column[row].as_py() for column in columns] for row in rows]
                places = [*map(self.place, rows)]
                parse_numbers(cells, places, decimal, commas_likely=self.delimiter == ";")

        misfits = {
            mark: _first_misfit(columns, f"^(?:{pattern.pattern})$")
            for mark, pattern in PATTERNS.items()
            if self.decimal in (None, mark)
        }
        doubtful = []
        if list(misfits.values()) == [len(self)] * 2:
            doubtful = [_first_misfit(columns, f"^[^{mark}]*$") for mark in ".,"]
        check([*misfits.values(), *doubtful], self.decimal)
        mark = max(misfits, key=misfits.__getitem__)
        values = np.column_stack([_doubles(column, mark) for column in columns])
        check(np.flatnonzero(np.isinf(values).any(axis=1))[:1].tolist(), mark)
        return np.where(np.column_stack(missing), np.nan, values) if gaps else values


def matching(texts: pa.Array, pattern: str) -> Mask:
    return pc.match_substring_regex(texts, pattern).to_numpy(zero_copy_only=False)


def _first_misfit(columns: list[pa.Array], pattern: str) -> int:
    """The first row with a cell that does not match, or else the number of rows."""
    for start in range(0, len(columns[0]), _BLOCK):
        fits = np.all([matching(column[start : start + _BLOCK], pattern) for column in columns], 0)
        if not fits.all():
            return start + int(fits.argmin())
    return len(columns[0])


def _doubles(texts: pa.Array, mark: Decimal) -> Floats:
    if mark == "point":
        try:
            return texts.cast(pa.float64()).to_numpy()
        except pa.ArrowInvalid:
            pass
    for old, new in REPLACEMENTS[mark].items():
        texts = pc.replace_substring(texts, old, new)
    return texts.cast(pa.float64()).to_numpy()


def _is_text(column: pa.Array) -> bool:
    return pa.types.is_string(column.type) or pa.types.is_large_string(column.type)


def _text(value: object) -> str:
    return "" if value is None else str(value)
