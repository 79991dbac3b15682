"""The designs in a file, whose kind is told from its content."""

import json
import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from moo.analysis.readers.opening.arrays import NPY, PARQUET, read_npy, read_parquet
from moo.analysis.readers.opening.limits import TooLarge
from moo.analysis.readers.opening.lines import decode
from moo.analysis.readers.opening.workbooks import ZIP, read_sheets
from moo.core.problem import Problem
from moo.errors import InputError, collected_remarks
from moo.start.columns import locate, variables_of
from moo.start.objects import table_of
from moo.start.table import Table, counted_rows, is_empty
from moo.variables.legend import free_name

from .candidates import Candidate, Traits, chosen
from .grid import Line, grid_table
from .text import readings_among, text_table

_KINDS = "Save it as CSV, .xlsx, .parquet, .json or .npy"
_ADVICE = "Keep only the one that you mean in the file"


def file_table(path: Path, problem: Problem, wanted: Traits) -> tuple[Table, str | None]:
    """With the words that say which part was taken, if the file has several."""
    try:
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"it cannot be read: {error.strerror or error}") from None
    if data.startswith(ZIP):
        sheets = _sheets(data)
        if len(sheets) > 1:
            candidates = [
                _candidate(f"the sheet {title!r}", partial(_sheet_table, lines, problem), problem)
                for title, lines in sheets.items()
            ]
            return chosen(candidates, wanted, _ADVICE).read()
        table = _sheet_table(next(iter(sheets.values()), []), problem)
    elif data.startswith(PARQUET):
        table = _parquet(data)
    elif data.startswith(NPY):
        table = table_of(read_npy(data), problem)
    else:
        table = _text(data, path.suffix.lower(), problem)
    parts = _by_instance(table, problem)
    if len(parts) < 2:
        return table, None
    candidates = [_candidate(name, partial(_without_gaps, part), problem) for name, part in parts]
    return chosen(candidates, wanted, _ADVICE).read()


def _candidate(title: str, read: Callable[[], Table], problem: Problem) -> Candidate:
    try:
        with collected_remarks():
            locate(table := read(), problem)
    except InputError as error:
        return Candidate(title, {}, str(error), lambda: (read(), None))
    instance = next((name for name, _ in _by_instance(table, problem)), "")
    name, _, rest = instance.partition(" n_obj=")
    traits = {"name": name, "n_obj": int(count[0]) if (count := re.match("[0-9]+", rest)) else 1}
    return Candidate(title, traits, None, lambda: (read(), f"of {title}"))


def _by_instance(table: Table, problem: Problem) -> list[tuple[str, Table]]:
    """`moo export` writes all the problems of a folder under one another."""
    heading = free_name("instance", variables_of(problem))
    if table.names is None or not {heading, "run_id"} <= set(table.names):
        return []
    column, groups = list(table.names).index(heading), defaultdict(list)
    for i, row in enumerate(table.rows):
        groups[str(row[column])].append(i)
    return [
        (
            name,
            replace(table, rows=[table.rows[i] for i in at], places=[table.places[i] for i in at]),
        )
        for name, at in groups.items()
    ]


def _without_gaps(table: Table) -> Table:
    """The columns that only the other problems fill are left out."""
    names = table.names or ()
    kept = [j for j in range(len(names)) if not all(is_empty(row[j]) for row in table.rows)]
    rows = [[row[j] for j in kept] for row in table.rows]
    return replace(table, names=[names[j] for j in kept], rows=rows)


def _text(data: bytes, suffix: str, problem: Problem) -> Table:
    try:
        text = decode(data)
    except InputError:
        raise InputError(f"it is of no kind that can be read. {_KINDS}") from None
    if suffix in (".json", ".jsonl", ".ndjson") or text.lstrip().startswith(("{", "[")):
        try:
            return table_of(_unwrapped(_json(text), problem), problem)
        except json.JSONDecodeError as error:
            if "json" in suffix:
                raise InputError(f"it is not valid JSON: {error}") from None
    return text_table(text, problem)


def _json(text: str) -> Any:
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        if error.msg != "Extra data":
            raise
        return [json.loads(line) for line in text.split("\n") if line.strip()]


def _unwrapped(data: Any, problem: Problem) -> Any:
    """The designs within pandas's other layouts, or under a lone key such as "designs"."""
    if not isinstance(data, dict) or data.keys() & variables_of(problem).keys():
        return data
    rows = data.get("data")
    if isinstance(data.get("columns"), list) and isinstance(rows, list):
        return [dict(zip(data["columns"], row, strict=False)) for row in rows]
    numbered = all(key.isdecimal() and isinstance(value, dict) for key, value in data.items())
    if numbered and not all(key.isdecimal() for value in data.values() for key in value):
        return list(data.values())
    lists = [
        v for v in data.values() if isinstance(v, list) and v and isinstance(v[0], list | dict)
    ]
    return lists[0] if len(lists) == 1 else data


def _parquet(data: bytes) -> Table:
    table = read_parquet(data)
    rows = list(zip(*(column.to_pylist() for column in table.columns), strict=True))
    return Table(table.column_names, rows, counted_rows(len(rows)))


def _sheets(data: bytes) -> dict[str, list[Line]]:
    """Those that are not empty."""
    try:
        sheets = read_sheets(data)
    except TooLarge:
        raise
    except InputError as error:
        raise InputError(f"{error}. {_KINDS}") from None
    filled = {
        title: [line for number, cells in enumerate(rows, 1) if (line := Line(number, cells)).width]
        for title, rows in sheets.items()
    }
    return {title: lines for title, lines in filled.items() if lines}


def _sheet_table(lines: list[Line], problem: Problem) -> Table:
    readings = readings_among((cell for line in lines for cell in line.cells), False)
    return grid_table(lines, problem, readings, "row")
