"""`moo merge`."""

import argparse
import shlex
from pathlib import Path

from .._support.console import count, say, warn


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folders", nargs="+", type=Path, metavar="DIR", help="left as they are")
    parser.add_argument(
        "--out", type=Path, required=True, metavar="DIR", help="a new folder, or one to add to"
    )


def run(arguments: argparse.Namespace) -> int:
    from ..storage.folder import Folder
    from ..storage.manifest import absent_parts, manifests
    from ..storage.merging.folders import Joiner
    from ..tracking.mirror import DATABASE

    target = Folder(arguments.out)
    given = {Folder(path).path.resolve(): Folder(path) for path in arguments.folders}
    # A shell's pattern also matches the target, once that exists.
    given.pop(target.path.resolve(), None)
    sources = [source.require() for source in given.values()]
    if not sources:
        target.require()
    with target.writing("--out") as writer:
        joiner = Joiner(writer)
        for source in sources:
            joined = joiner.add(source)
            news = count(joined.added, "run")
            news += f" and {count(joined.evaluations, 'evaluation')}" * bool(joined.evaluations)
            say(f"{source.path}: {news} added, {joined.known} there already")
            if joined.differing:
                warn(
                    f"{count(len(joined.differing), 'run')} of {source.path}, such as "
                    f"{joined.differing[0]}, had other solutions in {target.path}, which keeps its "
                    "own. Another processor or build, or a limit in seconds, can cause that"
                )
            if source.is_being_written():
                warn(f"a sweep is running in {source.path}. Merge again once it has ended")
        joiner.finish()
    for note in absent_parts(target, manifests(target)):
        warn(note)
    print(f"{target.path} has {count(len(joiner.done), 'run')}.")
    if (target.path / DATABASE).exists():
        say(f"`moo sync {shlex.quote(str(target.path))}` brings MLflow up to date")
    return 0
