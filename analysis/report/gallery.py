"""Which figures a report has, and what their captions say."""

import json
import re
from collections.abc import Callable, Iterator
from functools import partial
from itertools import count
from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from .. import figures, measures
from ..figures.boxes import MIN_RUNS_FOR_A_BOX
from ..figures.curves import bands, progress, timings
from ..figures.residuals import MIN_POINTS, residual_plot, residuals
from ..figures.scales import stays_linear
from ..figures.sets import RANKED_BY, median_runs, rivalled, split
from ..samples import in_order
from ..stats.summary import SAMPLE, heading
from .study import Study

PANELS_A_FIGURE = 16
# These keep the page of a very large sweep small enough to open. The tables leave nothing out.
MAX_FIGURES_A_KIND = 30
MAX_CONTENDERS = 24


class Plate(NamedTuple):
    section: str
    # Of its files. It holds only letters, digits, hyphens and underscores.
    name: str
    caption: str
    draw: Callable[[], Figure]


class Gallery:
    """Iterate for the plates, and then read `notes` for whatever was left out."""

    def __init__(self, study: Study) -> None:
        self.study, self.notes = study, list[str]()
        self.runs = self._leading(study.results.runs)
        self.palette = figures.palette_of(study.results.runs.label)
        self.fronts = study.results.fronts[["run_id", "f", "violation"]]
        self.history = study.results.history
        # Near an optimum, only the gap to it shows a difference.
        single = self.runs[(self.runs.n_obj == 1) & measures.feasible(self.runs)]
        gaps = len(single) > 0 and not np.isnan(measures.values(single, "optimum_gap")).any()
        names = ("optimum_gap" if name == "best_f" and gaps else name for name in study.indicators)
        self.indicators = list(dict.fromkeys(names))

    def __iter__(self) -> Iterator[Plate]:
        if self.runs.empty:
            return
        taken: set[str] = set()
        for kind in (self._sets, self._boxes, self._curves, self._ranks, self._pairs, self._costs):
            for plate in kind():
                stem = re.sub(r"[^a-z0-9_]+", "-", plate.name.lower())[:80].strip("-")
                names = (stem if n == 1 else f"{stem}-part{n}" for n in count(1))
                name = next(name for name in names if name not in taken)
                taken.add(name)
                yield plate._replace(name=name)

    def _sets(self) -> Iterator[Plate]:
        runs = self.runs[self.runs.n_obj > 1]
        pages = [
            page
            for _, same in runs.groupby(["problem", "n_obj"], sort=False)
            for page in _pages(same, SAMPLE)
        ]
        for page in self._limited(pages, "fronts"):
            problem, n_obj = page.problem.iloc[0], page.n_obj.iloc[0]
            by = next((name for name in RANKED_BY if page[name].notna().any()), "seed")
            which = f"The median run by {by}" if page.duplicated(SAMPLE).any() else "The run"
            caption = f"{which} of each contender on {problem}, with {n_obj} objectives."
            caption += " Each line is a solution." * int(n_obj > 3)
            caption += " ↑ marks a maximised objective." * any(page.maximize.iloc[0])
            chosen = median_runs(page)
            draw = partial(figures.front_plots, chosen, self._fronts_of(chosen), self.palette)
            yield Plate("Fronts", f"front-{problem}-m{n_obj}", caption, draw)
        flat = runs[(runs.n_obj == 2) & measures.feasible(runs)]
        flat = runs[runs.instance.isin(flat.instance[flat.duplicated(SAMPLE)])]
        caption = (
            "Attainment surfaces. Half of a contender's runs reach its line. Its band runs from "
            "what any run reaches to what all do."
        )
        draw = partial(figures.attainment_surfaces, palette=self.palette)
        yield from self._paged("Fronts", "attainment", caption, draw, flat, fronts=True)

    def _boxes(self) -> Iterator[Plate]:
        if not self.runs.instance.duplicated().any():
            return
        for name in self.indicators:
            scored = self.runs.instance[np.isfinite(measures.values(self.runs, name))]
            caption = (
                f"{heading(name)}. Medians whose notches do not overlap differ at about the 5% "
                f"level. + is an outlier, and fewer than {MIN_RUNS_FOR_A_BOX} runs are points."
            )
            if name not in measures.COSTS and not measures.feasible(self.runs).all():
                caption += " Runs with nothing feasible have no value to show."
            caption = " ".join([caption, *self.study.indicators.get(name, [])])
            draw = partial(figures.box_plots, indicator=name, palette=self.palette)
            runs = self.runs[self.runs.instance.isin(scored)]
            yield from self._paged("Final values", f"box-{name}", caption, draw, runs)

    def _curves(self) -> Iterator[Plate]:
        # What is scored against a pooled front was not known during the run, but spacing was.
        sampled = self.history.indicator.unique()
        for name in [name for name in self.indicators if name in sampled] or ["spacing"]:
            caption = f"{heading(name)}: the median over the runs, in its interquartile band."
            if not measures.feasible(self.runs).all() or (self.runs.n_obj == 1).any():
                caption += " A line starts once most runs have a feasible solution."
            if measures.stopped_early(self.runs).any():
                caption += " A run that was stopped early keeps its last value."
            axes = {"x_name": "evaluations", "y_name": name}
            draw = partial(bands, **axes, palette=self.palette, linear=stays_linear(name))
            curves = progress(self.runs, self.history, name)
            curves = curves[curves.instance.isin(curves.instance[curves["median"].notna()])]
            yield from self._paged("Along the run", f"curve-{name}", caption, draw, curves)

    def _ranks(self) -> Iterator[Plate]:
        for name, comparison in self.study.comparisons.items():
            ranking = comparison.ranking
            if ranking is not None and len(ranking.mean_ranks) <= MAX_CONTENDERS:
                caption = (
                    f"Mean ranks by {name} over {len(ranking.ranks)} instances, the best at the "
                    "left. A thick bar joins contenders that the tests do not tell apart."
                )
                draw = partial(figures.critical_difference_diagram, ranking, name, self.palette)
                yield Plate("Ranks across instances", f"ranks-{name}", caption, draw)

    def _pairs(self) -> Iterator[Plate]:
        section, runs = "Coverage and dimension", self.runs[self.runs.n_obj > 1]
        met = rivalled(runs[measures.feasible(runs)])
        caption = (
            "Coverage: the share of the column's solutions that the row's solutions weakly "
            "dominate, as a mean over feasible runs that are paired in order of seed."
        )
        draw = partial(figures.coverage_matrix, palette=self.palette)
        yield from self._paged(section, "coverage", caption, draw, met, fronts=True)
        caption = (
            f"Isomap's residual variance for each median run with {MIN_POINTS} or more solutions. "
            "A curve levels off at the dimension of its set."
        )
        draw = partial(residual_plot, palette=self.palette)
        yield from self._paged(section, "residuals", caption, draw, residuals(runs, self.fronts))

    def _costs(self) -> Iterator[Plate]:
        if "cpu_seconds" not in self.indicators:
            return
        # The budgets that were set, as what a run spends varies with much else.
        configs = {text: json.loads(text) for text in self.runs.config.unique()}
        budgets = {
            key: self.runs.config.map({text: found.get(key) for text, found in configs.items()})
            for key in ("generations", "evaluations")
        }
        for column in ("n_obj", *budgets):
            name = "objectives" if column == "n_obj" else column
            caption = (
                f"CPU time of the search against {name}: the median, in its interquartile band. "
                "It includes whatever else the sweep changed along with them."
            )
            draw = partial(bands, x_name=name, y_name="CPU seconds", palette=self.palette)
            curves = timings(self.runs.assign(**budgets), column)
            yield from self._paged("Run time", f"time-{name}", caption, draw, curves)

    def _paged(
        self,
        section: str,
        name: str,
        caption: str,
        draw: Callable[..., Figure],
        rows: pd.DataFrame,
        *,
        fronts: bool = False,
    ) -> Iterator[Plate]:
        for page in self._limited(_pages(rows, ["instance"]), name):
            tables = [page, self._fronts_of(page)] if fronts else [page]
            yield Plate(section, name, caption, partial(draw, *tables))

    def _fronts_of(self, runs: pd.DataFrame) -> pd.DataFrame:
        """A plate may go to another process, so it carries only the points that it needs."""
        return self.fronts[self.fronts.run_id.isin(runs.run_id)]

    def _limited(self, pages: list[pd.DataFrame], name: str) -> list[pd.DataFrame]:
        if len(pages) > MAX_FIGURES_A_KIND:
            self.notes.append(f"{name}: only {MAX_FIGURES_A_KIND} of {len(pages)} figures.")
        return pages[:MAX_FIGURES_A_KIND]

    def _leading(self, runs: pd.DataFrame) -> pd.DataFrame:
        """The runs of the contenders that rank best by the first indicator."""
        if runs.label.nunique() <= MAX_CONTENDERS or not self.study.comparisons:
            return runs
        name, comparison = next(iter(self.study.comparisons.items()))
        cells = comparison.cells
        losses = cells["median"].where(cells.lower_is_better, -cells["median"])
        ranks = losses.groupby(cells.instance).rank(pct=True, na_option="bottom")
        means = ranks.groupby(cells.label).mean().reindex(in_order(runs.label))
        self.notes.append(
            f"The figures show the best {MAX_CONTENDERS} of {len(means)} contenders by {name}."
        )
        return runs[runs.label.isin(means.sort_values(kind="stable").index[:MAX_CONTENDERS])]


def _pages(rows: pd.DataFrame, panel: list[str]) -> list[pd.DataFrame]:
    """`rows` in figures of about equal size, where the columns `panel` name a panel."""
    if rows.empty:
        return []
    places = rows.groupby(panel, sort=False).ngroup()
    total = places.max() + 1
    pages = places * -(-total // PANELS_A_FIGURE) // total
    return list(split(rows.assign(page=pages), "page").values())
