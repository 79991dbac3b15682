"""What stored runs call their variables and objectives, and their solutions under those names."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from moo._support.arrays import Floats
from moo.variables.legend import numbered

from .tables.columns import Columns


def own_objectives(run: Mapping[Any, Any] | pd.Series) -> list[str] | None:
    """The names of a `Model`'s objectives. Other runs have none, and older tables no column."""
    names = run.get("objectives")
    return None if pd.api.types.is_scalar(names) else list(names)  # type: ignore[arg-type]


def objectives_of(run: Mapping[Any, Any] | pd.Series) -> list[str]:
    return own_objectives(run) or list(numbered("f", run["n_obj"]))


def signs_of(run: Any) -> Floats:
    """1 for each minimised objective, and −1 for each maximised one."""
    return np.where(run.maximize, -1.0, 1.0)


def variables_of(run: Mapping[Any, Any] | pd.Series) -> dict[str, dict[str, Any]]:
    """The type and range of each of a `Model`'s variables. It is empty for any other problem."""
    text = run.get("variables")
    return json.loads(text) if isinstance(text, str) else {}


def design_columns(designs: Sequence[Any]) -> Columns:
    """Values of the column `design` by name, with None where a design lacks an output."""
    rows: list[Any] = [json.loads(text) if isinstance(text, str) else {} for text in designs]
    names = dict.fromkeys(name for row in rows for name in row)
    return {_encodable(name): [_encodable(row.get(name)) for row in rows] for name in names}


def _encodable(value: Any) -> Any:
    """JSON can hold what UTF-8 cannot, such as the undecodable name of a file."""
    if isinstance(value, list):
        return [_encodable(item) for item in value]
    return value.encode(errors="backslashreplace").decode() if isinstance(value, str) else value
