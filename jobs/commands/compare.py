"""Compare the algorithms in a results folder, with tests and effect sizes."""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from moo.errors import InputError, unknown

from .._support.console import say
from ._shared import scoring_options

if TYPE_CHECKING:
    import pandas as pd

_FILTERS = ("algorithm", "problem", "n_obj", "experiment")


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="DIR")
    parser.add_argument(
        "--indicator",
        help="any in `moo list`, r_hv, r_igd, cpu_seconds, wall_seconds or evaluations "
        "(default: hv, or best_f for one objective)",
    )
    parser.add_argument("--baseline", help="the algorithm that the others are tested against")
    scoring_options.add_format(parser)
    parser.add_argument(
        "--table",
        choices=("summary", "details", "ranks"),
        help="print only this one (default: all; as CSV, the summary with all its details)",
    )
    parser.add_argument("--statistic", choices=("mean", "median"), default="mean")
    parser.add_argument("--alpha", type=float, default=0.05, help="the level (default: 0.05)")
    parser.add_argument(
        "--family",
        choices=("table", "instance"),
        default="table",
        help="the tests that Holm's correction spans (default: table)",
    )
    parser.add_argument(
        "--pooled", action="store_true", help="score against the compared runs' pooled front"
    )
    parser.add_argument("--recompute", action="store_true", help="score the stored fronts again")
    group = parser.add_argument_group("which runs", "Each takes a list such as a,b.")
    for column in _FILTERS:
        group.add_argument(f"--{column.replace('_', '-')}", metavar="LIST")
    scoring_options.add_yardstick(parser)


def run(arguments: Namespace) -> int:
    from moo.analysis import measures
    from moo.analysis.comparison_tables import comparison_tables
    from moo.analysis.samples import label_with_missing
    from moo.analysis.stats.comparison import compare
    from moo.analysis.tables.table import render_all

    from ..storage.loading import load

    results = load(arguments.folder, fronts=False, history=False)
    samples, missing = label_with_missing(*_chosen(results.runs, results.missing, arguments))
    default = "hv" if samples["n_obj"].max() > 1 else "best_f"
    indicator = measures.check_indicator(arguments.indicator or default)
    samples, notes = _scored(samples, indicator, arguments)
    comparison = compare(
        samples,
        indicator,
        arguments.baseline,
        missing=missing,
        statistic=arguments.statistic,
        alpha=arguments.alpha,
        family=arguments.family,
    )
    tables = comparison_tables(comparison, notes)
    wanted = arguments.table or ("summary" if arguments.format == "csv" else None)
    if wanted and wanted not in tables:
        raise InputError("--table ranks needs two or more instances on which every algorithm ran")
    print(render_all([tables[wanted]] if wanted else list(tables.values()), arguments.format))
    if wanted and arguments.format == "csv":
        # CSV has no place for them.
        say("\n".join(tables[wanted].notes))
    return 0


def _chosen(
    runs: "pd.DataFrame", missing: "pd.DataFrame", arguments: Namespace
) -> tuple["pd.DataFrame", "pd.DataFrame"]:
    for column in _FILTERS:
        if (text := getattr(arguments, column)) is None:
            continue
        known = {str(value) for frame in (runs, missing) for value in frame[column].unique()}
        names = [text] if text in known else [name.strip() for name in text.split(",")]
        for name in set(names) - known:
            raise unknown(column, name, known)
        runs, missing = (frame[frame[column].astype(str).isin(names)] for frame in (runs, missing))
    if runs.empty:
        raise InputError(f"{arguments.folder} has no finished runs to compare")
    return runs, missing


def _scored(
    samples: "pd.DataFrame", indicator: str, arguments: Namespace
) -> tuple["pd.DataFrame", list[str]]:
    from moo.analysis import rescoring

    from ..storage.loading import load

    # Each option, and the indicators that it changes.
    scopes = {
        "reference_point": ("hv",),
        "pooled": rescoring.NEED_A_FRONT,
        "recompute": rescoring.FROM_FRONTS,
        **dict.fromkeys(("aspiration", "reservation", "veto"), rescoring.NEED_A_PREFERENCE),
    }
    given = [option for option in scopes if getattr(arguments, option) not in (None, False)]
    for option in given:
        if indicator not in scopes[option]:
            raise InputError(
                f"--{option.replace('_', '-')} does not change {indicator}, "
                f"only {', '.join(scopes[option])}"
            )
    if not given and not rescoring.lacks(samples, indicator):
        return samples, []
    samples, notes = rescoring.rescore(
        samples,
        load(arguments.folder, history=False).fronts,
        [indicator],
        reference_point=scoring_options.reference_point(arguments),
        preference=scoring_options.preference(arguments),
        pooled=arguments.pooled,
        only_absent=not given,
    )
    if indicator in rescoring.NEED_A_PREFERENCE and samples[indicator].isna().all():
        raise InputError(f"{indicator} needs a preference: give --aspiration and --reservation")
    return samples, notes
