"""`moo export`."""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from moo.errors import InputError

from .._support.console import count, say
from .._support.files import write_atomically, writing_to
from ._shared import best_designs

if TYPE_CHECKING:
    from moo.analysis.designs import Solutions

_FORMATS = ("csv", "xlsx", "parquet")


def add_arguments(parser: ArgumentParser) -> None:
    parser.epilog = (
        "The feasible designs that no other dominates, pooled over all the runs of a problem.\n"
        "Problems that differ in their parameters or code are kept apart."
    )
    parser.add_argument("folder", type=Path, metavar="DIR")
    parser.add_argument(
        "--format", choices=_FORMATS, help="default: the suffix of --out, or else csv"
    )
    parser.add_argument(
        "--out", type=Path, metavar="FILE", help="a .csv, .xlsx or .parquet file (default: print)"
    )
    parser.add_argument(
        "--suggested", action="store_true", help="only the design that `moo explore` suggests"
    )
    best_designs.add_options(parser)


def run(arguments: Namespace) -> int:
    from moo.analysis.designs import export_columns
    from moo.analysis.tables.files import csv_text

    kind = _format(arguments)
    out = arguments.out and _target(arguments.out, arguments.folder)
    for key in ("aspiration", "reservation"):
        if (point := getattr(arguments, key)) is not None and not arguments.suggested:
            raise InputError(f"--{key} {point} chooses one design, so add --suggested")
    best = best_designs.of_each_problem(arguments, "export")
    if arguments.suggested:
        best = [_suggested(each, arguments) for each in best]
    if out is None:
        # As bytes, since the terminal's encoding may lack the characters of a name.
        sys.stdout.buffer.write(csv_text(export_columns(best)).encode())
        return 0
    with writing_to(arguments.out):  # a workbook is put together in temporary files
        data = _encoded(best, kind)
    write_atomically(out, data, out.parent, arguments.out)
    designs, problems = count(sum(map(len, best)), "design"), count(len(best), "problem")
    say(f"Wrote {designs} of {problems} to {arguments.out}")
    return 0


def _format(arguments: Namespace) -> str:
    asked, out = arguments.format, arguments.out
    if out is None:
        if asked not in (None, "csv"):
            raise InputError(f"--format {asked} cannot be printed. Give --out designs.{asked}")
        return "csv"
    kind = out.suffix.lower().removeprefix(".")
    if kind not in _FORMATS:
        raise InputError(f"--out {out} must end in .csv, .xlsx or .parquet")
    if asked not in (None, kind):
        raise InputError(f"--format {asked} does not fit --out {out}")
    return str(kind)


def _target(out: Path, folder: Path) -> Path:
    from ..storage.schema import SCHEMAS

    with writing_to(out):
        path, results = out.expanduser().resolve(), folder.expanduser().resolve()
        if not path.parent.is_dir():
            raise InputError(f"--out {out} cannot be written: there is no folder {out.parent}")
    if path.parent.parent == results and path.parent.name in SCHEMAS:
        raise InputError(f"--out {out} lies in a table of the results. Choose another folder")
    return path


def _suggested(best: "Solutions", arguments: Namespace) -> "Solutions":
    found = best_designs.suggested(best, arguments)
    for each in found:
        say(f"On {best.instance}, the suggestion is {each.reason}.")
    return best.rows([each.row for each in found])


def _encoded(best: list["Solutions"], kind: str) -> bytes:
    from moo.analysis.designs import export_columns
    from moo.analysis.tables.files import csv_file, parquet_file

    if kind != "xlsx":
        return (csv_file if kind == "csv" else parquet_file)(export_columns(best))

    from moo.analysis.tables.workbook import workbook_file

    return workbook_file({each.instance: export_columns([each]) for each in best})
