"""What the runs show, in a few sentences. Each is worked out from the tables that follow it."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from .. import measures
from ..figures.sets import rivalled, split
from ..figures.style import listed, plural
from ..samples import in_order
from ..stats.comparison import Comparison
from ..stats.fairness import LIKE_SIZES
from ..stats.flags import absent_runs, find_flags, flag_notes
from ..stats.summary import OBJECTIVE_DIGITS, SAMPLE, heading, leaders, summarize
from ..tables.table import as_printed, number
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
    found = [
        _winner(study.comparisons[name], runs) if name in study.comparisons else _values(runs, name)
        for name in study.indicators
        if name not in measures.UNRANKED
    ]
    if len(runs):
        found += _misplaced(runs)
    for cells in study.quoted.values():
        found += _against_paper(runs, cells)
    return found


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
            subjects[note].append(name)
    notes = [f"{', '.join(names)}: {note}" for note, names in subjects.items()]
    if study.absent:
        notes.append(f"Not shown, as no run has a value: {', '.join(study.absent)}.")
    return [*flag_notes(flags, [*runs.instance, *missing.instance]), *notes]


def _winner(comparison: Comparison, runs: pd.DataFrame) -> Finding:
    cells = rivalled(comparison.cells)
    wins = cells.label[leaders(cells)].value_counts()
    total = cells.instance.nunique()
    claim = "No contender has a better mean than the others."
    if len(wins):
        best = in_order(wins.index[wins == wins.max()])
        where = f"{wins.max()} of {total} instances" if total > 1 else cells.instance.iloc[0]
        who = f"{listed(best[:-1])} and {best[-1]} each have" if best[1:] else f"{best[0]} has"
        claim = f"{who} the best mean on {where}."
    tally = comparison.tally
    tally = tally[tally.better + tally.worse + tally.similar > 0]
    evidence = [
        f"{label} is significantly better on {counts.better}, worse on {counts.worse} and not "
        f"told apart on {counts.similar}"
        for label, counts in tally.iterrows()
    ]
    if not (tally.better + tally.worse).any():
        evidence = ["no difference is significant on any single instance"]
    evidence = [f"Against {comparison.baseline}, {listed(evidence, '; ')}."]
    if (ranking := comparison.ranking) is not None:
        ranks = listed([f"{label} {mean:.2f}" for label, mean in ranking.mean_ranks.items()])
        evidence.append(f"Mean ranks: {ranks} (Friedman's p = {number(ranking.p_value, 2)}).")
    if comparison.indicator == "spacing":
        evidence += _unlike_sizes(runs[runs.instance.isin(cells.instance)])
    return Finding(heading(comparison.indicator), claim, evidence)


def _unlike_sizes(runs: pd.DataFrame) -> Iterator[str]:
    """A denser set has a smaller spacing, however uneven it is."""
    cells = summarize(runs, "n_solutions").dropna(subset="mean")
    sizes = cells.groupby("instance", sort=False)["mean"]
    ratios = sizes.max() / sizes.min()
    if unlike := int((ratios > LIKE_SIZES).sum()):
        instance = ratios.idxmax()
        worst = cells[cells.instance == instance]
        means = listed([f"{cell.label} {cell.mean:.0f}" for cell in worst.itertuples()])
        yield (
            f"Spacing depends on the size of a set, and the mean sizes differ by more than "
            f"{LIKE_SIZES - 1:.0%} on {unlike} of {plural(len(ratios), 'instance')}. They differ "
            f"most on {instance}: {means}."
        )


def _values(runs: pd.DataFrame, indicator: str) -> Finding:
    """Where there is no rival to beat, say what was reached."""
    digits = OBJECTIVE_DIGITS if indicator == "best_f" else 3
    cells = summarize(runs, indicator)
    named = cells.label.nunique() > 1
    values = [
        f"{number(cell.median, digits) if cell.n else 'none'}"
        f"{f' for {cell.label}' * named} on {cell.instance}"
        for cell in cells.itertuples()
    ]
    claim = f"The {'median' if cells.n.max() > 1 else 'value'} is {listed(values, '; ')}."
    return Finding(heading(indicator), claim if cells.n.any() else "No run is feasible.", [])


def _misplaced(runs: pd.DataFrame) -> Iterator[Finding]:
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
            where = [f"{instance} ({n} of {size})" for instance, n, size in counts.itertuples()]
            yield Finding(
                "The preferred region",
                f"{label} settles on the wrong part of the front in {own.astray.sum()} of "
                f"{plural(len(own), 'run')}.",
                [
                    f"These end within {SETTLED_DISTANCE:g} of the front with a max_spread under "
                    f"{SETTLED_SPREAD:g}, but with most solutions outside the preferred region: "
                    f"{listed(where)}."
                ],
            )


def _against_paper(runs: pd.DataFrame, quoted: pd.DataFrame) -> Iterator[Finding]:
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
            f"{indicator}: {near.sum()} of {len(near)} within "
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
                f" The furthest is {far.label} on {far.instance}, with "
                f"{'no value' if pd.isna(far['mean']) else mean} against a quoted "
                f"{as_printed(far.mean_quoted)}."
            )
        evidence.append(text)
    if total:
        claim = f"{near_count} of our {plural(total, 'mean')} are near the quoted ones."
        yield Finding(f"Quoted from {'; '.join(quoted.source.unique())}", claim, evidence)
