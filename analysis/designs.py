"""The stored solutions of each problem by name, and the best of them over all its runs."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import moocore
import numpy as np
import pandas as pd

from moo._support.arrays import Floats, Indices, Mask
from moo.errors import unknown
from moo.variables.legend import free_name, numbered, output_name

from .design_names import design_columns, objectives_of, signs_of, variables_of
from .samples import in_order, problem_instances
from .tables.columns import Columns, as_series

RUN_COLUMNS = (
    *("run_id", "setting_id", "experiment", "algorithm", "variant", "problem", "n_obj", "seed"),
    "instance",
)

# A column is an array where it is known to hold floats, which keeps large sweeps quick.
_Values = dict[str, Floats | list[Any]]


@dataclass(frozen=True, eq=False)
class Solutions:
    """Rows of `fronts` that solve one and the same problem, with the runs that found them."""

    instance: str
    runs: pd.DataFrame
    fronts: pd.DataFrame

    def __len__(self) -> int:
        return len(self.fronts)

    @property
    def described_by(self) -> pd.Series:
        """A run that has the problem's names, if any has."""
        settings = (run for _, run in self.runs.drop_duplicates("setting_id").iterrows())
        return max(settings, key=lambda run: bool(variables_of(run)))

    @property
    def signs(self) -> Floats:
        return signs_of(self.runs.iloc[0])

    def minimised(self) -> Floats:
        return _matrix(self.fronts["f"], len(self.signs)) * self.signs

    def rows(self, chosen: Sequence[int] | Indices | Mask) -> "Solutions":
        return replace(self, fronts=self.fronts.iloc[np.asarray(chosen)])

    def nondominated(self) -> "Solutions":
        """The feasible designs that no other dominates, once each, best first in objective 1."""
        feasible = self.rows((self.fronts["violation"] == 0).to_numpy())
        rows, F = feasible.fronts, feasible.minimised()
        if F.shape[1] > 1 and len(F):
            kept = np.flatnonzero(moocore.is_nondominated(F, keep_weakly=True))
        else:
            kept = np.flatnonzero(F[:, 0] == F[:, 0].min(initial=np.inf))
        rows = rows.iloc[kept[np.lexsort(F[kept].T[::-1])]]
        # An imported point has no variables, and is known by its objectives.
        designs = [(tuple(x), () if len(x) else tuple(f)) for x, f in rows[["x", "f"]].to_numpy()]
        return replace(self, fronts=rows[~pd.Series(designs, dtype=object).duplicated().to_numpy()])

    def values(self) -> tuple[_Values, _Values, _Values]:
        """The variables, the objectives and the other outputs."""
        run, rows = self.described_by, self.fronts
        names = objectives_of(run)
        F = _matrix(rows["f"], len(names))
        if not (declared := variables_of(run)):
            X = _matrix(rows["x"], max(map(len, rows["x"]), default=0))
            numbers = zip(numbered("x", X.shape[1]), X.T, strict=True)
            return dict(numbers), dict(zip(names, F.T, strict=True)), {}
        stored = design_columns(rows["design"].tolist())
        variables = {name: stored.pop(name, [None] * len(rows)) for name in declared}
        objectives: _Values = {}
        for name, column in zip(names, F.T, strict=True):
            if variables.get(name) == column.tolist():  # a variable that is an objective too
                objectives[name] = variables[name]
            else:
                objectives[output_name(name, variables)] = column
        return {**variables}, objectives, {k: v for k, v in stored.items() if k not in objectives}

    def by_name(self) -> _Values:
        return {name: column for kind in self.values() for name, column in kind.items()}

    def finders(self) -> pd.DataFrame:
        """For each solution, the columns that name its run."""
        runs = self.runs.filter(RUN_COLUMNS).set_index("run_id", drop=False)
        return runs.loc[self.fronts["run_id"]].reset_index(drop=True)


def solutions_by_problem(runs: pd.DataFrame, fronts: pd.DataFrame) -> Iterator[Solutions]:
    """In the order of `runs` within each problem, so the order of finishing plays no part."""
    runs = runs.drop_duplicates("run_id").reset_index(drop=True)
    runs = runs.assign(instance=problem_instances(runs))
    places = fronts.groupby("run_id").indices
    groups = dict(iter(runs.groupby("instance")))
    for instance in in_order(map(str, groups)):
        same = groups[instance]
        rows = [np.asarray(places.get(run, ()), dtype=np.int64) for run in same["run_id"]]
        yield Solutions(instance, same, fronts.iloc[np.concatenate(rows)])


def designs_frame(
    runs: pd.DataFrame, fronts: pd.DataFrame, problem: str | None, nondominated: bool
) -> pd.DataFrame:
    """See `Results.designs`."""
    found = list(solutions_by_problem(runs, fronts))
    if problem is not None:
        names = [{each.instance, each.runs["problem"].iloc[0]} for each in found]
        if not any(problem in known for known in names):
            raise unknown("problem", problem, set().union(*names))
        found = [each for each, known in zip(found, names, strict=True) if problem in known]
    if nondominated:
        found = [each.nondominated() for each in found]
    if not found:
        return pd.DataFrame(columns=[*RUN_COLUMNS, "violation"])
    values = {name: _series(column) for name, column in _stacked(found).items()}
    finders = pd.concat([each.finders() for each in found], ignore_index=True)
    violation = np.concatenate([each.fronts["violation"] for each in found])
    return pd.DataFrame(
        {free_name(str(name), values): column for name, column in finders.items()}
        | values
        | {free_name("violation", values): violation}
    )


def value_columns(found: Sequence[Solutions]) -> Columns:
    """The variables, objectives and outputs of some problems, as plain Python values."""
    return {name: _plain(column) for name, column in _stacked(found).items()}


def export_columns(found: Sequence[Solutions]) -> Columns:
    """As `value_columns`, between the instance and the run that found each design."""
    values = value_columns(found)
    finders = pd.concat([each.finders() for each in found])

    def ours(*names: str) -> Columns:
        return {free_name(name, values): finders[name].tolist() for name in names}

    return ours("instance") | values | ours("problem", "algorithm", "variant", "seed", "run_id")


def _stacked(found: Sequence[Solutions]) -> _Values:
    """The problems' rows under one another, with gaps where a problem lacks a name."""
    parts = [each.values() for each in found]
    names = dict.fromkeys(name for kind in zip(*parts, strict=True) for one in kind for name in one)
    tables = [variables | objectives | outputs for variables, objectives, outputs in parts]
    gaps = [np.full(len(each), np.nan) for each in found]
    return {
        name: _joined([table.get(name, gap) for table, gap in zip(tables, gaps, strict=True)])
        for name in names
    }


def _joined(pieces: list[Floats | list[Any]]) -> Floats | list[Any]:
    if all(isinstance(piece, np.ndarray) for piece in pieces):
        return np.concatenate(pieces)
    return [value for piece in pieces for value in _plain(piece)]


def _plain(column: Floats | list[Any]) -> list[Any]:
    if isinstance(column, list):
        return column
    plain = column.astype(object)
    plain[~np.isfinite(column)] = None
    return list(plain)


def _series(column: Floats | list[Any]) -> pd.Series:
    return as_series(column) if isinstance(column, list) else pd.Series(column)


def _matrix(vectors: Iterable[Any], width: int) -> Floats:
    """An imported run has no variables, so its rows are NaN."""
    gap = np.full(width, np.nan)
    rows = [vector if len(vector) else gap for vector in vectors]
    return np.array(rows, dtype=np.float64).reshape(len(rows), width)
