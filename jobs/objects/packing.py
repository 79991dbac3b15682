"""An object as it is now, with its hash, in a form that any process can load."""

import io
import pickle
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from keyword import iskeyword
from typing import Any

import cloudpickle

from moo.errors import InputError

from .._support.hashing import digest
from ..specs.bundle import Packed
from ..specs.sources import IMPLIED
from .identity import Identity, is_equal
from .parts import ENTRY, PROTOCOL, Parts, Unsendable

# Each function in a chain of calls takes about 15 frames.
_FRAMES = 12_000
_ADVICE = (
    "Use plain values, make it inside your function, or put the code in a file and give "
    "'FILE.py:NAME'"
)


def pack(value: Any, key: str) -> Packed:
    """`key` is what a refusal calls it."""
    parts, file = Parts(is_equal), io.BytesIO()
    identity = Identity(parts)
    with hashing(key, _ADVICE):
        hashed = identity.of(value)
        _Pickler(file, parts).dump(value)
    modules = identity.modules | parts.imports
    modules |= {IMPLIED[use] for use in IMPLIED if parts.names >= set(use.decode().split("."))}
    source = "".join(f"import {name}\n" for name in sorted(filter(_is_import, modules)))
    used = [found for name in identity.modules for found in _submodules(name, parts.names)]
    return Packed(digest(hashed), source.encode(), pickle.dumps((used, file.getvalue())))


@contextmanager
def hashing(key: str, advice: str) -> Iterator[None]:
    """For a block that takes an object apart. Whatever goes wrong becomes a refusal of `key`."""
    try:
        # The warnings are of kinds that will not always pickle.
        with warnings.catch_warnings(action="ignore"), _deep_recursion():
            yield
    except Unsendable as error:
        raise InputError(f"{key} cannot be hashed: {_explained(error)} {advice}") from None
    except Exception as error:  # a user's own `__reduce__` or `__getstate__` may raise anything
        raise InputError(f"{key} cannot be hashed: {type(error).__name__}: {error}") from error


class _Pickler(cloudpickle.Pickler):
    def __init__(self, file: io.BytesIO, parts: Parts) -> None:
        super().__init__(file, PROTOCOL)
        self._parts = parts

    def persistent_id(self, value: Any) -> str | None:
        return "entry" if value is ENTRY else None

    def reducer_override(self, value: Any) -> Any:
        return self._parts.of(value) or super().reducer_override(value)


@contextmanager
def _deep_recursion() -> Iterator[None]:
    usual = sys.getrecursionlimit()
    sys.setrecursionlimit(max(usual, _FRAMES))
    try:
        yield
    finally:
        sys.setrecursionlimit(usual)


def _explained(error: Unsendable) -> str:
    named = [step for step in error.way if not step.startswith(("[", "_"))] or error.way
    subject = f"`{error.way[-1]}`" if error.way else "it"
    if named and named[-1] != error.way[-1]:
        subject += f" in `{named[-1]}`"
    way = f" It is reached by {' → '.join(error.way)}." if len(error.way) > 1 else ""
    return f"{subject} {error}.{way}"


def _is_import(name: str) -> bool:
    names = name.split(".")
    return names[0] != "cloudpickle" and all(n.isidentifier() and not iskeyword(n) for n in names)


def _submodules(module: str, names: set[str]) -> Iterator[str]:
    """Those that the code may take as attributes, which they are only once imported."""
    for name in names:
        if (submodule := f"{module}.{name}") in sys.modules:
            yield from (submodule, *_submodules(submodule, names))
