"""Planning, running, storing and tracking sweeps. From Python, call `sweep` and `load`."""

from typing import TYPE_CHECKING

from moo._support.lazy import lazy_names

__all__ = ["load", "sweep"]

if TYPE_CHECKING:
    from .api import sweep
    from .storage.loading import load
else:
    __getattr__, __dir__ = lazy_names(__name__, {"load": "storage.loading", "sweep": "api"})
