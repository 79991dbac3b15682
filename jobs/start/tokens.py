"""The argument `start` of `sweep` as a command's word, with a token for designs in memory."""

import json
import os
from collections.abc import Iterator, Mapping
from typing import Any

from moo.errors import InputError
from moo.run import Result
from moo.start.admission import is_results


def start_word(value: Any, variables: Mapping[str, Any]) -> tuple[str, dict[str, Any]]:
    """The word, and what its tokens stand for. The caller's `variables` name the designs."""
    if isinstance(value, str):
        return f"start={value}", {}
    value = list(value) if isinstance(value, Iterator) else value
    is_sweep = isinstance(value, list | tuple) and value and all(map(_is_whole_source, value))
    objects: dict[str, Any] = {}
    items = []
    for item in value if is_sweep else [value]:
        if item is None or isinstance(item, str | os.PathLike):
            items.append(item and os.fspath(item))
            continue
        names = (name for name, held in variables.items() if held is item and name[:1] != "_")
        token = f"<{next(names, 'designs')}>"
        if objects.setdefault(token, item) is not item:
            raise InputError(
                "start has several sets of designs with no name. Put each in a variable"
            )
        items.append(token)
    return "start=" + ",".join(json.dumps(item, ensure_ascii=False) for item in items), objects


def _is_whole_source(item: Any) -> bool:
    """As against one design, of which a list is a single source."""
    if item is None or isinstance(item, str | os.PathLike | Result) or is_results(item):
        return True
    if getattr(item, "ndim", 0) > 1:
        return True
    return isinstance(item, list) and bool(item) and all(isinstance(x, Mapping) for x in item)
