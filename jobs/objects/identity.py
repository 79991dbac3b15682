"""A hash of an object's content that is the same in every process.

A pickle is not: it shows the order of sets, which strings are shared, line numbers and padding.
"""

import hashlib
import pickle
from types import CodeType, FunctionType
from typing import Any

import numpy as np

from . import bytecode, rebuilding
from .caches import lineage
from .parts import ENTRY, Parts, Unsendable, usual_reduction

_ATOMS = (type(None), bool, int, float, complex, str)
# Whether two of these are one object changes nothing, and depends on what Python has cached.
_VALUES = (tuple, frozenset, range, CodeType, np.generic, np.dtype)


class Identity:
    def __init__(self, parts: Parts) -> None:
        self._parts, self._hash = parts, hashlib.sha256()
        self._seen: dict[int, tuple[int, Any]] = {}
        # The modules of the things that go by name.
        self.modules: set[str] = set()

    def of(self, value: Any) -> bytes:
        """Raises `Unsendable`."""
        self._add(value)
        return self._hash.digest()

    def _write(self, tag: str, data: Any = b"") -> None:
        self._hash.update(f"{tag}:{memoryview(data).nbytes}:".encode())
        self._hash.update(data)

    def _add(self, value: Any, step: str | None = None) -> None:
        try:
            if type(value) in _ATOMS:
                text = hex(value) if type(value) is int else repr(value)
                self._write(type(value).__name__, text.encode())
            elif type(value) in (bytes, pickle.PickleBuffer):
                self._write("bytes", value if type(value) is bytes else value.raw())
            elif value is ENTRY:
                self._write("entry")
            elif id(value) in self._seen:
                self._write(f"again {self._seen[id(value)][0]}")
            else:
                self._add_new(value)
        except Unsendable as error:
            for name in (value.__name__ if isinstance(value, FunctionType) else None, step):
                if name and error.way[:1] != [name]:
                    error.way.insert(0, name)
            raise

    def _add_new(self, value: Any) -> None:
        kind = type(value)
        is_container = kind in (tuple, list, dict, set, frozenset, bytearray)
        reduction = None if is_container else self._parts.of(value)
        if reduction and reduction[0] is rebuilding.find:
            return self._add_name(*reduction[1])
        if not isinstance(value, _VALUES) or hasattr(value, "__dict__"):
            self._seen[id(value)] = len(self._seen), value
        if is_container:
            return self._add_container(value)
        if kind is np.ndarray:
            return self._add_array(value)
        if (content := _content(value)) is not None:
            self._write("content")
            return self._add((kind, content))
        if isinstance(value, type | FunctionType) and not reduction:
            return self._add_name(value.__module__, value.__qualname__)
        parts = reduction or usual_reduction(value)
        if isinstance(parts, str):
            module = getattr(value, "__module__", None) or kind.__module__
            if self._parts.ownership.is_own(module):
                raise Unsendable("is pickled by a name that only this process knows")
            return self._add_name(module, parts)
        maker, arguments, state, items, pairs, fill = (*parts, None, None, None, None)[:6]
        self._write("object")
        return self._add((maker, arguments, state, list(items or ()), tuple(pairs or ()), fill))

    def _add_name(self, module: str, name: str) -> None:
        self.modules.add(module)
        self._write("name", f"{module}:{name}".encode())

    def _add_container(self, value: Any) -> None:
        self._write(f"{type(value).__name__} of {len(value)}")
        if isinstance(value, dict):
            for key, item in value.items():
                self._add(key)
                self._add(item, str(key) if type(key) in _ATOMS else None)
        elif isinstance(value, set | frozenset):
            for item in sorted(value, key=self._rank):
                self._add(item)
        elif set(map(type, value)) == {float}:  # many times faster for a long list of data
            self._write("floats", np.array(value))
        else:
            for n, item in enumerate(value):
                self._add(item, f"[{n}]" if isinstance(value, list) else None)

    def _rank(self, item: Any) -> bytes:
        """Its place in a set."""
        trial = Identity(self._parts)
        trial._seen = {} if type(item) in _ATOMS else dict(self._seen)
        return trial.of(item)

    def _add_array(self, array: Any) -> None:
        # The order in memory can change the last bits of a sum.
        self._write(f"array {array.dtype!r} {array.shape} {np.isfortran(array)}")
        if array.dtype.names:  # the gaps between fields hold anything
            self._add(tuple(array[name] for name in array.dtype.names))
        elif array.dtype.hasobject or array.dtype.kind == "T":
            self._add(array.ravel().tolist())
        else:
            self._write("data", np.ascontiguousarray(array).reshape(-1).view(np.uint8))


def is_equal(first: Any, second: Any) -> bool:
    """Whether they would hash alike."""
    try:
        return Identity(Parts(is_equal)).of(first) == Identity(Parts(is_equal)).of(second)
    except (Unsendable, RecursionError):
        return False


def _content(value: Any) -> Any:
    """For those whose pickle also shows how they lie in memory, or how they have been used."""
    if isinstance(value, CodeType):
        return bytecode.behaviour(value)
    bases = lineage(type(value))
    match bases[0]:
        case "pandas", "DataFrame":
            columns = tuple(_values(column) for _, column in value.items())
            return value.columns, value.index, columns, value.attrs
        case "pandas", "Series":
            return value.name, value.index, _values(value), value.attrs
        case "scipy", "KDTree" | "cKDTree":
            return value.data, value.indices, value.leafsize, value.boxsize
        case "scipy", name if name.endswith("UnivariateSpline"):  # its workspace is never cleared
            knots, coefficients, degree = value._eval_args
            return value._data[:7], knots, coefficients[: len(knots) - degree - 1], value.ext
        case "sklearn", "KDTree" | "BallTree":
            return tuple(part for part in value.__getstate__() if not isinstance(part, int))
    if ("pandas", "ArrowExtensionArray") in bases:
        return value.dtype, value.tolist()
    return str(value) if ("numba", "Type") in bases else None


def _values(series: Any) -> Any:
    return series.to_numpy().view() if isinstance(series.dtype, np.dtype) else series.array
