"""Taking an object apart, in the form of `__reduce__`. The same parts are hashed and sent.

A run can therefore see nothing of the user's that was not hashed.
"""

import builtins
import copy
import ctypes
import inspect
import io
import marshal
import sys
from collections.abc import Callable, Iterable
from contextlib import suppress
from enum import EnumMeta
from functools import cached_property, partial
from pathlib import Path
from types import CellType, CodeType, FunctionType, MemberDescriptorType, ModuleType
from typing import Any, TypeVar, is_typeddict

import cloudpickle
import numpy as np

from . import bytecode, rebuilding
from .caches import lineage, without_caches
from .ownership import Ownership

Reduction = tuple[Any, ...]
# Stands for the module that the object is loaded into.
ENTRY = object()
PROTOCOL = 5

_MADE_IN_PYTHON = 1 << 9
# Python writes these itself, some only on first use, and some with addresses or line numbers.
_BOOKKEEPING = {
    *("__name__", "__module__", "__doc__", "__dict__", "__weakref__", "__slotnames__", "_abc_impl"),
    *("__annotations__", "__annotate__", "__annotate_func__", "__annotations_cache__"),
    *("__firstlineno__", "__static_attributes__", "__builtins__", "__spec__", "__loader__"),
    *("__cached__", "__package__", "__path__", "__warningregistry__"),
}
# An instance that its own class leads to is loaded before the rest of that class.
_EARLY_METHODS = ("__hash__", "__eq__", "__setstate__")


class Unsendable(Exception):
    """Its text ends a sentence on the value, and `way` has the names that lead to it."""

    def __init__(self, reason: str) -> None:
        super().__init__(reason)
        self.way: list[str] = []


class Call:
    """A call that is made on loading, once however many parts refer to it."""

    def __init__(self, function: Callable[..., Any], *arguments: Any) -> None:
        self.reduction = function, arguments


