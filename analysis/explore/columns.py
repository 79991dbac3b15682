"""The columns of `moo export` as the page reads them.

Each value travels as its field in the CSV file, so that a download has the bytes of an export.
"""

import json
import math
import re
from collections.abc import Callable
from typing import Any

from moo.evaluation.within import Range, stored_limits

from ..design_names import variables_of
from ..designs import Solutions, export_columns
from ..tables.columns import spread
from ..tables.files import csv_field

# The reader adds any further axes.
USUAL_AXES = 12
# An output with more different words is no use as an axis.
MOST_LEVELS = 30

Column = dict[str, Any]
_INDEXES = re.compile(r"(\[[0-9]+\])+_*$")


def page_columns(best: Solutions, literal: Callable[..., str]) -> tuple[list[Column], list[int]]:
    """The columns, and the places of the objectives among them.

    `literal` writes a value, or with `key=True` a name, as a command takes it.
    """
    variables, objectives, outputs = best.values()
    roles = dict.fromkeys(variables, "variable") | dict.fromkeys(outputs, "output")
    declared, exported = variables_of(best.described_by), export_columns([best])
    directions = dict(zip(objectives, best.signs.tolist(), strict=True))
    standing, columns = _standing_limits(best), []
    for name, values in spread(exported).items():
        whole = name if name in exported else _INDEXES.sub("", name)
        role = "objective" if name in objectives else roles.get(whole, "run")
        column: Column = {"name": name, "field": csv_field(name), "key": literal(name, key=True)}
        column |= {"role": role, "sign": directions.get(name), "element": name != whole}
        column |= _values(values, declared.get(whole, {}), role, literal)
        if name in standing:
            column["standing"] = list(map(literal, standing[name]))
        columns.append(column)
    names = [column["name"] for column in columns]
    _choose_axes(columns)
    return columns, list(map(names.index, objectives))


def _standing_limits(best: Solutions) -> dict[str, list[Any]]:
    """The `within` that all runs kept to. No design shows it, so a refinement must restate it."""
    variables, configs = variables_of(best.described_by), best.runs["config"].unique()
    first, *others = (stored_limits(json.loads(c).get("within", {}), variables) for c in configs)
    standing: dict[str, list[Any]] = {}
    for name in (name for name in first if all(name in each for each in others)):
        limits = [each[name] for each in (first, *others)]
        ranges = [limit.ends for limit in limits if isinstance(limit, Range)]
        if not ranges:
            standing[name] = list(dict.fromkeys(item for limit in limits for item in limit))
            continue
        ends = min(least for least, _ in ranges), max(most for _, most in ranges)
        if any(map(math.isfinite, ends)):
            standing[name] = [end if math.isfinite(end) else None for end in ends]
    return standing


def _values(
    values: list[Any], declared: dict[str, Any], role: str, literal: Callable[..., str]
) -> Column:
    kinds = set(map(type, values))
    numbers = kinds - {type(None)}
    is_choice = declared.get("type") == "choice"
    if numbers and numbers <= {int, float} and not is_choice:
        return {
            "numbers": ",".join(map(csv_field, values)),
            "whole": numbers == {int},
            "log": bool(declared.get("log")),
            "axis": role != "run",
            "varies": len(set(values)) > 1,
        }
    fields = list(map(csv_field, values))
    found = dict(zip(fields, values, strict=True))
    order = dict.fromkeys([*map(csv_field, declared.get("options", ())), *sorted(found)])
    codes = {field: code for code, field in enumerate(field for field in order if field in found)}
    # `within` tells a list of an output's values from a range by its words.
    fits = is_choice or (kinds <= {str, bool} and len(codes) <= MOST_LEVELS)
    axis = fits and role != "run"
    return {
        "levels": [
            {"field": field, "value": found[field]}
            | ({"literal": literal(found[field])} if axis else {})
            for field in codes
        ],
        "codes": [codes[field] for field in fields],
        "axis": axis,
        "varies": len(codes) > 1,
    }


def _choose_axes(columns: list[Column]) -> None:
    """The objectives, and then each kind of column of which there is room for all."""
    shown = [column for column in columns if column["role"] == "objective"]
    for element in (False, True):
        for role in ("variable", "output"):
            kind = [c for c in columns if (c["role"], c["element"]) == (role, element)]
            kind = [column for column in kind if column["axis"] and column["varies"]]
            shown += kind if len(shown) + len(kind) <= USUAL_AXES else []
    for column in shown:
        column["shown"] = True
