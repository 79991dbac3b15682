"""`moo report`."""

import argparse
from pathlib import Path

from moo.errors import InputError

from .._support.files import StorageError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="DIR")
    parser.add_argument(
        "--indicator",
        action="append",
        metavar="NAME[,NAME]",
        help="what to report on, in this order (default: the preferred region if one was asked "
        "for, and the experiment's `indicators`)",
    )
    parser.add_argument("--baseline", help="the algorithm that the others are tested against")


def run(arguments: argparse.Namespace) -> int:
    from ..storage.folder import Folder
    from ..storage.loading import load
    from ..storage.manifest import manifests
    from ..tracking.mirror import publish_report

    folder = Folder(arguments.folder).require()

    from moo.analysis.report import write_report

    results = load(folder.path)
    commands = [plan.command for plan in manifests(folder)]
    descriptions, indicators = _asked_for(commands)
    chosen = [name.strip() for names in arguments.indicator or () for name in names.split(",")]
    try:
        page = write_report(
            results,
            folder.path / "report",
            title="; ".join(descriptions) or folder.path.resolve().name,
            indicators=chosen,
            defaults=indicators,
            baseline=arguments.baseline,
            commands=commands,
        )
    except OSError as error:
        raise StorageError(f"could not write the report in {folder.path}: {error}") from None
    print(page, flush=True)
    publish_report(folder.path)
    return 0


def _asked_for(commands: list[str]) -> tuple[list[str], list[str]]:
    """The `description` and the `indicators` of the commands, as far as their presets are found."""
    import shlex

    from moo.analysis.measures import MEASURES

    from .._support.console import warn
    from ..planning.config_groups import open_groups
    from ..planning.request import read_request

    descriptions, indicators = [], []
    with open_groups(None) as groups:
        for command in commands:
            try:
                request = read_request(shlex.split(command)[2:], groups)
                descriptions.append(request.value("description"))
            except InputError:  # a user's preset that has moved
                continue
            indicators += request.items("indicators")
    if later := [name for name in dict.fromkeys(indicators) if name not in MEASURES]:
        warn(f"this build of moosweep has no {', '.join(later)}, so the report goes without")
    known = [name for name in indicators if name in MEASURES]
    return [str(text) for text in dict.fromkeys(descriptions) if text], known
