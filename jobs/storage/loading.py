"""A results folder as DataFrames."""

import os
from collections.abc import Collection

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from moo.analysis.results import Results

from .folder import Folder
from .manifest import Manifest, manifests
from .schema import CELL, SCHEMAS


def load(path: str | os.PathLike[str], *, fronts: bool = True, history: bool = True) -> Results:
    """Everything in a folder, also during a sweep. A table that is switched off comes empty."""
    folder = Folder(path).require()
    return read_results(folder, manifests(folder), None, fronts=fronts, history=history)


def load_plan(
    folder: Folder, plan: Manifest, *, fronts: bool = True, history: bool = True
) -> Results:
    """The runs that one command asked for, whichever command first made them."""
    wanted = [run for run, _, _ in plan.runs()]
    return read_results(folder, [plan], wanted, fronts=fronts, history=history)


def read_results(
    folder: Folder, plans: list[Manifest], only: Collection[str] | None, **switches: bool
) -> Results:
    names = folder.intact([table for table in SCHEMAS if switches.get(table, True)])
    tables = {}
    for table in SCHEMAS:
        rows = folder.read(table, names.get(table, []))
        if only is not None:
            rows = rows.filter(pc.is_in(rows["run_id"], pa.array(only, pa.string())))
        tables[table] = rows.to_pandas()
    order = ["problem", "n_obj", "algorithm", "variant", "setting_id", "seed"]
    tables["runs"] = tables["runs"].sort_values(order, ignore_index=True)
    return Results(**tables, missing=_missing(plans, tables["runs"], tables["failures"]))


def _missing(plans: list[Manifest], runs: pd.DataFrame, failures: pd.DataFrame) -> pd.DataFrame:
    done, failed = set(runs["run_id"]), set(failures["run_id"])
    rows = {
        run: setting
        | {"run_id": run, "experiment": plan.experiment, "seed": seed, "failed": run in failed}
        for plan in plans
        for run, setting, seed in plan.runs()
        if run not in done
    }
    missing = pd.DataFrame(list(rows.values()), columns=[*CELL, "config", "failed"])
    return missing.astype({"n_obj": "int64", "seed": "int64", "failed": bool})
