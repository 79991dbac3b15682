"""Tables that hold indicator values for each run, as other tools' studies end with."""

import os
import re
import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from moo.errors import InputError

from .column_names import plain
from .delimited import cut
from .layouts.any_table import without_failures
from .layouts.indicator_roles import described, find_roles, usual_role
from .number_formats import Decimal
from .opening.cells import Cells
from .opening.containers import matching_parts, naming, only_part, open_parts

KEYS = ["instance", "label", "seed"]


@dataclass(frozen=True)
class TableReading:
    """What a table does not say of itself."""

    # A role, such as "algorithm", for some columns, which are given by name or by number from 1.
    roles: Mapping[str, str] = field(default_factory=dict)
    decimal: Decimal | None = None
    # The sheet or the member to read.
    part: str | None = None


class IndicatorTable(NamedTuple):
    # A row for each run: `instance`, `label`, `seed`, and a float for each indicator, or NaN.
    # It has `evaluations` too, if a column gives the budgets.
    runs: pd.DataFrame
    # As the file names them. One that is called as a key is gets " (indicator)" after its name.
    indicators: list[str]
    # Choices made in reading that its owner should hear of.
    notes: list[str]


def read_indicator_table(
    path: str | os.PathLike[str], reading: TableReading | None = None, indicator: str | None = None
) -> IndicatorTable:
    """The runs in a long table, or in one with a column for each indicator or each algorithm.

    `indicator` names the values of a table that does not, which are otherwise called "value".
    With no column of problems, the one instance has the file's name. Whatever cannot be read in
    just one way raises `InputError`, with the option that settles it.
    """
    path, reading = Path(path).expanduser(), reading or TableReading()
    notes: list[str] = []
    with naming(path):
        parts = open_parts(path)
        content = only_part(matching_parts(parts, reading.part or "*"), notes).load()
        cells = content if isinstance(content, Cells) else cut(content, reading.decimal)
        cells = without_failures(cells, notes)
        roles = find_roles(cells, reading.roles)
        notes.append(described(cells, roles))
        values = _values(cells, roles, indicator or "value", path.name.partition(".")[0])
        notes += _near_twins(values)
        runs, indicators = _runs(_once_each(values, cells, roles, notes), notes)
    return IndicatorTable(runs, indicators, [f"{path}: {note}" for note in notes])


def _values(cells: Cells, roles: dict[str, list[int]], indicator: str, stem: str) -> pd.DataFrame:
    """A row for each value, with the index of the row that it is in."""

    def texts(role: str) -> pd.Series | None:
        words: list[pd.Series] = []
        for j in sorted(roles[role], key=cells.holds_numbers):
            codes, names = cells.labels(j)
            if cells.holds_numbers(j):
                names = [name.removesuffix(".0") for name in names]
                key = "n_obj" if role == "objectives" else cells.names[j]
                if role == "objectives" or (
                    role != "run" and (words or usual_role(cells, j) != role)
                ):
                    names = [name and f"{key}={name}" for name in names]
            words.append(pd.Series(np.array(names, dtype=object)[codes], dtype=str))
        if not words:
            return None
        joined = words[0].str.cat(words[1:], sep=" ").str.strip() if words[1:] else words[0]
        for row in np.flatnonzero(joined == "")[:1]:
            raise InputError(f"{cells.place(row)} has nothing under {cells.titles(roles[role])}")
        return joined

    problems, sizes = texts("problem"), texts("objectives")
    keys = pd.DataFrame({"row": np.arange(len(cells))})
    keys["instance"] = stem if problems is None else problems
    if sizes is not None:
        keys["instance"] += " " + sizes
    keys = keys.assign(label=texts("algorithm"), seed=texts("run"), indicator=texts("indicator"))
    for j in roles["evaluations"][:1]:
        keys["evaluations"] = cells.numbers([j], gaps=True)[:, 0]
    columns = []
    for j, values in zip(roles["value"], cells.numbers(roles["value"], gaps=True).T, strict=True):
        name, column = cells.title(j), keys.assign(value=values)
        if not roles["algorithm"]:
            column["label"] = name
        if not roles["indicator"]:
            is_named = roles["algorithm"] and (plain(name) != "value" or roles["value"][1:])
            column["indicator"] = name if is_named else indicator
        columns.append(column)
    found = pd.concat(columns, ignore_index=True)
    if not roles["run"]:
        found["seed"] = found.groupby(["instance", "label", "indicator"]).cumcount().astype(str)
    return found


def _near_twins(values: pd.DataFrame) -> Iterator[str]:
    """A slip in a name splits a sample in two."""
    for key in ("label", "instance", "indicator"):
        spellings: dict[str, str] = {}
        for name in values[key].unique():
            bare = re.sub(r"[\s._-]", "", unicodedata.normalize("NFKC", name).casefold())
            # A point or a dash between digits may well matter.
            if (first := spellings.setdefault(f"{bare}{re.findall('[0-9]+', name)}", name)) != name:
                yield f"{first!r} and {name!r} are kept apart. If they are one, spell them alike"


def _once_each(
    values: pd.DataFrame, cells: Cells, roles: dict[str, list[int]], notes: list[str]
) -> pd.DataFrame:
    """A run that is listed twice would count as evidence twice."""
    keys = [*KEYS, "indicator"]
    if not roles["run"]:
        notes.append("no column numbers the runs, so each row counts as a run of its own")
    distinct = values.drop_duplicates([*keys, "value"])
    for _, later in distinct[distinct.duplicated(keys)].head(1).iterrows():
        first = distinct[(distinct[keys] == later[keys]).all(axis=1)].iloc[0]
        raise InputError(
            f"{cells.place(first['row'])} and {cells.place(later['row'])} give two values of "
            f"{later['indicator']} for run {later['seed']} of {later['label']} on "
            f"{later['instance']}. Keep one, or name the column that tells them apart with "
            "--role COLUMN=problem, =algorithm or =run"
        )
    if len(repeated := values["row"].drop(distinct.index).unique()):
        notes.append(
            f"rows that repeat a run count once: {len(repeated):,}, the first on "
            f"{cells.place(repeated.min())}"
        )
    return distinct


def _runs(values: pd.DataFrame, notes: list[str]) -> tuple[pd.DataFrame, list[str]]:
    """A row for each run, and the names of its indicators."""
    renamed = values["indicator"].replace({key: f"{key} (indicator)" for key in KEYS})
    values = values.assign(indicator=renamed)
    names = values.dropna(subset="value")["indicator"].unique().tolist()
    if not names:
        raise InputError("all its values are missing")
    wide = values.pivot(index=KEYS, columns="indicator", values="value")[names]
    budgets = ["evaluations"] * ("evaluations" in values and "evaluations" not in names)
    runs = values[KEYS + budgets].drop_duplicates(KEYS).join(wide, on=KEYS)
    for name in names:
        if len(lacking := runs[runs[name].isna()]):
            instance, label, seed = lacking[KEYS].iloc[0]
            notes.append(
                f"{name} is missing or not finite for {len(lacking):,} of {len(runs):,} runs, "
                f"such as run {seed} of {label} on {instance}"
            )
    runs = runs.dropna(subset=names, how="all").reset_index(drop=True)
    # Runs that have names and not numbers are numbered.
    are_numbers = runs["seed"].str.fullmatch("0|-?[1-9][0-9]{0,17}").all()
    seeds = runs["seed"].astype("int64") if are_numbers else runs["seed"].factorize()[0]
    return runs.assign(seed=seeds), names
