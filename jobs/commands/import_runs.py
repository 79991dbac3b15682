"""Add other tools' runs to a results folder, so that they join its comparisons."""

import shlex
import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from moo.errors import InputError

from .._support.console import count, say, warn
from ._shared import scoring_options


def add_arguments(parser: ArgumentParser) -> None:
    scoring_options.add_files(parser, needs_problem=True)
    parser.add_argument("--out", type=Path, required=True, metavar="DIR", help="the results folder")
    parser.add_argument("--algorithm", required=True, metavar="NAME", help="what tables call them")
    parser.add_argument("--evaluations", type=int, metavar="N", help="each run's budget, if known")
    scoring_options.add_yardstick(parser)


def run(arguments: Namespace) -> int:
    from moo._support.checks import checked
    from moo._support.limits import MAX_INTEGER

    from ..storage.folder import Folder
    from ..storage.loading import load
    from ._shared.external_runs import find_task, joined_tasks, new_runs
    from ._shared.import_notes import import_notes

    if not arguments.algorithm.strip():
        raise InputError(f"--algorithm {arguments.algorithm!r} must be a name")
    checked("--evaluations", arguments.evaluations, int | None, at_least=1, at_most=MAX_INTEGER)
    files = scoring_options.read_files(arguments)
    task = find_task(
        arguments.problem,
        len(files.objectives),
        scoring_options.problem_parameters(arguments),
        scoring_options.preference(arguments),
        scoring_options.reference_point(arguments),
    )
    found = scoring_options.signed_sets(files, task.problem.signs, arguments, snapshots=False)
    sets = [points for _, points in found]
    folder = Folder(arguments.out)
    if not (folder.path / "runs").is_dir():
        task.config("", None)  # so that a bad preference leaves no empty folder behind
    with folder.writing() as writer:
        stored = load(folder.path, fronts=False, history=False).runs
        tasks = joined_tasks(task, stored)
        records = [
            record
            for joined in tasks
            for record in new_runs(
                joined,
                sets,
                stored,
                algorithm=arguments.algorithm,
                evaluations=arguments.evaluations,
                command=shlex.join(["moo", *sys.argv[1:]]),
            )
        ]
        writer.append(records)
    for note in import_notes(sets, tasks, records, stored, arguments):
        warn(note)
    known = len(sets) * len(tasks) - len(records)
    if len(tasks) > 1:
        say(f"Each set joins the folder's {len(tasks)} instances of {task.name}.")
    print(
        f"Imported {count(len(records), 'run')} of {arguments.algorithm} on {tasks[0].name} "
        f"into {folder.path}" + (f"; {known:,} already there." if known else ".")
    )
    return 0
