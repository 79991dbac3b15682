"""Stage 4, track: mirroring a results folder in MLflow."""

from typing import TYPE_CHECKING

from moo._support.lazy import lazy_names

if not TYPE_CHECKING:
    __getattr__, __dir__ = lazy_names(__name__, {})
