"""`moo verify`."""

import argparse
import sys
from collections import Counter
from pathlib import Path

from moo._support.checks import checked
from moo.errors import InputError

from .._support.console import count

_ABOUT = """It runs on this machine, and changes nothing in DIR. Runs of your own code are
planned again from the stored command, which runs the files that it names. Runs of objects
that were passed to moo.jobs.sweep are skipped, and so are runs that seconds= ended.

exit status: 0 if all are the same, 1 if one differs, 2 if none could be done again"""
_SHOWN_SKIPS = 10


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = _ABOUT
    parser.add_argument("folder", type=Path, metavar="DIR")
    size = parser.add_mutually_exclusive_group()
    size.add_argument(
        "--runs",
        type=int,
        metavar="N",
        help="how many (default: ten, or enough to meet each algorithm and each problem)",
    )
    size.add_argument("--all", action="store_true", help="every run")


def run(arguments: argparse.Namespace) -> int:
    from ..release import build
    from ..storage.builds import build_in
    from ..storage.folder import Folder
    from ..verification import DIFFERS, SAME, SKIPPED, verify

    size = checked("--runs", arguments.runs, int | None, at_least=1)
    folder = Folder(arguments.folder).require()
    tally: Counter[str] = Counter()
    for row, outcome, detail in verify(folder, sys.maxsize if arguments.all else size):
        tally[outcome] += 1
        if outcome == DIFFERS:
            detail += f" (stored by build {build_in(row['versions'])} on {row['host']})"
        if outcome != SKIPPED or tally[SKIPPED] <= _SHOWN_SKIPS:
            name = (
                f"{row['algorithm']} on {row['problem']}, n_obj={row['n_obj']}, seed={row['seed']}"
            )
            print(f"{outcome:<8}{row['run_id']}  {name}{detail and ': '}{detail}", flush=True)
    repeated = tally[SAME] + tally[DIFFERS]
    if not repeated:
        raise InputError(f"{folder.path} has no run that can be done again")
    skipped = (
        f" Runs of {count(tally[SKIPPED], 'setting')} could not be repeated."
        if tally[SKIPPED]
        else ""
    )
    print(
        f"\nBuild {build()} did {count(repeated, 'run')} again: {tally[SAME]} the same, "
        f"{tally[DIFFERS]} different.{skipped}"
    )
    return 1 if tally[DIFFERS] else 0
