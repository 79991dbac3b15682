"""Whatever makes a comparison less than it seems."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from .. import measures
from ..samples import in_order, labelled
from ..tables.paper_names import PaperNames, indicator_name
from ..tables.wording import joined, phrase
from . import fairness
from .regions import REGION_INDICATOR, region_instances, steering
from .summary import SAMPLE, applicable, sorted_cells, summarize

FEW_SEEDS = 5
# Budgets in generations rarely come to the very same number of evaluations.
BUDGET_TOLERANCE = 0.05
MAX_LISTED = 6

SEE_REGION = f"see_{REGION_INDICATOR}"
# These say how to read the indicator itself, so they hold for whatever is derived from it.
_OF_THE_INDICATOR = {
    SEE_REGION: phrase(
        "A region was asked for, so judge by {}. These measure the whole front instead",
        indicator_name(REGION_INDICATOR),
    ),
    "not_steered": phrase(
        "These were never told of the region, and sought the whole front, which {} judges",
        indicator_name("hv"),
    ),
    "estimated": "These volumes are estimates (moo compare --exact computes them exactly)",
}
KINDS: dict[str, str] = {
    **_OF_THE_INDICATOR,
    "failed": "Failed runs, which no mean or test includes",
    "missing": "Runs that are planned but not done",
    "infeasible": "Runs with nothing feasible rank last, by violation, and enter no mean or median",
    "undefined": "Feasible runs that have no value, and are left out",
    "infinite": "Runs with an infinite value, which rank last",
    "unequal_budgets": "Unequal budgets, as a multiple of the fewest evaluations spent",
    "unequal_repair": (
        "Unequal repair at the bounds, where clipping favours optima on a bound "
        "(algorithm.repair sets the rule)"
    ),
    "unequal_sizes": (
        "Smaller sets, which sway the indicator, as a share of the largest mean size "
        "(archive=true solutions=N allows all the same)"
    ),
    "unequal_archives": "Runs that choose from all the points they evaluated, unlike their rivals",
    "stopped_early": "Runs that were stopped early, and count with the solutions they had then",
    "unknown_budget": "Imported runs, whose budget is unknown",
    "few_seeds": f"Too few seeds (under {FEW_SEEDS})",
    "no_power": "Too few seeds for a lone difference, however large, to pass the correction",
    "all_tied": "Every run has the same value, so nothing can be told apart",
    "zero_volume": (
        "The hypervolume is zero for every run, as no solution is inside the reference point "
        "(moo compare --reference-point sets another)"
    ),
    "no_baseline": "Not tested, as the baseline has no value there",
}


class Flag(NamedTuple):
    kind: str
    instance: str
    # Empty where the flag is about the whole instance.
    label: str = ""
    detail: str = ""


def find_flags(
    runs: pd.DataFrame,
    indicator: str,
    missing: pd.DataFrame | None = None,
    *,
    better: measures.Better | None = None,
) -> list[Flag]:
    """List what weakens a comparison, such as failed runs, few seeds or unequal budgets.

    These are the kinds of flag. `compare` adds `no_power` and `no_baseline`.

    - `see_region_igd_plus`: the indicator rewards the whole front, but a contender on the instance
      was asked for a region. The kind names the indicator that answers that question.
    - `not_steered`: the indicator measures a region that a contender was never told of.
    - `estimated`: the indicator is a hypervolume that was estimated, as it is past five objectives.
    - `failed`, `missing`: a planned run is not among the finished, with a failed attempt or none.
    - `infeasible`: a run found nothing feasible.
    - `undefined`, `infinite`: a feasible run has no value, or a sample's worst value is infinite.
    - `few_seeds`: a sample has fewer than five runs.
    - `all_tied`, `zero_volume`: every run of an instance has the same value, or a hypervolume of 0.
    - `unequal_budgets`: a contender spent over 5% more evaluations than the one that spent fewest.
    - `unequal_repair`: the algorithms treat a variable that leaves its bounds in different ways.
    - `unequal_sizes`: another contender's sets are over 20% and over three points larger on
      average, and the indicator depends on the size of a set. A contender with an archive counts
      with the size that it was allowed, even if it found fewer points.
    - `unequal_archives`: a contender ran with `archive`, and another algorithm without.
    - `stopped_early`: some of a sample's runs were ended by time or patience, or got stuck.
    - `unknown_budget`: a sample's runs have no count of evaluations, as imported runs may not.

    Args:
        runs: the runs, as for `summarize`. Budgets are checked if there is a column `evaluations`,
            early stops if there is `stopped`, sizes if there is `n_solutions`, and repair,
            archives and regions if there is `config`.
        indicator: the name of the indicator that the runs are compared by. Instances that it does
            not apply to are not flagged.
        missing: `Results.missing`, as for `compare`.
        better: the direction of an indicator of your own, as for `summarize`.

    Returns:
        A list of named tuples with the fields `kind`, `instance`, `label` and `detail`. The label
        is empty where a flag is about the whole instance.

    Raises:
        InputError: if `summarize` would refuse the indicator or `better`.

    Examples:
        >>> runs = pd.DataFrame({"instance": "zdt1", "label": "a", "hv": [0.6, 0.7]})
        >>> find_flags(runs, "hv")
        [Flag(kind='few_seeds', instance='zdt1', label='a', detail='only 2')]
    """
    samples, missing = labelled(runs, missing)
    shown = applicable(samples, measures.check_indicator(indicator, runs, better))
    elsewhere = set(samples["instance"].unique()) - set(shown["instance"].unique())
    return [
        *indicator_flags(shown, indicator),
        *absent_runs(missing[~missing["instance"].isin(elsewhere)]),
        *sample_flags(summarize(shown, indicator, better=better)),
        *budget_flags(shown),
        *fairness_flags(shown, indicator),
    ]


def indicator_flags(samples: pd.DataFrame, indicator: str) -> Iterator[Flag]:
    """Where `indicator` does not answer the question that was asked, or is only estimated."""
    name = indicator_name(indicator)
    if indicator in measures.WHOLE_FRONT:
        yield from (Flag(SEE_REGION, instance, "", name) for instance in region_instances(samples))
    if indicator in measures.REGIONAL:
        found = steering(sorted_cells(samples.drop_duplicates(SAMPLE)))
        yield from (Flag("not_steered", *cell) for cell, steered in found.items() if not steered)
    for instance in in_order(samples["instance"][measures.estimated(samples, indicator)]):
        yield Flag("estimated", instance, "", name)


def of_the_indicator(flags: Iterable[Flag]) -> list[Flag]:
    """Those that `indicator_flags` gave."""
    return [flag for flag in flags if flag.kind in _OF_THE_INDICATOR]


def absent_runs(missing: pd.DataFrame) -> Iterator[Flag]:
    counts = missing.groupby([*SAMPLE, "failed"]).size().reset_index(name="runs")
    for instance, label, failed, runs in sorted_cells(counts).itertuples(index=False):
        yield Flag(
            "failed" if failed else "missing", instance, label, f"{runs} run{'s' * (runs > 1)}"
        )


def sample_flags(cells: pd.DataFrame) -> Iterator[Flag]:
    """The flags that the rows of `summarize` give away."""
    instances = defaultdict(list)
    for cell in cells.itertuples():
        instances[cell.instance].append(cell)
        expected = cell.runs if cell.indicator in measures.COSTS else cell.feasible
        if cell.feasible < cell.runs:
            detail = f"{cell.feasible}/{cell.runs} feasible"
            yield Flag("infeasible", cell.instance, cell.label, detail)
        if cell.n < expected:
            detail = phrase(
                "{}/{} without {}", expected - cell.n, cell.runs, indicator_name(cell.indicator)
            )
            yield Flag("undefined", cell.instance, cell.label, detail)
        if np.isinf(cell.worst):
            yield Flag("infinite", cell.instance, cell.label)
        if cell.runs < FEW_SEEDS:
            yield Flag("few_seeds", cell.instance, cell.label, f"only {cell.runs}")
    for instance, same in instances.items():
        extremes = {value for cell in same if cell.n for value in (cell.best, cell.worst)}
        indicator = same[0].indicator
        if extremes == {0} and indicator in ("hv", "r_hv"):
            yield Flag("zero_volume", instance)
        elif len(extremes) == 1 and len(same) > 1 and all(cell.n == cell.runs for cell in same):
            yield Flag("all_tied", instance, detail=indicator_name(indicator))


def budget_flags(samples: pd.DataFrame) -> Iterator[Flag]:
    yield from _early_stops(samples)
    if "evaluations" not in samples:
        return
    spent = samples[SAMPLE].assign(spent=measures.values(samples, "evaluations"))
    known: dict[str, dict[str, float]] = defaultdict(dict)
    means = sorted_cells(spent.groupby(SAMPLE).mean().reset_index())
    for instance, label, mean in means.itertuples(index=False):
        if np.isnan(mean):
            yield Flag("unknown_budget", instance, label)
        else:
            known[instance][label] = mean
    for instance, budgets in known.items():
        fewest = max(min(budgets.values()), 1)
        for label, mean in budgets.items():
            if mean > (1 + BUDGET_TOLERANCE) * fewest:
                yield Flag("unequal_budgets", instance, label, f"{mean / fewest:,.1f}×")


def fairness_flags(samples: pd.DataFrame, indicator: str) -> Iterator[Flag]:
    """Unequal terms other than the budget, as far as they can sway `indicator`."""
    if indicator in measures.COSTS:
        return
    yield from (Flag("unequal_repair", *each) for each in fairness.unequal_repair(samples))
    if (measure := measures.MEASURES.get(measures.key_of(indicator))) and measure.depends_on_size:
        yield from (Flag("unequal_sizes", *each) for each in fairness.unequal_sizes(samples))
    yield from (Flag("unequal_archives", *each) for each in fairness.unequal_archives(samples))


def _early_stops(samples: pd.DataFrame) -> Iterator[Flag]:
    early = samples[measures.stopped_early(samples)]
    if early.empty:
        return
    sizes = samples.groupby(SAMPLE).size()
    for (instance, label), runs in sorted_cells(early).groupby(SAMPLE, sort=False):
        reasons = runs["stopped"].value_counts().sort_index().items()
        detail = ", ".join(f"{why} in {n}/{sizes[instance, label]}" for why, n in reasons)
        yield Flag("stopped_early", str(instance), str(label), detail)


def flag_notes(
    flags: Iterable[Flag], instances: Iterable[str], names: PaperNames | None = None
) -> list[str]:
    """A sentence for each kind of flag, in a table of `instances`."""
    everywhere, names = set(instances), names or PaperNames()
    places = defaultdict(list)
    for flag in dict.fromkeys(flags):
        places[flag.kind, flag.label, flag.detail].append(names.instance(flag.instance))
    # Contenders that have one fault in the same places share a clause.
    labels = defaultdict(list)
    for (kind, label, detail), where in places.items():
        whole = len(where) > 1 and set(where) == everywhere
        labels[kind, detail, "every instance" if whole else _some(where, ", ")].append(label)
    clauses = defaultdict(list)
    for (kind, detail, place), keys in labels.items():
        who = _some([names.label(key) for key in keys if key], ", ")
        words = [who, phrase("({})", detail) if who and detail else detail, "on", place]
        clauses[kind].append(joined(filter(None, words), " "))
    return [
        phrase("{}: {}.", KINDS[kind], _some(clauses[kind], "; "))
        for kind in KINDS
        if kind in clauses
    ]


def flag_column(cells: pd.DataFrame, flags: Iterable[Flag]) -> list[str]:
    """The kinds of flag on each cell, separated by spaces."""
    kinds = defaultdict(list)
    for flag in dict.fromkeys(flag._replace(detail="") for flag in flags):
        kinds[flag.instance, flag.label].append(flag.kind)
    return [
        " ".join(kinds[instance, label] + kinds[instance, ""])
        for instance, label in cells[SAMPLE].itertuples(index=False)
    ]


def _some(items: Sequence[str], separator: str) -> str:
    if len(items) > MAX_LISTED + 1:
        items = [*items[:MAX_LISTED], f"and {len(items) - MAX_LISTED} more"]
    return joined(items, separator)
