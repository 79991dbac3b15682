"""A comparison laid out as the tables of a paper."""

from collections.abc import Sequence

import pandas as pd

from .samples import in_order
from .stats.comparison import VERDICTS, Comparison
from .stats.flags import Flag, flag_notes, of_the_indicator
from .stats.friedman import Ranking
from .stats.summary import (
    OBJECTIVE_DIGITS,
    cell_text,
    heading,
    leaders,
    row_digits,
    run_counts,
    title_name,
)
from .tables.grid import Cell
from .tables.paper_names import PaperNames, indicator_name
from .tables.table import Table, number
from .tables.wording import joined, phrase

__all__ = ["comparison_tables"]


def comparison_tables(comparison: Comparison, notes: Sequence[str] = ()) -> dict[str, Table]:
    """Lay out the result of `compare` as a summary table, a table of details and one of ranks.

    Args:
        comparison: what `compare` returned.
        notes: sentences that say how the indicator was computed, such as `Rescored.notes`. They
            go under each table.

    Returns:
        A dict of `Table` by name. `"summary"` has a row for each instance and a column for each
        contender, with the verdicts against the baseline as +, − and ≈. `"details"` has a row for
        each sample, with its interval, A12 and Holm's p. `"ranks"` has the mean ranks with
        Friedman's and Nemenyi's tests, and is there only if the comparison has a ranking.
    """
    tables = {
        "summary": _summary(comparison, notes),
        "details": _details(comparison, notes),
    }
    if comparison.ranking:
        tables["ranks"] = ranking_table(
            comparison.ranking, comparison.indicator, notes, comparison.names, comparison.flags
        )
    return tables


def ranking_table(
    ranking: Ranking,
    indicator: str,
    notes: Sequence[str] = (),
    names: PaperNames | None = None,
    flags: Sequence[Flag] = (),
) -> Table:
    names, ranked = names or PaperNames(), ranking.ranks.index
    flags = [flag for flag in of_the_indicator(flags) if flag.instance in ranked]
    means = ranking.mean_ranks
    leader = means.index[0]
    data = pd.DataFrame(
        {
            "label": means.index,
            "indicator": indicator,
            "mean_rank": means.to_numpy(),
            "p_nemenyi": ranking.pairwise[leader].to_numpy(),
            "critical_difference": ranking.critical_difference,
            "friedman": ranking.statistic,
            "p_friedman": ranking.p_value,
            "instances": len(ranked),
            "flags": [
                " ".join(dict.fromkeys(flag.kind for flag in flags if flag.label in ("", label)))
                for label in means.index
            ],
        }
    )
    rows: list[list[Cell | str]] = [
        [
            names.label(label),
            Cell(f"{mean:.2f}", mean == means.min() < means.max()),
            "" if label == leader else number(p, 2),
        ]
        for label, mean, p in data[["label", "mean_rank", "p_nemenyi"]].itertuples(index=False)
    ]
    alike = joined(map(names.label_list, ranking.groups), "; ")
    findings = [
        f"Friedman's χ² is {ranking.statistic:.2f}, with p = {number(ranking.p_value, 2)} by "
        f"permutation. Nemenyi's critical difference at α = {ranking.alpha:g} is "
        f"{ranking.critical_difference:.2f}.",
        ("Every pair differs." if not alike else phrase("Not told apart: {}.", alike))
        if ranking.significant
        else "Friedman's test finds no difference, so no pair is told apart.",
    ]
    if ranking.left_out:
        left_out = names.instance_list(ranking.left_out)
        findings.append(phrase("Left out, as a contender has no result: {}.", left_out))
    return Table(
        phrase(
            "Ranks of the median {} over {} instances (1 is the best)",
            indicator_name(indicator),
            len(ranked),
        ),
        ["algorithm", "mean rank", "Nemenyi's p against the first"],
        rows,
        [*findings, *notes, *flag_notes(flags, ranked, names)],
        data=data,
    )


