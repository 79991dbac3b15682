"""Figures quoted from the papers, never measured by us. A paper's module lists its `QUOTES`."""

import pkgutil
from importlib import import_module
from typing import Literal, NamedTuple


class Quote(NamedTuple):
    experiment: str
    source: str
    algorithm: str
    problem: str
    n_obj: int
    # The column of `runs` that the figure is comparable with.
    indicator: str
    statistic: Literal["mean", "std", "best", "worst"]
    value: float
    # Set where a table has a row for each number of generations.
    generations: int | None = None


def quotes(experiment: str) -> list[Quote]:
    """What the paper behind a preset printed; nothing for any other experiment."""
    modules = [
        import_module(f"{__name__}.{found.name}") for found in pkgutil.iter_modules(__path__)
    ]
    printed = [quote for module in modules for quote in getattr(module, "QUOTES", ())]
    return [quote for quote in printed if quote.experiment == experiment]
