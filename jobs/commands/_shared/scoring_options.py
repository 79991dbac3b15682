"""The options that `moo compare`, `moo score` and `moo import` share. It imports nothing heavy."""

import json
from argparse import ArgumentParser, Namespace
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from moo.errors import InputError

from ..._support.console import warn

if TYPE_CHECKING:
    from moo._support.arrays import Floats
    from moo.analysis.readers.file_groups import FileGroup
    from moo.analysis.readers.indicator_tables import IndicatorTable
    from moo.analysis.readers.point_files import PointSet
    from moo.core.preference import Preference

_PREFERENCE_KEYS = ("aspiration", "reservation", "veto")


def add_format(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--format", choices=("text", "markdown", "latex", "csv", "html"), default="text"
    )


def add_yardstick(parser: ArgumentParser) -> None:
    group = parser.add_argument_group(
        "what to measure against",
        "In the problem's own signs and units: one number, one for each objective,\n"
        "or each by name, as in '{mass: 2, stiffness: 900}'.\n"
        "Join a negative one with =, as in --reference-point=-1,5.",
    )
    group.add_argument("--reference-point", metavar="Z", help="for hv")
    for key in _PREFERENCE_KEYS:
        group.add_argument(f"--{key}", metavar="Z", help=f"as preference.{key}")


def add_exact(parser: ArgumentParser) -> None:
    """`arguments.exact` is for `Yardstick(exact=...)`. If it is set, call `warn_if_slow` first."""
    parser.add_argument(
        "--exact",
        action="store_true",
        help="no estimate of hypervolumes past five objectives. It can take very long",
    )


def warn_if_slow(points: int, n_obj: int) -> None:
    """Say what `--exact` is in for, where the largest set has so many non-dominated points."""
    from moo.indicators.volume import quick_exact_points

    if points > (quick := quick_exact_points(n_obj)):
        warn(
            f"--exact on {points:,} points in {n_obj} objectives may take from minutes to years. "
            f"About {quick:,} points take seconds, and the time grows steeply from there. "
            "Ctrl-C stops it, and without --exact the hypervolume is estimated"
        )


def add_files(parser: ArgumentParser, *, needs_problem: bool) -> None:
    parser.add_argument(
        "files",
        nargs="+",
        type=Path,
        metavar="FILE",
        help="objective vectors, as text, .xlsx, Parquet, .npy, .npz or .mat, also compressed",
    )
    parser.add_argument(
        "--problem", required=needs_problem, help="any name that `moo run problem=` takes"
    )
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="a parameter of the problem, such as n_var=30. n_obj comes from the file",
    )
    group = parser.add_argument_group("what a file does not say of itself")
    group.add_argument("--columns", help="the objectives, by name or number from 1: cost,mass")
    group.add_argument("--run-column", metavar="COLUMN", help="tells the runs apart")
    _add_opening(group)
    group.add_argument("--blank-lines", choices=("split", "ignore"), help="whether they part runs")
    group.add_argument("--header", action="store_true", help="the first row of numbers is names")
    group.add_argument("--no-header", action="store_true", help="a first row of 0,1 is a point")
    group.add_argument(
        "--negated", action="store_true", help="maximised objectives are stored as their negatives"
    )


def add_table(parser: ArgumentParser) -> None:
    """The options for a table of per-run indicator values, which `indicator_table` then reads.

    They are `--role COLUMN=ROLE`, which may be repeated, `--decimal` and `--part`. Their values
    are `arguments.role` (a list), `.decimal` and `.part`, which are false unless they are given.
    """
    group = parser.add_argument_group("what a table of indicator values does not say of itself")
    group.add_argument(
        "--role",
        action="append",
        default=[],
        metavar="COLUMN=ROLE",
        help="what a column holds: algorithm, problem, objectives (their number), run, "
        "indicator, value, evaluations or ignore",
    )
    _add_opening(group)


def _add_opening(group: Any) -> None:
    group.add_argument("--decimal", choices=("point", "comma"), help="the decimal mark")
    group.add_argument("--part", metavar="NAME", help="a sheet, an array or an archive's member")


