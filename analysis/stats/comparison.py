"""Each sample against a baseline: intervals, rank-sum tests and effect sizes."""

import re
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
import pandas as pd

from moo._support.checks import checked
from moo.errors import InputError, unknown

from .. import measures
from ..samples import in_order, labelled
from ..tables.paper_names import PaperNames
from .flags import Flag, find_flags, flag_column
from .friedman import Ranking, rank
from .significance import Statistic, bootstrap_interval, holm, least_p, rank_sum
from .summary import SAMPLE, applicable, summarize

Family = Literal["table", "instance"]
VERDICTS = {"better": "+", "worse": "−", "similar": "≈"}


@dataclass(frozen=True, eq=False)
class Comparison:
    """The statistics, verdicts and flags that `compare` found for one indicator.

    `comparison_tables` lays it out as tables.

    Attributes:
        indicator: the name of the indicator that was compared.
        baseline: the full label of the contender that the others were tested against.
        statistic: `"mean"` or `"median"`, whichever the intervals are for.
        alpha: the significance level. The intervals have the level 1 − `alpha`.
        family: `"table"` or `"instance"`, whichever Holm's correction spans.
        cells: a row for each sample, with the columns of `summarize` and these:
            `low` and `high` bound the interval of `statistic`, and are NaN for fewer than two
            values or if one is infinite. `a12` is the chance that a run beats one of the
            baseline, with ties as half. `p` is the rank-sum test's p-value, and `p_holm` is that
            after Holm's correction. `verdict` is `"better"`, `"worse"` or `"similar"`, or empty
            if the sample was not tested. `flags` has the kinds of its flags, separated by spaces.
        flags: those of `find_flags`, and two more kinds. `no_power` marks a verdict of
            `"similar"` where even a complete separation would not pass the correction alone.
            `no_baseline` marks an instance on which the baseline has no value.
        ranking: the ranks across instances, or None where `rank` gives none.
        skipped: the instances that the indicator does not apply to.
        names: what tables for a paper call each label and instance. All else here has the keys.
    """

    indicator: str
    baseline: str
    statistic: Statistic
    alpha: float
    family: Family
    cells: pd.DataFrame
    flags: list[Flag]
    ranking: Ranking | None
    skipped: list[str]
    names: PaperNames = field(default_factory=PaperNames)

    @property
    def labels(self) -> list[str]:
        """The labels of all contenders, with the baseline first and its rivals in order of name.

        Returns:
            A list with each label once.
        """
        return list(dict.fromkeys([self.baseline, *in_order(self.cells["label"])]))

    @property
    def tally(self) -> pd.DataFrame:
        """The counts of instances where each rival beats, trails or is similar to the baseline.

        Returns:
            A DataFrame of counts, indexed by the rivals' labels, with the columns `better`,
            `worse` and `similar`.
        """
        counts = pd.crosstab(self.cells["label"], self.cells["verdict"])
        return counts.reindex(index=self.labels[1:], columns=list(VERDICTS), fill_value=0)


