"""Following the user's code through the objects that it names, to see what it cannot read.

A variable is a tally if code adds to it and nothing reads it. An object that is handed to a
function, or put in a local variable, has escaped: all that it holds may then be read.
"""

import gc
import re
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from importlib import import_module
from types import CellType, CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np

from ...specs.sources import is_users_own, modules_along
from .. import bytecode
from ..ownership import Ownership
from . import drawing, frameworks
from .adding import KEYED, default_of, only_adds
from .uses import Action, Item, uses

# The id of a namespace, a cell, an instance, a class, a function or a container; and a key in it.
Slot = tuple[int, Any]

_ABSENT = object()
_CONSTRUCTORS = ("__init__", "__post_init__", "__new__")
_READS_TEXT = {"eval", "exec", "query"}
_READS_ANYTHING = {"eval", "exec", "locals", "_getframe", "currentframe", "modules"}
_READS_ANYTHING |= {"__globals__", "__closure__", "__self__"}


class Reach:
    """All that calling `start` may lead to. It imports the user's modules that this would.

    Attributes:
        attributes: the names of those that the user's code may read.
        draws: whether it takes random numbers from a generator that it is not given.
        texts: the strings that it may read.
        in_text: by the id of a namespace, the variables that text may name, as for `eval`.
    """

    def __init__(self, start: Any, ownership: Ownership) -> None:
        self.attributes: set[str] = set()
        self.draws = False
        self.in_text: dict[int, set[str]] = {}
        self._ownership = ownership
        self._names: set[str] = set()
        self._added: set[Slot] = set()
        self._read: set[Slot] = set()
        self._escaped: set[int] = set()
        self.texts: set[str] = set()
        self._evaluating: dict[int, dict[str, Any]] = {}
        # With the objects, so that their ids are not used again.
        self._planned: dict[tuple[Any, ...], Any] = {}
        self._due: list[Callable[[], None]] = []
        self._plan(self._call, start)
        while self._due:
            while self._due:
                self._due.pop()()
            self._read_what_text_names()

    def tallies(self) -> dict[int, set[Any]]:
        """By the id of what holds them, the keys of the tallies."""
        found: dict[int, set[Any]] = {}
        for holder, key in () if self._names & _READS_ANYTHING else self._added - self._read:
            if holder not in self._escaped:
                found.setdefault(holder, set()).add(key)
        return found

    def _plan(self, visit: Callable[..., None], *objects: Any) -> None:
        """Each visit is made once, and none by recursion."""
        if (key := (visit.__name__, *map(id, objects))) not in self._planned:
            self._planned[key] = objects
            self._due.append(partial(visit, *objects))

    def _is_own(self, kind: type) -> bool:
        return self._ownership.is_own(kind.__module__)

    def _is_open(self, value: Any) -> bool:
        return frameworks.is_open(value, self._is_own)

    def _call(self, value: Any) -> None:
        """It is called, by the user's code or by a framework."""
        if isinstance(value, FunctionType):
            self.draws |= drawing.is_source(value)
            self._plan(self._follow, value, _ABSENT)
        elif isinstance(value, MethodType) and self._is_open(value.__self__):
            self._method(value.__func__, value.__self__)
        elif type(value) is partial and frameworks.owns(value.func):
            for part in (*value.args, *value.keywords.values()):
                self._plan(self._call, part)
        elif type(value) is partial and isinstance(value.func, FunctionType):
            self._plan(self._call, value.func)
            self._plan(self._escape, (value.args, value.keywords), True)
        elif type(value) is tuple:
            for part in value:
                self._plan(self._call, part)
        elif self._is_open(value):
            for name in frameworks.attributes_of(value) | {"__call__", "__getitem__"}:
                if name not in _CONSTRUCTORS:
                    self._take(value, (name,), Action.CALL, by_framework=True)
        else:
            self._plan(self._escape, value, True)

    def _method(self, function: Any, instance: Any) -> None:
        if isinstance(function, property):
            for part in filter(None, (function.fget, function.fset)):
                self._method(part, instance)
        elif isinstance(function, staticmethod):
            self._plan(self._call, function.__func__)
        elif isinstance(function, classmethod):
            self._plan(self._escape, type(instance), True)
        elif not isinstance(function, FunctionType):
            self._plan(self._escape, instance, True)
        elif frameworks.owns(function):
            self._plan(self._call, instance)
        else:
            self._plan(self._follow, function, instance)

    def _follow(self, function: FunctionType, instance: Any) -> None:
        code, namespace = function.__code__, function.__globals__
        cells = dict(zip(code.co_freevars, function.__closure__ or (), strict=True))
        self._plan(self._escape, (function.__defaults__, function.__kwdefaults__), True)
        is_library = self._ownership.holds_library(namespace)
        if instance is not _ABSENT and (is_library or not code.co_argcount):
            self._plan(self._escape, instance, True)
        if is_library:  # such as a decorator's wrapper
            self._plan(self._escape, [*cells.values()], True)
            return
        names = self._note(code, namespace)
        if instance is not _ABSENT:
            self._plan(self._hooks, instance)
            for name in names if "super" in names else ():
                self._take(instance, (name,), Action.CALL, methods_only=True)
        for name, is_global, path, action in uses(code):
            if is_global:
                self._arrive((id(namespace), name), namespace.get(name, _ABSENT), path, action)
            elif name in cells:
                self._arrive((id(cells[name]), None), _content(cells[name]), path, action)
            elif instance is not _ABSENT and name == code.co_varnames[0]:
                self._arrive(None, instance, path, action)

    def _hooks(self, instance: Any) -> None:
        """These see attributes that the code does not name."""
        for kind in filter(self._is_own, type(instance).__mro__):
            if {"__getattr__", "__getattribute__", "__setattr__"} & vars(kind).keys():
                self._plan(self._escape, instance, True)

    def _assign(self, instance: Any) -> None:
        self._hooks(instance)
        for kind in filter(self._is_own, type(instance).__mro__):
            for name, part in vars(kind).items():
                is_setter = hasattr(type(part), "__set__") and not name.startswith("__")
                if is_setter or name == "__setitem__":
                    self._method(part, instance)

    def _note(self, code: CodeType, namespace: dict[str, Any]) -> set[str]:
        parts = list(bytecode.nested(code))
        names = {name for part in parts for name in part.co_names}
        imports = set(bytecode.imports(code, namespace.get("__package__")))
        self._names |= names
        steps = (step for part in parts for step in bytecode.steps_of(part))
        self.attributes.update(s.argval for s in steps if s.opname in bytecode.ATTRIBUTE_LOADS)
        self.draws |= drawing.is_named(names, imports)
        self.texts.update(text for part in parts for text in part.co_consts if type(text) is str)
        if names & _READS_TEXT:
            self._evaluating[id(namespace)] = namespace
        for name in imports if not names & bytecode.COMPUTED_IMPORTS else ():
            if (module := imported(name, self._ownership)) is not None:
                # The import binds a local variable, of which only the attributes' names are known.
                for attribute in names & vars(module).keys():
                    self._take(module, (attribute,), Action.READ)
        return names

    def _read_what_text_names(self) -> None:
        for key, namespace in self._evaluating.items():
            words = set(re.findall(r"[^\W\d]\w*", " ".join(self.texts)))
            self.in_text[key] = words & namespace.keys()
            for name in self.in_text[key]:
                self._read.add((key, name))
                self._plan(self._escape, namespace[name], True)

    def _arrive(
        self, slot: Slot | None, value: Any, path: tuple[str | Item, ...], action: Action
    ) -> None:
        """The code has come to `value`, which lies in `slot`, and goes on along `path`."""
        if slot is not None and only_adds(value, path, action):
            self._added.add(slot)
            return
        if slot is not None:
            self._read.add(slot)
        if value is _ABSENT:
            return
        self.draws |= drawing.is_source(value)
        if path:
            self._take(value, path, action)
        elif action is Action.CALL:
            self._plan(self._call, value)
        elif action is Action.ASSIGN_PART and self._is_open(value):
            self._plan(self._assign, value)
        elif action is not Action.ASSIGN_PART or type(value) not in KEYED:
            self._plan(self._escape, value, True)

    def _take(
        self,
        value: Any,
        path: tuple[str | Item, ...],
        action: Action,
        *,
        by_framework: bool = False,
        methods_only: bool = False,
    ) -> None:
        step, rest = path[0], path[1:]
        if isinstance(step, Item):
            self._take_item(value, step.key, rest, action)
        elif isinstance(value, ModuleType) and step in vars(value):
            slot = (id(vars(value)), step) if self._ownership.is_own(value.__name__) else None
            self._arrive(slot, vars(value)[step], rest, action)
        elif (isinstance(value, FunctionType) and step in vars(value)) or (
            isinstance(value, type)
            and self._is_own(value)
            and _is_data(vars(value).get(step, _ABSENT))
        ):
            self._arrive((id(value), step), vars(value)[step], rest, action)
        elif self._is_open(value) and (by_framework or step not in ("__dict__", "__class__")):
            self._plan(self._hooks, value)
            own = vars(value).get(step, _ABSENT)
            for kind in type(value).__mro__:
                if (shared := vars(kind).get(step, _ABSENT)) is _ABSENT:
                    continue
                if _is_data(shared):
                    self._arrive((id(kind), step), shared, rest, action)
                    own = shared if own is _ABSENT else own
                elif self._is_own(kind) or (frameworks.owns(kind) and not by_framework):
                    self._method(shared, value)
            if not methods_only:
                self._arrive((id(value), step), own, rest, action)
        else:
            self._plan(self._escape, value, True)

    def _take_item(
        self, value: Any, key: Any, rest: tuple[str | Item, ...], action: Action
    ) -> None:
        if type(value) is list and type(key) is int and -len(value) <= key < len(value):
            self._arrive((id(value), key % len(value)), value[key], rest, action)
        elif type(value) in KEYED and isinstance(value, dict) and key in value:
            self._arrive((id(value), key), value[key], rest, action)
        elif (default := default_of(value)) is not None:
            self._arrive((id(value), key), default, rest, action)
        else:
            self._plan(self._escape, value, True)

    def _escape(self, value: Any, in_users_hands: bool) -> None:
        """A library's object may hold a generator that it never uses, as a fitted model does."""
        self.draws |= in_users_hands and drawing.is_source(value)
        self._escaped.add(id(value))
        parts: list[Any] = []
        if type(value) is str:
            self.texts.add(value)
        elif isinstance(value, FunctionType):
            self._plan(self._follow, value, _ABSENT)
            parts = [vars(value)]
        elif isinstance(value, ModuleType):
            parts = [vars(value)] if self._ownership.is_own(value.__name__) else []
        elif isinstance(value, type):
            parts = self._class_parts(value, ())
        elif isinstance(value, np.ndarray):
            parts = value.ravel().tolist() if value.dtype.hasobject else []
        elif type(value).__module__.startswith("numba."):
            parts = [getattr(getattr(value, "_dispatcher", value), "py_func", None)]
        elif not self._ownership.name_of(value):
            parts = [part for part in gc.get_referents(value) if part is not type(value)]
            if type(value) is dict and "__builtins__" in value:
                parts = [part for name, part in value.items() if not name.startswith("__")]
            parts += self._class_parts(type(value), _CONSTRUCTORS)
            in_users_hands &= self._is_open(value) or drawing.is_transparent(value)
        for part in parts:
            if type(part) not in (float, int, bool, bytes, type(None)):
                self._plan(self._escape, part, in_users_hands or isinstance(value, FunctionType))

    def _class_parts(self, kind: type, unused: tuple[str, ...]) -> list[Any]:
        bases = list(filter(self._is_own, kind.__mro__))
        self._escaped.update(map(id, bases))
        return [part for base in bases for name, part in vars(base).items() if name not in unused]


def imported(name: str, ownership: Ownership) -> ModuleType | None:
    """The user's module of that name. The file may have changed since it was loaded."""
    if name not in sys.modules:
        file = dict(modules_along(name.split("."))).get(name)
        if file is not None and is_users_own(file.resolve()):
            with suppress(Exception):  # the evaluation will report it
                import_module(name)
    return sys.modules[name] if name in sys.modules and ownership.is_own(name) else None


def _content(cell: CellType) -> Any:
    with suppress(ValueError):  # it is empty
        return cell.cell_contents
    return _ABSENT


def _is_data(value: Any) -> bool:
    return value is not _ABSENT and not hasattr(type(value), "__get__")
