"""From the tables of a results folder to those of a paper, as functions on DataFrames."""

from typing import TYPE_CHECKING

from moo._support.lazy import lazy_names

__all__ = [
    "Comparison",
    "Ranking",
    "Rescored",
    "Results",
    "Table",
    "compare",
    "comparison_tables",
    "figures",
    "find_flags",
    "friedman",
    "label_samples",
    "overview",
    "published",
    "rank",
    "render_all",
    "report",
    "rescore",
    "rmetric",
    "summarize",
]

if TYPE_CHECKING:
    from . import comparison_tables, figures, overview, published, report, rmetric
    from .rescoring import Rescored, rescore
    from .results import Results
    from .samples import label_samples
    from .stats.comparison import Comparison, compare
    from .stats.flags import find_flags
    from .stats.friedman import Ranking, friedman, rank
    from .stats.summary import summarize
    from .tables.table import Table, render_all
else:
    __getattr__, __dir__ = lazy_names(
        __name__,
        {
            "Comparison": "stats.comparison",
            "Ranking": "stats.friedman",
            "Rescored": "rescoring",
            "Results": "results",
            "Table": "tables.table",
            "compare": "stats.comparison",
            "find_flags": "stats.flags",
            "friedman": "stats.friedman",
            "label_samples": "samples",
            "rank": "stats.friedman",
            "render_all": "tables.table",
            "rescore": "rescoring",
            "summarize": "stats.summary",
        },
    )
