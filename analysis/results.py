"""The contents of a results folder, as DataFrames."""

from dataclasses import dataclass

import pandas as pd

from .designs import designs_frame


@dataclass(frozen=True, eq=False, repr=False)
class Results:
    """The tables of a results folder as DataFrames, with the runs that are planned but not done.

    `moo.jobs.load` and `moo.jobs.sweep` return one. The tables join on `run_id`, and
    docs/results.md describes every column. The columns that name a run are `run_id`,
    `setting_id`, `experiment`, `algorithm`, `variant`, `problem`, `n_obj` and `seed`.

    Attributes:
        runs: a row for each finished run, with the columns that name it, its `config`, what it
            spent, and a column for each stored indicator. Runs that share a `setting_id` differ
            in their seed alone. Where your own algorithms ran, `needs_preference` says which of
            them declared that they need one.
        fronts: a row for each returned solution, with `run_id`, the variables `x`, the objectives
            `f` in the problem's own signs, and `violation`. For a `Model`, `design` has the
            solution by name, as JSON.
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

    def designs(self, problem: str | None = None, *, nondominated: bool = False) -> pd.DataFrame:
        """Return the stored solutions with their variables, objectives and outputs by name.

        Whole numbers, booleans and text keep their types, and an array is one column of NumPy
        arrays. A problem that is not a `Model` has the columns `x1`, `x2`, … and `f1`, `f2`, ….
        Where one of your names is also one of ours, such as `seed`, ours becomes `seed_`.

        Args:
            problem: keeps only this problem, by its name or by a value of the column `instance`.
            nondominated: whether to keep only the feasible designs that no other dominates, each
                once. The runs of each instance are pooled, as in `moo export`.

        Returns:
            A DataFrame with a row for each solution. It has the columns that name the run, then
            `instance`, the variables, the objectives in their own signs, the other outputs and
            `violation`. `instance` names the problem with whichever of its parameters and code
            differ among the runs. A name that only some problems have is empty for the others.

        Raises:
            InputError: if no run has this `problem`.

        Examples:
            best = results.designs(nondominated=True)
            best[best.material == "steel"].nsmallest(5, "mass")
        """
        return designs_frame(self.runs, self.fronts, problem, nondominated)

    def __repr__(self) -> str:
        sizes = ", ".join(f"{name}: {len(table):,} rows" for name, table in vars(self).items())
        return f"Results({sizes})"
