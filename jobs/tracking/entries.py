"""What MLflow should show for each row of `runs`."""

import json
import math
import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.csv

from moo.analysis.design_names import design_columns
from moo.analysis.tables.files import csv_file
from moo.indicators import INDICATORS
from moo.variables.legend import free_name

_FILTERS = ("algorithm", "variant", "problem", "n_obj", "seed")
_TAGS = ("run_id", "setting_id", "algorithm", "problem", "n_obj", "host", "stopped")
_COUNTS = ("cpu_seconds", "wall_seconds", "evaluations", "n_solutions", "invalid_evaluations")
_MAX_NAME, _MAX_VALUE = 250, 5000


class Entry(NamedTuple):
    experiment: str
    name: str
    tags: dict[str, str]
    parameters: dict[str, str]
    # By name and generation, with each name's last generation last.
    metrics: dict[tuple[str, int], float]
    # In milliseconds since 1970.
    started: int
    ended: int
    front: pa.Table

    def write_front(self, folder: Path) -> Path:
        path = folder / "front.csv"
        if self.front["design"].null_count < len(self.front):
            named = design_columns(self.front["design"].to_pylist())
            named[free_name("violation", named)] = self.front["violation"].to_pylist()
            path.write_bytes(csv_file(named))
            return path
        columns: dict[str, Any] = {}
        for name in ("f", "x") if len(self.front) else ():
            values = np.asarray(self.front[name].combine_chunks().flatten())
            rows = values.reshape(len(self.front), -1)
            columns |= {f"{name}{j}": column for j, column in enumerate(rows.T, start=1)}
        pyarrow.csv.write_csv(pa.table(columns | {"violation": self.front["violation"]}), path)
        return path


def entries(runs: pa.Table, history: pa.Table, fronts: pa.Table) -> Iterator[Entry]:
    """For the three tables of one batch, in which fronts lie in the order of their runs."""
    curves: dict[str, dict[tuple[str, int], float]] = defaultdict(dict)
    columns = (history[name].to_pylist() for name in ("run_id", "indicator", "generation", "value"))
    for run_id, indicator, generation, value in zip(*columns, strict=True):
        curves[run_id][indicator, generation] = value
    first = 0
    for row in runs.to_pylist():
        last = row["generations"] or 0
        finals = {(name, last): row[name] for name in (*INDICATORS, *_COUNTS, "violation")}
        metrics = (curves[row["run_id"]] | finals).items()
        words = row["algorithm"], row["variant"], row["problem"], f"m={row['n_obj']}"
        ended = int(row["finished_at"].timestamp() * 1000)
        yield Entry(
            row["experiment"],
            " ".join(filter(None, (*words, f"seed={row['seed']}")))[:_MAX_NAME],
            {key: str(row[key]) for key in _TAGS if row[key] is not None},
            _parameters(row),
            # MLflow would turn an infinity into 1.8e308.
            {key: value for key, value in metrics if value is not None and math.isfinite(value)},
            ended - int(1000 * (row["wall_seconds"] or 0)),
            ended,
            fronts.slice(first, row["n_solutions"]),
        )
        first += row["n_solutions"]


def _parameters(row: dict[str, Any]) -> dict[str, str]:
    flat = {key: row[key] for key in _FILTERS}
    for key, value in json.loads(row["config"]).items():
        if isinstance(value, dict):
            flat |= {f"{key}.{name}": item for name, item in value.items() if name != "name"}
        else:
            flat[key] = value
    flat["population"] = flat.get("algorithm.population")
    return {
        re.sub(r"[^\w.\- ]", "_", key): str(value)[:_MAX_VALUE]
        for key, value in flat.items()
        if value is not None
    }
