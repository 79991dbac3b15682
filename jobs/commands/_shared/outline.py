"""The runs of one command in little memory, for the tables that close a sweep of any size."""

from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ...storage.folder import Folder
from ...storage.loading import RUN_ORDER, missing_runs, with_declarations
from ...storage.manifest import Manifest
from ...storage.schema import SCHEMAS, conform

_UNSHOWN = ("experiment", "failed_designs", "versions", "host", "finished_at", "format_version")


def load_outline(folder: Folder, plan: Manifest) -> tuple[pd.DataFrame, pd.DataFrame]:
    """`Results.runs` without the columns that no table shows, and `Results.missing`.

    Rows share the texts and lists that they have in common, such as a `config` of a kilobyte.
    """
    names = folder.intact(["runs", "failures"])
    columns = [name for name in SCHEMAS["runs"].names if name not in _UNSHOWN]
    wanted = pa.array((run for run, _, _ in plan.runs()), pa.string())
    parts: dict[str, list[np.ndarray]] = {name: [] for name in columns}
    known: dict[Any, Any] = {}
    for stored in folder.each("runs", names["runs"], columns):
        rows = conform(stored, "runs", columns)
        rows = rows.filter(pc.is_in(rows["run_id"], wanted))
        for name in columns:
            parts[name].append(_shared(rows[name], {} if name == "run_id" else known))
    runs = pd.DataFrame({name: _series(parts.pop(name)) for name in columns}, copy=False)
    failures = folder.read("failures", names["failures"], ["run_id"]).to_pandas()
    runs = with_declarations(runs.sort_values(RUN_ORDER, ignore_index=True), [plan])
    return runs, missing_runs([plan], runs, failures)


def _shared(column: pa.ChunkedArray, known: dict[Any, Any]) -> np.ndarray:
    if pa.types.is_string(column.type):
        encoded = column.combine_chunks().dictionary_encode(null_encoding="encode")
        texts = [known.setdefault(text, text) for text in encoded.dictionary.to_pylist()]
        return np.array(texts, object)[encoded.indices.to_numpy()]
    if pa.types.is_list(column.type):
        lists = (each and known.setdefault(tuple(each), each) for each in column.to_pylist())
        return np.fromiter(lists, object, len(column))
    return np.array(column.to_numpy())


def _series(parts: list[np.ndarray]) -> pd.Series:
    values = np.concatenate(parts or [np.empty(0)])
    return pd.Series(values, dtype=values.dtype, copy=False)
