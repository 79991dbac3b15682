"""What an attempt at a run hands back to the driver."""

import json
import platform
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from importlib import metadata
from typing import Any

import moo
from moo._support.arrays import Floats
from moo.variables.legend import Legend

from ..release import build

_RECORDED_PACKAGES = ("numpy", "numba", "scipy", "moocore", "ray")


@dataclass(eq=False, kw_only=True)
class Outcome:
    # Warnings for the user, which the driver gives once however many runs have them.
    remarks: tuple[str, ...] = ()


@dataclass(eq=False)
class Finished(Outcome):
    """A row of `runs` by column name (those left out are null), its front and its history."""

    row: dict[str, Any]
    X: Floats
    F: Floats
    violation: Floats
    # Generation, evaluations, and the indicators by name.
    history: list[tuple[int, int, dict[str, float]]] = field(default_factory=list)
    # For a `Model`, each solution as a JSON object: its variables, objectives and other outputs.
    designs: list[str] | None = None


@dataclass(eq=False)
class Failed(Outcome):
    """A row of `failures` by column name."""

    row: dict[str, Any]


@dataclass(eq=False)
class Paused(Outcome):
    """A run that has reached a checkpoint. Only workers unpickle it."""

    checkpoint: bytes


def legend_columns(legend: Legend | None) -> dict[str, Any]:
    """What a row of `runs` says of a model's names."""
    if legend is None:
        return {}
    return {"variables": json.dumps(legend.description()), "objectives": [*legend.objectives]}


@cache
def versions() -> str:
    found = {"moosweep": moo.__version__, "build": build(), "python": platform.python_version()}
    for package in _RECORDED_PACKAGES:
        with suppress(metadata.PackageNotFoundError):
            found[package] = metadata.version(package)
    return json.dumps(found)
