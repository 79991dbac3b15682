"""A model's outputs as JSON that any program reads, with a note of what JSON loses."""

import json
import math
from typing import Any

import numpy as np

_EXACT_IN_JSON = {int, str, bool, type(None)}
_as_json = json.JSONEncoder(separators=(",", ":"), default=str).encode


def encoded(outputs: dict[str, Any]) -> tuple[str | None, str | None]:
    """The columns `outputs` and `output_types`, each None where it has nothing to say."""
    if not outputs:
        return None, None
    values, types = dict(outputs), {}
    for name, value in outputs.items():
        kind = type(value)
        if kind is float:
            if not math.isfinite(value):
                values[name], types[name] = None, {"exact": {"0": repr(value)}}
        elif kind not in _EXACT_IN_JSON and isinstance(value, np.ndarray | np.generic):
            values[name], types[name] = _described(value)
    return _as_json(values), _as_json(types) if types else None


def decoded(values: str | None, types: str | None) -> dict[str, Any]:
    outputs: dict[str, Any] = {} if values is None else json.loads(values)
    if types is not None:
        for name, note in json.loads(types).items():
            outputs[name] = _restored(outputs[name], note)
    return outputs


def _described(value: np.ndarray | np.generic) -> tuple[Any, dict[str, Any]]:
    array = np.asarray(value)
    if array.dtype.kind not in "biufU":
        array = array.astype(str)
    note: dict[str, Any] = {"dtype": array.dtype.str}
    if isinstance(value, np.ndarray):
        note["shape"] = array.shape
    if array.dtype.kind != "f" or (array.itemsize <= 8 and np.isfinite(array).all()):
        return array.tolist(), note
    with np.errstate(all="ignore"):
        doubles = array.astype(np.float64)
    finite = np.isfinite(doubles)
    lost = np.flatnonzero(~finite | (doubles != array))
    note["exact"] = {str(place): str(array.flat[place]) for place in lost}
    return np.where(finite, doubles.astype(object), np.array(None)).tolist(), note


def _restored(value: Any, note: dict[str, Any]) -> Any:
    if "dtype" not in note:
        return float(note["exact"]["0"])
    array = np.array(value, dtype=note["dtype"])
    for place, text in note.get("exact", {}).items():
        array.flat[int(place)] = array.dtype.type(text)
    return array.reshape(note["shape"]) if "shape" in note else array[()]
