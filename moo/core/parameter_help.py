"""A parameter's meaning, range and default as text, for `help()`, `moo list` and `conf/`."""

import inspect
import json
import textwrap
from collections.abc import Iterable
from types import NoneType
from typing import Any, get_args

from moo._support.checks import describe_bound, describe_kind
from moo.core.parameters import REQUIRED, Declaration

WIDTH = 92


def allowed(declared: Declaration, *, none: str = "null") -> str:
    """The values that a parameter takes. `none` is the reader's word for leaving it unset.

    >>> allowed(Declaration("rate", 0.5, float | None, {"above": 0, "at_most": 1}))
    'a finite number, above 0 and at most 1, or null'
    """
    bounds = " and ".join(describe_bound(*bound) for bound in declared.bounds.items())
    parts = ["" if declared.kind is Any else describe_kind(declared.kind), bounds]
    if NoneType in get_args(declared.kind):
        parts.append(f"or {none}")
    return ", ".join(filter(None, parts))


def explained(declared: Declaration, indent: str, *, none: str = "null") -> list[str]:
    """Its meaning and then its range, as wrapped lines."""
    takes = allowed(declared, none=none)
    return [
        line
        for text in (declared.meaning, takes and f"Takes {takes}.")
        for line in textwrap.wrap(text, WIDTH, initial_indent=indent, subsequent_indent=indent)
    ]


def as_typed(value: Any) -> str:
    """A default as it is written on the command line and in YAML."""
    if value is REQUIRED:
        return "(required)"
    return value if isinstance(value, str) else json.dumps(value, default=repr, ensure_ascii=False)


def with_arguments(docstring: str | None, declared: Iterable[Declaration]) -> str:
    """`docstring` with an `Args:` section before its example, unless it has one."""
    text, lines = inspect.cleandoc(docstring or ""), []
    for each in declared:
        default = "required" if each.default is REQUIRED else f"default {each.default!r}"
        lines += [f"    {each.name} ({default}):", *explained(each, " " * 8, none="None")]
    if not lines or "\nArgs:" in f"\n{text}":
        return text
    prose, prompt, example = text.partition("\n\n>>>")
    return "\n".join([prose, "", "Args:", *lines]).lstrip() + prompt + example


def prose_of(documented: Any) -> str:
    """Its own docstring, without the arguments and the example."""
    text = inspect.cleandoc(documented.__doc__ or "")
    return f"\n\n{text}".partition("\n\nArgs:")[0].partition("\n\n>>>")[0].strip()
