"""`moo status`."""

import argparse
from collections import Counter
from pathlib import Path

from .._support.console import columns, count

_SHOWN_CAUSES = 10


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="DIR")


def run(arguments: argparse.Namespace) -> int:
    from moo.evaluation.blame import without_design

    from ..execution.link.underway import published
    from ..storage.folder import Folder
    from ..storage.manifest import absent_parts, manifests

    folder = Folder(arguments.folder).require()
    names = folder.intact()
    done = folder.run_ids("runs", names["runs"])
    attempts = folder.read("failures", names["failures"], ["run_id", "error", "failed_at"])
    errors = {row["run_id"]: row["error"] for row in attempts.sort_by("failed_at").to_pylist()}

    states: dict[str, str] = dict.fromkeys(done, "done")
    rows, plans = [], manifests(folder)
    for manifest in plans:
        own = {
            run_id: "done" if run_id in done else "failed" if run_id in errors else "missing"
            for run_id, _, _ in manifest.runs()
        }
        states |= own
        tally = Counter(own.values())
        rows.append((tally["done"], tally["failed"], tally["missing"], manifest.command))

    total = Counter(states.values())
    running = " A sweep is running." if folder.is_being_written() else ""
    underway = [each for each in published(folder) if running and each.run_id not in done]
    print(
        f"{folder.path}: {total['done']} done, {total['failed']} failed, "
        f"{total['missing']} missing.{running}"
    )
    if rows:
        print(f"\n{columns(('done', 'failed', 'missing', 'command'), rows)}")
    for note in absent_parts(folder, plans):
        print(f"\n{note[0].upper()}{note[1:]}.")
    if underway:
        print("\nUnder way:")
    for report in underway:
        print(f"  {report.describe()}")
    failed = [errors[run_id] for run_id, state in states.items() if state == "failed"]
    examples = {without_design(error): error for error in failed}
    causes = Counter(map(without_design, failed))
    if causes:
        print("\nCauses (the table `failures` has the tracebacks):")
    for cause, runs in causes.most_common(_SHOWN_CAUSES):
        print(f"  {count(runs, 'run')}: {examples[cause]}".replace("\n", "\n    "))
    return 0
