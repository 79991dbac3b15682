"""`moo sync`."""

import argparse
from pathlib import Path

from moo.errors import InputError

from .._support.console import count, say, without_passwords


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="DIR")
    parser.add_argument(
        "target",
        nargs="?",
        metavar="tracking.uri=URI",
        help="default: where the latest sweep tracked; null is DIR/mlflow.db",
    )
    parser.add_argument(
        "--refill", action="store_true", help="also copy the runs that `mlflow gc` has removed"
    )


def run(arguments: argparse.Namespace) -> int:
    from ..storage.folder import Folder
    from ..storage.manifest import manifests
    from ..tracking.environment import mention_tracking_variable
    from ..tracking.mirror import DATABASE, sync

    folder = Folder(arguments.folder).require()
    if arguments.target is None:
        uri = next((manifest.tracking_uri for manifest in reversed(manifests(folder))), None)
        if uri is None:
            mention_tracking_variable(folder)
    elif arguments.target.startswith("tracking.uri="):
        uri = arguments.target.removeprefix("tracking.uri=")
        uri = None if uri in ("", "null") else uri
    else:
        raise InputError(f"{arguments.target!r} must be tracking.uri=URI")
    folder.intact()
    mirror = sync(folder, uri, arguments.refill)
    where = without_passwords(uri) if uri else folder.path / DATABASE
    if mirror.error:
        say(f"error: MLflow at {where} could not be brought up to date: {mirror.error}")
        return 1
    hidden = mirror.deleted + mirror.removed
    but = f", but does not show {count(hidden, 'run')} that you deleted" if hidden else ""
    print(f"Copied {count(mirror.copied, 'run')}. {where} is up to date{but}.")
    if mirror.deleted:
        print(f"MLflow can restore {count(mirror.deleted, 'run')}.")
    if mirror.removed:
        print(f"--refill copies again the {count(mirror.removed, 'run')} that it no longer has.")
    return 0
