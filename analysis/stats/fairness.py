"""Terms on which contenders should be equal, beside the budget: repair, set sizes and archives."""

import json
from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pandas as pd

from moo import pymoo_bridge
from moo._support.arrays import Floats
from moo.pymoo_bridge.algorithms import ALGORITHMS

from .. import measures
from ..samples import IMPORTED
from .summary import SAMPLE, sorted_cells

# Sets are of like size if the largest is at most this many times the smallest, or this near to it.
LIKE_SIZES, FEW_POINTS = 1.2, 3
# pymoo's operators that keep within the bounds. Like reflection, they put no point on a bound.
_BOUNDED = "pymoo's own"

Config = dict[str, Any]
# The instance, the label and a detail.
Finding = tuple[str, str, str]


def unequal_sizes(samples: pd.DataFrame) -> Iterator[Finding]:
    """The contenders with the smaller sets. Each has one detail, so that notes stay short.

    A run that does not fill its archive has found no more points. That is a result and no
    handicap, so it counts with the size that it was allowed.
    """
    size = measures.values(samples, "n_solutions")
    sizes = samples[SAMPLE].assign(size=size, room=np.maximum(size, _archive_sizes(samples)))
    means = sorted_cells(sizes.dropna().groupby(SAMPLE).mean().reset_index())
    means["largest"] = means.groupby("instance")["size"].transform("max")
    room, largest = means["room"], means["largest"]
    small = means[(largest > LIKE_SIZES * room) & (largest > room + FEW_POINTS)]
    for label, own in small.groupby("label", sort=False):
        shares = 100 * own["size"] / own["largest"]
        ends = dict.fromkeys(f"{share:.0f}%" for share in (shares.min(), shares.max()))
        yield from ((instance, str(label), " to ".join(ends)) for instance in own["instance"])


def unequal_repair(samples: pd.DataFrame) -> Iterator[Finding]:
    if "variables" in samples:
        bounded = [text for text in samples["variables"].dropna().unique() if _has_bounds(text)]
        samples = samples[samples["variables"].isna() | samples["variables"].isin(bounded)]
    return _unequal(samples, _repair, alike={_BOUNDED: "reflect"})


def unequal_archives(samples: pd.DataFrame) -> Iterator[Finding]:
    found = _unequal(samples, _archive, alike={})
    return ((instance, label, "") for instance, label, term in found if term == "archive")


def _unequal(
    samples: pd.DataFrame, term_of: Callable[[Config], str | None], alike: dict[str, str]
) -> Iterator[Finding]:
    """Each contender's term, on the instances where the algorithms were given different ones.

    If every algorithm ran on each of several terms, those are the subject of the study. A term
    that is not known counts for nothing.
    """
    if "config" not in samples:
        return
    given: dict[str, dict[str, set[str]]] = defaultdict(lambda: defaultdict(set))
    found = []
    cells = sorted_cells(samples[[*SAMPLE, "config"]].dropna().drop_duplicates())
    for instance, label, text in cells.itertuples(index=False):
        config = json.loads(text)
        if (term := term_of(config)) is not None:
            given[instance][config["algorithm"]["name"]].add(alike.get(term, term))
            found.append((instance, label, term))
    for instance, label, term in found:
        if len(set(map(frozenset, given[instance].values()))) > 1:
            yield instance, label, term


def _repair(config: Config) -> str | None:
    parameters, target = config["algorithm"], _target(config)
    if isinstance(repair := parameters.get("repair"), str):
        return repair
    bridged = ALGORITHMS.get(target.removeprefix(pymoo_bridge.PREFIX))
    if bridged is None or not target.startswith(pymoo_bridge.PREFIX):
        return None
    return "clip" if bridged.clips(parameters) else _BOUNDED


def _archive(config: Config) -> str | None:
    if _target(config) == IMPORTED:
        return None
    return "archive" if config.get("archive") else "none"


def _archive_sizes(samples: pd.DataFrame) -> Floats:
    """The most points that each run could take from its archive, or 0."""
    if "config" not in samples:
        return np.zeros(len(samples))
    texts = samples["config"].dropna().unique()
    sizes = {text: json.loads(text).get("archive") or 0 for text in texts}
    return np.array([sizes.get(text, 0) for text in samples["config"]], dtype=np.float64)


def _target(config: Config) -> str:
    return str(config.get("targets", {}).get("algorithm"))


def _has_bounds(variables: str) -> bool:
    """Choices, switches and permutations never need a repair."""
    return any("lower" in variable for variable in json.loads(variables).values())
