"""One HTML page that holds its designs, its scripts and its plotting library."""

import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import jinja2
from bokeh.util.paths import static_path

import moo

from ..designs import Solutions, export_columns
from ..tables.columns import spread
from .columns import page_columns
from .suggestion import Suggestion
from .thinning import room_for, thinned

_WEB = Path(__file__).with_name("web")
# In the order in which they use one another.
_SCRIPTS = ("elements", "designs", "marks", "parallel", "scatter", "tables", "command", "explorer")
_LIBRARY = ("bokeh.min.js", "bokeh-api.min.js")


@dataclass(frozen=True)
class Refinement:
    """What a command that refines a selection says, apart from the selection."""

    # Overrides, before any quoting for a shell. None if the problem cannot be refined.
    words: list[str] | None
    # What the reader must know to run it, or why there is no command.
    note: str
    # For a problem that is a Python object, its name. The command is then a call of `sweep`.
    python_name: str | None = None


class Offer(NamedTuple):
    """What there is to choose from on one problem."""

    best: Solutions
    suggested: list[Suggestion]
    refinement: Refinement


def explorer_page(
    title: str, offers: Sequence[Offer], literal: Callable[..., str]
) -> tuple[str, list[str]]:
    """The page, and a sentence for each problem that it had to thin."""
    widths = [len(spread(export_columns([each.best.rows([0, -1])]))) for each in offers]
    rooms = room_for([len(each.best) for each in offers], widths)
    problems = [_problem(each, room, literal) for each, room in zip(offers, rooms, strict=True)]
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_WEB), autoescape=True, undefined=jinja2.StrictUndefined
    )
    environment.policies["json.dumps_function"] = _compact
    html = environment.get_template("page.html").render(
        title=title,
        version=moo.__version__,
        problems=problems,
        library=[(static_path() / "js" / name).read_text(encoding="utf-8") for name in _LIBRARY],
        scripts=[(_WEB / f"{name}.js").read_text(encoding="utf-8") for name in _SCRIPTS],
    )
    return html, [f"{each['name']}: {each['thinned']}" for each in problems if each["thinned"]]


def _problem(offer: Offer, room: int, literal: Callable[..., str]) -> dict[str, Any]:
    best = offer.best
    rows = thinned(best.minimised(), room, [each.row for each in offer.suggested])
    columns, objectives = page_columns(best.rows(rows), literal)
    notice = (
        f"The page holds {len(rows):,} of the {len(best):,} non-dominated designs. They are "
        "spread evenly, and include the best in each objective. moo export gives them all."
    )
    return {
        "name": best.instance,
        "count": len(rows),
        "runs": len(best.runs),
        "thinned": notice if len(rows) < len(best) else None,
        "columns": columns,
        "objectives": objectives,
        "suggested": [
            {"row": int(rows.searchsorted(row)), "reason": reason}
            for row, reason in offer.suggested
        ],
        "refinement": vars(offer.refinement),
    }


def _compact(value: Any, **options: Any) -> str:
    return json.dumps(value, separators=(",", ":"), allow_nan=False, **options)
