"""What the runs show, in a few sentences. Each is worked out from the tables that follow it."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from .. import measures
from ..figures.sets import rivalled, split
from ..figures.style import Cast, listed, measure_name, plural
from ..samples import in_order
from ..stats.comparison import Comparison
from ..stats.fairness import LIKE_SIZES
from ..stats.flags import SEE_REGION, absent_runs, find_flags, flag_notes, indicator_flags
from ..stats.regions import REGION_INDICATOR
from ..stats.summary import (
    OBJECTIVE_DIGITS,
    SAMPLE,
    applicable,
    heading,
    leaders,
    summarize,
    title_name,
)
from ..tables.paper_names import PaperNames
from ..tables.table import as_printed, number
from ..tables.wording import on_paper
from .study import Study

# How near a quoted mean ours must be to count as matching: a factor, or for best_f a share.
NEAR_FACTOR, NEAR_SHARE = 2, 1e-3
# A set has settled on one patch of the front if it is this near, and spans this little of it.
SETTLED_DISTANCE, SETTLED_SPREAD = 0.05, 0.5


class Finding(NamedTuple):
    topic: str
    claim: str
    evidence: list[str]


def extent(study: Study) -> str:
    """How much was run, and how much of what was planned was not."""
    runs, missing = study.results.runs, study.results.missing
    text = "No run has finished."
    if len(runs):
        text = (
            f"{plural(len(runs), 'run')} of {plural(runs.label.nunique(), 'contender')} "
            f"on {plural(runs.instance.nunique(), 'instance')}."
        )
    failed = int(missing.failed.sum())
    if failed:
        text += f" {plural(failed, 'run')} failed."
    if len(missing) > failed:
        text += f" {plural(len(missing) - failed, 'planned run')} not done yet."
    return text


def findings(study: Study) -> list[Finding]:
    runs = study.results.runs
    if runs.empty:
        return []
    found = [_finding(study, name) for name in study.indicators if name not in measures.UNRANKED]
    place = len(study.leading) or len(found)
    found[place:place] = _misplaced(runs, study.cast)
    for cells in study.quoted.values():
        found += _against_paper(runs, cells, study.cast)
    return found


def reading_notes(runs: pd.DataFrame, indicator: str, cast: Cast) -> list[str]:
    """Where `indicator` misses the question that was asked of `runs`, or is only an estimate."""
    notes = flag_notes(indicator_flags(runs, indicator), runs.instance, cast.names)
    return list(map(on_paper, notes))


def caveats(study: Study) -> list[str]:
    """Every flag of every table, once."""
    runs, missing = study.results.runs, study.results.missing
    flags = list(absent_runs(missing))
    for name in study.indicators:
        compared = study.comparisons.get(name)
        flags += compared.flags if compared else find_flags(runs, name, missing)
    subjects = defaultdict(list)
    for name, said in study.indicators.items():
        for note in said:
            subjects[on_paper(note)].append(measure_name(name))
    notes = [f"{', '.join(names)}: {note}" for note, names in subjects.items()]
    if study.absent:
        absent = ", ".join(map(measure_name, study.absent))
        notes.append(f"Not shown, as no run has a value: {absent}.")
    flagged = flag_notes(flags, [*runs.instance, *missing.instance], PaperNames.of(runs, missing))
    return [*map(on_paper, flagged), *notes]


def _finding(study: Study, indicator: str) -> Finding:
    """The claim itself says if the indicator misses the question, as it may be all that is read."""
    runs, cast = applicable(study.results.runs, indicator), study.cast
    if comparison := study.comparisons.get(indicator):
        runs = rivalled(runs)
        claim, evidence = _winner(comparison, runs, cast), _tests(comparison, runs, cast)
    else:
        claim, evidence = _values(runs, indicator, cast), []
    flags = list(indicator_flags(runs, indicator))
    if asked := {flag.instance for flag in flags if flag.kind == SEE_REGION}:
        where = "" if asked == set(runs.instance) else f" on {cast.instances(asked)}"
        claim = (
            f"{claim.removesuffix('.')}, but {measure_name(indicator)} rewards the whole front. A "
            f"region was asked for{where}, so judge by {measure_name(REGION_INDICATOR)}"
            f"{' there' * bool(where)}."
        )
        if comparison and where:
            rest = _winner(comparison, runs[~runs.instance.isin(asked)], cast)
            evidence.insert(0, f"Where no region was asked for: {rest}")
    others = [flag for flag in flags if flag.kind != SEE_REGION]
    evidence += map(on_paper, flag_notes(others, runs.instance, cast.names))
    return Finding(on_paper(heading(indicator)), claim, evidence)


def _winner(comparison: Comparison, runs: pd.DataFrame, cast: Cast) -> str:
    """On the instances of `runs`."""
    cells = comparison.cells[comparison.cells.instance.isin(runs.instance)]
    wins = cells.label[leaders(cells)].value_counts()
    total = cells.instance.nunique()
    if wins.empty:
        return "No contender has a better mean than the others."
    best = list(map(cast.label, in_order(wins.index[wins == wins.max()])))
    first = cast.instance(cells.instance.iloc[0])
    where = f"{wins.max()} of {total} instances" if total > 1 else first
    who = f"{listed(best[:-1])} and {best[-1]} each have" if best[1:] else f"{best[0]} has"
    return f"{who} the best {_estimated(runs, comparison.indicator)}mean on {where}."


def _estimated(runs: pd.DataFrame, indicator: str) -> str:
    """The word for a claim that rests on estimates alone. Its evidence names any others."""
    known = ~np.isnan(measures.values(runs, indicator))
    return "estimated " * bool(known.any() and measures.estimated(runs, indicator)[known].all())


def _tests(comparison: Comparison, runs: pd.DataFrame, cast: Cast) -> list[str]:
    tally = comparison.tally
    tally = tally[tally.better + tally.worse + tally.similar > 0]
    evidence = [
        f"{cast.label(str(label))} is significantly better on {counts.better}, worse on "
        f"{counts.worse} and not told apart on {counts.similar}"
        for label, counts in tally.iterrows()
    ]
    if not (tally.better + tally.worse).any():
        evidence = ["no difference is significant on any single instance"]
    evidence = [f"Against {cast.label(comparison.baseline)}, {listed(evidence, '; ')}."]
    if (ranking := comparison.ranking) is not None:
        means = ranking.mean_ranks.rename(cast.label)
        ranks = listed([f"{label} {mean:.2f}" for label, mean in means.items()])
        evidence.append(f"Mean ranks: {ranks} (Friedman's p = {number(ranking.p_value, 2)}).")
    if comparison.indicator == "spacing":
        evidence += _unlike_sizes(runs, cast)
    return evidence


def _unlike_sizes(runs: pd.DataFrame, cast: Cast) -> Iterator[str]:
    """A denser set has a smaller spacing, however uneven it is."""
    cells = summarize(runs, "n_solutions").dropna(subset="mean")
    sizes = cells.groupby("instance", sort=False)["mean"]
    ratios = sizes.max() / sizes.min()
    if unlike := int((ratios > LIKE_SIZES).sum()):
        instance = ratios.idxmax()
        worst = cells[cells.instance == instance]
        means = listed([f"{cast.label(cell.label)} {cell.mean:.0f}" for cell in worst.itertuples()])
        yield (
            f"Spacing depends on the size of a set, and the mean sizes differ by more than "
            f"{LIKE_SIZES - 1:.0%} on {unlike} of {plural(len(ratios), 'instance')}. They differ "
            f"most on {cast.instance(instance)}: {means}."
        )


def _values(runs: pd.DataFrame, indicator: str, cast: Cast) -> str:
    """Where there is no rival to beat, say what was reached."""
    digits = OBJECTIVE_DIGITS if indicator == "best_f" else 3
    cells = summarize(runs, indicator)
    named = cells.label.nunique() > 1
    values = [
        f"{number(cell.median, digits) if cell.n else 'none'}"
        f"{f' for {cast.label(cell.label)}' * named} on {cast.instance(cell.instance)}"
        for cell in cells.itertuples()
    ]
    what = _estimated(runs, indicator) + ("median" if cells.n.max() > 1 else "value")
    return f"The {what} is {listed(values, '; ')}." if cells.n.any() else "No run is feasible."


def _misplaced(runs: pd.DataFrame, cast: Cast) -> Iterator[Finding]:
    """Distance and spacing look good for a set that has settled on the wrong part of the front."""
    astray = runs.assign(
        astray=(measures.values(runs, "front_distance") < SETTLED_DISTANCE)
        & (measures.values(runs, "max_spread") < SETTLED_SPREAD)
        & (measures.values(runs, "region_share") < 0.5)
    )
    for label, own in split(astray, "label").items():
        counts = own.groupby("instance", sort=False).astray.agg(["sum", "size"])
        counts = counts[counts["sum"] > 0].sort_values("sum", ascending=False, kind="stable")
        if (2 * counts["sum"] >= counts["size"]).any():
            where = [f"{n} of {size} on {cast.instance(at)}" for at, n, size in counts.itertuples()]
            yield Finding(
                "The preferred region",
                f"{cast.label(label)} settles on the wrong part of the front in "
                f"{own.astray.sum()} of {plural(len(own), 'run')}.",
                [
                    f"These end within {SETTLED_DISTANCE:g} of the front with a maximum spread "
                    f"under {SETTLED_SPREAD:g}, but with most solutions outside the preferred "
                    f"region: {listed(where)}."
                ],
            )


def _against_paper(runs: pd.DataFrame, quoted: pd.DataFrame, cast: Cast) -> Iterator[Finding]:
    # A time from other hardware is shown in the tables, but matches nothing.
    quoted = quoted[~quoted.indicator.isin(measures.COSTS)].dropna(subset="mean")
    near_count, total, evidence = 0, 0, []
    for indicator, theirs in split(quoted, "indicator").items():
        ours = summarize(runs, indicator)[[*SAMPLE, "mean", "lower_is_better"]]
        both = ours.merge(theirs, on=SAMPLE, suffixes=("", "_quoted"))
        if both.empty:
            continue
        with np.errstate(divide="ignore", invalid="ignore"):
            gaps = np.abs(np.log(both["mean"] / both.mean_quoted))
        # A mean that is absent or of the other sign is as far off as can be.
        gaps = gaps.fillna(np.inf).mask(both["mean"] == both.mean_quoted, 0)
        by_share = indicator == "best_f"
        near = gaps <= np.log(1 + NEAR_SHARE if by_share else NEAR_FACTOR)
        near_count, total = near_count + near.sum(), total + len(near)
        text = (
            f"{title_name(indicator).paper}: {near.sum()} of {len(near)} within "
            f"{f'{NEAR_SHARE:.1%}' if by_share else f'a factor of {NEAR_FACTOR}'}."
        )
        if not near.all() and indicator not in measures.UNRANKED:
            gain = (both.mean_quoted - both["mean"]) * np.where(both.lower_is_better, 1, -1)
            better = (~near & (gain > 0)).sum()
            text += (
                f" Of the rest, ours is better on {better} and worse on {(~near).sum() - better}."
            )
        if not near.all():
            far = both.loc[gaps.idxmax()]
            mean = number(far["mean"], OBJECTIVE_DIGITS if by_share else 3)
            text += (
                f" The furthest is {cast.label(far.label)} on {cast.instance(far.instance)}, with "
                f"{'no value' if pd.isna(far['mean']) else mean} against a quoted "
                f"{as_printed(far.mean_quoted)}."
            )
        evidence.append(text)
    if total:
        claim = f"{near_count} of our {plural(total, 'mean')} are near the quoted ones."
        yield Finding(f"Quoted from {'; '.join(quoted.source.unique())}", claim, evidence)
