"""What compiled code reads, imports and does. A notebook's functions have no file to parse."""

import dis
from collections.abc import Iterator
from contextlib import suppress
from importlib.util import resolve_name
from itertools import takewhile
from types import CodeType
from typing import Any

GLOBAL_LOADS = ("LOAD_GLOBAL", "LOAD_NAME", "LOAD_FROM_DICT_OR_GLOBALS", "DELETE_GLOBAL")
ATTRIBUTE_LOADS = ("LOAD_ATTR", "LOAD_METHOD")
COMPUTED_IMPORTS = {"import_module", "__import__"}


def nested(code: CodeType) -> Iterator[CodeType]:
    """It, and the code of all functions, classes and comprehensions in it."""
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from nested(constant)


def global_reads(code: CodeType) -> Iterator[list[str]]:
    """Each global name that it reads, followed by the attributes that it takes at once.

    >>> list(global_reads(compile("helper.table.get(key)", "", "eval")))
    [['helper', 'table', 'get'], ['key']]
    """
    for steps in map(steps_of, nested(code)):
        for n, step in enumerate(steps):
            if step.opname in GLOBAL_LOADS:
                taken = takewhile(lambda later: later.opname in ATTRIBUTE_LOADS, steps[n + 1 :])
                yield [each.argval for each in (step, *taken)]


def imports(code: CodeType, package: str | None) -> Iterator[str]:
    """The dotted names that it may import when it runs."""
    for part in nested(code):
        steps = steps_of(part)
        for level, names, step in zip(steps, steps[1:], steps[2:], strict=False):
            if step.opname == "IMPORT_NAME":
                with suppress(ImportError):  # running it will report that
                    module = resolve_name("." * level.argval + step.argval, package)
                    yield from (module, *(f"{module}.{name}" for name in names.argval or ()))
        if COMPUTED_IMPORTS & set(part.co_names):
            yield from (text for text in part.co_consts if isinstance(text, str))


def behaviour(code: CodeType) -> tuple[Any, ...]:
    """All of it but its file, its line numbers and its docstring."""
    steps = tuple(
        (step.opname, code.co_consts[step.arg or 0] if step.opcode in dis.hasconst else step.arg)
        for step in dis.get_instructions(code)
    )
    arguments = code.co_argcount, code.co_posonlyargcount, code.co_kwonlyargcount
    names = code.co_name, code.co_names, code.co_varnames, code.co_freevars, code.co_cellvars
    return steps, arguments, names, code.co_flags, code.co_exceptiontable


def steps_of(code: CodeType) -> list[dis.Instruction]:
    return [step for step in dis.get_instructions(code) if step.opname != "EXTENDED_ARG"]
