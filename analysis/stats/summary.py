"""The descriptive statistics of each sample."""

from collections import defaultdict
from typing import Any

import numpy as np
import pandas as pd

from moo.indicators.catalog import needing

from .. import measures
from ..samples import in_order, labelled
from ..tables.paper_names import indicator_name
from ..tables.table import number, with_spread
from ..tables.wording import Wording, phrase

SAMPLE = ["instance", "label"]
# Rivals on one objective often differ only far behind the point.
OBJECTIVE_DIGITS = 8
# Of an indicator, whose row gets more if its best value would look like a worse one.
USUAL_DIGITS, MOST_DIGITS = 4, 6


def summarize(
    runs: pd.DataFrame, indicator: str, *, better: measures.Better | None = None
) -> pd.DataFrame:
    """Give the mean, median and spread of an indicator for each contender on each instance.

    An instance on which the indicator does not apply has no rows. A run with nothing feasible has
    no value, except of `cpu_seconds`, `wall_seconds` and `evaluations`.

    Args:
        runs: `Results.runs`, or any DataFrame with a row for each run and the columns `instance`,
            `label` and the indicator. Without the first two, `label_samples` adds them. The
            columns `feasible`, `n_obj` and, for `best_f`, `maximize` are used if present.
        indicator: the name of a stored indicator, or `cpu_seconds`, `wall_seconds` or
            `evaluations`, or `r_hv` or `r_igd` once `rescore` has computed it, or any other
            column of numbers.
        better: `"lower"` or `"higher"`, for an indicator that is not one of ours. Its direction is
            never guessed. Ours need none, also if they are spelt as in `HV` or `IGD+`.

    Returns:
        A DataFrame with a row for each sample, sorted by `instance` and `label`, which also has
        the columns `indicator` and `lower_is_better`. `runs` counts the finished runs, `feasible`
        those with a feasible solution, and `n` those with a value. Over these last are `mean`,
        `std` (with the divisor n − 1), `median`, `iqr`, `best` and `worst`.

    Raises:
        InputError: if the indicator or its direction is unknown, or if `better` contradicts the
            direction of one of ours.

    Examples:
        >>> hv = [1, 2, 6, 4, 5, 6]
        >>> runs = pd.DataFrame({"instance": "zdt1", "label": ["a"] * 3 + ["b"] * 3, "hv": hv})
        >>> summarize(runs, "hv")[["label", "n", "mean", "median", "best"]]
          label  n  mean  median  best
        0     a  3   3.0     2.0   6.0
        1     b  3   5.0     5.0   6.0
    """
    samples = applicable(labelled(runs)[0], measures.check_indicator(indicator, runs, better))
    frame = samples[SAMPLE].assign(
        value=measures.values(samples, indicator), feasible=measures.feasible(samples)
    )
    # Sorted, so that no sum depends on the order in which runs finished.
    groups = frame.sort_values("value").groupby(SAMPLE)
    value = groups["value"]
    with np.errstate(invalid="ignore"):
        cells = value.agg(["size", "count", "mean", "std", "median", "min", "max"])
        cells["iqr"] = value.quantile(0.75) - value.quantile(0.25)
    cells["feasible"] = groups["feasible"].sum()
    cells = cells.rename(columns={"size": "runs", "count": "n"}).reset_index()
    firsts = samples.drop_duplicates("instance").groupby("instance")
    directions = {
        name: measures.lower_is_better(indicator, first, better) for name, first in firsts
    }
    lower = cells["instance"].map(directions).astype(bool)
    cells = cells.assign(
        indicator=indicator,
        lower_is_better=lower,
        best=cells["min"].where(lower, cells["max"]),
        worst=cells["max"].where(lower, cells["min"]),
    )
    columns = ["runs", "feasible", "n", "mean", "std", "median", "iqr", "best", "worst"]
    return sorted_cells(cells[[*SAMPLE, "indicator", "lower_is_better", *columns]])


