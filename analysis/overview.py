"""The tables that close a sweep: means and deviations, with a paper's figures beside ours."""

from collections import defaultdict
from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from . import measures
from .constrained_table import single_objective_table
from .published.matching import OURS, QUOTED, quoted_cells, quoted_notes, with_quoted
from .samples import in_order, labelled
from .stats.flags import (
    Flag,
    absent_runs,
    budget_flags,
    fairness_flags,
    flag_column,
    flag_notes,
    indicator_flags,
    sample_flags,
)
from .stats.regions import REGION_INDICATOR, region_instances
from .stats.summary import cell_text, heading, leaders, row_digits, run_counts, summarize
from .tables.grid import Cell
from .tables.paper_names import PaperNames, indicator_name
from .tables.table import Table, as_printed
from .tables.wording import phrase

__all__ = ["overview"]

Fronts = Callable[[], pd.DataFrame]


def overview(
    runs: pd.DataFrame,
    *,
    indicators: Sequence[str] | None = None,
    missing: pd.DataFrame | None = None,
    experiment: str | None = None,
    fronts: Fronts | None = None,
) -> list[Table]:
    """Make the tables of means and deviations that `moo run` prints at the end of a sweep.

    There is a table for each indicator, or for each table of the paper behind `experiment`, with
    the paper's figures under ours and marked as quoted. Runs with one objective get a table of
    `best_f` first. If the multi-objective runs have none of the indicators, `spacing` and
    `cpu_seconds` are shown. Nothing is tested for significance: `compare` does that.

    Args:
        runs: rows of `Results.runs`, with all its columns. Its `instance` and `label` are kept if
            it has both.
        indicators: the names of the indicators to show. The default is `hv`, `igd_plus`, then
            `region_igd_plus` if some run has it, and `cpu_seconds`. If a contender was asked for a
            region, `region_igd_plus` comes first.
        missing: `Results.missing`, whose runs are flagged.
        experiment: the name of a preset, such as `"pisa_dtlz"`, whose paper's figures to quote.
        fronts: a function that returns `Results.fronts`. It is called only if an indicator is not
            stored, as for a problem with no true front, which is then scored against the pooled
            one.

    Returns:
        A list of `Table`, which is empty if there are no runs.

    Raises:
        InputError: if an indicator is unknown.
    """
    if runs.empty:
        return []
    samples, missing = labelled(runs, missing)
    names = [measures.check_indicator(name) for name in indicators or default_indicators(samples)]
    quoted = quoted_cells(samples, experiment)
    absent = list(absent_runs(missing))
    paper = PaperNames.of(samples, missing, quoted)
    single, several = samples[samples["n_obj"] == 1], samples[samples["n_obj"] > 1]
    several, notes = _completed(several, names, fronts)
    tables = [single_objective_table(single, quoted, absent, paper)] if len(single) else []
    # That table has all there is to say of the objective, which leaves the costs.
    cells = [summarize(samples if name in measures.COSTS else several, name) for name in names]
    cells = [part for part in cells if len(part)]
    if len(several) and not any(part["instance"].isin(several["instance"]).any() for part in cells):
        cells += [summarize(several, name) for name in ("spacing", "cpu_seconds")]
    budgets = list(budget_flags(samples))
    for source, part in _by_table(cells, quoted[quoted["indicator"] != "best_f"], samples).items():
        blocks, flags, extra = [], [], []
        for block in part:
            name = block["indicator"].iloc[0]
            scored = samples if name in measures.COSTS else several
            shown = scored[scored["instance"].isin(block["instance"])]
            own = [*indicator_flags(shown, name), *sample_flags(block), *budgets, *absent]
            own += fairness_flags(shown, name)
            blocks.append(block.assign(flags=flag_column(block, own)))
            flags += own
            extra += notes.get(name, [])
        tables.append(_table(source, blocks, quoted, samples, flags, extra, paper))
    return tables


def default_indicators(runs: pd.DataFrame) -> list[str]:
    """Quality, and then time. The preferred region leads if a contender was asked for one."""
    if region_instances(runs):
        return [REGION_INDICATOR, "hv", "igd_plus", "cpu_seconds"]
    has_region = REGION_INDICATOR in runs and runs[REGION_INDICATOR].notna().any()
    return ["hv", "igd_plus", *[REGION_INDICATOR] * bool(has_region), "cpu_seconds"]


