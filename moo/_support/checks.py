"""Checking a value against a type and a range, and saying both in words."""

import math
import operator
from numbers import Integral, Real
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin

import numpy as np

from moo._support.limits import MAX_SECONDS
from moo.errors import InputError

BOUNDS = {"above": operator.gt, "at_least": operator.ge, "at_most": operator.le}
_KINDS = {int: "a whole number", float: "a finite number", bool: "true or false", str: "text"}


def checked(key: str, value: Any, kind: Any, **bounds: float) -> Any:
    """`value` in the canonical form of the type `kind`, so that 1 and 1.0 name the same run.

    >>> checked("evaluations", 1e5, int, at_least=1)
    100000
    """
    try:
        result = _convert(value, kind)
    except (TypeError, OverflowError):
        raise InputError(f"{key}={value!r} must be {describe_kind(kind)}") from None
    for name, bound in bounds.items():
        numbers = result if isinstance(result, tuple) else (result,)
        if not all(BOUNDS[name](n, bound) for n in numbers if isinstance(n, int | float)):
            raise InputError(f"{key}={value!r} must be {describe_bound(name, bound)}")
    return result


def checked_seconds(key: str, value: Any) -> float | None:
    return checked(key, value, float | None, above=0, at_most=MAX_SECONDS)


def _convert(value: Any, kind: Any) -> Any:
    origin = None if kind in _KINDS else get_origin(kind)
    if origin in (Union, UnionType):
        for option in get_args(kind):
            try:
                return _convert(value, option)
            except TypeError:
                continue
    elif origin is Literal:
        if value in get_args(kind):
            return value
    elif origin is tuple:
        if isinstance(value, list | tuple) or np.ndim(value) > 0:
            return tuple(_convert(item, get_args(kind)[0]) for item in value)
    elif kind in (int, float):
        number = isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value)
        if number and (kind is float or isinstance(value, Integral) or float(value).is_integer()):
            return kind(value)
    elif kind not in (bool, str, NoneType) or isinstance(value, kind):
        return value
    raise TypeError


def describe_kind(kind: Any) -> str:
    origin, parts = get_origin(kind), get_args(kind)
    if origin in (Union, UnionType):
        first, *others = (part for part in parts if part is not NoneType)
        words = ["a list of them" if get_origin(o) is tuple else describe_kind(o) for o in others]
        return " or ".join([describe_kind(first), *words])
    if origin is Literal:
        return "one of " + ", ".join(map(repr, parts))
    if origin is tuple and parts:
        return f"a list, with each item {describe_kind(parts[0])}"
    return _KINDS.get(kind, f"a value of type {getattr(kind, '__name__', kind)}")


def describe_bound(name: str, bound: float) -> str:
    return f"{name.replace('_', ' ')} {bound:,}"
