"""numba's disk cache, keyed on all that a kernel has compiled in.

numba looks at a kernel's own file only. A helper or a constant from another file would live on in
its callers after an edit or an upgrade.
"""

import hashlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any, ClassVar

import numpy as np
from numba.core.caching import FunctionCache
from numba.extending import is_jitted


class KernelCache(FunctionCache):
    # The module, name and signature of each kernel that this process has needed.
    loaded: ClassVar[list[tuple[str, str, Any]]] = []
    # Called if a kernel is not on disk. They return when no other process is compiling.
    waits: ClassVar[list[Callable[[], None]]] = []

    def __init__(self, dispatcher: Any) -> None:
        super().__init__(dispatcher.py_func)
        self._dispatcher = dispatcher

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        self.loaded.append((self._dispatcher.__module__, self._dispatcher.__name__, sig))
        found = super().load_overload(sig, target_context)
        if found is None and self.waits:
            for wait in self.waits:
                wait()
            found = super().load_overload(sig, target_context)
        return found

    def save_overload(self, sig: Any, data: Any) -> None:
        # numba writes the index first, so a reader could meet an older source's code by that name.
        with suppress(OSError):
            if not self._cache_file._load_index():
                for stale in Path(self.cache_path).glob(f"{self._impl.filename_base}.*.nbc"):
                    stale.unlink(missing_ok=True)
        super().save_overload(sig, data)

    def _index_key(self, sig: Any, codegen: Any) -> tuple[Any, ...]:
        # Not before the first call, since a helper may be defined below its caller.
        described = "\n".join(_describe(self._dispatcher, (), set()))
        return *super()._index_key(sig, codegen), hashlib.sha256(described.encode()).hexdigest()


def _describe(value: Any, names: tuple[str, ...], seen: set[Any]) -> Iterator[str]:
    """Text that changes with `value`, the same in every process. `names` may be its attributes."""
    if is_jitted(value):
        yield repr(sorted(value.targetoptions.items()))
        yield from _describe(value.py_func, (), seen)
    elif isinstance(getattr(value, "_defn", None), FunctionType):  # an intrinsic
        yield from _describe(value._defn, (), seen)
    elif isinstance(value, FunctionType):
        yield f"{value.__module__}.{value.__qualname__}"
        if value not in seen and not _is_numbas_own(value.__module__):
            seen.add(value)
            used = tuple(_names_in(value.__code__))
            outside = [value.__globals__[name] for name in used if name in value.__globals__]
            outside += [cell.cell_contents for cell in value.__closure__ or ()]
            yield from _describe((value.__code__, value.__defaults__, *outside), used, seen)
    elif isinstance(value, CodeType):
        yield f"{value.co_code.hex()} {value.co_names}"
        yield from _describe(value.co_consts, (), seen)
    elif isinstance(value, ModuleType):
        yield value.__name__
        if (value, names) not in seen and not _is_numbas_own(value.__name__):
            seen.add((value, names))
            members = tuple(vars(value)[name] for name in names if name in vars(value))
            yield from _describe(members, names, seen)
    elif isinstance(value, tuple):
        yield f"{len(value)} items"
        for item in value:
            yield from _describe(item, names, seen)
    elif isinstance(value, np.ndarray):
        yield f"{value.dtype} {value.shape} {hashlib.sha256(value.tobytes()).hexdigest()}"
    elif isinstance(value, frozenset):
        yield repr(sorted(map(repr, value)))
    elif isinstance(value, type) and hasattr(value, "__members__"):  # an Enum
        yield repr(list(value.__members__.values()))
    else:
        text = repr(value)
        yield type(value).__name__ if " at 0x" in text else text


def _names_in(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names_in(constant)


def _is_numbas_own(module: str | None) -> bool:
    """numba brings its own versions of these, and its release is in the cache's stamp."""
    return (module or "").partition(".")[0] in ("numba", "numpy", "math")
