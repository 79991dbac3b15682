"""Records as Parquet bytes, and the names that vouch for them.

A batch of runs is three files of one name, in `fronts`, `history` and `runs`. The name holds a
checksum of each, so any damage shows without parsing.

A merged shard has the rows of many batches, and a name of the same kind.

A file that is upgraded to a newer format keeps its name, so that replacing it is one atomic step
and no reader ever meets its rows twice. Its new checksum is sealed inside it.
"""

import re
import time
import zlib
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from moo._support.arrays import Floats

from . import ledger
from .records import Failed, Finished
from .schema import FORMAT_VERSION, SCHEMAS, widened, with_columns

# In the order of writing: a batch counts once its file in `runs` exists.
RUN_TABLES = ("fronts", "history", "runs")
# Holds no rows, and lets a table open before its first batch.
SCHEMA_SHARD = "schema.parquet"
_NAME = re.compile(r"\d{19}((?:-[0-9a-f]{8})+)(?:-merged)?\.parquet")
_CHECKSUM_LENGTH = 9


def batch_tables(table: str) -> tuple[str, ...]:
    """The tables that are written together with this one. The last has the file that counts."""
    return RUN_TABLES if table in RUN_TABLES else (table,)


def encode_finished(
    records: Sequence[Finished], runs_schema: pa.Schema | None = None
) -> dict[str, bytes]:
    ids = pa.array([record.row["run_id"] for record in records])
    owners = np.arange(len(records))
    fronts = {
        "run_id": ids.take(np.repeat(owners, [len(record.F) for record in records])),
        "x": _lists([record.X for record in records]),
        "f": _lists([record.F for record in records]),
        "violation": np.concatenate([record.violation for record in records]),
        "design": pa.chunked_array(map(_designs, records), pa.string()),
    }
    samples = [
        (record.row["run_id"], generation, evaluations, name, value)
        for record in records
        for generation, evaluations, indicators in record.history
        for name, value in indicators.items()
    ]
    history = dict(zip(SCHEMAS["history"].names, zip(*samples, strict=True), strict=False))
    return {
        "fronts": encode("fronts", fronts),
        "history": encode("history", history),
        "runs": _encode_rows("runs", [record.row for record in records], runs_schema),
    }


def encode_failed(records: Sequence[Failed]) -> dict[str, bytes]:
    return {"failures": _encode_rows("failures", [record.row for record in records])}


def encode_empty(table: str, schema: pa.Schema | None = None) -> bytes:
    return encode(table, {}, schema)


def encode(table: str, columns: dict[str, Any], schema: pa.Schema | None = None) -> bytes:
    schema = schema or SCHEMAS[table]
    columns = columns or dict.fromkeys(schema.names, ())
    version = np.full(len(columns["run_id"]), FORMAT_VERSION, dtype=np.int32)
    return encode_table(pa.table(columns | {"format_version": version}, schema=schema))


def encode_table(rows: pa.Table, metadata: dict[bytes, bytes] | None = None) -> bytes:
    sink = pa.BufferOutputStream()
    with parquet_writer(sink, rows.schema) as writer:
        writer.write_table(rows)
        if metadata:
            writer.add_key_value_metadata(metadata)
    return bytes(sink.getvalue())


def parquet_writer(sink: Any, schema: pa.Schema) -> pq.ParquetWriter:
    texts = [column.name for column in schema if column.type == pa.string()]
    return pq.ParquetWriter(sink, schema, compression="zstd", use_dictionary=texts)


def name_for(files: dict[str, bytes], tag: str | None = None) -> str:
    """A lone file may have a `tag` of eight hexadecimal digits, to be found without opening it."""
    return f"{time.time_ns():019d}{_vouching(files.values(), tag)}.parquet"


def merged_name(oldest: str, files: Iterable[Path]) -> str:
    """It keeps the time of the oldest shard, and so its place among the others."""
    return f"{oldest[:19]}{_vouching(map(Path.read_bytes, files), tag_in(oldest))}{ledger.MERGED}"


def is_merged(name: str) -> bool:
    return name.endswith(ledger.MERGED)


def ledger_in(name: str, data: bytes) -> ledger.Ledger:
    return ledger.ledger_of(name, pq.read_metadata(pa.BufferReader(data)))


def chosen_rows(
    data: bytes, entries: ledger.Ledger, chosen: np.ndarray, columns: Sequence[str] | None = None
) -> pa.Table:
    """The rows of the batches that are `chosen` among the `entries` of the file's ledger."""
    rows = decode(data, columns)
    return rows if chosen.all() else rows.filter(ledger.rows_of(entries, chosen))