def _completed(
    samples: pd.DataFrame, names: list[str], fronts: Fronts | None
) -> tuple[pd.DataFrame, dict[str, list[str]]]:
    from .rescoring import lacks, rescore

    absent = [name for name in names if lacks(samples, name)]
    notes: dict[str, list[str]] = {}
    if absent and fronts:
        points = fronts()
        for name in absent:
            samples, notes[name] = rescore(samples, points, [name], only_absent=True)
    return samples, notes


def _by_table(
    cells: list[pd.DataFrame], quoted: pd.DataFrame, samples: pd.DataFrame
) -> dict[str, list[pd.DataFrame]]:
    """The cells of each indicator, under the paper's table that has them or else its own name."""
    problems = samples.groupby("instance")["problem"].first().to_dict()
    sources: dict[str, dict[str, str]] = defaultdict(dict)
    for quote in quoted.itertuples():
        sources[problems[quote.instance]][quote.indicator] = quote.source

    def home(instance: str, indicator: str) -> str:
        known = sources[problems[instance]]
        # A problem that the paper gives one table to has all its indicators there.
        sole = len(set(known.values())) == 1
        return next(iter(known.values())) if sole else known.get(indicator, indicator)

    tables = defaultdict(list)
    for part in cells:
        homes = np.array(list(map(home, part["instance"], part["indicator"])))
        for name, block in part.groupby(homes, sort=False):
            tables[str(name)].append(block)
    return tables


def _table(
    source: str,
    blocks: list[pd.DataFrame],
    quoted: pd.DataFrame,
    samples: pd.DataFrame,
    flags: list[Flag],
    notes: list[str],
    paper: PaperNames,
) -> Table:
    cells = pd.concat([block.assign(leads=leaders(block)) for block in blocks], ignore_index=True)
    shown, known = set(cells["instance"]), set(samples["instance"].unique())
    flags = [flag for flag in flags if flag.instance in shown or flag.instance not in known]
    quoted = quoted.merge(cells[["instance", "indicator"]].drop_duplicates())
    labels = list(dict.fromkeys([*quoted["label"], *in_order(cells["label"])]))
    texts: dict[tuple[str, str, str], dict[str, Cell]] = defaultdict(dict)
    digits = row_digits(cells)
    for cell in cells.itertuples():
        text = cell_text(cell, digits=digits[cell.indicator, cell.instance])
        texts[cell.indicator, cell.instance, OURS][cell.label] = Cell(text, cell.leads)
    for quote in quoted.itertuples():
        text = as_printed(quote.mean) + (
            "" if pd.isna(quote.std) else f" ({as_printed(quote.std)})"
        )
        texts[quote.indicator, quote.instance, QUOTED][quote.label] = Cell(text)
    names = list(cells["indicator"].unique())
    keys = [
        (name, instance, origin)
        for name in names
        for instance in in_order(shown)
        for origin in (OURS, QUOTED)
        if (name, instance, origin) in texts
    ]
    columns = [0] * (len(names) > 1) + [1] + [2] * bool(len(quoted))
    rows: list[list[Cell | str]] = []
    for key in keys:
        head = indicator_name(key[0]), paper.instance(key[1]), key[2]
        rows.append(
            [*(head[j] for j in columns), *(texts[key].get(label, "–") for label in labels)]
        )
    title = heading(names[0]) if source in names else f"After {source}"
    if source not in names:
        notes = [*(phrase("{}.", heading(name)) for name in names), *notes]
    notes = [*dict.fromkeys(notes), *quoted_notes(quoted, samples, paper)]
    return Table(
        phrase("{}: mean (deviation) of {}", title, run_counts(cells)),
        [*(("indicator", "instance", "source")[j] for j in columns), *map(paper.label, labels)],
        rows,
        [*notes, *flag_notes(flags, shown, paper)],
        keys=len(columns),
        data=with_quoted(cells.drop(columns="leads"), quoted),
    )
