"""Which contenders a preference steered, and so where the question was about a region.

Built-in problems have a default preference, so a stored region indicator does not show that.
"""

import json
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from pkgutil import resolve_name

import pandas as pd

from moo import algorithms
from moo.pymoo_bridge import PREFIX, plain_name
from moo.pymoo_bridge.algorithms import ALGORITHMS

from .. import measures
from ..samples import in_order, labelled

# What judges a search for a region. With no true front, `rescore` takes it from the pooled one.
REGION_INDICATOR = "region_igd_plus"
# The column, in loaded runs, for what a user's own algorithm declared when it was planned.
DECLARED = "needs_preference"


def region_instances(runs: pd.DataFrame) -> list[str]:
    """The instances on which some contender was asked for a region, in order."""
    found = steering(labelled(runs)[0]) if "config" in runs else {}
    return in_order(instance for (instance, _), steered in found.items() if steered)


def leading_indicators(names: Sequence[str]) -> list[str]:
    """What must come before an experiment's own indicators, if a region was asked for.

    >>> leading_indicators(["gd", "region_share"]), leading_indicators(["hv", "region_share"])
    (['region_share'], ['region_igd_plus', 'region_share'])
    >>> leading_indicators(["cpu_seconds"])
    []
    """
    if set(names) <= set(measures.COSTS):
        return []
    regional = [name for name in names if name in measures.REGIONAL]
    # The flag on an indicator of the whole front sends the reader to this one.
    is_needed = not regional or not set(names).isdisjoint(measures.WHOLE_FRONT)
    return list(dict.fromkeys([REGION_INDICATOR] * is_needed + regional))


def steering(samples: pd.DataFrame) -> dict[tuple[str, str], bool]:
    """By instance and label, whether the preference steered the search, where that is known.

    It is not known of imported runs, nor of a user's algorithm whose plan does not say.
    """
    if "config" not in samples:
        return {}
    found = {}
    for run in samples.drop_duplicates(["instance", "label"]).to_dict("records"):
        config = json.loads(run["config"]) if isinstance(run["config"], str) else {}
        steered = _needs_preference(config.get("targets", {}).get("algorithm", ""))
        steered = run.get(DECLARED) if steered is None else steered
        if pd.notna(steered):
            found[run["instance"], run["label"]] = bool(steered)
    return found


@cache
def _needs_preference(target: str) -> bool | None:
    """None for all but our algorithms and pymoo's, as no other code may be loaded."""
    found = None
    if target.startswith(PREFIX):
        spellings = {plain_name(name): algorithm for name, algorithm in ALGORITHMS.items()}
        found = spellings.get(plain_name(target.removeprefix(PREFIX)))
    elif target.startswith(f"{algorithms.__name__}."):
        with suppress(ImportError, AttributeError):  # one of a later release
            found = resolve_name(target)
    return getattr(found, "needs_preference", None)
