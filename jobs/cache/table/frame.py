"""The table `evaluations` as a DataFrame, by name."""

import json
import os
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from moo.errors import unknown
from moo.variables.legend import free_name, numbered, output_name

from ...storage.folder import Folder
from ...storage.schema import EVALUATIONS
from .outputs import decoded

_LEADING = ("run_id", "problem", "problem_id", "order_in_run")
_TRAILING = ("error", "seconds", "called", "recorded_at")


def load_evaluations(path: str | os.PathLike[str], problem: str | None = None) -> pd.DataFrame:
    """Read the evaluations that the cache has kept in a results folder, by name.

    It works while runs add to the folder. The rows of a damaged file are left out, with a warning.

    Args:
        path: the `out` of a sweep with `cache=true`, or the `cache` of `moo.minimize`.
        problem: keeps only this problem, by its name or by its `problem_id`.

    Returns:
        A row for each evaluation, with each problem's rows together and oldest first. The columns
        are `run_id`, `problem`, `problem_id` and `order_in_run`; the variables, the objectives in
        their own signs and the other outputs; and `error`, `seconds`, `called` and `recorded_at`.
        A problem that is not a `Model` has `x1`, …, `f1`, …, `g1`, … and `h1`, …. Where one of
        your names is also one of ours, such as `error`, ours becomes `error_`.

    Raises:
        InputError: if `path` is not a results folder, or holds no evaluation of `problem`.

    Examples:
        evaluations = load_evaluations("results/beam")
        evaluations[evaluations.called].seconds.sum()
    """
    folder = Folder(path).require()
    rows = folder.read(EVALUATIONS, folder.intact([EVALUATIONS])[EVALUATIONS])
    known = rows.group_by(["problem_id", "problem"], use_threads=False).aggregate([]).to_pylist()
    chosen = [each["problem_id"] for each in known if problem in (None, *each.values())]
    if problem is not None and not chosen:
        raise unknown("problem", problem, {each["problem"] or each["problem_id"] for each in known})
    parts = [rows.filter(pc.equal(rows["problem_id"], each)) for each in dict.fromkeys(chosen)]
    if not parts:
        return _ours(rows, (*_LEADING, *_TRAILING))
    theirs = pd.concat(map(_by_name, parts), ignore_index=True)
    rows = pa.concat_tables(parts)
    leading, trailing = (
        _ours(rows, names).rename(columns=lambda name: free_name(name, theirs))
        for names in (_LEADING, _TRAILING)
    )
    return pd.concat([leading, theirs, trailing], axis=1)


def _ours(rows: pa.Table, names: tuple[str, ...]) -> pd.DataFrame:
    return rows.select(names).to_pandas(types_mapper={pa.int64(): pd.Int64Dtype()}.get)


def _by_name(rows: pa.Table) -> pd.DataFrame:
    """Of one problem."""
    is_model = not rows["design"].null_count
    if is_model:
        variables = _spread([_with_arrays(json.loads(text)) for text in rows["design"].to_pylist()])
    else:
        variables = _numbers(rows["x"], "x")
    objectives = _numbers(rows["f"], "f", rows["objectives"][0].as_py())
    parts = [variables, objectives.rename(columns=lambda name: output_name(name, variables))]
    if not is_model:
        parts += [_numbers(rows[letter], letter) for letter in "gh"]
    if rows["outputs"].null_count < len(rows):
        texts = rows["outputs"].to_pylist(), rows["output_types"].to_pylist()
        outputs = _spread(list(map(decoded, *texts)))
        taken = [name for part in parts for name in part]
        parts.append(outputs.rename(columns=lambda name: output_name(name, taken)))
    return pd.concat(parts, axis=1)


def _with_arrays(design: dict[str, Any]) -> dict[str, Any]:
    return {name: np.array(v) if isinstance(v, list) else v for name, v in design.items()}


def _spread(records: list[dict[str, Any]]) -> pd.DataFrame:
    return pd.DataFrame(records, index=pd.RangeIndex(len(records)))


def _numbers(lists: pa.ChunkedArray, letter: str, names: list[str] | None = None) -> pd.DataFrame:
    """A column for each place. A failure or a probe has an empty list, and gets NaN."""
    lengths = pc.list_value_length(lists).to_numpy()
    columns = names or numbered(letter, lengths.max())
    matrix = np.full((len(lengths), len(columns)), np.nan)
    matrix[np.arange(len(columns)) < lengths[:, None]] = pc.list_flatten(lists).to_numpy()
    return pd.DataFrame(matrix, columns=list(columns))
