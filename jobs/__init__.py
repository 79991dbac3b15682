"""Planning, running, storing and tracking sweeps. From Python, call `sweep` and `load`."""

from typing import TYPE_CHECKING

from moo._support.lazy import lazy_names

__all__ = ["load", "load_evaluations", "sweep"]

if TYPE_CHECKING:
    from .api import sweep
    from .cache.table.frame import load_evaluations
    from .storage.loading import load
else:
    __getattr__, __dir__ = lazy_names(
        __name__,
        {"load": "storage.loading", "load_evaluations": "cache.table.frame", "sweep": "api"},
    )