def _summary(comparison: Comparison, notes: Sequence[str]) -> Table:
    cells, labels, statistic = comparison.cells, comparison.labels, comparison.statistic
    digits, names, texts = row_digits(cells, statistic), comparison.names, {}
    for cell, leads in zip(cells.itertuples(), leaders(cells, statistic), strict=True):
        text = cell_text(cell, statistic, digits[cell.indicator, cell.instance])
        verdict = VERDICTS.get(cell.verdict, "")
        texts[cell.instance, cell.label] = Cell(f"{text} {verdict}".rstrip(), leads)
    rows: list[list[Cell | str]] = [
        [names.instance(instance), *(texts.get((instance, label), "–") for label in labels)]
        for instance in in_order(cells["instance"])
    ]
    if len(labels) > 1:
        tallies = ["/".join(map(str, counts)) for counts in comparison.tally.to_numpy()]
        rows.append(["/".join(VERDICTS.values()), "baseline", *tallies])
    spread = "deviation" if statistic == "mean" else "IQR"
    subject = heading(comparison.indicator, cells["lower_is_better"].all())
    return Table(
        phrase("{}: {} ({}) of {}", subject, statistic, spread, run_counts(cells)),
        ["instance", *map(names.label, labels)],
        rows,
        [*_test_notes(comparison), *notes, *_caveats(comparison)],
        data=cells,
    )


def _details(comparison: Comparison, notes: Sequence[str]) -> Table:
    needed = row_digits(comparison.cells, comparison.statistic)
    names, baseline = comparison.names, comparison.names.label(comparison.baseline)
    other = "median" if comparison.statistic == "mean" else "mean"
    rows: list[list[Cell | str]] = []
    for cell in comparison.cells.itertuples():
        single = cell.indicator == "best_f"
        digits = OBJECTIVE_DIGITS if single else needed[cell.indicator, cell.instance]
        interval = f"{number(cell.low, digits)} to {number(cell.high, digits)}"
        rows.append(
            [
                names.instance(cell.instance),
                names.label(cell.label),
                cell_text(cell, other, digits),
                "–" if pd.isna(cell.low) else interval,
                f"{cell.a12:.2f}" if cell.verdict else "",
                f"{number(cell.p_holm, 2)} {VERDICTS[cell.verdict]}" if cell.verdict else "",
            ]
        )
    header = [
        "median (IQR)" if other == "median" else "mean (deviation)",
        f"{100 * (1 - comparison.alpha):g}% interval of the {comparison.statistic}",
    ]
    explanation = phrase(
        "Intervals are bootstrap percentiles. A12 (Vargha and Delaney) is the chance that a run "
        "beats one of {}, counting a tie as half.",
        baseline,
    )
    return Table(
        phrase("{} in detail, against {}", title_name(comparison.indicator), baseline),
        ["instance", "algorithm", *header, "A12", "Holm's p"],
        rows,
        [explanation, *notes, *_caveats(comparison)],
        keys=2,
        data=comparison.cells,
    )


def _test_notes(comparison: Comparison) -> list[str]:
    tests, baseline = comparison.cells["p"].count(), comparison.names.label(comparison.baseline)
    if not tests:
        return [phrase("Nothing is tested, as {} has no rival on any instance.", baseline)]
    scope = f"all {tests} tests" if comparison.family == "table" else "each instance's tests"
    correction = f", with Holm's correction over {scope}" if tests > 1 else ""
    test = f"a two-sided rank-sum test at α = {comparison.alpha:g}{correction}"
    return [
        phrase("Against {}: + better, − worse, ≈ no significant difference, by {}.", baseline, test)
    ]


def _caveats(comparison: Comparison) -> list[str]:
    notes = flag_notes(comparison.flags, comparison.cells["instance"], comparison.names)
    if not comparison.ranking and min(comparison.cells[["instance", "label"]].nunique()) > 1:
        notes.append("No ranks across instances, as fewer than two have every algorithm's results.")
    if comparison.skipped:
        skipped = comparison.names.instance_list(comparison.skipped)
        notes.append(phrase("{} does not apply to {}.", title_name(comparison.indicator), skipped))
    return notes