def tag_in(name: str) -> str | None:
    match = _NAME.fullmatch(name)
    return match[1][-8:] if match and len(match[1]) == 2 * _CHECKSUM_LENGTH else None


def is_ours(name: str) -> bool:
    return _NAME.fullmatch(name) is not None


def is_intact(table: str, name: str, data: bytes) -> bool:
    if name == SCHEMA_SHARD:
        return 1 <= (stored_version(data) or 0) <= FORMAT_VERSION
    if (match := _NAME.fullmatch(name)) is None:
        return False
    place = _CHECKSUM_LENGTH * (RUN_TABLES.index(table) if table in RUN_TABLES else 0)
    return match[1].startswith(_checksum(data), place) or _is_sealed(table, name, data)


def schema_of(data: bytes) -> pa.Schema:
    return pq.read_schema(pa.BufferReader(data))


def declared_version(stored: pa.Schema) -> int:
    return int((stored.metadata or {}).get(b"format_version", 0))


def is_outdated(stored: pa.Schema, wanted: pa.Schema) -> bool:
    """Whether a file has an earlier version, or lacks a column."""
    return declared_version(stored) < FORMAT_VERSION or not set(wanted.names) <= set(stored.names)


def upgraded(table: str, name: str, data: bytes, wanted: pa.Schema) -> bytes:
    """The rows of an intact file in today's format, to be stored under the same name."""
    entries = ledger.as_metadata([ledger_in(name, data)]) if is_merged(name) else None
    data = encode_table(in_todays_format(table, decode(data), wanted), entries)
    # Parquet's readers find everything from the footer, and skip what lies just before it.
    footer = _footer_start(data)
    return data[:footer] + _seal(table, name, data) + data[footer:]


def in_todays_format(table: str, rows: pa.Table, *wanted: pa.Schema) -> pa.Table:
    """With the columns of `wanted` too, and those that only the rows have."""
    rows = with_columns(rows, widened(table, [*wanted, rows.schema]))
    place = rows.schema.get_field_index("format_version")
    version = np.full(len(rows), FORMAT_VERSION, dtype=np.int32)
    return rows.set_column(place, rows.schema.field(place), [version])


def stored_version(data: bytes) -> int | None:
    """The newest format version that a file claims, or None if it cannot be read."""
    try:
        table = pq.ParquetFile(pa.BufferReader(data)).read(columns=["format_version"])
        return max([declared_version(table.schema), *table["format_version"].unique().to_pylist()])
    except (pa.ArrowException, OSError, KeyError, ValueError, TypeError):
        return None


def decode(data: bytes, columns: Sequence[str] | None = None) -> pa.Table:
    return pq.ParquetFile(pa.BufferReader(data)).read(columns=columns, use_threads=False)


def _vouching(files: Iterable[bytes], tag: str | None) -> str:
    """The part of a name that follows its time."""
    return "".join(map(_checksum, files)) + (f"-{tag}" if tag else "")


def _checksum(data: bytes) -> str:
    return f"-{zlib.crc32(data):08x}"


def _seal(table: str, name: str, data: bytes) -> bytes:
    return _checksum(f"{table}/{name}".encode() + data).encode()


def _is_sealed(table: str, name: str, data: bytes) -> bool:
    end = _footer_start(data)
    start = end - _CHECKSUM_LENGTH
    return start > 0 and data[start:end] == _seal(table, name, data[:start] + data[end:])


def _footer_start(data: bytes) -> int:
    """A Parquet file ends with its footer, the footer's length in four bytes, and `PAR1`."""
    return len(data) - 8 - int.from_bytes(data[-8:-4], "little")


def _designs(record: Finished) -> pa.Array:
    if record.designs is None:
        return pa.nulls(len(record.F), pa.string())
    return pa.array(record.designs, pa.string())


def _lists(matrices: Sequence[Floats]) -> pa.Array:
    widths = np.repeat([m.shape[1] for m in matrices], [len(m) for m in matrices])
    offsets = np.concatenate([[0], np.cumsum(widths)]).astype(np.int32)
    return pa.ListArray.from_arrays(offsets, np.concatenate([m.ravel() for m in matrices]))


def _encode_rows(
    table: str, rows: Sequence[dict[str, Any]], schema: pa.Schema | None = None
) -> bytes:
    names = (schema or SCHEMAS[table]).names
    return encode(table, {name: [row.get(name) for row in rows] for name in names}, schema)
