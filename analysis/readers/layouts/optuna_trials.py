"""Optuna's `study.trials_dataframe()`, and the CSV file of its dashboard."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from moo._support.arrays import Floats

from ..column_names import plain
from ..opening.cells import Cells
from ..opening.lines import Fields
from .any_table import without_rows
from .base import Layout, Reading

TOOL = "Optuna"
_VALUE = re.compile(r"(?i)values?(?:[_ ](.+))?")
_OWN = re.compile(r"(?i)number|state|datetime.(start|complete)|(params|(user|system).attrs)[_ ].+")
# All of a trial's constraints as one list, or in later versions one by its name.
_CONSTRAINTS = re.compile(r"(?i)system.attrs.constraints(:.*)?")


def layout(cells: Cells, reading: Reading, notes: list[str]) -> Layout | None:
    """`cells` have lost the trials whose state is not complete."""
    objectives = _objectives(cells.names)
    if not objectives:
        return None
    if not reading.columns:
        # A study's table may lack its states, and a complete trial may have returned infinity.
        lacking = np.isnan(cells.numbers(list(objectives), gaps=True).min(axis=1))
        cells = without_rows(cells, lacking, "trials with no finite values", notes)
    constraints = [j for j, name in enumerate(cells.names) if _CONSTRAINTS.fullmatch(name)]
    if not constraints:
        return Layout(cells, TOOL, objectives)
    violation = np.sum([_violation(cells, j) for j in constraints], axis=0)
    if infeasible := np.count_nonzero(violation):
        notes.append(f"trials with a constraint above 0 count as infeasible: {infeasible:,}")
    return Layout(cells, TOOL, objectives, violation=violation)


def _objectives(names: list[str]) -> dict[int, str]:
    if names[:2] == ["Number", "State"]:
        others = ("Param ", "UserAttribute ")
        return {j: name for j, name in enumerate(names) if j > 1 and not name.startswith(others)}
    found = {j: match for j, name in enumerate(names) if (match := _VALUE.fullmatch(name))}
    if not ("values0" in map(plain, names) or sum(map(bool, map(_OWN.fullmatch, names))) > 1):
        return {}
    suffixes = {j: match[1] or "" for j, match in found.items()}
    if all(map(str.isdecimal, suffixes.values())):
        return {j: names[j] for j in sorted(found, key=lambda j: int(suffixes[j]))}
    return {j: suffix or names[j] for j, suffix in suffixes.items()}


def _violation(cells: Cells, j: int) -> Floats:
    """A constraint is met at 0 or below. As in Optuna, a trial that has none is feasible."""
    column = cells.columns[j]
    if hasattr(column.type, "value_field"):
        values, rows = column.flatten(), pc.list_parent_indices(column).to_numpy()
    elif cells.holds_numbers(j):
        values, rows = column, np.arange(len(cells))
    else:
        bare = pc.replace_substring_regex(column.cast(pa.large_string()), r"np\.\w+|[][()]", "")
        fields = Fields.of(bare.fill_null(""), ",")
        values, rows = fields.texts, np.repeat(np.arange(len(cells)), fields.counts)
    listed = Cells([cells.names[j]], [values], cells.numbering[rows], cells.unit)
    excess = np.fmax(listed.numbers([0], gaps=True)[:, 0], 0)
    excess[listed.matches(0, r"\+?inf")] = np.inf
    return np.bincount(rows, excess, len(cells)).astype(np.float64)
