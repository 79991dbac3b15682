"""Tables as text, Markdown, CSV, HTML and LaTeX."""

from typing import TYPE_CHECKING

from moo._support.lazy import lazy_names

if not TYPE_CHECKING:
    __getattr__, __dir__ = lazy_names(__name__, {})
