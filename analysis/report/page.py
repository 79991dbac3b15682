"""Writing the page, and the files of its figures and tables."""

import base64
import os
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import jinja2

import moo

from .. import measures
from ..comparison_tables import comparison_tables
from ..figures.style import FORMATS, measure_name
from ..overview import overview
from ..results import Results
from ..samples import in_order
from ..tables.table import Table, render_all
from . import findings, provenance
from .design_tables import design_tables
from .drawing import draw_all
from .gallery import Gallery
from .study import Study, runs_for, study_of


def write_report(
    results: Results,
    folder: str | os.PathLike[str],
    *,
    title: str | None = None,
    indicators: Sequence[str] | None = None,
    baseline: str | None = None,
    commands: Sequence[str] = (),
    defaults: Sequence[str] = (),
) -> Path:
    """Write one self-contained HTML page with the findings, tables and figures of some results.

    The page is `index.html`. Beside it, `tables.tex` has the tables of results, and `figures/`
    has each figure as SVG, PDF and PNG. Writing again replaces the page, and removes the figures
    that only the old one had. Tests are at α = 0.05. The runs are always labelled anew, so any
    columns `label` and `instance` in them are ignored.

    Args:
        results: what `moo.jobs.load` or `moo.jobs.sweep` returned.
        folder: where to write. It is created if need be.
        title: the heading of the page. The default is the names of the experiments.
        indicators: the names of the indicators to report on, in order. Without them, the report
            leads with the preferred region if a contender was asked for one, and goes on with
            `defaults`. `cpu_seconds` is always added, and `best_f` if some run has one objective.
        baseline: the label that the others are tested against, or words of it that fit only one.
            The default is the algorithm that the experiment is named after, or else the first of
            those that ran on the most instances.
        commands: any commands that planned runs, to list beside those that the finished runs name.
        defaults: the indicators that the experiment names. The default is those of `overview`.

    Returns:
        The path of `index.html`.

    Raises:
        InputError: if an indicator is unknown, or if `baseline` fits no label or several.

    Examples:
        results = moo.jobs.load("results/demo")
        page = write_report(results, "results/demo/report", indicators=["hv"], baseline="nsga2")
    """
    study = study_of(results, indicators, baseline, defaults)
    results, folder = study.results, Path(folder)
    (folder / "figures").mkdir(parents=True, exist_ok=True)
    groups = table_groups(study)
    plates, figure_notes = _figures(study, folder / "figures")
    models, more_models = design_tables(results)
    experiments = in_order([*results.runs.experiment.dropna(), *results.failures.experiment])
    html = _template().render(
        title=title or ", ".join(experiments) or "Results",
        version=moo.__version__,
        extent=findings.extent(study),
        findings=findings.findings(study),
        caveats=findings.caveats(study),
        groups=groups,
        models=models,
        more_models=more_models,
        plates=plates,
        figure_notes=figure_notes,
        formats=FORMATS,
        causes=provenance.causes(results),
        recovered=provenance.recovered(results),
        commands=provenance.commands_of(results, commands),
        versions=provenance.versions_table(results.runs),
        settings=provenance.settings_table(results.runs),
    )
    tables = [table for group in groups for table in (*group.shown, *group.folded)]
    (folder / "tables.tex").write_text(render_all(tables, "latex") + "\n", encoding="utf-8")
    return _replace_page(folder / "index.html", html)


class TableGroup(NamedTuple):
    heading: str
    shown: list[Table]
    folded: list[Table]


def table_groups(study: Study) -> list[TableGroup]:
    """The preferred region if it leads, then the summaries, then the other tests."""
    tests = {}
    for name, comparison in study.comparisons.items():
        first, *rest = comparison_tables(comparison, study.indicators[name]).values()
        tests[name] = TableGroup(f"Tests on {measure_name(name)}", [first], rest)
    leading = [tests.pop(name) for name in study.leading if name in tests]
    summaries = [TableGroup("Summaries", tables, [])] if (tables := _summaries(study)) else []
    return [*leading, *summaries, *tests.values()]


def _summaries(study: Study) -> list[Table]:
    """The papers' tables, and what no comparison shows: best_f in full, and lone contenders."""
    runs, missing = study.results.runs, study.results.missing
    names = [name for name in study.indicators if name != "best_f"]
    tables, rest = [], runs
    for experiment, quoted in study.quoted.items():
        own = runs_for(runs, experiment)
        shown = [n for n in names if n not in measures.COSTS or n in set(quoted.indicator)]
        shown = list(dict.fromkeys([*shown, *quoted.indicator]))
        tables += overview(own, indicators=shown, missing=missing, experiment=experiment)
        rest = rest.drop(own.index, errors="ignore")
    for name in study.indicators:
        if name == "best_f":
            tables += overview(rest[rest.n_obj == 1], indicators=[name], missing=missing)
            continue
        part = runs if name in measures.COSTS else rest[rest.n_obj > 1]
        if name not in study.comparisons and name in part and part[name].notna().any():
            table = overview(part, indicators=[name], missing=missing)[-1]
            tables.append(replace(table, notes=[*study.indicators[name], *table.notes]))
    return tables


def _figures(study: Study, folder: Path) -> tuple[list[dict[str, Any]], list[str]]:
    """What the page shows of each figure, and notes on them all."""
    gallery = Gallery(study)
    plates = list(gallery)
    drawn = draw_all(plates, folder)
    if any(figure.lacks_glyphs for figure in drawn):
        gallery.notes.append(
            "No installed font has all the characters of the names, so the PDF and PNG files "
            "show boxes for some. The SVG files hold them as text."
        )
    shown = []
    for plate, figure in zip(plates, drawn, strict=True):
        # As an image, a figure's ids and styles cannot clash with another's.
        svg = base64.b64encode((folder / f"{plate.name}.svg").read_bytes()).decode()
        width, height = (round(100 * inches) for inches in figure.inches)
        shown.append(plate._asdict() | {"svg": svg, "width": width, "height": height})
    return shown, gallery.notes


def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return environment.get_template("page.html")


def _replace_page(page: Path, html: str) -> Path:
    """Swap the page in whole, and remove the figures that only the old one had."""
    old = page.read_text(encoding="utf-8", errors="replace") if page.exists() else ""
    draft = page.with_suffix(".part")
    draft.write_text(html, encoding="utf-8")
    draft.replace(page)
    links = re.compile(r'href="(figures/[\w-]+\.\w+)"')
    for stale in set(links.findall(old)) - set(links.findall(html)):
        (page.parent / stale).unlink(missing_ok=True)
    return page
