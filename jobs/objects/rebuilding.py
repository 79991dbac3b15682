"""Loading a packed object. Each namespace that it came from becomes a module under the entry.

The copy shares nothing with the original, and its classes can be pickled by name, as a file's can.
So checkpoints and the user's own process pools find them in any process that has loaded it.
"""

import io
import marshal
import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property, lru_cache, reduce
from importlib import import_module
from pathlib import Path
from types import CellType, CodeType, FunctionType, ModuleType, new_class
from typing import Any

import numba
import numpy as np

# The entry module's variables that hold the object, and the modules that were made for it.
OBJECT, MODULES = "given", "__modules__"


def unpack(payload: bytes, entry: ModuleType) -> None:
    class Unpickler(pickle.Unpickler):
        def persistent_load(self, _: Any) -> ModuleType:
            return entry

    setattr(entry, MODULES, [])
    submodules, pickled = pickle.loads(payload)
    for name in submodules:
        with suppress(ImportError):  # the code may never use it
            import_module(name)
    setattr(entry, OBJECT, Unpickler(io.BytesIO(pickled)).load())


def find(module: str, name: str = "") -> Any:
    return reduce(getattr, filter(None, name.split(".")), import_module(module))


def same(value: Any) -> Any:
    return value


def beside(entry: ModuleType, relative: str) -> str:
    return str(Path(entry.__file__ or "").parent / relative)


def new_module(entry: ModuleType, name: str, package: str | None) -> ModuleType:
    modules, name = getattr(entry, MODULES), f"{entry.__name__}.{name.replace('.', '_')}"
    while any(module.__name__ == name for module in modules):
        name += "_"
    module = ModuleType(name)
    module.__package__ = package
    modules.append(module)
    sys.modules[name] = module
    return module


def set_variables(_: Any, variables: dict[str, tuple[ModuleType, Any]]) -> None:
    for dotted, (module, value) in variables.items():
        vars(module)[dotted.rpartition(".")[2]] = value


def new_code(marshalled: bytes) -> CodeType:
    return marshal.loads(marshalled)


def new_function(code: CodeType, module: ModuleType, *cells: CellType) -> FunctionType:
    return FunctionType(code, vars(module), closure=cells)


def fill_function(function: FunctionType, state: tuple[Any, ...]) -> None:
    variables, closure, defaults, keyword_defaults, attributes, home = state
    set_variables(function, variables)
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
        if name in closure:
            cell.cell_contents = closure[name]
    function.__defaults__ = tuple(defaults.values()) or None
    function.__kwdefaults__, function.__module__ = keyword_defaults, _name_of(home)
    for name, value in attributes.items():
        setattr(function, name, value)


def new_type(
    meta: type, name: str, bases: tuple[type, ...], home: ModuleType | str, body: dict[str, Any]
) -> type:
    def fill(namespace: dict[str, Any]) -> None:
        for key, value in ({"__module__": _name_of(home)} | body).items():
            namespace[key] = value  # one by one, for an Enum to see its members

    made = new_class(name, bases, {"metaclass": meta}, fill)
    if isinstance(home, ModuleType) and made.__qualname__ == name:
        vars(home).setdefault(name, made)
    return made


def fill_type(made: Any, state: tuple[Any, ...]) -> None:
    attributes, members, variables = state
    for name, value in attributes.items():
        setattr(made, name, value)
    for name, own in members.items():
        vars(made[name]).update(own)
    set_variables(made, variables)


def new_cached_property(function: Callable[[Any], Any], name: str) -> cached_property[Any]:
    made = cached_property(function)
    made.attrname = name
    return made


def new_lru_cache(function: Callable[..., Any], options: dict[str, Any]) -> Any:
    return lru_cache(**options)(function)


def new_jitted(function: FunctionType, options: dict[str, Any]) -> Any:
    return numba.jit(**options)(function)


def compile_only(jitted: Any, signatures: tuple[Any, ...]) -> None:
    for signature in signatures:
        jitted.compile(signature)
    jitted.disable_compile()


def new_vectorized(function: FunctionType, signatures: list[Any], options: dict[str, Any]) -> Any:
    return numba.vectorize(signatures, **options)(function)


def new_npz(arrays: dict[str, Any]) -> Any:
    np.savez(file := io.BytesIO(), **arrays)
    return np.load(io.BytesIO(file.getvalue()), allow_pickle=True)


def _name_of(home: ModuleType | str) -> str:
    return home.__name__ if isinstance(home, ModuleType) else home
