"""One self-contained HTML page about a results folder."""

from .page import write_report

__all__ = ["write_report"]
