"""The numbers behind a report, worked out once for its findings, tables and figures."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import takewhile

import numpy as np
import pandas as pd

from .. import measures
from ..figures.sets import baseline_of, rivalled
from ..figures.style import Cast, cast_of
from ..overview import default_indicators
from ..published.matching import quoted_cells
from ..rescoring import lacks, rescore
from ..results import Results
from ..samples import in_order, label_with_missing
from ..stats.comparison import Comparison, compare
from ..stats.regions import leading_indicators, region_instances
from ..stats.summary import applicable, sorted_cells


@dataclass(frozen=True, eq=False)
class Study:
    # `runs` and `missing` are labelled, and `runs` has the indicators that were not stored.
    results: Results
    # Those that some run has, each with the notes on how it was computed.
    indicators: dict[str, list[str]]
    # Those that were asked for, and that no run has.
    absent: list[str]
    # One for each indicator on which contenders meet.
    comparisons: dict[str, Comparison]
    # By experiment, the figures of the paper behind it.
    quoted: dict[str, pd.DataFrame]
    # The indicators of the preferred region that come before everything else.
    leading: list[str] = field(default_factory=list)

    @cached_property
    def cast(self) -> Cast:
        """The colours and the paper names of the whole report."""
        return cast_of(self.results.runs)


def study_of(
    results: Results,
    indicators: Sequence[str] | None = None,
    baseline: str | None = None,
    defaults: Sequence[str] = (),
) -> Study:
    """See `write_report`."""
    wanted = [measures.check_indicator(name) for name in indicators or defaults]
    samples, missing = label_with_missing(results.runs, results.missing)
    if samples.empty:
        return Study(replace(results, runs=samples, missing=missing), {}, [], {}, {})
    if baseline is not None:
        baseline = baseline_of(samples, baseline)
    samples, notes = sorted_cells(samples), {}
    single = ["best_f"] * bool((samples.n_obj == 1).any())
    names, asked = wanted or default_indicators(samples), region_instances(samples)
    leading = _leading(names, chosen=bool(indicators)) if asked else []
    for name in dict.fromkeys([*leading, *single, *names, "cpu_seconds"]):
        said: list[str] = []
        if lacks(samples, name):
            samples, said = rescore(samples, results.fronts, [name], only_absent=True)
        if name in leading and name in samples and not indicators:
            # A built-in problem has a default region, which counts only where it steered a search.
            samples = samples.assign(**{name: samples[name].where(samples.instance.isin(asked))})
        if len(applicable(samples, name)):
            notes[name] = said
    quoted = {
        experiment: cells
        for experiment in in_order(samples.experiment.dropna())
        if len(cells := quoted_cells(runs_for(samples, experiment), experiment))
    }
    comparisons = _comparisons(samples, missing, list(notes), baseline or _proposed(samples))
    absent = [name for name in dict.fromkeys(wanted) if name not in notes]
    results = replace(results, runs=samples, missing=missing)
    return Study(results, notes, absent, comparisons, quoted, [n for n in leading if n in notes])


def _leading(names: list[str], *, chosen: bool) -> list[str]:
    """What judges the region that was asked for. Indicators that a user chose keep their order."""
    if chosen:
        return list(takewhile(measures.REGIONAL.__contains__, names))
    return leading_indicators(names)


def runs_for(samples: pd.DataFrame, experiment: str) -> pd.DataFrame:
    """The runs of an experiment, and those of any rival on the same instances."""
    return samples[samples.instance.isin(samples.instance[samples.experiment == experiment])]


def _proposed(samples: pd.DataFrame) -> str | None:
    """The algorithm that an experiment is named after, as `pisa` in `pisa_dtlz`."""
    names = [name.partition("_")[0] for name in in_order(samples.experiment.dropna())]
    return next(filter(set(samples.label).__contains__, names), None)


def _comparisons(
    samples: pd.DataFrame,
    missing: pd.DataFrame,
    indicators: list[str],
    baseline: str | None,
) -> dict[str, Comparison]:
    found = {}
    for name in indicators:
        met = rivalled(applicable(samples, name))
        if name not in measures.UNRANKED and not np.isnan(measures.values(met, name)).all():
            label = baseline if baseline in set(met.label) else baseline_of(met)
            found[name] = compare(samples, name, label, missing=missing)
    return found
