"""The contents of a results folder, as DataFrames."""

from dataclasses import dataclass

import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class Results:
    """The tables of a results folder as DataFrames, with the runs that are planned but not done.

    `moo.jobs.load` and `moo.jobs.sweep` return one. The tables join on `run_id`, and
    docs/results.md describes every column. The columns that name a run are `run_id`,
    `setting_id`, `experiment`, `algorithm`, `variant`, `problem`, `n_obj` and `seed`.

    Attributes:
        runs: a row for each finished run, with the columns that name it, its `config`, what it
            spent, and a column for each stored indicator. Runs that share a `setting_id` differ
            in their seed alone.
        fronts: a row for each returned solution, with `run_id`, the variables `x`, the objectives
            `f` in the problem's own signs, and `violation`.
        history: a row for each value of an indicator that was sampled during a run, with
            `run_id`, `generation`, `evaluations`, `indicator` and `value`.
        failures: a row for each failed attempt, also of runs that finished later, with the
            columns that name a run, `error`, `traceback`, `host` and `failed_at`.
        missing: a row for each run that some command asked for and that is not in `runs`, with
            the columns that name a run, `config`, and `failed`, which is true if an attempt at it
            failed.
    """

    runs: pd.DataFrame
    fronts: pd.DataFrame
    history: pd.DataFrame
    failures: pd.DataFrame
    missing: pd.DataFrame

    def __repr__(self) -> str:
        sizes = ", ".join(f"{name}: {len(table):,} rows" for name, table in vars(self).items())
        return f"Results({sizes})"