class Parts:
    """`is_equal` says whether two values have the same content."""

    def __init__(self, is_equal: Callable[[Any, Any], bool]) -> None:
        self.ownership, self._is_equal = Ownership(), is_equal
        # What the user's code among the parts imports when it runs, and the names that it uses.
        self.imports: set[str] = set()
        self.names: set[str] = set()
        # By id, with the object, so that its id is not used again.
        self._reductions: dict[int, tuple[Any, Reduction | None]] = {}
        self._calls: dict[int, tuple[Any, Call]] = {}

    def of(self, value: Any) -> Reduction | None:
        """None where pickle's usual way serves."""
        if id(value) not in self._reductions:
            self._reductions[id(value)] = value, self._reduce(value)
        return self._reductions[id(value)][1]

    def _reduce(self, value: Any) -> Reduction | None:
        if isinstance(value, Call):
            return value.reduction
        if value is rebuilding.find or isinstance(value, np.ndarray | np.generic | np.dtype):
            return None
        if name := self.ownership.name_of(value):
            return rebuilding.find, name
        if isinstance(value, FunctionType):
            return self._function(value)
        if isinstance(value, type):
            return self._class(value) if value.__flags__ & _MADE_IN_PYTHON else None
        if isinstance(value, ModuleType):
            return self._whole_module(vars(value))
        if isinstance(value, CodeType):
            return rebuilding.new_code, (marshal.dumps(value),)
        return _wrapper(value) or self._instance(value)

    def _function(self, function: FunctionType) -> Reduction:
        code, namespace, variables = function.__code__, function.__globals__, {}
        annotations = _annotations(function)
        if not self.ownership.holds_library(namespace):
            imports = set(bytecode.imports(code, namespace.get("__package__")))
            if "__main__" in imports:
                raise Unsendable("imports __main__, so what it reads cannot be told")
            for name in sorted(imports):
                if self.ownership.is_in_hand(name, namespace):
                    raise Unsendable(
                        f"imports {name} in its body, which would miss what you have set on {name} "
                        "in memory. Import it at the top instead"
                    )
            self.imports |= imports
            self.names.update(name for part in bytecode.nested(code) for name in part.co_names)
            variables = self._variables(namespace, [code, *_compiled(annotations)])
        closure = {}
        for name, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
            with suppress(ValueError):  # it is empty
                closure[name] = cell.cell_contents
        values = function.__defaults__ or ()
        names = [*map(str, range(len(values))), *code.co_varnames[: code.co_argcount]]
        defaults = dict(zip(names[len(names) - len(values) :], values, strict=True))
        attributes = vars(function) | {
            "__name__": function.__name__,
            "__qualname__": function.__qualname__,
            "__annotations__": annotations,
        }
        home = self._home(function.__module__)
        state = variables, closure, defaults, function.__kwdefaults__, attributes, home
        return _filled(self._empty_function(function), state, rebuilding.fill_function)

    def _empty_function(self, function: FunctionType) -> Call:
        cells = [self._once(cell, CellType) for cell in function.__closure__ or ()]
        module = self._module(function.__globals__)
        return self._once(function, rebuilding.new_function, function.__code__, module, *cells)

    def _class(self, kind: type) -> Reduction:
        if is_typeddict(kind):
            return rebuilding.same, (dict,)
        if type(kind).__module__.startswith("numba."):
            raise Unsendable("is a class that numba has compiled")
        attributes = {
            name: value
            for name, value in vars(kind).items()
            if name not in _BOOKKEEPING and not isinstance(value, MemberDescriptorType)
        }
        body: dict[str, Any] = {"__qualname__": kind.__qualname__}
        body |= {n: attributes.pop(n) for n in ("__slots__", "__orig_bases__") if n in attributes}
        members = {}
        if isinstance(kind, EnumMeta):
            named: Any = kind.__members__
            body |= {name: member.value for name, member in named.items()}
            members = {name: _without_enums_own(vars(member)) for name, member in named.items()}
            attributes = {n: v for n, v in _without_enums_own(attributes).items() if n not in named}
        else:
            for name in _EARLY_METHODS:
                method = attributes.get(name)
                if isinstance(method, FunctionType) and not self.ownership.name_of(method):
                    body[name] = self._empty_function(method)
        annotations = attributes["__annotations__"] = _annotations(kind)
        home, variables = self._home(kind.__module__), {}
        if isinstance(home, Call):
            variables = self._variables(vars(sys.modules[kind.__module__]), _compiled(annotations))
        empty = Call(rebuilding.new_type, type(kind), kind.__name__, kind.__bases__, home, body)
        return _filled(empty, (attributes, members, variables), rebuilding.fill_type)

    def _whole_module(self, namespace: dict[str, Any]) -> Reduction:
        if namespace.get("__name__") == "__main__":
            raise Unsendable("is the whole notebook or script")
        names = [name for name in namespace if name not in _BOOKKEEPING]
        variables = {name: self._variable(namespace, name) for name in names}
        return _filled(self._module(namespace), variables, rebuilding.set_variables)

    def _variables(self, start: dict[str, Any], codes: Iterable[CodeType]) -> dict[str, Any]:
        """What the code reads. Of the user's modules, that is only the attributes that it names."""
        variables: dict[str, Any] = {}
        for names in (names for code in codes for names in bytecode.global_reads(code)):
            if names[0] == "globals" and "globals" not in start:
                raise Unsendable("calls globals(), so what it reads cannot be told")
            if names[0] not in start or names[0] in _BOOKKEEPING or self._is_shim(start, names[0]):
                continue
            namespace = start
            for depth, name in enumerate(names, 1):
                dotted, value = ".".join(names[:depth]), namespace[name]
                inner = vars(value) if isinstance(value, ModuleType) else {}
                further = depth < len(names) and names[depth] in inner
                if not further or self.ownership.holds_library(inner):
                    variables[dotted] = self._variable(namespace, name)
                    break
                variables.setdefault(dotted, (self._module(namespace), self._module(inner)))
                namespace = inner
        return variables

    def _variable(self, namespace: dict[str, Any], name: str) -> tuple[Call, Any]:
        value = namespace[name]
        if name == "__file__" and value and (file := Path(value)).is_relative_to(Path.cwd()):
            value = Call(rebuilding.beside, ENTRY, str(file.relative_to(Path.cwd())))
        return self._module(namespace), value

    def _is_shim(self, namespace: dict[str, Any], name: str) -> bool:
        """IPython puts a wrapper of `open` among a notebook's variables."""
        value = namespace[name]
        return (
            isinstance(value, FunctionType)
            and inspect.unwrap(value) is getattr(builtins, name, None)
            and self.ownership.holds_library(value.__globals__)
        )

    def _home(self, module: str) -> Call | str:
        own = self.ownership.is_own(module) and module in sys.modules
        return self._module(vars(sys.modules[module])) if own else module

    def _module(self, namespace: dict[str, Any]) -> Call:
        name, package = str(namespace.get("__name__")), namespace.get("__package__") or None
        if self.ownership.holds_library(namespace):
            return self._once(namespace, rebuilding.find, name, "")
        return self._once(namespace, rebuilding.new_module, ENTRY, name, package)

    def _once(self, key: Any, function: Callable[..., Any], *arguments: Any) -> Call:
        return self._calls.setdefault(id(key), (key, Call(function, *arguments)))[1]

    def _instance(self, value: Any) -> Reduction | None:
        if hasattr(type(value), "fileno") and not isinstance(value, io.StringIO | io.BytesIO):
            raise Unsendable(f"is a file or a connection ({type(value).__name__})")
        if isinstance(value, ctypes.CDLL):
            raise Unsendable("is a library that ctypes has loaded")
        if not hasattr(value, "__dict__"):
            return None
        reduction = usual_reduction(value)
        state = reduction[2] if len(reduction) > 2 else None
        if type(state) is not dict or not state or any(reduction[3:5]):
            return None
        state = without_caches(type(value), state, partial(self._is_cache, value))
        return *reduction[:2], state or None, *reduction[3:]

    def _is_cache(self, value: Any, cached: cached_property[Any]) -> bool:
        """A value that the user has assigned, or that has gone stale, is no mere cache."""
        if not self.ownership.is_own(cached.func.__module__):
            return True
        try:
            twin = copy.copy(value)
            return self._is_equal(vars(twin).pop(cached.attrname), cached.func(twin))
        except Exception:
            return False


