"""Packages that load their names on first use, so that `moo --help` waits for none of them."""

import sys
from collections.abc import Callable, Mapping
from importlib import import_module
from typing import Any

from moo._support.moved import MOVED


def lazy_names(
    package: str, homes: Mapping[str, str]
) -> tuple[Callable[[str], Any], Callable[[], list[str]]]:
    """The `__getattr__` and `__dir__` of a package. `homes` maps a name to its submodule.

    Any other name in the package's `__all__` is a submodule itself. Call this under
    `if not TYPE_CHECKING`, or type checkers would accept any name.
    """
    namespace = vars(sys.modules[package])

    def attribute(name: str) -> Any:
        if name in homes:
            return getattr(import_module(f"{package}.{homes[name]}"), name)
        if name in namespace.get("__all__", ()) or f"{package}.{name}" in MOVED:
            return import_module(f"{package}.{name}")
        if package in MOVED:  # it was a module once
            held = vars(import_module(MOVED[package]))
            public = [key for key in held if not key.startswith("_")]
            if name in held or name == "__all__":
                return held.get(name, public)
        raise AttributeError(f"module {package!r} has no attribute {name!r}")

    return attribute, lambda: sorted({*namespace, *namespace.get("__all__", ())})


def from_platform(module: str) -> Any:
    """A module of `moo.jobs`, for an argument of `moo.minimize` that names a file or a folder.

    Nothing else in the numerics looks upwards, and they work without it.
    """
    return import_module(f"moo.jobs.{module}")
