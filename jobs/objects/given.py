"""What an object under `problem=` or `algorithm=` stands for, and what tables call it."""

import dataclasses
import inspect
import json
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any

from moo import algorithms, problems, pymoo_bridge
from moo.core.algorithm import Algorithm
from moo.core.parameters import defaults_of
from moo.core.problem import Problem
from moo.errors import InputError
from moo.pymoo_bridge.algorithms import ALGORITHMS

from ..specs.bundle import Packed
from .identity import is_equal
from .packing import pack

# Variables of these names say less than the name of the function or the class.
_VAGUE = re.compile(r".{1,2}|(my_?)?(problem|prob|model|algorithm|algo|alg)")


@dataclass(frozen=True)
class Given:
    """`source` is the packed object, or the name of code that needs no packing."""

    name: str
    source: Packed | str
    # The parameters with which `source` gives the object.
    parameters: dict[str, Any]

    @property
    def token(self) -> str:
        """What a command holds in its place. It has no hash, so an edit leaves it as it is."""
        shown = (f" {key}={value}" for key, value in self.parameters.items())
        return re.sub(r"""["'\\\n]""", "", f"<{self.name}{''.join(shown)}>")


def given(role: str, value: Any, variables: Mapping[str, Any], name: str | None = None) -> Given:
    """`variables` are the caller's, among which it may find its name."""
    if name is not None and not (isinstance(name, str) and re.fullmatch(r"[^\"'\\<>\n]+", name)):
        raise InputError(f"{role}={{{name!r}: …}} needs a name that is text, with no quotes or <>")
    if isinstance(value, str):
        return Given(name or value, value, {})
    maker, parameters = _as_call(value) or (value, {})
    if builtin := _builtin(role, maker):
        return Given(name or builtin[0], builtin[1], parameters)
    name = name or _name(maker, variables) or role
    return Given(name, pack(maker, f"{role}={name}"), parameters)


def same_name(role: str, name: str) -> InputError:
    return InputError(
        f"two different {role}s are both called {name!r}. Name them: "
        f"{role}={{'first': …, 'second': …}}"
    )


def own_name(problem: Problem) -> str | None:
    """That of the user's function or class, if it has one."""
    code = problem.pymoo_problem or _code_of(problem)
    name = getattr(code, "__name__", type(code).__name__)
    return name if name.isidentifier() and not _is_ours(code) else None


def _as_call(value: Any) -> tuple[Any, dict[str, Any]] | None:
    """A class or a built-in problem, with config values from which it makes just this object."""
    for maker, parameters in _guesses(value):
        with suppress(Exception):  # it was only a guess
            plain = json.loads(json.dumps(parameters))
            if is_equal(maker(**plain), value):
                return maker, plain
    return None


def _guesses(value: Any) -> Iterator[tuple[Any, dict[str, Any]]]:
    if isinstance(value, Algorithm):
        fields = ((each, getattr(value, each.name)) for each in dataclasses.fields(value))
        yield type(value), {each.name: v for each, v in fields if not is_equal(v, each.default)}
    elif type(value) is Problem and _is_ours(_code_of(value)):
        for factory in map(problems.find, problems.names()):
            for sizes in (["n_obj"], ["n_obj", "n_var"]):
                yield factory, {n: getattr(value, n) for n in sizes if n in defaults_of(factory)}


def _builtin(role: str, maker: Any) -> tuple[str, str] | None:
    """Its name in tables, and its target."""
    catalogue: Any = problems if role == "problem" else algorithms
    if _is_ours(maker):
        for name in catalogue.names():
            if catalogue.find(name) is maker:
                return name, f"{maker.__module__}.{maker.__name__}"
    for name, kind in ALGORITHMS.items() if role == "algorithm" else ():
        if kind is maker:
            return (pymoo_bridge.PREFIX + name,) * 2
    return None


def _is_ours(code: Any) -> bool:
    return str(getattr(code, "__module__", "")).startswith("moo.")


def _name(value: Any, variables: Mapping[str, Any]) -> str | None:
    own = getattr(_code_of(value), "__name__", type(_code_of(value)).__name__)
    if inspect.isclass(value) or (inspect.isfunction(value) and own.isidentifier()):
        return own
    # The first, so that a later alias changes nothing.
    held = next((n for n, v in variables.items() if v is value and not n.startswith("_")), None)
    if held is not None and not _VAGUE.fullmatch(held):
        return held
    return own if own.isidentifier() else held


def _code_of(value: Any) -> Any:
    """The function that a problem was made from, or else the object itself."""
    if isinstance(value, Problem) and _is_ours(type(value)):
        value = getattr(value, "function", value.objectives)
    while isinstance(value, partial):
        value = value.func
    return value.__self__ if inspect.ismethod(value) else value