def usual_reduction(value: Any) -> Reduction | str:
    reducer = cloudpickle.Pickler.dispatch_table.get(type(value))
    try:
        return reducer(value) if reducer else value.__reduce_ex__(PROTOCOL)
    except RecursionError:
        raise
    except Exception as error:
        kind = f"{type(value).__module__}.{type(value).__qualname__}".removeprefix("builtins.")
        raise Unsendable(f"is a {kind}, which cannot be copied") from error


def _filled(empty: Call, state: Any, fill: Callable[[Any, Any], None]) -> Reduction:
    """Made first and filled later, so that its state may refer to it."""
    return rebuilding.same, (empty,), state, None, None, fill


def _wrapper(value: Any) -> Reduction | None:
    """For those whose pickle would hold only a name, a random id or a lock."""
    kind = lineage(type(value))[0]
    if kind == ("numba", "CPUDispatcher"):
        options = dict(sorted(value.targetoptions.items()), locals=dict(value.locals))
        fixed = None if value._can_compile else tuple(value.nopython_signatures)
        filled = (fixed, None, None, rebuilding.compile_only) if fixed else ()
        return rebuilding.new_jitted, (value.py_func, options), *filled
    if kind == ("numba", "DUFunc"):
        inner = value._dispatcher
        compiled = [each.signature for each in inner.overloads.values()] if value._frozen else []
        options = dict(sorted(inner.targetoptions.items()), identity=value.identity)
        return rebuilding.new_vectorized, (inner.py_func, compiled, options)
    if kind == ("functools", "_lru_cache_wrapper"):
        return rebuilding.new_lru_cache, (value.__wrapped__, value.cache_parameters())
    if type(value) is cached_property:
        return rebuilding.new_cached_property, (value.func, value.attrname)
    if isinstance(value, TypeVar):
        return TypeVar, (value.__name__,)
    if isinstance(value, np.lib.npyio.NpzFile) and value.zip is not None:
        return rebuilding.new_npz, (dict(value),)
    return None


def _annotations(annotated: Any) -> dict[str, Any]:
    try:
        return inspect.get_annotations(annotated)
    except NameError:  # from Python 3.14 on, they are evaluated only now
        return {}


def _compiled(annotations: dict[str, Any]) -> list[CodeType]:
    """Those that are text. Parameters are checked against them, so their names must be there."""
    codes = []
    for text in annotations.values():
        with suppress(SyntaxError):
            codes += [compile(text, "", "eval")] if isinstance(text, str) else []
    return codes


def _without_enums_own(attributes: Any) -> dict[str, Any]:
    def is_enums(name: str) -> bool:
        sunder = name[0] == name[-1] == "_" and name[1:2] != "_" and name != "_missing_"
        return sunder or name in ("__new__", "__new_member__", "__objclass__")

    return {name: value for name, value in attributes.items() if not is_enums(name)}
