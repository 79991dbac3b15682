"""The best designs in a results folder."""

import json
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from moo.analysis.design_names import variables_of
from moo.analysis.designs import Solutions, solutions_by_problem
from moo.analysis.results import Results
from moo.analysis.samples import is_imported
from moo.core.problem import Problem
from moo.errors import InputError
from moo.evaluation.within import Within, kept_by
from moo.setting import Setting
from moo.start.table import Table

from .._support.console import count
from .candidates import Candidate, Traits, chosen

_ADVICE = "Write the one that you mean to a file with `moo export`, and give that"


def stored_solutions(results: Results) -> list[Solutions]:
    """For each problem. An imported run has no variables, and so does not count."""
    runs = results.runs
    runs = runs[~runs["config"].map(is_imported).astype(bool) & (runs["n_solutions"] > 0)]
    if runs.empty:
        raise InputError("it has no finished run with designs")
    return list(solutions_by_problem(runs, results.fronts))


def best_table(
    found: list[Solutions], setting: Setting, wanted: Traits
) -> tuple[Table, str | None]:
    candidates = [
        Candidate(
            each.instance,
            _traits(each.described_by),
            _mismatch(each.described_by, setting.problem),
            partial(_table, each, setting.limits),
        )
        for each in found
    ]
    return chosen(candidates, wanted, _ADVICE).read()


def _traits(run: pd.Series) -> Traits:
    config = json.loads(run["config"])
    return {
        "name": run["problem"],
        "n_obj": run["n_obj"],
        "parameters": {key: value for key, value in config["problem"].items() if key != "name"},
        "revision": config["revisions"]["problem"],
    }


def _mismatch(run: pd.Series, problem: Problem) -> str | None:
    """Bounds and options may differ, since each design is checked against the new ones."""
    theirs, legend = variables_of(run), problem.model_legend
    if not theirs:
        # A `Problem` may have become a pymoo problem, or a model with one array x.
        alike = run["n_var"] == problem.n_var and (not legend or list(legend.variables) == ["x"])
        return None if alike else f"it has {count(int(run['n_var']), 'variable')} with no names"
    ours = legend.description() if legend else {"x": {"size": problem.n_var}}
    if _sizes(theirs) == _sizes(ours):
        return None
    sizes = _sizes(theirs).items()
    return "it has " + ", ".join(name + f" ({size} values)" * bool(size) for name, size in sizes)


def _sizes(variables: dict[str, dict[str, Any]]) -> dict[str, int | None]:
    return {name: variable["size"] for name, variable in variables.items()}


def _table(solutions: Solutions, within: Within | None) -> tuple[Table, str]:
    scope = ""
    # With none inside, the best of those outside are still better than random points.
    if within and (inside := kept_by(within.limits, solutions.by_name(), len(solutions))).any():
        solutions, scope = solutions.rows(inside), " within the limits,"
    best, kind = solutions.nondominated(), "non-dominated"
    if not len(best):
        fronts, kind = solutions.fronts, "least violating"
        least = fronts[fronts["violation"] == fronts["violation"].min()]
        best = replace(solutions, fronts=least)
    variables = best.values()[0]
    columns = [
        each.tolist() if isinstance(each, np.ndarray) else each for each in variables.values()
    ]
    places = [f"row {n} (from run {run})" for n, run in enumerate(best.fronts["run_id"], start=1)]
    rows, F = list(zip(*columns, strict=True)), np.stack(best.fronts["f"].tolist())
    origin = f"that are the {kind} ones{scope} of {count(len(best.runs), 'run')} on {best.instance}"
    return Table(list(variables), rows, places, F=F), origin
