"""Which uses of a value only add to it. A class of the user's could do anything in them."""

from collections import Counter, defaultdict, deque
from typing import Any

import numpy as np

from .uses import Action, Item

# Each of their items may be a tally by itself.
KEYED = (dict, Counter, defaultdict, list)
_ADDERS: dict[type, tuple[str, ...]] = {
    list: ("append", "extend"),
    deque: ("append", "appendleft", "extend"),
    set: ("add", "update"),
    Counter: ("update",),
}


def only_adds(value: Any, path: tuple[str | Item, ...], action: Action) -> bool:
    if path:
        return len(path) == 1 and path[0] in _ADDERS.get(type(value), ())
    if action is Action.ADD_TO_ITEM and type(value) in KEYED:
        items = value if isinstance(value, list) else value.values()
        has_plain_default = type(value) is not defaultdict or default_of(value) is not None
        return has_plain_default and all(map(_is_summable, items))
    return action is Action.ADD and _is_summable(value)


def default_of(container: Any) -> Any:
    """What it gives for a missing key, if that is a plain number or list."""
    if type(container) is defaultdict and container.default_factory in (int, float, list):
        return container.default_factory()
    return 0 if type(container) is Counter else None


def _is_summable(value: Any) -> bool:
    return type(value) in (int, float, list) or isinstance(value, np.number)
