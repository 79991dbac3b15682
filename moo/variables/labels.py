"""The options of a choice, as tables hold them and as a vectorized function gets them."""

import math
from collections import Counter
from enum import Enum
from typing import Any

import numpy as np
from numpy.typing import NDArray

from moo.errors import InputError

Label = str | int | float | bool | None


def label_of(option: Any) -> Label:
    """A number or text stands for itself, and any other object has its name.

    >>> [label_of(option) for option in (2.5, "steel", math.sin, (1, 2), object())]
    [2.5, 'steel', 'sin', '(1, 2)', 'object']
    """
    if isinstance(option, Enum):
        return option.name
    if isinstance(option, np.generic):
        option = option.item()
    if _is_plain(option):
        return option if not isinstance(option, float) or math.isfinite(option) else str(option)
    for attribute in ("name", "__name__"):
        if isinstance(name := getattr(option, attribute, None), str):
            return name
    # An address would differ between processes.
    return type(option).__name__ if " at 0x" in (text := str(option)) else text


def labels_of(options: tuple[Any, ...]) -> list[Label]:
    """A distinct label for each. Objects that share a name get their place added to it."""
    labels = list(map(label_of, options))
    counts, seen = Counter(labels), set()
    for place, (option, label) in enumerate(zip(options, labels, strict=True)):
        identity = ("value", label) if _is_plain(option) else ("object", id(option))
        if identity in seen:
            raise InputError(f"the option {label!r} is there twice")
        seen.add(identity)
        if counts[label] > 1 and not _is_plain(option):
            labels[place] = f"{label} #{place}"
    return labels


def as_array(options: tuple[Any, ...]) -> NDArray[Any]:
    """Numbers, booleans and text get NumPy's own types, if all options are of one of them."""
    kinds = {type(o.item() if isinstance(o, np.generic) else o) for o in options}
    if kinds <= {int, float} or kinds in ({str}, {bool}):
        return np.array(options)
    return np.fromiter(options, dtype=object, count=len(options))


def _is_plain(option: Any) -> bool:
    return option is None or isinstance(option, str | int | float | np.number | np.bool_)
