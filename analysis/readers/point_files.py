"""The point sets in other tools' files: delimited text, Parquet and .npy."""

import io
import os
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from moo._support.arrays import Floats
from moo.errors import InputError, unknown

from .ambiguities import BlankLines, check_commas, split_at_gaps
from .delimited import OBJECTIVE, RUN_NAMES, decode, read_sheet
from .number_formats import Decimal, is_value, parse_numbers

_VIOLATION_NAMES = ("violation", "cv")
_VARIABLE = re.compile(r"(?:x|var|variable)[ _]?([0-9]+)", re.IGNORECASE)


@dataclass(frozen=True)
class Reading:
    """What a file does not say of itself. A column is given by its name, or its number from 1."""

    # The objectives. By default f1, f2, … if the header has such, and else all that is left.
    columns: Sequence[str] | None = None
    # Tells the runs apart. By default run_id, run, seed or set.
    run_column: str | None = None
    decimal: Decimal | None = None
    blank_lines: BlankLines | None = None
    # The first row holds names, though they look like numbers.
    header: bool = False


class PointSet(NamedTuple):
    # Its value in the run column, or else its number from 1.
    name: str
    F: Floats
    violation: Floats
    # Whether `name` comes from a run column.
    named: bool = False


class PointFile(NamedTuple):
    sets: list[PointSet]
    # The names of the objectives, which are empty with no header.
    objectives: list[str]
    # Choices made in reading that its owner should hear of.
    notes: list[str]


class _Columns(NamedTuple):
    names: list[str]
    numbers: Callable[[list[int]], Floats]
    texts: Callable[[int], list[str]]
    places: Sequence[str]
    # The set of each row, where no column tells.
    sets: Sequence[int] | None = None


def read_points(path: str | os.PathLike[str], reading: Reading | None = None) -> PointFile:
    """The sets in a file, whose kind is told from its content.

    Whatever cannot be read in just one way raises `InputError`, with the line and the cause.
    """
    path, reading = Path(path).expanduser(), reading or Reading()
    notes: list[str] = []
    try:
        data = path.read_bytes()
        if data.startswith(b"PAR1"):
            columns = _parquet(data)
        elif data.startswith(np.lib.format.MAGIC_PREFIX):
            columns = _npy(data)
        else:
            columns = _text(data, path.suffix.lower(), reading, notes)
        sets, objectives = _sets(columns, reading, notes)
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror or error}") from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return PointFile(sets, objectives, [f"{path}: {note}" for note in notes])


def _sets(
    columns: _Columns, reading: Reading, notes: list[str]
) -> tuple[list[PointSet], list[str]]:
    names, places = columns.names, columns.places
    runs = [_find(names, reading.run_column)] if reading.run_column else _named(names, RUN_NAMES)
    violations = _named(names, _VIOLATION_NAMES)[:1]
    if reading.columns:
        objectives = [_find(names, name) for name in reading.columns]
        runs, violations = ([j for j in js if j not in objectives] for js in (runs, violations))
    else:
        objectives = _objectives(columns, runs + violations)
        unused = [
            n for j, n in enumerate(names) if n and j not in objectives + runs[:1] + violations
        ]
        if unused := [name for name in unused if not _VARIABLE.fullmatch(name)]:
            notes.append(f"columns left out: {', '.join(unused)}. --columns chooses others")
    values = columns.numbers(objectives + violations)
    violation = values[:, -1] if violations else np.zeros(len(values))
    for row in np.flatnonzero(violation < 0).tolist():
        raise InputError(f"{places[row]}: the violation {violation[row]} must be 0 or more")
    # Where several columns name runs, as `run` and `seed` may, any of them tells two apart.
    keys = [columns.texts(j) for j in runs] or [[*map(str, columns.sets or [1] * len(values))]]
    members: dict[tuple[str, ...], list[int]] = {}
    for row, key in enumerate(zip(*keys, strict=True)):
        if "" in key:
            raise InputError(f"{places[row]} does not say which run it belongs to")
        members.setdefault(key, []).append(row)
    return [
        PointSet("/".join(key), values[at, : len(objectives)], violation[at], bool(runs))
        for key, at in members.items()
    ], [names[j] for j in objectives]


