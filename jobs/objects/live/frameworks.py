"""moosweep and pymoo, which call a user's object and read only what their own classes name."""

import inspect
from abc import ABC
from collections.abc import Callable
from functools import cache
from types import FunctionType, ModuleType, SimpleNamespace
from typing import Any, Generic

from .. import bytecode


def owns(code: Any) -> bool:
    """For a class or a function."""
    return str(getattr(code, "__module__", "")).partition(".")[0] in ("moo", "pymoo")


def is_open(value: Any, is_users: Callable[[type], bool]) -> bool:
    """Whether it is an instance, and all code that gets it as `self` is theirs or the user's."""
    if not hasattr(value, "__dict__") or isinstance(value, type | ModuleType | FunctionType):
        return False
    bases = [kind for kind in type(value).__mro__ if kind not in (object, ABC, Generic)]
    return type(value) is SimpleNamespace or all(owns(kind) or is_users(kind) for kind in bases)


def attributes_of(instance: Any) -> set[str]:
    """Those that a framework may use to evaluate it."""
    names = {name for base in filter(owns, type(instance).__mro__) for name in _named_in(base)}
    return names - {"__dict__", "__weakref__", "front", "_calc_pareto_front", "_calc_pareto_set"}


@cache
def _named_in(kind: type) -> frozenset[str]:
    methods = filter(inspect.isfunction, vars(kind).values())
    codes = (part for method in methods for part in bytecode.nested(method.__code__))
    return frozenset([*vars(kind), *(name for code in codes for name in code.co_names)])
