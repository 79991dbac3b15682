"""The five Parquet tables of a results folder."""

from collections.abc import Iterable, Sequence

import pyarrow as pa

from moo.indicators import INDICATORS

# Raise it in each release that changes a stored column: see docs/results.md. A column that is only
# added needs no migration of its own, as `conform` gives it nulls in older shards. An indicator's
# column needs no new version either: readers go by the names that a file has.
FORMAT_VERSION = 2

# It can be huge, so only what needs it reads it. All else keeps to `RESULT_TABLES`.
EVALUATIONS = "evaluations"
RESULT_TABLES = ("runs", "fronts", "history", "failures")

_TEXT, _WHOLE, _REAL = pa.string(), pa.int64(), pa.float64()
_TIME = pa.timestamp("us", tz="UTC")

# Names a run. Runs that share a `setting_id` differ in their seed alone.
CELL = {
    "run_id": _TEXT,
    "setting_id": _TEXT,
    "experiment": _TEXT,
    "algorithm": _TEXT,
    "variant": _TEXT,
    "problem": _TEXT,
    "n_obj": _WHOLE,
    "seed": _WHOLE,
}

_COLUMNS = {
    "runs": {
        **CELL,
        "n_var": _WHOLE,
        "generations": _WHOLE,
        "evaluations": _WHOLE,
        "invalid_evaluations": _WHOLE,
        "failed_designs": _TEXT,
        "constraint_evaluations": _WHOLE,
        "stopped": _TEXT,
        "n_solutions": _WHOLE,
        "feasible": pa.bool_(),
        "violation": _REAL,
        "cpu_seconds": _REAL,
        "wall_seconds": _REAL,
        **dict.fromkeys(INDICATORS, _REAL),
        "hv_method": _TEXT,
        "maximize": pa.list_(pa.bool_()),
        "variables": _TEXT,
        "objectives": pa.list_(_TEXT),
        "config": _TEXT,
        "command": _TEXT,
        "versions": _TEXT,
        "host": _TEXT,
        "finished_at": _TIME,
    },
    "fronts": {
        "run_id": _TEXT,
        "x": pa.list_(_REAL),
        "f": pa.list_(_REAL),
        "violation": _REAL,
        "design": _TEXT,
    },
    "history": {
        "run_id": _TEXT,
        "generation": _WHOLE,
        "evaluations": _WHOLE,
        "indicator": _TEXT,
        "value": _REAL,
    },
    "failures": {**CELL, "error": _TEXT, "traceback": _TEXT, "host": _TEXT, "failed_at": _TIME},
    EVALUATIONS: {
        "run_id": _TEXT,
        "problem": _TEXT,
        "problem_id": _TEXT,
        # SQL reserves the word "order".
        "order_in_run": _WHOLE,
        "x": pa.list_(_REAL),
        "design": _TEXT,
        "f": pa.list_(_REAL),
        "g": pa.list_(_REAL),
        "h": pa.list_(_REAL),
        "objectives": pa.list_(_TEXT),
        "outputs": _TEXT,
        "output_types": _TEXT,
        "error": _TEXT,
        "timed_out_after": _REAL,
        "seconds": _REAL,
        "called": pa.bool_(),
        "recorded_at": _TIME,
        "key": pa.binary(),
    },
}

SCHEMAS = {
    table: pa.schema(
        {**columns, "format_version": pa.int32()}, metadata={"format_version": str(FORMAT_VERSION)}
    )
    for table, columns in _COLUMNS.items()
}


def conform(rows: pa.Table, table: str, columns: Sequence[str] | None = None) -> pa.Table:
    """Rows of any version with today's columns of `table`, or with the chosen ones of them."""
    schema = SCHEMAS[table]
    return with_columns(rows, schema if columns is None else pa.schema(map(schema.field, columns)))


def with_columns(rows: pa.Table, schema: pa.Schema) -> pa.Table:
    stored = set(rows.column_names)
    arrays = [rows[c.name] if c.name in stored else pa.nulls(len(rows), c.type) for c in schema]
    return pa.Table.from_arrays(arrays, schema=schema)


def widened(table: str, stored: Iterable[pa.Schema]) -> pa.Schema:
    """Today's columns, and then those that another build has added, such as its indicators."""
    ours = SCHEMAS[table]
    known = set(ours.names)
    added = {n: each.field(n) for each in stored for n in each.names if n not in known}
    return pa.schema([*ours, *added.values()], metadata=ours.metadata)
