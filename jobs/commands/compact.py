"""`moo compact`."""

import argparse
from pathlib import Path

from .._support.console import count


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="DIR")


def run(arguments: argparse.Namespace) -> int:
    from moo.errors import InputError

    from ..storage.folder import Folder
    from ..storage.merging.evaluations import SharedCompactor
    from ..storage.schema import SCHEMAS

    folder = Folder(arguments.folder).require()
    if folder.is_being_written():
        raise InputError(f"{folder.path} is in use by a sweep, which merges its shards as it goes")

    def size() -> str:
        paths = [folder.path / t / name for t in SCHEMAS for name in folder.shard_names(t)]
        sizes = [path.stat().st_size for path in paths if path.exists()]
        return f"{count(len(sizes), 'file')} of {sum(sizes) / 1e6:,.1f} MB"

    before = size()
    with folder.writing("") as writer:
        writer.compact()
        SharedCompactor(writer.folder).finish()
    print(f"The tables of {folder.path} had {before}, and have {size()}.")
    return 0
