"""The table of constrained single-objective work, laid out as the ICMOA paper's Table 2."""

from typing import Any

import pandas as pd

from . import measures
from .published.matching import OURS, QUOTED, quoted_notes, with_quoted
from .stats.flags import Flag, budget_flags, fairness_flags, flag_column, flag_notes, sample_flags
from .stats.summary import OBJECTIVE_DIGITS, SAMPLE, leaders, sorted_cells, summarize, title_name
from .tables.grid import Cell
from .tables.paper_names import PaperNames
from .tables.table import Table, as_printed, number
from .tables.wording import phrase

SUCCESS_GAP = 1e-4


def success_counts(samples: pd.DataFrame) -> pd.DataFrame:
    """How many runs of each sample came within `SUCCESS_GAP`. NaN where no optimum is known."""
    gaps = measures.values(samples, "optimum_gap")
    frame = samples[SAMPLE].assign(
        successes=gaps <= SUCCESS_GAP, unknown=pd.isna(gaps) & measures.feasible(samples)
    )
    counts = frame.groupby(SAMPLE).sum()
    unknown = counts["unknown"].groupby("instance").transform("any")
    return counts[["successes"]].mask(unknown, axis=0).reset_index()


def single_objective_table(
    samples: pd.DataFrame, quoted: pd.DataFrame, absent: list[Flag], names: PaperNames | None = None
) -> Table:
    names = names or PaperNames.of(samples, quoted)
    cells = summarize(samples, "best_f").merge(success_counts(samples), on=SAMPLE)
    flags = [*absent, *sample_flags(cells), *budget_flags(samples)]
    flags += fairness_flags(samples, "best_f")
    quoted = quoted[quoted["indicator"] == "best_f"]
    cells = cells.assign(flags=flag_column(cells, flags), leads=leaders(cells))
    data = sorted_cells(with_quoted(cells, quoted))
    keys = ["problem", "algorithm", *["source"] * bool(len(quoted))]
    notes = [
        f"A run succeeds if it is feasible and within {SUCCESS_GAP:g} of the known optimum.",
        *quoted_notes(quoted, samples, names),
        # The table has a column for the infeasible runs.
        *flag_notes(
            [flag for flag in flags if flag.kind != "infeasible"], cells["instance"], names
        ),
    ]
    return Table(
        phrase("{}, the best feasible objective, over the feasible runs", title_name("best_f")),
        [*keys, "best", "mean", "worst", "deviation", "feasible", "success"],
        [_row(cell, len(keys), names) for cell in data.itertuples()],
        notes,
        keys=len(keys),
        data=data.drop(columns="leads"),
    )


def _row(cell: Any, keys: int, names: PaperNames) -> list[Cell | str]:
    ours = cell.source == OURS

    def objective(value: float) -> str:
        return number(value, OBJECTIVE_DIGITS) if ours else as_printed(value)

    def rate(count: float) -> str:
        return "–" if pd.isna(count) else f"{count:.0f}/{cell.runs:.0f}"

    return [
        *[names.instance(cell.instance), names.label(cell.label), OURS if ours else QUOTED][:keys],
        objective(cell.best),
        Cell(objective(cell.mean), ours and cell.leads),
        objective(cell.worst),
        number(cell.std, 2) if ours else as_printed(cell.std),
        rate(cell.feasible),
        rate(cell.successes),
    ]
