"""Finding each of a problem's variables among the columns of a `Table`."""

import re
from collections.abc import Sequence
from difflib import get_close_matches
from itertools import count, islice

from moo.core.problem import Problem
from moo.errors import InputError, remark
from moo.start.table import Table, folded, is_empty
from moo.variables.types import Real, Variable

# A column that holds the whole variable, or one for each element. None stands for a fixed value.
Place = int | list[int | None]
_NO_VARIABLE = re.compile(
    r"|unnamed: \d+|index|violation|cv|(?:[fgh]|obj|objective)[ _]?\d+", re.IGNORECASE
)


def variables_of(problem: Problem) -> dict[str, Variable]:
    """A problem without names has one array, x."""
    if problem.model_legend:
        return problem.model_legend.variables
    return {"x": Real(problem.lower, problem.upper, size=problem.n_var)}


def has_names(problem: Problem) -> bool:
    """Whether its author has named its variables, and not we."""
    theirs = problem.pymoo_problem
    return problem.model_legend is not None and (theirs is None or hasattr(theirs, "vars"))


def column_name(problem: Problem, column: int) -> str:
    legend = problem.model_legend
    return legend.column_name(column) if legend else f"x{column + 1}"


def names_a_variable(text: str, problem: Problem) -> bool:
    """Whether a cell could head the column of a variable, or of an element of one."""
    return any(
        _folded(text) == _folded(name) or (variable.size and _element(text, name) is not None)
        for name, variable in variables_of(problem).items()
    )


def locate(table: Table, problem: Problem) -> list[Place]:
    """For each variable, in order."""
    if table.names is None:
        return _by_position(table, problem)
    if not has_names(problem) and not any(names_a_variable(n, problem) for n in table.names):
        return [_by_other_names(table, table.names, problem)]
    places: list[Place] = []
    first = 0
    for name, variable in variables_of(problem).items():
        places.append(_by_name(table.names, name, first, problem))
        first += variable.width
    return places


def _by_position(table: Table, problem: Problem) -> list[Place]:
    variables = variables_of(problem)
    width = len(table.rows[0])
    whole = has_names(problem) and width == len(variables) > 1
    for row, place in zip(table.rows, table.places, strict=True):
        if len(row) != (width if whole else problem.n_var):
            names = _listed([column_name(problem, j) for j in range(problem.n_var)])
            advice = ". Name the columns, if some are no variables" * (len(row) > problem.n_var)
            raise InputError(
                f"{place} has {len(row)} value{'s' * (len(row) != 1)}, but a design has "
                f"{problem.n_var}: {names}{advice}"
            )
    columns = count()
    return [next(columns) if whole else [*islice(columns, v.width)] for v in variables.values()]


def _by_other_names(table: Table, names: Sequence[str], problem: Problem) -> Place:
    """The problem has no names to match, so the columns of numbers count in their order."""

    def has_numbers(j: int) -> bool:
        cells = (row[j] for row in table.rows if not is_empty(row[j]))
        return any(not isinstance(cell, str) or table.readings(cell) for cell in cells)

    columns = [j for j, n in enumerate(names) if not _NO_VARIABLE.fullmatch(n) and has_numbers(j)]
    wanted = _listed([column_name(problem, j) for j in range(problem.n_var)])
    if len(columns) != problem.n_var:
        raise InputError(
            f"its columns are {_listed(names)}. Call the variables {wanted}, or keep only their "
            "columns"
        )
    remark(f"start: the columns {_listed([names[j] for j in columns])} are read as {wanted}")
    return [*columns]


def _by_name(names: Sequence[str], name: str, first: int, problem: Problem) -> Place:
    variables = variables_of(problem)
    spare = {j: text for j, text in enumerate(names) if text == name or text not in variables}
    found = [j for j, text in spare.items() if text == name]
    found = found or [j for j, text in spare.items() if _folded(text) == _folded(name)]
    if len(found) > 1:
        raise InputError(f"{len(found)} columns are called {name!r}")
    if found:
        return found[0]
    variable = variables[name]
    elements = _elements(spare, name, variable.size) if variable.size else {}
    for k in range(variable.width):
        if k not in elements and problem.lower[first + k] != problem.upper[first + k]:
            missing = column_name(problem, first + k) if elements else name
            nearest = get_close_matches(name, list(spare.values()), n=1, cutoff=0.5)
            hint = f" Is {nearest[0]!r} meant?" if nearest and not elements else ""
            raise InputError(
                f"it has no column for the variable {missing!r}.{hint} Its columns are "
                f"{_listed(names)}"
            )
    return [elements.get(k) for k in range(variable.width)]


def _elements(spare: dict[int, str], name: str, size: int) -> dict[int, int]:
    """The column of each element. We write w[0], w[1], …, and people often w1, w2, …."""
    numbers = {j: n for j, text in spare.items() if (n := _element(text, name)) is not None}
    bracketed = {j: n for j, n in numbers.items() if spare[j].rstrip().endswith("]")}
    numbers = bracketed or numbers
    from_zero = 0 in numbers.values() or (bracketed and size not in numbers.values())
    elements: dict[int, int] = {}
    for j, number in numbers.items():
        k = number if from_zero else number - 1
        if k >= size:
            raise InputError(f"it has a column {spare[j]!r}, but {name} has only {size} values")
        if elements.setdefault(k, j) != j:
            raise InputError(f"{spare[elements[k]]!r} and {spare[j]!r} are the same variable")
    return elements


def _element(text: str, name: str) -> int | None:
    text, name = _folded(text), _folded(name)
    found = text.startswith(name) and re.fullmatch(r"[ _.]?[\[(]?([0-9]+)[\])]?", text[len(name) :])
    return int(found[1]) if found else None


def _folded(text: str) -> str:
    """An apostrophe keeps a name such as "=a" from being a formula, in the CSV that we write."""
    return folded(text).removeprefix("'")


def _listed(names: Sequence[str]) -> str:
    return ", ".join(names if len(names) <= 12 else [*names[:8], "…", names[-1]]) or "none"
