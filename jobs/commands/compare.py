"""Compare the algorithms in a results folder or a table of values, with tests and effect sizes."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from moo.errors import InputError

from .._support.console import say
from ._shared import run_selection, scoring_options

if TYPE_CHECKING:
    import pandas as pd

# The options that only one kind of input has what it takes for.
_FOLDER_OPTIONS = (
    *("experiment", "pooled", "recompute", "exact"),
    *("reference_point", "aspiration", "reservation", "veto"),
)
_TABLE_OPTIONS = ("role", "decimal", "part")


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "folder",
        type=Path,
        metavar="DIR|TABLE",
        help="a results folder, or a file of indicator values for each run",
    )
    parser.add_argument(
        "--indicator",
        help="any in `moo list`, r_hv, r_igd, cpu_seconds, wall_seconds, evaluations, or any in "
        "the table (default: hv, best_f for one objective, or the table's only one)",
    )
    parser.add_argument(
        "--better", choices=("lower", "higher"), help="for an indicator that is not one of ours"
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
    scoring_options.add_exact(parser)
    run_selection.add_filters(parser)
    scoring_options.add_yardstick(parser)
    scoring_options.add_table(parser)


def run(arguments: Namespace) -> int:
    from moo.analysis.comparison_tables import comparison_tables
    from moo.analysis.stats.comparison import compare
    from moo.analysis.tables.table import render_all

    from ._shared.table_runs import table_runs

    path = arguments.folder
    if not path.exists():
        raise InputError(f"{path} is not a results folder or a table: it does not exist")
    if path.is_dir():
        _refuse(arguments, _TABLE_OPTIONS, f"is for a table, but {path} is a folder")
        samples, missing, indicator = _folder_runs(arguments)
        samples, notes = _scored(samples, indicator, arguments)
    else:
        _refuse(arguments, _FOLDER_OPTIONS, f"needs a results folder, but {path} has only values")
        (samples, indicator), missing, notes = table_runs(path, arguments), None, []
    comparison = compare(
        samples,
        indicator,
        arguments.baseline,
        missing=missing,
        statistic=arguments.statistic,
        alpha=arguments.alpha,
        family=arguments.family,
        better=arguments.better,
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


def _given(arguments: Namespace, options: Iterable[str]) -> list[str]:
    return [option for option in options if getattr(arguments, option) not in (None, False, [])]


def _refuse(arguments: Namespace, options: Iterable[str], reason: str) -> None:
    for option in _given(arguments, options):
        raise InputError(f"--{option.replace('_', '-')} {reason}")


def _folder_runs(arguments: Namespace) -> tuple["pd.DataFrame", "pd.DataFrame", str]:
    """The finished and the missing runs that the filters keep, and the indicator."""
    from moo.analysis import measures
    from moo.analysis.samples import label_with_missing

    from ..storage.loading import load

    results = load(arguments.folder, fronts=False, history=False)
    runs, missing = run_selection.chosen(results.runs, results.missing, arguments)
    if runs.empty:
        raise InputError(f"{arguments.folder} has no finished runs to compare")
    samples, missing = label_with_missing(runs, missing)
    name = arguments.indicator or ("hv" if samples["n_obj"].max() > 1 else "best_f")
    return samples, missing, measures.check_indicator(name, samples, arguments.better)


def _scored(
    samples: "pd.DataFrame", indicator: str, arguments: Namespace
) -> tuple["pd.DataFrame", list[str]]:
    from moo.analysis import measures, rescoring
    from moo.indicators.catalog import needing

    from ..storage.loading import load

    # Each option, and the indicators that it changes.
    scopes = {
        "reference_point": needing("front or point"),
        "pooled": rescoring.NEED_A_FRONT,
        "recompute": rescoring.FROM_FRONTS,
        "exact": measures.VOLUMES,
        **dict.fromkeys(("aspiration", "reservation", "veto"), rescoring.NEED_A_PREFERENCE),
    }
    for option, changed in scopes.items():
        if indicator not in changed:
            _refuse(arguments, [option], f"does not change {indicator}, only {', '.join(changed)}")
    given = _given(arguments, scopes)
    if not given and not rescoring.lacks(samples, indicator):
        return samples, []
    if arguments.exact:
        for n_obj, points in samples.groupby("n_obj")["n_solutions"].max().items():
            scoring_options.warn_if_slow(points, n_obj)
    samples, notes = rescoring.rescore(
        samples,
        load(arguments.folder, history=False).fronts,
        [indicator],
        reference_point=scoring_options.reference_point(arguments),
        preference=scoring_options.preference(arguments),
        pooled=arguments.pooled,
        # Values that are exact already stay as they are stored.
        only_absent=set(given) <= {"exact"},
        exact=arguments.exact,
    )
    if indicator in rescoring.NEED_A_PREFERENCE and samples[indicator].isna().all():
        raise InputError(f"{indicator} needs a preference: give --aspiration and --reservation")
    return samples, notes
