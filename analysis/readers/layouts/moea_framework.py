"""MOEA Framework's result files.

Comments at the top give the counts. A line has the variables, which may be left out, then the
objectives, and from version 5 on the constraints. An entry is some `//key=value` lines and its
solutions, and ends with a `#`.
"""

import re
from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise, takewhile

import numpy as np

from moo._support.arrays import Floats
from moo.errors import InputError

from ..delimited import find_delimiter
from ..number_formats import is_value
from ..opening.cells import SAMPLE, Cells
from ..opening.lines import Fields, Lines
from .base import Direction, Layout, Reading

TOOL = "MOEA Framework"
_PROPERTY = r'^\s*"?//'
# A spreadsheet that saved the file has added its quotes and empty cells.
_SETTING = re.compile(r'\s*"?#[\s,;|]*([\w.]+)[\s,;|]*=[\s,;|]*(.*?)"?[\s,;|]*')
_DEFINITION = re.compile(r'(?:[\w$]+\.)*(\w+)(?:\((?:"(.*)",?)?(.*)\))?')
# The bounds of each kind of constraint from its thresholds, and whether a value belongs inside.
_REGIONS: dict[str, Callable[..., tuple[float, float, bool]]] = {
    "Equal": lambda at: (at, at, True),
    "NotEqual": lambda at: (at, at, False),
    "LessThanOrEqual": lambda most: (-np.inf, most, True),
    "GreaterThan": lambda most: (-np.inf, most, False),
    "GreaterThanOrEqual": lambda least: (least, np.inf, True),
    "LessThan": lambda least: (least, np.inf, False),
    "Between": lambda least, most: (least, most, True),
    "Outside": lambda least, most: (least, most, False),
}


def layout(lines: Lines, reading: Reading, notes: list[str]) -> Layout | None:
    if not (found := _header(lines)):
        return None
    header, start = found
    lines = lines.where(np.arange(len(lines)) >= start)
    is_mark, is_property = lines.comments(), lines.matching(_PROPERTY)
    is_point = ~is_mark & ~is_property & lines.matching(r"[^\s,;|`]")
    # The entries are numbered from 1, the empty ones too.
    filled = np.flatnonzero(is_mark | is_property | is_point)
    entries = np.zeros(len(lines), dtype=np.int64)
    entries[filled] = np.cumsum(~is_mark[filled] & np.append(True, is_mark[filled][:-1]))
    last = int(entries.max())
    if last and not is_mark[filled[-1]]:
        earlier = is_point & (entries < last)
        if earlier.any():
            notes.append(f"its last entry, number {last}, is cut short and is left out")
            is_point, last = earlier, last - 1
        else:
            notes.append("it does not end with #, so it may have been cut short")
    if not is_point.any():
        raise InputError("it has no solutions")
    if empty := last - len(np.unique(entries[is_point])):
        notes.append(f"entries with no solutions are left out: {empty:,} of {last:,}")
    cells, objectives, constraints = _columns(lines.where(is_point), header, reading)
    definitions = [
        _defined(header.get(f"Objective.{k + 1}.Definition")) for k in range(len(objectives))
    ]
    names, directions = list(cells.names), dict[int, Direction]()
    for j, (kind, name, _) in zip(objectives, definitions, strict=True):
        names[j] = name or names[j]
        directions[j] = "max" if kind == "Maximize" else "min"
    cells = replace(cells, names=names)
    violation = np.zeros(len(cells))
    for k, values in enumerate(cells.numbers(constraints).T, start=1):
        violation += _violation(values, header.get(f"Constraint.{k}.Definition"))
    if infeasible := np.count_nonzero(violation):
        notes.append(f"solutions that break a constraint count as infeasible: {infeasible:,}")
    sets = entries[is_point] if reading.blank_lines != "ignore" else np.ones(len(cells), np.int64)
    counted = lines.matching(_PROPERTY + r"NFE\s*=\s*[0-9]") & (entries <= last)
    work = dict(zip(entries[counted].tolist(), lines.where(counted).texts.to_pylist(), strict=True))
    snapshots = frozenset() if reading.blank_lines else _snapshots(work)
    named = {j: names[j] for j in objectives}
    return Layout(cells, TOOL, named, directions, violation, sets, snapshots)


