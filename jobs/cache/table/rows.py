"""Evaluations as shards of the table, and back.

A shard holds one problem's evaluations, and its name ends with a tag of that problem. So a run
opens no file of any other problem.
"""

import zlib
from array import array
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from moo.evaluation.cache import Answer
from moo.evaluation.failures import NOT_FINITE

from ...storage import shards
from ...storage.folder import Folder
from ...storage.merging.follower import Follower
from ...storage.schema import EVALUATIONS, SCHEMAS, conform
from ..asker import Asker
from . import outputs

# Small shards are joined up to this size, since unpacking a table has a cost of its own.
_ROWS_AT_ONCE = 20_000
_MOST_SHARDS_AT_ONCE = 50


class Packed(NamedTuple):
    """An `Answer` by column. It shares no memory with the caller, who may reuse arrays."""

    f: bytes
    g: bytes
    h: bytes
    outputs: str | None
    output_types: str | None
    seconds: float
    error: str | None
    timed_out_after: float | None

    @classmethod
    def of(cls, answer: Answer) -> "Packed":
        f, g, h, named, seconds, error, limit = answer
        if error is not None:  # a message may quote bytes that are no text
            error = error.encode(errors="backslashreplace").decode()
        texts, limit = outputs.encoded(named), None if limit is None else float(limit)
        return cls(doubles(f), doubles(g), doubles(h), *texts, float(seconds), error, limit)

    def answer(self) -> Answer:
        f, g, h = (array("d", values).tolist() for values in self[:3])
        named = outputs.decoded(self.outputs, self.output_types)
        return Answer(f, g, h, named, self.seconds, self.error, self.timed_out_after)

    def size(self) -> int:
        return len(self.f) + len(self.g) + len(self.h) + len(self.outputs or self.error or "")


class Row(NamedTuple):
    asker: Asker
    key: bytes
    order: int | None
    x: bytes
    design: str | None
    packed: Packed
    called: bool
    # Microseconds since 1970.
    recorded_at: int


def doubles(values: Sequence[float]) -> bytes:
    return np.asarray(values, dtype=np.float64).tobytes()


def shard_of(problem_id: str, rows: Sequence[Row]) -> tuple[str, bytes]:
    """The name and the bytes of a file."""
    askers, keys, orders, x, designs, packed, called, times = zip(*rows, strict=True)
    columns: dict[str, Any] = dict(zip(Packed._fields, zip(*packed, strict=True), strict=True))
    columns |= {name: _lists(columns[name]) for name in "fgh"}
    columns["error"] = _causes(columns)
    columns |= {"key": keys, "order_in_run": orders, "x": _lists(x), "design": designs}
    columns |= {"called": called, "recorded_at": times}
    for name in ("run_id", "problem_id", "problem", "objectives"):
        columns[name] = [getattr(asker, name) for asker in askers]
    data = shards.encode(EVALUATIONS, columns)
    return shards.name_for({EVALUATIONS: data}, _tag(problem_id)), data


def may_hold(name: str, problem_id: str) -> bool:
    return name != shards.SCHEMA_SHARD and shards.tag_in(name) in (None, _tag(problem_id))


def follower_of(folder: Folder, problem_id: str) -> Follower:
    """It sets damaged shards aside."""
    return Follower(folder, EVALUATIONS, lambda name: may_hold(name, problem_id), folder.set_aside)


def stored(follower: Follower, problem_id: str) -> Iterator[tuple[str, int | None, bytes, Packed]]:
    """The run, order, key and answer of a problem's rows that are new to the follower."""
    columns = ["problem_id", "run_id", "order_in_run", "key", *Packed._fields]
    news = (tables[EVALUATIONS] for _, tables in follower.news(_ROWS_AT_ONCE, columns))
    for rows in _joined(conform(rows, EVALUATIONS, columns) for rows in news):
        rows = rows.filter(pc.equal(rows["problem_id"], problem_id))
        # Such an answer is no error, since a run without "skip" goes on after it too.
        errors = pc.if_else(pc.equal(rows["error"], NOT_FINITE), None, rows["error"])
        rows = rows.set_column(columns.index("error"), "error", errors)
        runs, orders, keys, *answers = (_values(rows[name]) for name in columns[1:])
        yield from zip(runs, orders, keys, map(Packed, *answers), strict=True)


def _causes(columns: dict[str, Any]) -> list[str | None]:
    causes = list(columns["error"])
    for lists in (columns[name] for name in "fgh"):
        rows = pc.list_parent_indices(lists).to_numpy()
        for row in rows[~np.isfinite(lists.values.to_numpy())].tolist():
            causes[row] = NOT_FINITE
    return causes


def _tag(problem_id: str) -> str:
    return f"{zlib.crc32(problem_id.encode()):08x}"


def _joined(tables: Iterable[pa.Table]) -> Iterator[pa.Table]:
    group, size = [], 0
    for rows in tables:
        group.append(rows)
        size += len(rows)
        if size >= _ROWS_AT_ONCE or len(group) >= _MOST_SHARDS_AT_ONCE:
            yield pa.concat_tables(group)
            group, size = [], 0
    if group:
        yield pa.concat_tables(group)


def _values(column: pa.ChunkedArray) -> list[Any]:
    """As Python objects, with a list of numbers as its bytes."""
    if column.null_count == len(column):
        return [None] * len(column)
    whole = column.combine_chunks()
    if pa.types.is_list(whole.type):
        data, ends = whole.values.to_numpy().tobytes(), (8 * whole.offsets.to_numpy()).tolist()
        return [data[start:end] for start, end in pairwise(ends)]
    # The way through NumPy is faster, but makes NaN of a missing number.
    return list(whole.to_pylist() if whole.null_count else whole.to_numpy(False).tolist())


def _lists(rows: Sequence[bytes]) -> pa.Array:
    offsets = (np.cumsum([0, *map(len, rows)]) // 8).astype(np.int32)
    kind = SCHEMAS[EVALUATIONS].field("x").type
    return pa.ListArray.from_arrays(offsets, np.frombuffer(b"".join(rows)), type=kind)
