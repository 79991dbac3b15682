"""A results folder as DataFrames."""

import os
from collections.abc import Collection

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from moo.analysis.results import Results
from moo.analysis.stats.regions import DECLARED

from .._support.console import warn
from .folder import Folder
from .manifest import Manifest, absent_parts, manifests
from .schema import CELL, RESULT_TABLES

RUN_ORDER = ["problem", "n_obj", "algorithm", "variant", "setting_id", "seed"]


def load(path: str | os.PathLike[str], *, fronts: bool = True, history: bool = True) -> Results:
    """Read the tables of a results folder into DataFrames.

    It works during a sweep too, and then gives the runs that are stored so far. The runs of a
    damaged file are left out, with a warning. A sweep that lacks a `part` gets a warning too.

    Args:
        path: the results folder, which is the `out` of a sweep.
        fronts: whether to read the solutions of the runs. If not, that table comes empty.
        history: whether to read the indicators sampled during the runs. If not, that table comes
            empty.

    Returns:
        The `Results` of everything in the folder, whichever commands filled it.

    Raises:
        InputError: if `path` is not a results folder, or has a newer format than this release
            reads.

    Examples:
        results = load("results/demo", fronts=False)
        results.runs.groupby("algorithm")["hv"].median()
    """
    folder = Folder(path).require()
    plans = manifests(folder)
    for note in absent_parts(folder, plans):
        warn(note)
    return read_results(folder, plans, None, fronts=fronts, history=history)


def load_plan(
    folder: Folder, plan: Manifest, *, fronts: bool = True, history: bool = True
) -> Results:
    """The runs that one command asked for, whichever command first made them."""
    wanted = [run for run, _, _ in plan.runs()]
    return read_results(folder, [plan], wanted, fronts=fronts, history=history)


def read_results(
    folder: Folder, plans: list[Manifest], only: Collection[str] | None, **switches: bool
) -> Results:
    names = folder.intact([table for table in RESULT_TABLES if switches.get(table, True)])
    tables = {}
    for table in RESULT_TABLES:
        rows = folder.read(table, names.get(table, []))
        if only is not None:
            rows = rows.filter(pc.is_in(rows["run_id"], pa.array(only, pa.string())))
        tables[table] = rows.to_pandas()
    tables["runs"] = with_declarations(
        tables["runs"].sort_values(RUN_ORDER, ignore_index=True), plans
    )
    return Results(**tables, missing=missing_runs(plans, tables["runs"], tables["failures"]))


def with_declarations(runs: pd.DataFrame, plans: list[Manifest]) -> pd.DataFrame:
    """Where users' own algorithms ran, a column says whether each declared a preference."""
    settings = (setting for plan in plans for setting in plan.settings if DECLARED in setting)
    declared = {setting["setting_id"]: setting[DECLARED] for setting in settings}
    if declared:
        runs[DECLARED] = runs["setting_id"].map(declared).astype("boolean")
    return runs


def missing_runs(plans: list[Manifest], runs: pd.DataFrame, failures: pd.DataFrame) -> pd.DataFrame:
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
