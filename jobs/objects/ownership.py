"""Telling a library's things, which go by name, from the user's own, which go by value."""

import sys
from contextlib import suppress
from functools import reduce
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

from ..isolation.fingerprint import is_stateless
from ..specs.sources import is_users_own


class Ownership:
    def __init__(self) -> None:
        self._own: dict[str, bool] = {}
        self._constants: dict[str, dict[int, str]] = {}

    def is_own(self, module: str | None) -> bool:
        """Whether the module of that name is Python code of the user's, or cannot be imported."""
        if module is None or module == "__main__" or module not in sys.modules:
            return True
        if module not in self._own:
            self._own[module] = self._has_own_source(sys.modules[module])
        return self._own[module]

    def holds_library(self, namespace: dict[str, Any]) -> bool:
        name = namespace.get("__name__")
        return not self.is_own(name) and vars(sys.modules[name or ""]) is namespace

    def is_in_hand(self, module: str, namespace: dict[str, Any]) -> bool:
        """Whether it is the user's, and `namespace` or the notebook holds it or its data."""
        if module not in sys.modules or not self.is_own(module):
            return False
        variables = vars(sys.modules[module])
        changeable = {id(sys.modules[module])} | {
            id(value)
            for name, value in variables.items()
            if isinstance(value, dict | list | set | np.ndarray) or type(value).__module__ == module
            if not name.startswith("__")
        }
        holders = (
            each for each in (namespace, vars(sys.modules["__main__"])) if each is not variables
        )
        return any(id(value) in changeable for holder in holders for value in holder.values())

    def name_of(self, value: Any) -> tuple[str, str] | None:
        """The library's module and the name under which any process finds it, if there are such."""
        if isinstance(value, ModuleType):
            return (value.__name__, "") if self.holds_library(vars(value)) else None
        for stream in ("stdout", "stderr"):
            if value is getattr(sys, stream):
                return "sys", stream
        if callable(value):
            with suppress(Exception):  # its attributes may be computed in any way
                module, name = value.__module__, value.__qualname__
                found = sys.modules[module]
                if not self.is_own(module) and reduce(getattr, name.split("."), found) is value:
                    return module, name
        module = type(value).__module__
        constant = self._constants_of(module).get(id(value))
        return None if constant is None else (module, constant)

    def _constants_of(self, module: str) -> dict[int, str]:
        """Such as `dataclasses.MISSING` and NumPy's global generator, of which no copy would do."""
        if module not in self._constants:
            known = module != "builtins" and is_stateless(module) and not self.is_own(module)
            variables = vars(sys.modules[module]) if known else {}
            self._constants[module] = {id(value): name for name, value in variables.items()}
        return self._constants[module]

    def _has_own_source(self, module: ModuleType) -> bool:
        variables = getattr(module, "__dict__", {})
        if (file := Path(variables.get("__file__") or "")).is_file():
            compiled = file.name.endswith(tuple(EXTENSION_SUFFIXES))
            return not compiled and is_users_own(file.resolve())
        name = variables.get("__name__", "")
        if is_stateless(name):
            return False
        if not file.name and (folders := list(variables.get("__path__", ()))):  # no __init__.py
            files = (file for folder in folders for file in Path(folder).rglob("*.py"))
            return is_users_own(next(files, Path()).resolve())
        parent = name.rpartition(".")[0]  # it was made in memory, or its file is gone
        return self.is_own(parent) if parent else name not in sys.builtin_module_names
