"""Each sample against a baseline: intervals, rank-sum tests and effect sizes."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd

from moo.core.parameters import checked
from moo.errors import InputError, unknown

from .. import measures
from ..samples import in_order, labelled
from .flags import Flag, find_flags, flag_column
from .friedman import Ranking, rank
from .significance import Statistic, bootstrap_interval, holm, least_p, rank_sum
from .summary import SAMPLE, applicable, summarize

Family = Literal["table", "instance"]
VERDICTS = {"better": "+", "worse": "−", "similar": "≈"}


@dataclass(frozen=True, eq=False)
class Comparison:
    """What `compare` found. `comparison_tables` lays it out.

    `cells` has the columns of `summarize`, then `low` and `high` (the interval of `statistic`),
    `a12`, `p`, `p_holm`, `verdict` (a key of `VERDICTS`, or empty if untested) and `flags`.
    """

    indicator: str
    baseline: str
    statistic: Statistic
    alpha: float
    family: Family
    cells: pd.DataFrame
    flags: list[Flag]
    ranking: Ranking | None
    # The instances that the indicator does not apply to.
    skipped: list[str]

    @property
    def labels(self) -> list[str]:
        """The baseline, then its rivals."""
        return list(dict.fromkeys([self.baseline, *in_order(self.cells["label"])]))

    @property
    def tally(self) -> pd.DataFrame:
        """On how many instances each rival is better than the baseline, worse, and similar."""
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
) -> Comparison:
    """Compare every contender with `baseline` on each instance, and rank them across instances.

    Args:
        baseline: a label. By default the first of those that ran on the most instances.
        missing: `Results.missing`, whose runs are flagged.
        statistic: what the interval is for. The tests use ranks either way.
        family: Holm's correction holds the chance of any false alarm to `alpha` over the whole
            table, or over each instance.
    """
    statistic = checked("statistic", statistic, Statistic)
    family = checked("family", family, Family)
    alpha = checked("alpha", alpha, float, above=0, at_most=0.5)
    everything, missing = labelled(runs, missing)
    samples = applicable(everything, measures.check_indicator(indicator))
    if samples.empty:
        stored = [name for name in measures.MEASURES if name in runs and runs[name].notna().any()]
        raise InputError(f"indicator={indicator}: no run has it. They have: {', '.join(stored)}")
    cells = summarize(samples, indicator)
    baseline = _baseline(cells, baseline)
    cells = cells.merge(_tests(samples, indicator, baseline, statistic, alpha), on=SAMPLE)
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
        *find_flags(everything, indicator, missing),
        *(Flag("no_power", *cell) for cell in cells.loc[powerless, SAMPLE].to_numpy()),
        *(Flag("no_baseline", instance) for instance in rivalled if instance not in tested),
    ]
    cells["flags"] = flag_column(cells, flags)
    skipped = in_order(set(everything["instance"].unique()) - set(cells["instance"]))
    ranking = rank(samples, indicator, alpha=alpha)
    return Comparison(indicator, baseline, statistic, alpha, family, cells, flags, ranking, skipped)


def _baseline(cells: pd.DataFrame, name: str | None) -> str:
    labels = in_order(cells["label"])
    if name is None:
        return max(labels, key=cells["label"].value_counts().__getitem__)
    if name in labels:
        return name
    # A part of a label will do, as long as it fits only one.
    fits = [label for label in labels if set(name.split()) <= set(label.split())]
    if len(fits) > 1:
        raise InputError(f"baseline={name!r} fits several: {', '.join(map(repr, fits))}")
    if not fits:
        raise unknown("baseline", name, labels)
    return fits[0]


def _tests(
    samples: pd.DataFrame, indicator: str, baseline: str, statistic: Statistic, alpha: float
) -> pd.DataFrame:
    rows = []
    for instance, same in samples.groupby("instance"):
        theirs = measures.standing(same[same["label"] == baseline], indicator)
        for label, sample in same.groupby("label"):
            row: dict[str, Any] = {"instance": instance, "label": label}
            values = measures.values(sample, indicator)
            values = values[~np.isnan(values)]
            row["low"], row["high"] = bootstrap_interval(values, statistic, alpha=alpha)
            ours = measures.standing(sample, indicator)
            if label != baseline and len(ours) and len(theirs):
                places = measures.places(np.concatenate([ours, theirs]))
                row["p"], row["a12"] = rank_sum(places[: len(ours)], places[len(ours) :])
                row["least_p"] = least_p(len(ours), len(theirs))
            rows.append(row)
    return pd.DataFrame(rows, columns=[*SAMPLE, "low", "high", "a12", "p", "least_p"])