def _objectives(columns: _Columns, taken: list[int]) -> list[int]:
    names = columns.names
    numbered = [(int(m[1]), j) for j, name in enumerate(names) if (m := OBJECTIVE.fullmatch(name))]
    if len(dict(numbered)) < len(numbered):
        raise InputError("two columns name the same objective. Choose by number, with --columns")

    def may_be_one(j: int) -> bool:
        # Under a header, a column with no name is an index.
        if j in taken or _VARIABLE.fullmatch(names[j]) or (any(names) and not names[j]):
            return False
        first, *others = set(columns.texts(j))
        # One word all the way down, such as the algorithm's name, tells no rows apart.
        is_remark = first[:1].isalpha() and not is_value(first) if first else not names[j]
        return bool(others) or not is_remark

    left = [j for _, j in sorted(numbered)] or list(filter(may_be_one, range(len(names))))
    if not left:
        raise InputError("no column looks like an objective. Name them with --columns")
    return left


def _named(names: list[str], wanted: Sequence[str]) -> list[int]:
    return [j for j, name in enumerate(names) if name.lower() in wanted]


def _find(names: list[str], name: str) -> int:
    if name in names:
        return names.index(name)
    if name.isdecimal() and 1 <= int(name) <= len(names):
        return int(name) - 1
    raise unknown("column", name, [known or str(j) for j, known in enumerate(names, start=1)])


def _text(data: bytes, suffix: str, reading: Reading, notes: list[str]) -> _Columns:
    sheet = read_sheet(decode(data), decimal=reading.decimal, header=reading.header)
    rows, places = [row.fields for row in sheet.rows], [f"line {row.line}" for row in sheet.rows]
    names = sheet.header or [""] * len(rows[0])
    if sheet.delimiter == "," and not sheet.header:
        check_commas(rows, places, reading.decimal, notes)

    def numbers(chosen: list[int]) -> Floats:
        cells = [[row[j] for j in chosen] for row in rows]
        return parse_numbers(cells, places, reading.decimal, commas_likely=sheet.delimiter == ";")

    has_runs = reading.run_column or _named(names, RUN_NAMES)
    sets = None if has_runs else split_at_gaps(sheet, suffix, reading.blank_lines, notes)
    return _Columns(names, numbers, lambda j: [row[j] for row in rows], places, sets)


def _parquet(data: bytes) -> _Columns:
    try:
        table = pq.ParquetFile(pa.BufferReader(data)).read()
    except (pa.ArrowException, OSError) as error:
        raise InputError(f"it is not valid Parquet: {error}") from None
    frame = table.to_pandas().drop(columns="format_version", errors="ignore")
    if "f" in frame and len(frame) and np.ndim(frame["f"].iloc[0]) == 1:
        # A fronts table: each row holds a whole vector.
        vectors = frame.pop("f")
        for row in np.flatnonzero(vectors.map(np.size) != np.size(vectors.iloc[0])):
            raise InputError(f"row {row + 1} does not have as many objectives as the first")
        objectives = pd.DataFrame(np.stack(vectors), index=frame.index).add_prefix("f")
        frame = pd.concat(
            [objectives, frame.drop(columns=["x", "design"], errors="ignore")], axis=1
        )
    return _frame(frame, [f"row {row + 1}" for row in range(len(frame))])


def _npy(data: bytes) -> _Columns:
    try:
        array = np.load(io.BytesIO(data), allow_pickle=False)
    except (ValueError, EOFError, MemoryError) as error:
        raise InputError(f"it is not a plain .npy array: {error}") from None
    if array.ndim not in (2, 3) or array.dtype.kind not in "fiu" or not array.size:
        raise InputError(
            f"it holds {array.dtype} of shape {array.shape}, and not numbers of shape "
            "(points, objectives) or (runs, points, objectives)"
        )
    rows = list(np.ndindex(array.shape[:-1]))
    places = [f"set {at[0] + 1}, " * (array.ndim == 3) + f"row {at[-1] + 1}" for at in rows]
    sets = [at[0] + 1 for at in rows] if array.ndim == 3 else None
    columns = _frame(pd.DataFrame(array.reshape(len(rows), -1).astype(np.float64)), places)
    return columns._replace(names=[""] * array.shape[-1], sets=sets)


def _frame(frame: pd.DataFrame, places: list[str]) -> _Columns:
    if frame.empty:
        raise InputError("it has no rows")

    def numbers(chosen: list[int]) -> Floats:
        for j in chosen:
            if frame.dtypes.iloc[j].kind not in "fiu":
                raise InputError(
                    f"column {frame.columns[j]!r} does not hold numbers. "
                    "Name the objectives with --columns"
                )
        values = frame.iloc[:, chosen].to_numpy(dtype=np.float64, na_value=np.nan)
        for row, j in np.argwhere(~np.isfinite(values)):
            raise InputError(f"{places[row]}: {values[row, j]} is not a finite number")
        return values

    def texts(j: int) -> list[str]:
        return [str(value) for value in frame.iloc[:, j]]

    return _Columns([*map(str, frame.columns)], numbers, texts, places)
