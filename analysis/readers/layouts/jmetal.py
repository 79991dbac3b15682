"""jMetal's and jMetalPy's files. They have no header, so only their names tell them apart."""

import re
from pathlib import PurePosixPath

from ..opening.cells import Cells
from .base import Layout

TOOL = "jMetal"
# Such as FUN, FUN3.csv, FUN.3.tsv, VAR.NSGAII.ZDT1 and BEST_HV_FUN.csv.
_NAME = re.compile(r"(?:(?:BEST|MEDIAN)_.+_)?(FUN|VAR|TIME)(?:[0-9]*|[0-9]*[._].*)")
_OTHERS = {"VAR": "variables", "TIME": "running time"}


def other_content(name: str) -> str:
    """Why a file of this name holds no objectives, if it does not."""
    content = _OTHERS.get(_kind(name))
    return f"it holds jMetal's {content}, and the objectives are in a FUN file" if content else ""


def layout(name: str, cells: Cells) -> Layout | None:
    if _kind(name) != "FUN" or any(cells.names):
        return None
    columns = range(len(cells.names))
    return Layout(cells, TOOL, dict.fromkeys(columns, ""), dict.fromkeys(columns, "min"))


def _kind(name: str) -> str:
    match = _NAME.fullmatch(PurePosixPath(name).name)
    return match[1] if match else ""
