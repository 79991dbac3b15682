"""The role of each column in a table of per-run indicator values."""

from collections.abc import Container, Mapping

import numpy as np
import pandas as pd

from moo.errors import InputError, unknown
from moo.indicators import INDICATORS

from ..column_names import (
    OBJECTIVE,
    PARAMETER,
    STATE_NAMES,
    is_counter,
    is_population,
    is_work,
    plain,
)
from ..number_formats import MISSING
from ..opening.cells import Cells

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
    "evaluations": "evaluations nevaluations evals nevals neval nfe fes budget",
    "ignore": " ".join(STATE_NAMES),
}
ROLES = tuple(_USUAL)
_ROLE_OF = {name: role for role, names in _USUAL.items() for name in names.split()}
# Runs with one budget may differ by a generation, which is less than this factor.
_DISTINCT_SETTINGS = 1.2
_SIZES = ("nvar", "nvars", "d", "dim", "dimension", "variables", "numberofvariables")
_INDICATORS = {*map(plain, INDICATORS), "hypervolume", "nhv", "ep", "epsilon", "spread"}


def find_roles(cells: Cells, given: Mapping[str, str]) -> dict[str, list[int]]:
    """The columns that play each role."""
    if not any(cells.names):
        raise InputError("it has no header, which must name the algorithms or the indicators")
    for typed in (role for role in given.values() if role not in ROLES):
        raise unknown("role", typed, ROLES)
    chosen = {cells.find(name): role for name, role in given.items()}
    usual = {j: usual_role(cells, j) for j in range(len(cells.names))}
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
            if OBJECTIVE.fullmatch(cells.names[j]):
                raise InputError(
                    f"{cells.names[j]} looks like an objective. `moo score` and `moo import` take "
                    "points. If it is an algorithm, give --role COLUMN=value for each algorithm"
                )
            if usual[j] or plain(cells.names[j]) in _INDICATORS:
                raise InputError(
                    f"no column names the algorithms, and {cells.names[j]} does not look like one. "
                    "Give --role COLUMN=algorithm; or --role COLUMN=value for each algorithm's own"
                )
    _part_swept_settings(cells, roles, chosen)
    names = [cells.names[j] for j in roles["value"]]
    for name in (name for name in names if names.count(name) > 1):
        raise InputError(f"two columns are called {name!r}. Leave one out: --role NUMBER=ignore")
    return roles


def usual_role(cells: Cells, j: int) -> str | None:
    """By its name, unless its cells speak against that: an algorithm may be called MOEA."""
    role = _ROLE_OF.get(plain(cells.names[j]))
    if role in (None, "value"):
        return role
    if cells.holds_numbers(j):
        return role if _is_whole(cells, j) else None
    return None if role == "evaluations" else role


def _part_swept_settings(cells: Cells, roles: dict[str, list[int]], chosen: Container[int]) -> None:
    """Several budgets become instances, and several populations contenders, as in a folder."""
    for now in ("evaluations", "ignore"):
        for j in [j for j in roles[now] if j not in chosen and cells.holds_numbers(j)]:
            is_budget = now == "evaluations" or is_work(cells.names[j])
            is_size = is_population(cells.names[j]) and roles["algorithm"]
            if (is_budget or is_size) and _is_swept(cells, j, roles):
                roles[now].remove(j)
                roles["problem" if is_budget else "algorithm"].append(j)


def _is_swept(cells: Cells, j: int, roles: dict[str, list[int]]) -> bool:
    """Whether one algorithm ran repeatedly at each of several values of the column."""
    keys = [k for role in ("algorithm", "problem", "objectives", "indicator") for k in roles[role]]
    rows = pd.DataFrame({k: cells.labels(k)[0] for k in keys} | {-1: np.zeros(len(cells))})
    rows[j] = cells.numbers([j], gaps=True)[:, 0]
    settings = rows[rows.duplicated()].groupby([*keys, -1])[j]
    return bool((settings.max() > _DISTINCT_SETTINGS * settings.min()).any())


def _is_whole(cells: Cells, j: int) -> bool:
    return bool(cells.matches(j, rf"-?[0-9]+([.,]0*)?(e\+?[0-9]+)?|{MISSING}").all())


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
    if plain(name) in _SIZES and _is_whole(cells, j):
        return "problem" if varies else "ignore"
    is_aside = not name or is_counter(name) or PARAMETER.fullmatch(name) or j in cells.indexes
    return "ignore" if has_values or is_aside else "value"


def described(cells: Cells, roles: dict[str, list[int]]) -> str:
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
        "evaluations": "budgets from",
        "ignore": "nothing from",
    }
    taken = "; ".join(f"{words[role]} {cells.titles(at)}" for role, at in roles.items() if at)
    return f"read with {taken}. --role COLUMN=ROLE chooses otherwise"
