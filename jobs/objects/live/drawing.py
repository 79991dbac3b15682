"""Recognising where code takes random numbers from."""

import random
from collections import deque
from functools import partial
from types import BuiltinFunctionType, CellType, MethodType, ModuleType
from typing import Any

import numpy as np

_GENERATORS = (np.random.Generator, np.random.RandomState, np.random.BitGenerator, random.Random)
_MODULES = ("random", "secrets", "numpy.random")
# SciPy's and PyTorch's ways to draw.
_METHODS = {"rvs", "rand", "randn", "rand_like", "randn_like", "urandom"}
_HOLDERS = (dict, list, tuple, set, frozenset, deque, partial, MethodType, CellType)


def is_source(value: Any) -> bool:
    """A generator, a method of one, or one of the modules for them or their functions."""
    if isinstance(value, MethodType | BuiltinFunctionType):
        value = value.__self__
    if isinstance(value, ModuleType):
        return _is_for_drawing(value.__name__)
    named = callable(value) and _is_for_drawing(getattr(value, "__module__", None))
    return named or isinstance(value, _GENERATORS)


def is_named(names: set[str], imports: set[str]) -> bool:
    """From the names in a function's code, and from the modules that it imports in its body."""
    if "numpy" in imports and "random" in names:
        return True
    return bool(names & _METHODS) or any(map(_is_for_drawing, imports))


def is_transparent(value: Any) -> bool:
    """Whether it only holds things for the user, so that a generator in it is theirs."""
    return isinstance(value, _HOLDERS)


def _is_for_drawing(module: Any) -> bool:
    return isinstance(module, str) and f"{module}.".startswith(tuple(f"{m}." for m in _MODULES))
