"""What a folder holds, read with no code of ours, less what tells of the time and the place."""

import sqlite3
from contextlib import closing
from functools import cached_property
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pandas as pd

_VARYING = ["cpu_seconds", "wall_seconds", "finished_at", "command", "host"]
_VARYING += ["seconds", "called", "recorded_at"]
# Within a run, the rows of the other tables must also keep their order.
_ORDER = {name: ["run_id"] for name in ("runs", "fronts", "history", "failures")}
_ORDER["evaluations"] = ["run_id", "order_in_run"]
_MIRRORED = {
    "runs": "select id, name, status, lifecycle_stage from named",
    "tags": "select id, key, value from named join tags using (run_uuid) where key != 'host'",
    "params": "select id, key, value from named join params using (run_uuid)",
    **{
        table: f"select id, key, step, iif(key like '%seconds', 0, value) from named join {table} "
        "using (run_uuid)"
        for table in ("metrics", "latest_metrics")
    },
}
_NAMED = """with named as (select runs.*, coalesce(tags.value, '') as id from runs
    left join tags on tags.run_uuid = runs.run_uuid and tags.key = 'run_id') """


class Outcome:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.tables = {name: _comparable(folder, name) for name in _ORDER}

    @cached_property
    def mirror(self) -> dict[str, list[tuple]]:
        with closing(sqlite3.connect(self.folder / "mlflow.db")) as store:
            found = {name: sorted(store.execute(_NAMED + sql)) for name, sql in _MIRRORED.items()}
            places = sorted(store.execute(_NAMED + "select id, artifact_uri from named"))
        fronts = ((run, Path(unquote(urlsplit(uri).path), "front.csv")) for run, uri in places)
        return found | {"fronts": [(run, path.read_bytes()) for run, path in fronts]}

    def differences(self, folder: Path, *, with_mlflow: bool = False) -> list[str]:
        other = Outcome(folder)
        found = [name for name, rows in self.tables.items() if not rows.equals(other.tables[name])]
        for name in self.mirror if with_mlflow else ():
            found += [f"MLflow's {name}"] * (self.mirror[name] != other.mirror[name])
        return found + [
            name for name in ("damaged", "checkpoints") if any(folder.glob(f"{name}/*"))
        ]


def _comparable(folder: Path, name: str) -> pd.DataFrame:
    rows = pd.read_parquet(folder / name).drop(columns=_VARYING, errors="ignore")
    for column in {"x", "f", "g", "h", "maximize"} & set(rows):
        rows[column] = rows[column].map(lambda values: values.tobytes())
    return rows.sort_values(_ORDER[name], kind="stable", ignore_index=True)
