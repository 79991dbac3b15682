"""The options that choose among a folder's runs. It imports nothing heavy."""

from argparse import ArgumentParser, Namespace
from typing import TYPE_CHECKING

from moo.errors import unknown

if TYPE_CHECKING:
    import pandas as pd

_FILTERS = ("algorithm", "problem", "n_obj", "experiment")


def add_filters(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("which runs", "Each takes a list such as a,b.")
    for column in _FILTERS:
        group.add_argument(f"--{column.replace('_', '-')}", metavar="LIST")


def chosen(
    runs: "pd.DataFrame", missing: "pd.DataFrame", arguments: Namespace
) -> tuple["pd.DataFrame", "pd.DataFrame"]:
    for column in _FILTERS:
        if (text := getattr(arguments, column)) is None:
            continue
        known = {str(value) for frame in (runs, missing) for value in frame[column].unique()}
        names = [text] if text in known else [name.strip() for name in text.split(",")]
        for name in set(names) - known:
            raise unknown(column, name, known)
        runs, missing = (frame[frame[column].astype(str).isin(names)] for frame in (runs, missing))
    return runs, missing
