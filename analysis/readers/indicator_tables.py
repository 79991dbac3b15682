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

from moo.errors import InputError, unknown
from moo.indicators import INDICATORS

from .column_names import PARAMETER, is_counter, plain
from .delimited import cut
from .number_formats import Decimal
from .opening.cells import Cells
from .opening.containers import matching_parts, naming, only_part, open_parts

KEYS = ["instance", "label", "seed"]
# The usual names of the columns that play each role, as `plain` spells them.
_USUAL = {
    "algorithm": "algorithm algorithmname alg algo method optimizer optimiser solver sampler moea "
    "label contender variant",
    "problem": "problem problemname prob instance benchmark function testproblem task dataset",
    "objectives": "nobj nobjs m objectives nobjectives numobj numobjectives numberofobjectives",
    "run": "run runid runno runnumber runindex seed randomseed execution executionid rep "
    "repetition repeat replicate replication trial",
    "indicator": "indicator indicatorname qualityindicator metric metricname measure",
    "value": "value indicatorvalue metricvalue",
    "ignore": "",
}
ROLES = tuple(_USUAL)
_ROLE_OF = {name: role for role, names in _USUAL.items() for name in names.split()}
_SIZES = ("nvar", "nvars", "d", "dim", "dimension", "variables", "numberofvariables")
_INDICATORS = {*map(plain, INDICATORS), "hypervolume", "nhv", "ep", "epsilon", "spread"}


@dataclass(frozen=True)
class TableReading:
    """What a table does not say of itself."""

    # One of `ROLES` for some columns, which are given by name or by number from 1.
    roles: Mapping[str, str] = field(default_factory=dict)
    decimal: Decimal | None = None
    # The sheet or the member to read.
    part: str | None = None


class IndicatorTable(NamedTuple):
    # A row for each run: `instance`, `label`, `seed`, and a float for each indicator, or NaN.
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
        roles = _roles(cells, reading.roles)
        notes.append(_described(cells, roles))
        values = _values(cells, roles, indicator or "value", path.name.partition(".")[0])
        notes += _near_twins(values)
        runs = _runs(_once_each(values, cells, roles, notes), notes)
    return IndicatorTable(runs, list(runs)[len(KEYS) :], [f"{path}: {note}" for note in notes])


def _roles(cells: Cells, given: Mapping[str, str]) -> dict[str, list[int]]:
    """The columns that play each role."""
    if not any(cells.names):
        raise InputError("it has no header, which must name the algorithms or the indicators")
    for typed in (role for role in given.values() if role not in ROLES):
        raise unknown("role", typed, ROLES)
    chosen = {cells.find(name): role for name, role in given.items()}
    usual = {j: _ROLE_OF.get(plain(name)) for j, name in enumerate(cells.names)}
    # Several columns may name an algorithm or a problem together, but only one holds the values.
    settled = {"indicator", "value"} & set(chosen.values())
    found = {j: "ignore" if role in settled else role for j, role in usual.items()} | chosen
    has_values = "value" in chosen.values() or {"indicator", "value"} <= set(found.values())
    roles: dict[str, list[int]] = {role: [] for role in ROLES}
    for j, role in found.items():
        roles[role or _unnamed_role(cells, j, has_values)].append(j)
    if not roles["value"]:
        raise InputError("no column holds values. Name one with --role COLUMN=value")
    if len(roles["indicator"]) > 1 or (
        roles["indicator"] and roles["algorithm"] and roles["value"][1:]
    ):
        doubtful = roles["indicator"] if roles["indicator"][1:] else roles["value"]
        role = "indicator" if roles["indicator"][1:] else "value"
        raise InputError(
            f"any of {cells.titles(doubtful)} may be the {role}. Give --role COLUMN={role}"
        )
    if not roles["algorithm"]:
        for j in (j for j in roles["value"] if j not in chosen):
            if usual[j] or plain(cells.names[j]) in _INDICATORS:
                raise InputError(
                    f"no column names the algorithms, and {cells.names[j]} does not look like one. "
                    "Give --role COLUMN=algorithm; or --role COLUMN=value for each algorithm's own"
                )
    names = [cells.names[j] for j in roles["value"]]
    for name in (name for name in names if names.count(name) > 1):
        raise InputError(f"two columns are called {name!r}. Leave one out: --role NUMBER=ignore")
    return roles


def _unnamed_role(cells: Cells, j: int, has_values: bool) -> str:
    """Of a column whose name is none of the usual ones."""
    name = cells.names[j]
    varies = len(cells.labels(j)[1]) > 1
    if not cells.holds_numbers(j):
        if varies:
            raise InputError(
                f"{cells.title(j)} holds text such as {max(cells.sample(j)[:5], key=len)!r}, and "
                f"not a number for each run. Say what it is, with --role '{name or j + 1}=ROLE', "
                "where ROLE is algorithm, problem, run, indicator or ignore"
            )
        return "ignore"
    if plain(name) in _SIZES and cells.matches(j, r"[0-9]+(\.0)?").all():
        return "problem" if varies else "ignore"
    is_aside = not name or is_counter(name) or PARAMETER.fullmatch(name) or j in cells.indexes
    return "ignore" if has_values or is_aside else "value"


def _described(cells: Cells, roles: dict[str, list[int]]) -> str:
    is_wide = not roles["indicator"] and plain(cells.names[roles["value"][0]]) != "value"
    words = {
        "algorithm": "algorithms from",
        "problem": "problems from",
        "objectives": "their numbers of objectives from",
        "run": "runs from",
        "indicator": "indicators from",
        "value": ("an indicator in each of" if is_wide else "values from")
        if roles["algorithm"]
        else "an algorithm in each of",
        "ignore": "nothing from",
    }
    taken = "; ".join(f"{words[role]} {cells.titles(at)}" for role, at in roles.items() if at)
    return f"read with {taken}. --role COLUMN=ROLE chooses otherwise"


def _values(cells: Cells, roles: dict[str, list[int]], indicator: str, stem: str) -> pd.DataFrame:
    """A row for each value, with the index of the row that it is in."""

    def texts(role: str) -> pd.Series | None:
        words = []
        for j in roles[role]:
            codes, names = cells.labels(j)
            if cells.holds_numbers(j):
                names = [name.removesuffix(".0") for name in names]
                key = "n_obj" if role == "objectives" else cells.names[j]
                if role == "objectives" or (role != "run" and j != roles[role][0]):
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


def _runs(values: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    renamed = values["indicator"].replace({key: f"{key} (indicator)" for key in KEYS})
    values = values.assign(indicator=renamed)
    names = values.dropna(subset="value")["indicator"].unique().tolist()
    if not names:
        raise InputError("all its values are missing")
    wide = values.pivot(index=KEYS, columns="indicator", values="value")[names]
    runs = values[KEYS].drop_duplicates().join(wide, on=KEYS).reset_index(drop=True)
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
    return runs.assign(
        seed=runs["seed"].astype("int64") if are_numbers else runs["seed"].factorize()[0]
    )
