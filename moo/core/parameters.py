"""Declaring parameters, and checking values against their type and range."""

import dataclasses
import inspect
import math
import operator
from collections.abc import Callable, Mapping
from functools import cache
from numbers import Integral, Real
from types import NoneType, UnionType
from typing import Any, Literal, TypeVar, Union, get_args, get_origin, get_type_hints

import numpy as np

from moo._support.arrays import Floats
from moo.errors import InputError, unknown

# One number for every objective, or one each.
PerObjective = float | tuple[float, ...]
Built = TypeVar("Built")
REQUIRED = inspect.Parameter.empty

_BOUNDS = {"above": operator.gt, "at_least": operator.ge, "at_most": operator.le}
_KINDS = {int: "a whole number", float: "a finite number", bool: "true or false", str: "text"}


def parameter(
    default: Any,
    *,
    above: float | None = None,
    at_least: float | None = None,
    at_most: float | None = None,
) -> Any:
    """A dataclass field whose range is checked before any run starts."""
    bounds = {"above": above, "at_least": at_least, "at_most": at_most}
    return dataclasses.field(
        default=default, metadata={name: at for name, at in bounds.items() if at is not None}
    )


def checked(key: str, value: Any, kind: Any, **bounds: float) -> Any:
    """`value` in the canonical form of the type `kind`, so that 1 and 1.0 name the same run.

    >>> checked("evaluations", 1e5, int, at_least=1)
    100000
    """
    try:
        result = _convert(value, kind)
    except (TypeError, OverflowError):
        raise InputError(f"{key}={value!r} must be {_describe(kind)}") from None
    for name, bound in bounds.items():
        numbers = result if isinstance(result, tuple) else (result,)
        if not all(_BOUNDS[name](n, bound) for n in numbers if isinstance(n, int | float)):
            raise InputError(f"{key}={value!r} must be {name.replace('_', ' ')} {bound:,}")
    return result


def check_fields(instance: Any, prefix: str) -> None:
    """Check and canonicalise every field of a frozen dataclass."""
    for name, kind, bounds in _declared(instance.__class__):
        value = checked(prefix + name, getattr(instance, name), kind, **bounds)
        object.__setattr__(instance, name, value)


def call_with(factory: Callable[..., Built], values: Mapping[str, Any], kind: str) -> Built:
    """`factory(**values)`, with a suggestion for a misspelt name."""
    for name in values:
        if name not in defaults_of(factory):
            raise unknown(kind, name, defaults_of(factory))
    return factory(**values)


@cache
def defaults_of(factory: Callable[..., Any]) -> dict[str, Any]:
    """The named parameters of a function or class. Those with no default map to `REQUIRED`."""
    return {
        name: declared.default
        for name, declared in inspect.signature(factory).parameters.items()
        if declared.kind in (declared.POSITIONAL_OR_KEYWORD, declared.KEYWORD_ONLY)
    }


def per_objective(key: str, value: Any, n_obj: int) -> Floats:
    """A scalar broadcast to all objectives, or a vector checked for its length."""
    vector = np.array(checked(key, value, PerObjective), dtype=np.float64)
    if vector.ndim == 0:
        return np.full(n_obj, vector)
    if len(vector) != n_obj:
        raise InputError(
            f"{key}={vector.tolist()} has {len(vector)} values, "
            f"but the problem has {n_obj} objectives"
        )
    return vector


@cache
def _declared(cls: Any) -> list[tuple[str, Any, Mapping[str, float]]]:
    try:
        hints = get_type_hints(cls)
    except NameError:
        hints = {}
    return [
        (
            field.name,
            hints.get(field.name, Any if isinstance(field.type, str) else field.type),
            {name: at for name, at in field.metadata.items() if name in _BOUNDS},
        )
        for field in dataclasses.fields(cls)
    ]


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


def _describe(kind: Any) -> str:
    origin = get_origin(kind)
    if origin in (Union, UnionType):
        return " or ".join(_describe(option) for option in get_args(kind) if option is not NoneType)
    if origin is Literal:
        return "one of " + ", ".join(map(repr, get_args(kind)))
    if origin is tuple:
        return "a list of them"
    return _KINDS.get(kind, str(kind))
