"""`moo query`."""

import argparse
import glob
import itertools
import json
import math
import re
import sys
import tempfile
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, Any

from moo.errors import InputError

from .._support.console import columns, is_unicode

if TYPE_CHECKING:
    import pyarrow as pa
    from duckdb import DuckDBPyConnection, DuckDBPyRelation

    from ..storage.folder import Folder


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="DIR")
    parser.add_argument(
        "sql", help="DuckDB SQL on the tables runs, fronts, history, failures and evaluations"
    )
    parser.add_argument("--format", choices=("text", "csv", "json"), default="text")


def run(arguments: argparse.Namespace) -> int:
    import duckdb

    from ..storage.folder import Folder
    from ..storage.schema import EVALUATIONS, SCHEMAS

    folder = Folder(arguments.folder).require()
    # Only the tables that the query names are checked for damage, since `fronts` can be large.
    named = [table for table in SCHEMAS if re.search(rf"\b{table}\b", arguments.sql, re.IGNORECASE)]
    database = duckdb.connect(config={"autoinstall_known_extensions": False})
    copies = tempfile.TemporaryDirectory(prefix="moo-query-")
    try:
        if not _reads_evaluations(database, arguments.sql):
            named = [table for table in named if table != EVALUATIONS]
        shards = folder.intact(named) if named else folder.intact()
        shards.setdefault(EVALUATIONS, [])
        for table, names in shards.items():
            paths = [glob.escape(str(p)) for p in _lasting(folder, table, names, Path(copies.name))]
            _conformed(database, paths, SCHEMAS[table]).create_view(table)
        relation = database.sql(arguments.sql)
        if relation is None:  # a statement with no answer, such as COPY
            return 0
        answer = relation.to_arrow_table()
    except duckdb.Error as error:
        raise InputError(f"the query {arguments.sql!r} failed: {error}") from None
    finally:
        copies.cleanup()
    header = answer.column_names
    rows = list(zip(*(map(_printable, c.to_pylist()) for c in answer.columns), strict=True))
    if arguments.format == "json":
        keys = _distinct(header)
        print(_json([dict(zip(keys, row, strict=True)) for row in rows]))
    elif arguments.format == "csv":
        from moo.analysis.tables.table import Table

        print(Table("", header, [list(map(_one_cell, row)) for row in rows]).render("csv"))
    else:
        print(columns(header, (["NULL" if cell is None else cell for cell in row] for row in rows)))
    return 0


def _lasting(folder: "Folder", table: str, names: list[str], scratch: Path) -> Iterator[Path]:
    """The files, with copies in place of those that a running sweep may merge during the query."""
    import pyarrow.parquet as pq

    from ..storage.merging.policy import FULL_BYTES

    is_changing, passing = folder.is_being_written(), []
    for name in names:
        if is_changing and folder.batch_bytes(table, name) < FULL_BYTES:
            passing.append(name)
        else:
            yield folder.path.resolve() / table / name
    for number, rows in enumerate(folder.each(table, passing)):
        pq.write_table(rows, copy := scratch / f"{table}-{number}.parquet", compression="none")
        yield copy


def _printable(cell: object) -> object:
    return cell.hex() if isinstance(cell, bytes) else cell


def _one_cell(cell: Any) -> Any:
    return _json(cell) if isinstance(cell, list | dict) else cell


def _distinct(names: list[str]) -> list[str]:
    """An object has each key once, so a repeated name is numbered: a, a_1."""
    keys: list[str] = []
    for name in names:
        numbered = (f"{name}_{k}" for k in itertools.count(1))
        free = (key for key in numbered if key not in keys and key not in names)
        keys.append(next(free) if name in keys else name)
    return keys


def _json(value: Any) -> str:
    return json.dumps(_valid(value), ensure_ascii=not is_unicode(sys.stdout))


def _valid(value: Any) -> Any:
    """JSON has no infinity or NaN. As text they stay apart from null, and parse as numbers."""
    if isinstance(value, list | tuple):
        return [*map(_valid, value)]
    if isinstance(value, dict):
        return {key: _valid(each) for key, each in value.items()}
    if isinstance(value, Decimal):
        return int(value) if value.as_tuple().exponent == 0 else float(value)
    if isinstance(value, float) and not math.isfinite(value):
        return json.dumps(value)
    return value if isinstance(value, float | int | None) else str(_printable(value))


def _reads_evaluations(database: "DuckDBPyConnection", sql: str) -> bool:
    """False if the word can only be the column of `runs` and `history` that has the same name."""
    [(tree,)] = database.execute("select json_serialize_sql(?::text)", [sql]).fetchall()
    # Only a SELECT has a tree, and a function such as query_table() may read any table.
    pattern = r'^\{"error":true|"table_name":"[^"]*evaluations|"TABLE_FUNCTION"'
    return re.search(pattern, tree, re.IGNORECASE) is not None


def _conformed(
    database: "DuckDBPyConnection", paths: list[str], schema: "pa.Schema"
) -> "DuckDBPyRelation":
    """The rows of the files with today's columns, and then any that a later build has added."""
    empty = database.from_arrow(schema.empty_table())
    if not paths:
        return empty
    files = database.read_parquet(paths, hive_partitioning=False, union_by_name=True)
    chosen = [
        f'"{name}"' if name in files.columns else f'null::{kind} as "{name}"'
        for name, kind in zip(empty.columns, empty.types, strict=True)
    ]
    added = (name.replace('"', '""') for name in files.columns if name not in empty.columns)
    return files.project(", ".join([*chosen, *(f'"{name}"' for name in added)]))
