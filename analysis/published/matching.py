"""A paper's printed figures, matched to the instances of our runs."""

import json
from collections import defaultdict

import pandas as pd

from ..tables.paper_names import PaperNames
from ..tables.wording import phrase
from . import notes_by_source, quotes

OURS, QUOTED = "ours", "quoted"
_KEYS = ["instance", "label", "indicator", "source"]
_STATISTICS = ["mean", "std", "best", "worst"]


def quoted_cells(samples: pd.DataFrame, experiment: str | None) -> pd.DataFrame:
    """A row for each instance, algorithm and indicator that the paper has figures for."""
    budgets: dict[tuple[str, int], dict[str, set[int | None]]] = defaultdict(dict)
    for run in samples.drop_duplicates(["instance", "label"]).itertuples():
        generations = budgets[run.problem, run.n_obj].setdefault(run.instance, {None})
        generations.add(json.loads(run.config).get("generations"))
    figures: dict[tuple[str, ...], dict[str, float]] = defaultdict(dict)
    for quote in quotes(experiment) if experiment else []:
        for instance, generations in budgets[quote.problem, quote.n_obj].items():
            if quote.generations in generations:
                key = instance, quote.algorithm, quote.indicator, quote.source
                figures[key][quote.statistic] = quote.value
    rows = [dict(zip(_KEYS, key, strict=True)) | found for key, found in figures.items()]
    return pd.DataFrame(rows, columns=[*_KEYS, *_STATISTICS])


def with_quoted(cells: pd.DataFrame, quoted: pd.DataFrame) -> pd.DataFrame:
    """Our cells and then the paper's, told apart by the column `source`."""
    ours = cells.assign(source=OURS)
    if quoted.empty:
        return ours
    counts = dict.fromkeys(cells.select_dtypes("integer"), "Int64")
    theirs = quoted.assign(source=f"{QUOTED}: " + quoted["source"])
    return pd.concat([ours, theirs], ignore_index=True).astype(counts)


def quoted_notes(
    quoted: pd.DataFrame, samples: pd.DataFrame, names: PaperNames | None = None
) -> list[str]:
    if quoted.empty:
        return []
    sources = "; ".join(quoted["source"].unique())
    note = f"Quoted rows are copied from {sources}, at its own settings, and not measured here."
    if "cpu_seconds" in set(quoted["indicator"]):
        note += " Its times are from other hardware and another language."
    only = [
        name for name in quoted["label"].unique() if name not in set(samples["algorithm"].unique())
    ]
    if only:
        note = phrase("{} Only quoted: {}.", note, (names or PaperNames()).label_list(only))
    known = notes_by_source()
    return [note, *dict.fromkeys(known[source] for source in quoted["source"] if source in known)]
