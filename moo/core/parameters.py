"""Declaring the parameters of algorithms and problems: type, range, default and meaning."""

import dataclasses
import inspect
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from types import MappingProxyType
from typing import Any, NamedTuple, TypeVar, get_type_hints

import numpy as np

from moo._support.arrays import Floats
from moo._support.checks import BOUNDS, checked
from moo.errors import InputError, unknown

# One number for every objective, or one each.
PerObjective = float | tuple[float, ...]
Built = TypeVar("Built")
REQUIRED = inspect.Parameter.empty

_ALWAYS_THERE = dataclasses.MISSING


class Declaration(NamedTuple):
    """All that is known of one parameter of an algorithm or a problem."""

    name: str
    default: Any
    kind: Any = Any
    bounds: Mapping[str, float] = MappingProxyType({})
    meaning: str = ""
    formerly: Any = _ALWAYS_THERE

    def check(self, key: str, value: Any) -> Any:
        return checked(key, value, self.kind, **self.bounds)


def parameter(
    default: Any,
    meaning: str = "",
    *,
    above: float | None = None,
    at_least: float | None = None,
    at_most: float | None = None,
    formerly: Any = _ALWAYS_THERE,
) -> Any:
    """Declare a field of an `Algorithm`, with its meaning and its range.

    The value is checked against the field's annotation and this range before any run starts.
    `help()` and `moo list NAME` show all three, with the default.

    Args:
        default: the value where none is given.
        meaning: what it does, in a sentence or two.
        above, at_least, at_most: bounds on a number, or on each number of a tuple.
        formerly: for a parameter that is added to a released algorithm, the value at which it
            behaves as before. At that value the parameter is left out of a run's stored `config`,
            so the run keeps its id and its label.

    Returns:
        A dataclass field.

    >>> import moo
    >>> @dataclasses.dataclass(frozen=True)
    ... class Jumpy(moo.algorithms.NSGA2):
    ...     jump: float = parameter(0.1, "The longest step, as a share of the range.", above=0)
    >>> Jumpy(jump=0)
    Traceback (most recent call last):
    moo.errors.InputError: algorithm.jump=0 must be above 0
    """
    bounds = {"above": above, "at_least": at_least, "at_most": at_most}
    notes: dict[str, Any] = {name: at for name, at in bounds.items() if at is not None}
    if formerly is not _ALWAYS_THERE:
        notes["formerly"] = formerly
    return dataclasses.field(default=default, metadata=notes | {"meaning": meaning})


def declaration(name: str, kind: Any, assigned: Any) -> Declaration:
    """From `name: kind = assigned`, where that is a plain default or comes from `parameter`."""
    kind = Any if isinstance(kind, str) or kind is REQUIRED else kind
    if not isinstance(assigned, dataclasses.Field):
        return Declaration(name, assigned, kind)
    notes, missing = assigned.metadata, dataclasses.MISSING
    default = assigned.default_factory if assigned.default is missing else assigned.default
    return Declaration(
        name,
        REQUIRED if default is missing else default,
        kind,
        {bound: at for bound, at in notes.items() if bound in BOUNDS},
        str(notes.get("meaning", "")),
        notes.get("formerly", _ALWAYS_THERE),
    )


def declarations(source: Any) -> list[Declaration]:
    """The parameters of a dataclass or its instance, or of a function. Anything else has none."""
    if dataclasses.is_dataclass(source):
        cls = source if isinstance(source, type) else type(source)
        # The class that made the fields. One that `@dataclass` has yet to see must not be cached.
        return _of_fields(
            next(base for base in cls.__mro__ if "__dataclass_fields__" in vars(base))
        )
    if not callable(source):
        return []
    written, hints = inspect.unwrap(source), hints_of(source)
    return [
        declaration(name, hints.get(name, each.annotation), each.default)
        for name, each in inspect.signature(written).parameters.items()
        if each.kind in (each.POSITIONAL_OR_KEYWORD, each.KEYWORD_ONLY)
    ]


def former_values(source: Any) -> dict[str, Any]:
    """For each parameter that a later release added, the value that a stored `config` omits."""
    return {
        each.name: each.check(each.name, each.formerly)
        for each in declarations(source)
        if each.formerly is not _ALWAYS_THERE
    }


def hints_of(annotated: Any) -> dict[str, Any]:
    try:
        return get_type_hints(annotated)
    except Exception:  # a user's annotation may be any expression
        return {}


def problem_key(name: str) -> str:
    return name if name == "n_obj" else f"problem.{name}"


def check_fields(instance: Any, prefix: str) -> None:
    """Check and canonicalise every field of a frozen dataclass."""
    for each in declarations(instance):
        value = each.check(prefix + each.name, getattr(instance, each.name))
        object.__setattr__(instance, each.name, value)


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


def in_order(key: str, value: Any, names: Sequence[str]) -> Any:
    """A mapping by objective as a list, or a list of them as lists. Anything else stays as it is.

    >>> in_order("reference_point", {"stress": 250, "mass": 2}, ["mass", "stress"])
    [2, 250]
    """
    if isinstance(value, list | tuple) and any(isinstance(item, Mapping) for item in value):
        return [in_order(key, item, names) for item in value]
    if not isinstance(value, Mapping):
        return value
    given = {str(name): number for name, number in value.items()}
    for name, number in given.items():
        if name not in names:
            raise InputError(f"{key}={given}: {unknown('objective', name, names)}")
        checked(f"{key}.{name}", number, float)
    for name in names:
        if name not in given:
            raise InputError(f"{key}={given} lacks a value for the objective {name!r}")
    return [given[name] for name in names]


@cache
def _of_fields(cls: Any) -> list[Declaration]:
    hints = hints_of(cls)
    return [
        declaration(field.name, hints.get(field.name, field.type), field)
        for field in dataclasses.fields(cls)
    ]