def applicable(samples: pd.DataFrame, indicator: str) -> pd.DataFrame:
    """The instances on which some run has a value, or might have had one if it were feasible."""
    instance = samples["instance"]
    scored = instance[~np.isnan(measures.values(samples, indicator))]
    hopeless = ~instance.isin(instance[measures.feasible(samples)].unique())
    if "n_obj" in samples:
        hopeless &= (samples["n_obj"] == 1) == (indicator in needing("one objective"))
    return samples[instance.isin(scored.unique()) | hopeless]


def leaders(cells: pd.DataFrame, statistic: str = "mean") -> pd.Series:
    """Whether each cell is its instance's best: by feasible rate, then by `statistic`.

    Where all are level, or there is one contender, none is.
    """
    instance = cells["instance"]
    rate = (cells["feasible"] / cells["runs"]).where(~cells["indicator"].isin(measures.COSTS), 1)
    loss = cells[statistic].where(cells["lower_is_better"], -cells[statistic])
    eligible = loss.where(rate == rate.groupby(instance).transform("max"))
    leads = eligible == eligible.groupby(instance).transform("min")
    rivals = loss.notna() | (rate < 1)
    beaten = (rivals & ~leads).groupby(instance).transform("any")
    return leads & beaten & ~cells["indicator"].isin(measures.UNRANKED)


def sorted_cells(cells: pd.DataFrame) -> pd.DataFrame:
    def place(names: pd.Series) -> pd.Series:
        return names.map({name: index for index, name in enumerate(in_order(names))})

    return cells.sort_values(SAMPLE, key=place, ignore_index=True)


def row_digits(cells: pd.DataFrame, statistic: str = "mean") -> dict[tuple[str, str], int]:
    """By indicator and instance, the fewest digits that tell the best value from the others."""
    rows = defaultdict(list)
    for cell in cells.dropna(subset=statistic).itertuples():
        sign = 1 if cell.lower_is_better else -1
        rows[cell.indicator, cell.instance].append(sign * getattr(cell, statistic))
    found: dict[tuple[str, str], int] = defaultdict(lambda: USUAL_DIGITS)
    for key, losses in rows.items():
        best, *others = sorted(set(losses))
        for digits in range(USUAL_DIGITS, MOST_DIGITS + 1):
            if not others or number(best, digits) != number(others[0], digits):
                break
        found[key] = digits
    return found


def cell_text(cell: Any, statistic: str = "mean", digits: int = USUAL_DIGITS) -> str:
    """A row of `summarize` as it is printed, with its feasible rate if that is not full."""
    spread = cell.std if statistic == "mean" else cell.iqr if cell.n > 1 else np.nan
    digits = OBJECTIVE_DIGITS if cell.indicator == "best_f" else digits
    text = with_spread(getattr(cell, statistic), spread, digits)
    return text + (f" [{cell.feasible}/{cell.runs} feasible]" if cell.feasible < cell.runs else "")


def heading(indicator: str, lower_is_better: bool | None = None) -> Wording:
    """An indicator's name, meaning and direction. Of a user's own, the direction must be given."""
    measure, name = measures.MEASURES.get(indicator), title_name(indicator)
    if measure is not None:
        name = phrase("{}, {}", name, measure.meaning)
    if lower_is_better is None:
        lower_is_better = measures.lower_is_better(indicator)
    if indicator in measures.UNRANKED:
        return phrase("{}, {}", name, measures.WHY_UNRANKED[indicator])
    if indicator == "best_f":
        return name
    return phrase("{} ({} is better)", name, "lower" if lower_is_better else "higher")


def title_name(indicator: str) -> Wording:
    """An indicator's name at the start of a title or a sentence."""
    name = indicator_name(indicator)
    is_ours = indicator in measures.MEASURES
    return Wording(name, name.paper[0].upper() + name.paper[1:]) if is_ours else name


def run_counts(cells: pd.DataFrame) -> str:
    least, most = cells["runs"].min(), cells["runs"].max()
    return f"{least if least == most else f'{least} to {most}'} run{'s' * int(most > 1)}"
