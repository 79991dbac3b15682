"""For each `Model`, its variables and a few of its best designs."""

from typing import Any

import numpy as np

from ..design_names import variables_of
from ..designs import Solutions, solutions_by_problem, value_columns
from ..figures.style import plural
from ..results import Results
from ..tables.paper_names import PaperNames
from ..tables.table import Table

MAX_DESIGNS = 10
# These keep the page small. `moo export` leaves nothing out.
MAX_MODELS, MAX_ITEMS, MAX_CHARACTERS = 30, 6, 60


def design_tables(results: Results) -> tuple[list[tuple[Table, Table]], int]:
    """The variables and the designs of each model, and how many more models there are."""
    if "variables" not in results.runs or results.runs["variables"].isna().all():
        return [], 0
    found = solutions_by_problem(results.runs, results.fronts)
    models = [each for each in found if variables_of(each.described_by)]
    tables = [(_variables(each), _designs(each.nondominated())) for each in models[:MAX_MODELS]]
    return tables, len(models) - len(tables)


def _name(model: Solutions) -> str:
    names = PaperNames.of(model.runs.assign(instance=model.instance))
    return names.instance(model.instance).paper


def _variables(model: Solutions) -> Table:
    rows = [
        [name, variable["type"], _range(variable)]
        for name, variable in variables_of(model.described_by).items()
    ]
    return Table(f"The variables of {_name(model)}", ["variable", "type", "values"], rows)


def _range(variable: dict[str, Any]) -> str:
    kind, size = variable["type"], variable.get("size")
    if kind == "choice":
        options = ", ".join(str(label) for label in variable["options"])
        return options if size is None else f"an array of {size}, each one of {options}"
    if kind == "binary":
        return "true or false" if size is None else f"an array of {size}, each true or false"
    if kind == "permutation":
        return f"an order of {plural(variable['size'], 'item')}"
    bounds = f"{_shown(variable['lower'])} to {_shown(variable['upper'])}"
    scale = ", on a logarithmic scale" if variable.get("log") else ""
    return (bounds if size is None else f"an array of {size}, each from {bounds}") + scale


def _designs(best: Solutions) -> Table:
    run, title = best.described_by, f"Non-dominated designs of {_name(best)}"
    if not len(best):
        return Table(title, [], [])
    columns, objectives = value_columns([best]), list(best.values()[1])
    names = [*objectives, *(name for name in columns if name not in objectives)]
    places = np.linspace(0, len(best) - 1, min(MAX_DESIGNS, len(best))).round().astype(int)
    rows = [[_shown(columns[name][place]) for name in names] for place in places]
    maximized = {name for name, flag in zip(objectives, run["maximize"], strict=True) if flag}
    header = [f"{name} ↑" if name in maximized else name for name in names]
    which = f"{len(rows)} of the" if len(rows) < len(best) else "The"
    notes = [
        f"{which} {plural(len(best), 'feasible design')} that no other dominates, over "
        f"{plural(len(best.runs), 'run')}, in order of {objectives[0]}. "
        "The command moo export gives them in full."
    ]
    return Table(title, header, rows, notes + ["↑ marks a maximised objective."] * bool(maximized))


def _shown(value: Any) -> str:
    if isinstance(value, list) and value and all(isinstance(item, bool) for item in value):
        return _shown("".join("01"[item] for item in value))
    if isinstance(value, list):
        return f"[{', '.join([*map(_shown, value[:MAX_ITEMS]), *'…' * (len(value) > MAX_ITEMS)])}]"
    text = "–" if value is None else f"{value:.5g}" if isinstance(value, float) else str(value)
    return text if len(text) <= MAX_CHARACTERS else text[: MAX_CHARACTERS - 1] + "…"
