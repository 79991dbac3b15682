"""Which figures a report has, and what their captions say."""

import json
import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import count
from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from .. import figures, measures
from ..figures.attainment.profiles import share_plot
from ..figures.boxes import MIN_RUNS_FOR_A_BOX
from ..figures.curves import bands, progress, timings
from ..figures.residuals import MIN_POINTS, residual_plot, residuals
from ..figures.scales import stays_linear
from ..figures.sets import RANKED_BY, baseline_of, median_runs, rivalled, split
from ..figures.style import axis_name, measure_name
from ..samples import in_order
from ..stats.regions import region_instances
from ..stats.summary import SAMPLE, applicable, heading
from ..tables.wording import on_paper
from .findings import reading_notes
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
        self.runs = self._best_contenders(study.results.runs)
        self.palette = study.cast
        self.fronts = study.results.fronts[["run_id", "f", "violation"]]
        self.history = study.results.history
        self.sampled = set(self.history.indicator.unique())
        # Near an optimum, only the gap to it shows a difference.
        single = self.runs[(self.runs.n_obj == 1) & measures.feasible(self.runs)]
        gaps = len(single) > 0 and not np.isnan(measures.values(single, "optimum_gap")).any()
        names = ("optimum_gap" if name == "best_f" and gaps else name for name in study.indicators)
        self.indicators = list(dict.fromkeys(names))

    def __iter__(self) -> Iterator[Plate]:
        if self.runs.empty:
            return
        taken: set[str] = set()
        kinds = (self._sets, self._attainment, self._boxes, self._targets, self._curves)
        for kind in (*kinds, self._ranks, self._pairs, self._costs):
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
        if self.study.leading:
            asked = region_instances(runs)
            pages.sort(key=lambda page: not page.instance.isin(asked).any())
        for page in self._limited(pages, "fronts"):
            problem, n_obj = page.problem.iloc[0], page.n_obj.iloc[0]
            by = next((name for name in RANKED_BY if page[name].notna().any()), "seed")
            median = f"The median run by {measure_name(by)}"
            which = median if page.duplicated(SAMPLE).any() else "The run"
            where = self.palette.instance(problem)
            caption = f"{which} of each contender on {where}, with {n_obj} objectives."
            caption += " Each line is a solution." * int(n_obj > 3)
            caption += " ↑ marks a maximised objective." * any(page.maximize.iloc[0])
            chosen = median_runs(page)
            draw = partial(figures.front_plots, chosen, self._fronts_of(chosen), self.palette)
            yield Plate("Fronts", f"front-{problem}-m{n_obj}", caption, draw)

    def _attainment(self) -> Iterator[Plate]:
        runs = self.runs[self.runs.n_obj == 2]
        flat = runs[measures.feasible(runs)]
        flat = runs[runs.instance.isin(flat.instance[flat.duplicated(SAMPLE)])]
        caption = (
            "Attainment surfaces. Half of a contender's runs reach its line. Its band runs from "
            "what any run reaches to what all do."
        )
        draw = partial(figures.attainment_surfaces, palette=self.palette)
        yield from self._paged("Fronts", "attainment", caption, draw, flat, fronts=True)
        if len(met := rivalled(flat)):
            yield from self._differences(met)

    def _differences(self, runs: pd.DataFrame) -> Iterator[Plate]:
        # Indicators that apply to different instances may have different baselines.
        tested = runs.label.isin([each.baseline for each in self.study.comparisons.values()])
        baseline = baseline_of(runs[tested] if tested.any() else runs)
        theirs, name = runs[runs.label == baseline], self.palette.label(baseline)
        if without := set(runs.instance) - set(theirs.instance):
            where = self.palette.instances(without)
            self.notes.append(f"No differences in attainment on {where}, where {name} did not run.")
        rivals = runs[(runs.label != baseline) & runs.instance.isin(theirs.instance)]
        # Where neither has a feasible solution there is nothing to draw.
        samples = rivals.assign(found=measures.feasible(rivals)).groupby(SAMPLE)
        found = samples.found.transform("any")
        rivals = rivals[found | rivals.instance.isin(theirs.instance[measures.feasible(theirs)])]
        for page in self._limited(_pages(rivals, SAMPLE, PANELS_A_FIGURE // 2), "attainment-diff"):
            both = pd.concat([page, theirs[theirs.instance.isin(page.instance)]])
            caption = (
                f"Differences in attainment from {name}. The shade of a point is the share of one "
                "contender's runs that reach it, less the other's. Each pair of panels has the "
                f"rival's lead at the left, and that of {name} at the right. This is no test of "
                "significance."
            )
            if region_instances(both):
                caption += " Where one was asked for a region, the axes close in on it if they can."
            if not measures.feasible(both).all():
                caption += " A run with nothing feasible reaches no point."
            draw = figures.attainment_differences
            draw = partial(draw, both, self._fronts_of(both), baseline, self.palette)
            yield Plate("Fronts", "attainment-diff", caption, draw)

    def _boxes(self) -> Iterator[Plate]:
        if not self.runs.instance.duplicated().any():
            return
        for name in self.indicators:
            scored = self.runs.instance[np.isfinite(measures.values(self.runs, name))]
            caption = (
                f"{on_paper(heading(name))}. Medians whose notches do not overlap differ at about "
                f"the 5% level. + is an outlier, and fewer than {MIN_RUNS_FOR_A_BOX} runs are "
                "points."
            )
            if name not in measures.COSTS and not measures.feasible(self.runs).all():
                caption += " Runs with nothing feasible have no value to show."
            caption = " ".join([caption, *map(on_paper, self.study.indicators.get(name, []))])
            draw = partial(figures.box_plots, indicator=name, palette=self.palette)
            runs = self.runs[self.runs.instance.isin(scored)]
            yield from self._paged("Final values", f"box-{name}", caption, draw, runs, by=name)

    def _targets(self) -> Iterator[Plate]:
        # Any two points are evenly spaced, so a low spacing on the way is no progress.
        aimless = (*measures.UNRANKED, *measures.COSTS, "spacing")
        names = [name for name in self.indicators if name not in aimless]
        if unsampled := [measure_name(name) for name in names if name not in self.sampled]:
            self.notes.append(
                f"No share of targets by {', '.join(unsampled)}, of which the runs have no history."
                + " Runs with a reference_point keep one of HV." * ("HV" in unsampled)
            )
        runs, shown = self.runs, set[str]()
        for name in filter(self.sampled.__contains__, names):
            # One figure sums an instance up. The curves have the other indicators.
            if shown.issuperset(applicable(runs, name).instance):
                continue
            shares, hits, notes = figures.target_shares(
                runs, self.history, name, missing=self.study.results.missing
            )
            subject = f"share of targets by {measure_name(name)}"
            if hits.empty:
                self.notes.append(" ".join([f"No {subject}.", *notes]))
                continue
            caption = (
                f"The {subject} that a contender has reached, as a mean over its runs and then the "
                "instances. A line ends with the contender's longest run."
            )
            if len(runs) < len(self.runs):
                notes.append("The instances that are judged by a region have their own figure.")
            instances = list(hits.instance.unique())
            if shown.issuperset(instances):
                continue
            shown.update(instances)
            caption = self._with_notes(" ".join([caption, *notes]), name, instances)
            draw = partial(share_plot, shares, instances, name, self.palette)
            yield Plate("Along the run", f"targets-{name}", caption, draw)
            if name in self.study.leading:
                runs = runs[~runs.instance.isin(instances)]

    def _curves(self) -> Iterator[Plate]:
        # What is scored against a pooled front was not known during the run, but spacing was.
        for name in [name for name in self.indicators if name in self.sampled] or ["spacing"]:
            caption = (
                f"{on_paper(heading(name))}: the median over the runs, in its interquartile band."
            )
            if not measures.feasible(self.runs).all() or (self.runs.n_obj == 1).any():
                caption += " A line starts once most runs have a feasible solution."
            if measures.stopped_early(self.runs).any():
                caption += " A run that was stopped early keeps its last value."
            axes = {"x_name": "evaluations", "y_name": measure_name(name)}
            draw = partial(bands, **axes, palette=self.palette, linear=stays_linear(name))
            curves = progress(self._judged_by(name), self.history, name)
            curves = curves[curves.instance.isin(curves.instance[curves["median"].notna()])]
            yield from self._paged("Along the run", f"curve-{name}", caption, draw, curves, by=name)

    def _ranks(self) -> Iterator[Plate]:
        for name, comparison in self.study.comparisons.items():
            ranking = comparison.ranking
            if ranking is not None and len(ranking.mean_ranks) <= MAX_CONTENDERS:
                caption = (
                    f"Mean ranks by {measure_name(name)} over {len(ranking.ranks)} instances, the "
                    "best at the left. A thick bar joins contenders that the tests do not tell "
                    "apart."
                )
                ranked = self.runs[self.runs.instance.isin(ranking.ranks.index)]
                caption = self._with_notes(caption, name, ranked.instance)
                title = axis_name(ranked, name)
                draw = partial(figures.critical_difference_diagram, ranking, title, self.palette)
                yield Plate("Ranks across instances", f"ranks-{name}", caption, draw)

    def _pairs(self) -> Iterator[Plate]:
        section, runs = "Coverage and dimension", self.runs[self.runs.n_obj > 1]
        met = rivalled(runs[measures.feasible(runs)])
        caption = (
            "Coverage: the share of the column's solutions that the row's solutions weakly "
            "dominate, as a mean over feasible runs that are paired in order of seed."
        )
        if region_instances(met):
            caption += " It favours sets that span the whole front over those that seek a region."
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
        by: str | None = None,
    ) -> Iterator[Plate]:
        for page in self._limited(_pages(rows, ["instance"]), name):
            tables = [page, self._fronts_of(page)] if fronts else [page]
            said = self._with_notes(caption, by, page.instance) if by else caption
            yield Plate(section, name, said, partial(draw, *tables))

    def _with_notes(self, caption: str, indicator: str, instances: Iterable[str]) -> str:
        shown = self.runs[self.runs.instance.isin(instances)]
        return " ".join([caption, *reading_notes(shown, indicator, self.palette)])

    def _judged_by(self, indicator: str) -> pd.DataFrame:
        """The history also has values of a default region that nobody was asked for."""
        return applicable(self.runs, indicator) if indicator in self.study.leading else self.runs

    def _fronts_of(self, runs: pd.DataFrame) -> pd.DataFrame:
        """A plate may go to another process, so it carries only the points that it needs."""
        return self.fronts[self.fronts.run_id.isin(runs.run_id)]

    def _limited(self, pages: list[pd.DataFrame], name: str) -> list[pd.DataFrame]:
        if len(pages) > MAX_FIGURES_A_KIND:
            self.notes.append(f"{name}: only {MAX_FIGURES_A_KIND} of {len(pages)} figures.")
        return pages[:MAX_FIGURES_A_KIND]

    def _best_contenders(self, runs: pd.DataFrame) -> pd.DataFrame:
        """The runs of the contenders that rank best by the first indicator."""
        if runs.label.nunique() <= MAX_CONTENDERS or not self.study.comparisons:
            return runs
        name, comparison = next(iter(self.study.comparisons.items()))
        cells = comparison.cells
        losses = cells["median"].where(cells.lower_is_better, -cells["median"])
        ranks = losses.groupby(cells.instance).rank(pct=True, na_option="bottom")
        means = ranks.groupby(cells.label).mean().reindex(in_order(runs.label))
        self.notes.append(
            f"The figures show the best {MAX_CONTENDERS} of {len(means)} contenders by "
            f"{measure_name(name)}."
        )
        return runs[runs.label.isin(means.sort_values(kind="stable").index[:MAX_CONTENDERS])]


def _pages(rows: pd.DataFrame, panel: list[str], most: int = PANELS_A_FIGURE) -> list[pd.DataFrame]:
    """`rows` in figures of about equal size, where the columns `panel` name a panel."""
    if rows.empty:
        return []
    places = rows.groupby(panel, sort=False).ngroup()
    total = places.max() + 1
    pages = places * -(-total // most) // total
    return list(split(rows.assign(page=pages), "page").values())
