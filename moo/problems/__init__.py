"""The built-in problems. Each is a function that returns a `Problem`.

>>> from moo import problems
>>> problems.get("dtlz2", n_obj=5).n_var == problems.dtlz2(n_obj=5).n_var == 14
True
"""

import inspect
import pkgutil
from collections.abc import Callable
from functools import cache, partial, wraps
from importlib import import_module
from typing import TYPE_CHECKING, Any, TypeVar, cast

from moo._support.limits import MAX_OBJECTIVES, MAX_VARIABLES
from moo.core.parameter_help import with_arguments
from moo.core.parameters import call_with, declarations, parameter, problem_key
from moo.core.problem import Problem
from moo.errors import unknown

__all__ = [
    "bnh",
    "c2_dtlz2",
    "dtlz1",
    "dtlz2",
    "dtlz3",
    "dtlz4",
    "dtlz5",
    "dtlz6",
    "dtlz7",
    "f1",
    "f2",
    "f3",
    "f4",
    "f5",
    "f6",
    "find",
    "g01",
    "g02",
    "g03",
    "g04",
    "g05",
    "g06",
    "g07",
    "g08",
    "g09",
    "g10",
    "g11",
    "g12",
    "g13",
    "get",
    "inverted_dtlz2",
    "linked_dtlz2",
    "names",
    "osy",
    "re21",
    "re22",
    "re23",
    "re24",
    "re25",
    "re31",
    "re32",
    "re33",
    "re34",
    "re35",
    "re36",
    "re37",
    "re41",
    "re42",
    "re61",
    "re91",
    "scaled_dtlz2",
    "sch",
    "shifted_dtlz3",
    "srn",
    "superellipse",
    "tnk",
    "uf1",
    "uf2",
    "uf3",
    "uf4",
    "uf5",
    "uf6",
    "uf7",
    "uf8",
    "uf9",
    "uf10",
    "welded_beam",
    "wfg1",
    "wfg2",
    "wfg3",
    "wfg4",
    "wfg5",
    "wfg6",
    "wfg7",
    "wfg8",
    "wfg9",
    "zdt1",
    "zdt2",
    "zdt3",
    "zdt4",
    "zdt6",
]

if TYPE_CHECKING:
    from moo.problems.beam import welded_beam
    from moo.problems.constrained import bnh, osy, srn, tnk
    from moo.problems.constrained_dtlz import c2_dtlz2
    from moo.problems.curvature import f1, f2, f3, f4, f5, f6, superellipse
    from moo.problems.dtlz import dtlz1, dtlz2, dtlz3, dtlz4, dtlz5, dtlz6, dtlz7
    from moo.problems.dtlz_variants import inverted_dtlz2, linked_dtlz2, scaled_dtlz2, shifted_dtlz3
    from moo.problems.g_suite import g01, g02, g03, g04, g05, g06, g07, g08, g09, g10, g11, g12, g13
    from moo.problems.re_suite import (
        re21,
        re22,
        re23,
        re24,
        re25,
        re31,
        re32,
        re33,
        re34,
        re35,
        re36,
        re37,
        re41,
        re42,
        re61,
        re91,
    )
    from moo.problems.schaffer import sch
    from moo.problems.uf import uf1, uf2, uf3, uf4, uf5, uf6, uf7, uf8, uf9, uf10
    from moo.problems.wfg import wfg1, wfg2, wfg3, wfg4, wfg5, wfg6, wfg7, wfg8, wfg9
    from moo.problems.zdt import zdt1, zdt2, zdt3, zdt4, zdt6


Factory = TypeVar("Factory", bound=Callable[..., Problem])
_FACTORIES: dict[str, Callable[..., Problem]] = {}

# Parameters that many problems have. Call one with the default.
objective_count = partial(
    parameter, meaning="The number of objectives.", at_least=2, at_most=MAX_OBJECTIVES
)
variable_count = partial(
    parameter, meaning="The number of variables.", at_least=2, at_most=MAX_VARIABLES
)


def problem_function(function: Factory) -> Factory:
    """For a function whose defaults come from `parameter`: fill in, check and document them."""
    declared, written = {d.name: d for d in declarations(function)}, inspect.signature(function)
    signature = written.replace(
        parameters=[
            each.replace(default=declared[name].default) if name in declared else each
            for name, each in written.parameters.items()
        ]
    )

    @wraps(function)
    def call(*given: Any, **named: Any) -> Problem:
        bound = signature.bind(*given, **named)
        for name, each in declared.items():
            value = bound.arguments.get(name, each.default)
            bound.arguments[name] = each.check(problem_key(name), value)
        return function(*bound.args, **bound.kwargs)

    call.__signature__ = signature  # type: ignore[attr-defined]
    call.__doc__ = with_arguments(function.__doc__, declared.values())
    return cast(Factory, call)


def builtin(factory: Factory) -> Factory:
    """List a problem under its function's name. Its parameters become `problem.<name>` keys."""
    _FACTORIES[factory.__name__] = declared = problem_function(factory)
    return declared


@cache
def _factories() -> dict[str, Callable[..., Problem]]:
    for module in pkgutil.iter_modules(__path__):
        import_module(f"{__name__}.{module.name}")
    return _FACTORIES


def names() -> list[str]:
    """List the built-in problems.

    Returns:
        Their names as on the command line, in alphabetical order.
    """
    return sorted(_factories())


def find(name: str) -> Callable[..., Problem]:
    """Look up a built-in problem by name.

    Args:
        name: one of `names()`.

    Returns:
        The function that builds it.

    Raises:
        InputError: for an unknown name, with the nearest known one.
    """
    if name not in _factories():
        raise unknown("problem", name, names())
    return _factories()[name]


def get(name: str, **parameters: Any) -> Problem:
    """Build a built-in problem by name.

    Args:
        name: one of `names()`.
        parameters: those that `moo list NAME` shows.

    Returns:
        The problem.

    Raises:
        InputError: for an unknown name or parameter, or a value out of range.
    """
    return call_with(find(name), parameters, f"parameter of {name}")


if not TYPE_CHECKING:  # or type checkers would accept any name

    def __getattr__(name: str) -> Callable[..., Problem]:
        is_module = any(module.name == name for module in pkgutil.iter_modules(__path__))
        if name.startswith("_") or is_module or name not in _factories():
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return _factories()[name]

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
