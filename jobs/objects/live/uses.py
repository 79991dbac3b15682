"""What compiled code does with each variable: read it, call it, or only add to it.

Whatever fits no pattern here is a read, so bytecode that is new to us can only lose a proof.
"""

import dis
import sys
from collections.abc import Iterator, Sequence
from enum import Enum, auto
from types import CodeType
from typing import Any, NamedTuple

from ..bytecode import ATTRIBUTE_LOADS, GLOBAL_LOADS, nested, steps_of

Steps = Sequence[dis.Instruction]
_SUMS = ("+=", "-=", "+", "-")


class Action(Enum):
    READ = auto()
    CALL = auto()
    # `total += …`
    ADD = auto()
    # `counts[…] += …`, whatever the key.
    ADD_TO_ITEM = auto()
    # An attribute or an item of it is assigned.
    ASSIGN_PART = auto()


class Item(NamedTuple):
    key: Any


class Use(NamedTuple):
    name: str
    is_global: bool
    # The attributes, as text, and the items with constant keys that are taken from it at once.
    path: tuple[str | Item, ...]
    action: Action


def uses(code: CodeType) -> Iterator[Use]:
    """Of global, enclosed and local variables, also in nested code.

    >>> def count(x):
    ...     state["calls"] += 1
    >>> [(use.name, use.path, use.action.name) for use in uses(count.__code__)]
    [('state', (Item(key='calls'),), 'ADD')]
    """
    for steps in map(steps_of, nested(code)):
        for start, step in enumerate(steps):
            is_global = step.opname in GLOBAL_LOADS
            if is_global or "LOAD_FAST" in step.opname or _loads_cell(step):
                # From Python 3.13 on, one instruction may load two.
                *others, name = step.argval if isinstance(step.argval, tuple) else [step.argval]
                yield from (Use(other, False, (), Action.READ) for other in others)
                yield Use(name, is_global, *_fate(steps, start))


def _loads_cell(step: dis.Instruction) -> bool:
    return step.opname.startswith("LOAD") and step.opname.endswith("DEREF")


def _fate(steps: Steps, start: int) -> tuple[tuple[str | Item, ...], Action]:
    path: list[str | Item] = []
    end = start + 1
    while not steps[end].is_jump_target:
        if steps[end].opname in ATTRIBUTE_LOADS:
            path.append(steps[end].argval)
            end += 1
        elif _is_constant(steps[end]) and _takes_item(steps[end + 1]):
            path.append(Item(steps[end].argval))
            end += 2
        else:
            break
    loaded, rest = steps[start:end], steps[end:]
    if (after := _after_sum(rest)) and _stores_again(loaded, after):
        return tuple(path), Action.ADD
    if _is(rest, "COPY", "LOAD_ATTR") and _is(_after_sum(rest[2:]), "SWAP", "STORE_ATTR"):
        return (*path, rest[1].argval), Action.ADD
    if key := _key_of_added_item(rest):
        if len(key) == 1 and _is_constant(key[0]):
            return (*path, Item(key[0].argval)), Action.ADD
        return tuple(path), Action.ADD_TO_ITEM
    if _is(rest, "STORE_ATTR") or (_is_constant(rest[0]) and _is(rest[1:], "STORE_SUBSCR")):
        return tuple(path), Action.ASSIGN_PART
    # Python puts a NULL beside what it is going to call.
    beside = steps[start - 1] if sys.version_info < (3, 13) else rest[0]
    is_called = (
        beside.opname == "PUSH_NULL"
        or loaded[-1].opname == "LOAD_METHOD"
        or any(" + " in step.argrepr and not _is_constant(step) for step in (loaded[0], loaded[-1]))
    )
    return tuple(path), Action.CALL if is_called else Action.READ


def _is(steps: Steps, *names: str) -> bool:
    head = steps[: len(names)]
    return tuple(step.opname for step in head if not step.is_jump_target) == names


def _is_constant(step: dis.Instruction) -> bool:
    return step.opname in ("LOAD_CONST", "LOAD_SMALL_INT") and isinstance(step.argval, str | int)


def _takes_item(step: dis.Instruction) -> bool:
    takes = step.opname == "BINARY_SUBSCR" or (step.opname, step.argrepr) == ("BINARY_OP", "[]")
    return takes and not step.is_jump_target


def _operand(steps: Steps) -> int:
    """How many steps make one value on top of the stack and leave the rest alone, or else 0."""
    depth = 0
    for n, step in enumerate(steps):
        if depth == 1 and step.opname in ("BINARY_OP", "COPY") and not step.is_jump_target:
            return n
        if step.opname in ("COPY", "SWAP") or step.opcode in dis.hasjrel or step.is_jump_target:
            break
        depth += dis.stack_effect(step.opcode, step.arg)
        if depth < 1:
            break
    return 0


def _after_sum(steps: Steps) -> Steps:
    """What follows, if the steps add something to the top of the stack."""
    length = _operand(steps)
    is_sum = length and steps[length].opname == "BINARY_OP" and steps[length].argrepr in _SUMS
    return steps[length + 1 :] if is_sum else ()


def _stores_again(loaded: Steps, steps: Steps) -> bool:
    """Whether the steps begin by storing in the very place that was `loaded`."""
    last = loaded[-1].opname
    store = "STORE_SUBSCR" if last.startswith("BINARY") else last.replace("LOAD", "STORE")
    if not _is(steps, *(step.opname for step in loaded[:-1]), store):
        return False
    named = loaded[:-1] if store == "STORE_SUBSCR" else loaded
    return all(first.argval == again.argval for first, again in zip(named, steps, strict=False))


def _key_of_added_item(steps: Steps) -> Steps:
    """The steps that make the key, if all of them are `[key] += …`."""
    length = _operand(steps)
    rest = steps[length:]
    fits = _is(rest, "COPY", "COPY") and _takes_item(rest[2])
    fits = fits and _is(_after_sum(rest[3:]), "SWAP", "SWAP", "STORE_SUBSCR")
    return steps[:length] if fits else ()