def compare(
    runs: pd.DataFrame,
    indicator: str,
    baseline: str | None = None,
    *,
    missing: pd.DataFrame | None = None,
    statistic: Statistic = "mean",
    alpha: float = 0.05,
    family: Family = "table",
    better: measures.Better | None = None,
) -> Comparison:
    """Test every contender against a baseline on each instance, and rank them across instances.

    Each test is a two-sided rank-sum test, and the p-values are corrected by Holm's method. Under
    ties the p-value is counted exactly, for up to 50 runs a side. Intervals are percentiles of
    9,999 bootstrap resamples with a fixed seed, and run narrow on few runs. A run with nothing
    feasible ranks behind every feasible run, by its violation: it enters the tests but no mean.

    Args:
        runs: `Results.runs`, or any DataFrame with a row for each run and the columns `instance`,
            `label` and the indicator. Without the first two, `label_samples` adds them. If a
            column `feasible` marks some runs as infeasible, `violation` is needed too.
        indicator: the name of the indicator, as for `summarize`.
        baseline: a label or its name in a paper, such as `"NSGA-II"`, or words of either that fit
            only one. The default is the first of those that ran on the most instances.
        missing: `Results.missing`, whose runs are flagged. If it has rows but lacks `instance`
            and `label`, both frames are labelled anew, which replaces the names in `runs`.
        statistic: `"mean"` or `"median"`, which the interval is for. The tests use ranks either
            way.
        alpha: the significance level, above 0 and at most 0.5.
        family: Holm's correction holds the chance of any false alarm to `alpha` over the whole
            `"table"`, or over each `"instance"`.
        better: the direction of an indicator of your own, as for `summarize`.

    Returns:
        A `Comparison`, whose `cells` have a row for each contender on each instance.

    Raises:
        InputError: if `summarize` would refuse the indicator or `better`, if no run has a value,
            if `baseline` fits no label or several, or if `statistic`, `alpha` or `family` has a
            value that is not allowed.

    Source:
        Wilcoxon's rank-sum test and Vargha and Delaney's A12, by `scipy.stats.mannwhitneyu`.
        The intervals are those of `scipy.stats.bootstrap`.

    Examples:
        >>> labels = ["old"] * 5 + ["new"] * 5
        >>> runs = pd.DataFrame({"instance": "zdt1", "label": labels, "hv": range(10)})
        >>> cells = compare(runs, "hv", baseline="old").cells
        >>> cells.loc[cells["label"] == "new", ["mean", "a12", "p_holm", "verdict"]].round(3)
           mean  a12  p_holm verdict
        0   7.0  1.0   0.008  better
    """
    statistic = checked("statistic", statistic, Statistic)
    family = checked("family", family, Family)
    alpha = checked("alpha", alpha, float, above=0, at_most=0.5)
    everything, missing = labelled(runs, missing)
    samples = applicable(everything, measures.check_indicator(indicator, runs, better))
    if samples.empty:
        stored = [name for name in measures.MEASURES if name in runs and runs[name].notna().any()]
        others = f". They have: {', '.join(stored)}" if stored else ""
        raise InputError(f"indicator={indicator}: no run has it{others}")
    cells = summarize(samples, indicator, better=better)
    names = PaperNames.of(everything, missing)
    baseline = _baseline(cells, baseline, names)
    cells = cells.merge(_tests(samples, indicator, better, baseline, statistic, alpha), on=SAMPLE)
    families = cells["p"].groupby(
        cells["instance"] if family == "instance" else np.zeros(len(cells))
    )
    cells["p_holm"] = families.transform(lambda p: holm(p.to_numpy()))
    differs = cells["p_holm"] <= alpha
    cells["verdict"] = np.select(
        [cells["p"].isna(), ~differs, cells["a12"] > 0.5], ["", "similar", "better"], "worse"
    )
    powerless = ~differs & (cells.pop("least_p") * families.transform("count") > alpha)
    tested = set(cells.loc[cells["p"].notna(), "instance"])
    rivalled = in_order(cells.loc[(cells["label"] != baseline) & (cells["n"] > 0), "instance"])
    flags = [
        *find_flags(everything, indicator, missing, better=better),
        *(Flag("no_power", *cell) for cell in cells.loc[powerless, SAMPLE].to_numpy()),
        *(Flag("no_baseline", instance) for instance in rivalled if instance not in tested),
    ]
    cells["flags"] = flag_column(cells, flags)
    skipped = in_order(set(everything["instance"].unique()) - set(cells["instance"]))
    ranking = rank(samples, indicator, alpha=alpha, better=better)
    return Comparison(
        indicator, baseline, statistic, alpha, family, cells, flags, ranking, skipped, names
    )


def _baseline(cells: pd.DataFrame, name: str | None, names: PaperNames) -> str:
    labels = in_order(cells["label"])
    if name is None:
        return max(labels, key=cells["label"].value_counts().__getitem__)
    if name in labels:
        return name
    papers = {label: names.label(label).paper for label in labels}
    # A part of a label or of its name will do, as long as it fits only one.
    fits = (
        [label for label in labels if name == papers[label]]
        or [label for label in labels if set(name.split()) <= set(label.split())]
        or [label for label in labels if _words(name) <= _words(papers[label])]
    )
    if len(fits) > 1:
        raise InputError(f"baseline={name!r} fits several: {', '.join(map(repr, fits))}")
    if not fits:
        raise unknown("baseline", name, labels)
    return fits[0]


def _words(name: str) -> set[str]:
    return set(re.split(r"[\s(),]+", name)) - {""}


def _tests(
    samples: pd.DataFrame,
    indicator: str,
    better: measures.Better | None,
    baseline: str,
    statistic: Statistic,
    alpha: float,
) -> pd.DataFrame:
    rows = []
    for instance, same in samples.groupby("instance"):
        theirs = measures.standing(same[same["label"] == baseline], indicator, better)
        for label, sample in same.groupby("label"):
            row: dict[str, Any] = {"instance": instance, "label": label}
            values = measures.values(sample, indicator)
            values = values[~np.isnan(values)]
            row["low"], row["high"] = bootstrap_interval(values, statistic, alpha=alpha)
            ours = measures.standing(sample, indicator, better)
            if label != baseline and len(ours) and len(theirs):
                places = measures.places(np.concatenate([ours, theirs]))
                row["p"], row["a12"] = rank_sum(places[: len(ours)], places[len(ours) :])
                row["least_p"] = least_p(len(ours), len(theirs))
            rows.append(row)
    return pd.DataFrame(rows, columns=[*SAMPLE, "low", "high", "a12", "p", "least_p"])