def indicator_table(
    path: Path, arguments: Namespace, indicator: str | None = None
) -> "IndicatorTable":
    """Read with the options of `add_table`. The caller shows its notes.

    `indicator` names the values of a table that does not, as one with a column for each algorithm.
    """
    from moo.analysis.readers.indicator_tables import TableReading, read_indicator_table

    roles = {}
    for word in arguments.role:
        column, _, role = word.rpartition("=")
        if not column:
            raise InputError(f"--role {word} must be COLUMN=ROLE, as in --role Solver=algorithm")
        roles[column.strip()] = role.strip()
    reading = TableReading(roles, arguments.decimal, arguments.part)
    return read_indicator_table(path, reading, indicator)


def reference_point(arguments: Namespace) -> Any:
    return _numbers("--reference-point", arguments.reference_point)


def preference(arguments: Namespace) -> "Preference":
    from moo.core.preference import Preference

    return Preference(*(_numbers(f"--{key}", getattr(arguments, key)) for key in _PREFERENCE_KEYS))


def problem_parameters(arguments: Namespace) -> dict[str, Any]:
    from ...planning.overrides import parse_overrides

    parameters = {}
    for key, values in parse_overrides(arguments.set, lambda group: []).items():
        if len(values) != 1:
            raise InputError(f"--set {key} must have one value, not {len(values)}")
        parameters[key.removeprefix("problem.")] = values[0]
    return parameters


def point_sets(arguments: Namespace) -> list[tuple[Path, "PointSet"]]:
    """The sets of all the files, as they are stored."""
    files = read_files(arguments)
    return [(path, points) for path, source in files.sources for points in source.sets]


def read_files(arguments: Namespace) -> "FileGroup":
    """With their objectives in the order of the problem's names, or else of the first file's."""
    from moo.analysis.readers.file_groups import FileGroup
    from moo.analysis.readers.point_files import Reading

    # Among several files, most often only some have a header of numbers.
    is_alone = len(arguments.files) == 1 and not getattr(arguments, "front", None)
    if arguments.header and arguments.no_header:
        raise InputError("--header and --no-header contradict each other")
    reading = Reading(
        [name.strip() for name in arguments.columns.split(",")] if arguments.columns else None,
        arguments.run_column,
        arguments.decimal,
        arguments.blank_lines,
        header=arguments.header and is_alone,
        whole_first_row="names" if arguments.header else "point" if arguments.no_header else None,
        part=arguments.part,
    )
    files = FileGroup(reading)
    if arguments.problem:
        from .external_runs import declared_objectives

        if names := declared_objectives(arguments.problem, problem_parameters(arguments)):
            files = FileGroup(reading, names, f"problem={arguments.problem}")
    try:
        files.read(arguments.files)
    finally:
        show_notes(files)
    return files


def show_notes(files: "FileGroup") -> None:
    for note in files.take_notes():
        warn(note)


def signed_sets(
    files: "FileGroup", signs: "Floats", arguments: Namespace, *, snapshots: bool = True
) -> list[tuple[Path, "PointSet"]]:
    if arguments.negated and not (signs < 0).any():
        raise InputError("--negated needs a maximised objective, from the problem or --maximize")
    sets = files.sets(signs, arguments.negated, snapshots=snapshots)
    show_notes(files)
    return sets


def _numbers(option: str, text: str | None) -> Any:
    """A number, 1,2 or [1,2] for a vector, or [[1,1],[1,2]] for one to each beam, or by name."""
    if text is None:
        return None
    if "{" in text:
        return _by_name(option, text)
    try:
        values = json.loads(text) if "[" in text else [float(part) for part in text.split(",")]
    except ValueError:
        raise InputError(f"{option} {text} must be a number, or numbers such as 1.1,2") from None
    return values[0] if isinstance(values, list) and len(values) == 1 else values


def _by_name(option: str, text: str) -> Any:
    """As `moo run` reads it, or as JSON, whose quotes allow any name."""
    from ...planning.overrides import parse_overrides

    with suppress(ValueError):
        return json.loads(text)
    with suppress(ValueError):
        [value] = parse_overrides([f"point={text}"], lambda group: [])["point"]
        return value
    raise InputError(
        f"{option} {text} must give the objectives by name, as in '{{mass: 2, stiffness: 900}}' "
        """or '{"mass (kg)": 2, "stiffness": 900}'"""
    )
