"""Columns of users' values as CSV and Parquet files, in which text stays text."""

import json
from collections.abc import Iterator
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from .columns import Columns, as_series, common_type, leaves, spread
from .table import without_formula


def csv_field(value: Any) -> str:
    """Text is always quoted, and numbers never, so that a reader can tell "007" from 7."""
    if isinstance(value, str):
        return '"' + without_formula(value).replace('"', '""') + '"'
    return "" if value is None else repr(value)


def csv_text(columns: Columns) -> str:
    flat = spread(columns)
    rows = [flat, *zip(*flat.values(), strict=True)]
    return "".join(",".join(map(csv_field, row)) + "\n" for row in rows)


def csv_file(columns: Columns) -> bytes:
    text = csv_text(columns)
    # Without the byte-order mark, Excel reads a file in the system's code page.
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")


def parquet_file(columns: Columns) -> bytes:
    # By way of pandas, whose metadata keeps whole numbers whole where a column has gaps.
    frame = pd.DataFrame({name: _of_one_type(values) for name, values in columns.items()})
    sink = pa.BufferOutputStream()
    pq.write_table(pa.Table.from_pandas(frame, preserve_index=False), sink, compression="zstd")
    return bytes(sink.getvalue())


def _of_one_type(values: list[Any]) -> pd.Series:
    """A column of Parquet has one type, so one that mixes types becomes text."""
    depths = set(_depths(values))
    if len(depths) > 1 or common_type(leaves(values)) is object:
        return as_series([_as_text(value) for value in values])
    return as_series(values) if depths <= {0} else pd.Series(values, dtype=object)


def _depths(values: list[Any], depth: int = 0) -> Iterator[int]:
    """How many lists lie around each value."""
    for value in values:
        if isinstance(value, list):
            yield from _depths(value, depth + 1) if value else [depth + 1]
        elif value is not None:
            yield depth


def _as_text(value: Any) -> str | None:
    if value is None or isinstance(value, str):
        return value
    return json.dumps(value, ensure_ascii=False)