def _header(lines: Lines) -> tuple[dict[str, str], int] | None:
    """The settings in the first block of comments, and the index of the line that starts it."""
    start = int(lines.where(np.arange(len(lines)) < SAMPLE).comments().argmax())
    texts = (text.as_py().lstrip() for text in lines.texts[start:])
    block = [*takewhile(lambda text: "#" in text[:2] or not text.strip(" \t,;|"), texts)]
    settings = [match for text in block if (match := _SETTING.fullmatch(text))]
    header = {match[1].removeprefix("NumberOf"): match[2].replace("\\", "") for match in settings}
    # Anybody may count the objectives in a comment, and then head the columns with their names.
    has_counts = header.get("Objectives", "").isdecimal()
    under = lines.texts[start + len(block) :][:1].to_pylist()
    has_names = "Version" not in header and any(
        text[:1].isalpha() and not any(map(is_value, re.split(r"[\s,;|]", text))) for text in under
    )
    has_more = header.keys() & {"Version", "Variables", "Problem"}
    is_its_own = has_counts and (has_more or lines.matching(r'^"?#"?[\s,;|]*$').any())
    return (header, start) if is_its_own and not has_names else None


def _columns(
    points: Lines, header: dict[str, str], reading: Reading
) -> tuple[Cells, list[int], list[int]]:
    """The cells, and among them the objectives and the constraints."""
    n_var, n_obj, n_con = (
        int(count) if (count := header.get(key, "")).isdecimal() else 0
        for key in ("Variables", "Objectives", "Constraints")
    )
    # The counts of variables and of constraints, by the width of a line.
    shapes = {
        n_obj + before + after: (before, after) for before in (n_var, 0) for after in (0, n_con)
    }
    if "Version" not in header:  # it stored no constraints then
        shapes[n_var + n_obj] = n_var, 0
    # A permutation has commas of its own, so the tool's own spaces come first.
    delimiter = points.delimiter
    if delimiter is None and len(points.texts[0].as_py().split()) not in shapes.keys() - {1}:
        delimiter = find_delimiter(points.where(np.arange(len(points)) < SAMPLE), reading.decimal)
    fields = Fields.of(points.texts, delimiter)
    widths = fields.widths()
    width = int(widths[0]) if widths[0] in shapes else max(shapes)
    for i in np.flatnonzero(widths != width)[:1]:
        raise InputError(
            f"{points.unit} {points.numbers[i]} has {widths[i]} value{'s' * int(widths[i] != 1)} "
            f"and not {width}. Its header counts {n_var} variables, {n_obj} objectives and "
            f"{n_con} constraints"
        )
    before, after = shapes[width]
    counts = {"x": before, "f": n_obj, "g": after}
    cells = Cells(
        [f"{letter}{k + 1}" for letter, count in counts.items() for k in range(count)],
        fields.columns(np.arange(len(points)), width),
        points.numbers,
        points.unit,
        delimiter=delimiter,
        decimal=reading.decimal,
    )
    return cells, list(range(before, before + n_obj)), list(range(before + n_obj, width))


def _defined(definition: str | None) -> tuple[str, str, str]:
    """The class, the name and the other arguments of, say, `LessThan("stress",250.0,1.0E-10)`."""
    match = _DEFINITION.fullmatch((definition or "").replace('""', '"'))
    return (match[1], match[2] or "", match[3] or "") if match else ("", "", "")


def _violation(values: Floats, definition: str | None) -> Floats:
    """With no definition, a constraint is met at 0."""
    kind, _, arguments = _defined(definition or "Equal(0.0,1.0E-10)")
    try:
        *thresholds, tolerance = map(float, arguments.split(","))
        least, most, belongs_inside = _REGIONS[kind](*thresholds)
    except (KeyError, TypeError, ValueError):
        raise InputError(
            f"it is not known when the constraint {definition} is met. Write it in the header as "
            f"one of {', '.join(_REGIONS)}, as in LessThanOrEqual(0.0,1.0E-10)"
        ) from None
    beyond = np.maximum(least - values, values - most)
    if belongs_inside:
        return np.where(beyond > tolerance, beyond, 0)
    return np.where(beyond > tolerance, 0, np.maximum(np.abs(beyond), np.finfo(float).tiny))


def _snapshots(properties: dict[int, str]) -> frozenset[int]:
    """The entries after which the same run goes on, by their counts of evaluations."""
    work = {entry: int(re.findall("[0-9]+", text)[0]) for entry, text in properties.items()}
    # Finished runs differ by a generation at most, where a run's first two snapshots are far apart.
    if not work or max(work.values()) < 1.5 * min(work.values()):
        return frozenset()
    return frozenset(entry for entry, later in pairwise(work) if work[later] > work[entry])
