"""The runs that `moo compare` takes from a table of indicator values."""

from argparse import Namespace
from pathlib import Path

import pandas as pd

from moo.analysis import measures
from moo.errors import InputError

from ..._support.console import say
from . import run_selection, scoring_options

# Where a table has these, comparisons flag unequal budgets and sets by them.
_TERMS = ("evaluations", "n_solutions")


def table_runs(path: Path, arguments: Namespace) -> tuple[pd.DataFrame, str]:
    """The runs that the filters keep, and their column to compare."""
    table = scoring_options.indicator_table(path, arguments, arguments.indicator)
    for note in table.notes:
        say(note)
    name = _indicator(path, table.indicators, arguments.indicator)
    if measures.key_of(name) == "best_f" and arguments.better is None:
        raise InputError(
            f"{path} does not say whether {name} was minimised: give --better lower or higher"
        )
    runs = table.runs.loc[_kept(path, table.runs, arguments)]
    if runs.empty:
        raise InputError(f"no run in {path} passes all the filters")
    column = f"{name} (indicator)" if name in measures.RUN_TRAITS else name
    shown = runs[["instance", "label", *(term for term in _TERMS if term in runs)]]
    return shown.assign(**{column: runs[name]}), column


def _indicator(path: Path, names: list[str], asked: str | None) -> str:
    """No near name is suggested, as NHV is one letter from HV and has the other direction."""
    if asked in names or (asked is None and len(names) == 1):
        return asked or names[0]
    wanted = measures.key_of(asked or "hv")
    fits = [name for name in names if measures.key_of(name) == wanted]
    if len(fits) != 1:
        fault = f"has no indicator {asked!r}" if asked else "has several indicators"
        raise InputError(f"{path} {fault}. Give --indicator one of these: {', '.join(names)}")
    return fits[0]


def _kept(path: Path, runs: pd.DataFrame, arguments: Namespace) -> pd.Index:
    sizes = runs["instance"].str.extract(r" n_obj=([0-9]+)$", expand=False)
    if arguments.n_obj is not None and sizes.isna().all():
        raise InputError(f"--n-obj {arguments.n_obj}: {path} has no column for that number")
    problems = runs["instance"].str.replace(r" n_obj=[0-9]+$", "", regex=True)
    keys = pd.DataFrame({"algorithm": runs["label"], "problem": problems, "n_obj": sizes})
    return run_selection.chosen(keys.fillna("unknown"), keys.iloc[:0], arguments)[0].index
