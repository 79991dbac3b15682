"""Leaving out what an object has only remembered, so that using it does not change its hash."""

import sys
from collections.abc import Callable
from functools import cached_property
from typing import Any

_ABSENT = object()
# By library and class: the attributes that fill on first use, as they are before it.
_LAZY: dict[tuple[str, str], dict[str, Any]] = {
    ("numpy", "vectorize"): {"_ufunc": {}},
    ("scipy", "Delaunay"): dict.fromkeys(
        ("_transform", "_vertex_to_simplex", "_vertex_neighbor_vertices")
    ),
    ("scipy", "_cs_matrix"): dict.fromkeys(
        ("_has_canonical_format", "_has_sorted_indices"), _ABSENT
    ),
}
_PYMOO_CACHES = ("pareto_front", "pareto_set", "ideal_point", "nadir_point")


def lineage(kind: type) -> list[tuple[str, str]]:
    """The library and the name of it and of each base, to recognise them with no import."""
    return [(str(base.__module__).partition(".")[0], base.__name__) for base in kind.__mro__]


def without_caches(
    kind: type, state: dict[str, Any], is_cache: Callable[[cached_property[Any]], bool]
) -> dict[str, Any]:
    """The attributes `state` of an instance. `is_cache` judges a cached property that is filled."""
    bases, state = lineage(kind), dict(state)
    for base in bases:
        state |= _LAZY.get(base, {})
    if ("pymoo", "Problem") in bases and type(cache := state.get("cache", {})) is dict:
        state["cache"] = {key: cache[key] for key in cache if key not in _PYMOO_CACHES}
    runner = state.get("elementwise_runner") if ("pymoo", "Problem") in bases else None
    if type(runner).__module__.startswith("pymoo.parallelization"):  # a copy would lack its pool
        state["elementwise_runner"] = sys.modules[
            "pymoo.core.problem"
        ].LoopedElementwiseEvaluation()
    for name in state:
        found = next((vars(base)[name] for base in kind.__mro__ if name in vars(base)), None)
        if isinstance(found, cached_property) and is_cache(found):
            state[name] = _ABSENT
    return {name: value for name, value in state.items() if value is not _ABSENT}
