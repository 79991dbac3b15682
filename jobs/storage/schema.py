"""The four Parquet tables of a results folder."""

import pyarrow as pa

from moo.indicators import INDICATORS

# Raise it, and add a migration, whenever a stored column changes: see docs/results.md.
FORMAT_VERSION = 1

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
        "constraint_evaluations": _WHOLE,
        "n_solutions": _WHOLE,
        "feasible": pa.bool_(),
        "violation": _REAL,
        "cpu_seconds": _REAL,
        "wall_seconds": _REAL,
        **dict.fromkeys(INDICATORS, _REAL),
        "hv_method": _TEXT,
        "maximize": pa.list_(pa.bool_()),
        "config": _TEXT,
        "command": _TEXT,
        "versions": _TEXT,
        "host": _TEXT,
        "finished_at": _TIME,
    },
    "fronts": {"run_id": _TEXT, "x": pa.list_(_REAL), "f": pa.list_(_REAL), "violation": _REAL},
    "history": {
        "run_id": _TEXT,
        "generation": _WHOLE,
        "evaluations": _WHOLE,
        "indicator": _TEXT,
        "value": _REAL,
    },
    "failures": {**CELL, "error": _TEXT, "traceback": _TEXT, "host": _TEXT, "failed_at": _TIME},
}

SCHEMAS = {
    table: pa.schema(
        {**columns, "format_version": pa.int32()}, metadata={"format_version": str(FORMAT_VERSION)}
    )
    for table, columns in _COLUMNS.items()
}
