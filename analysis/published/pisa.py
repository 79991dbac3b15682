"""Tables 4 to 6 of Yang, Jiao, Gong and Yu, Journal of Software 21(1), 2010, as printed."""

from collections.abc import Iterator

from ..tables.paper_names import indicator_name
from ..tables.wording import phrase
from . import Quote

_ALGORITHMS = ("pisa", "lbs_nsga2", "nsga2")

# For 3 to 8 objectives: the mean and the deviation of each algorithm in turn.
_DTLZ = {
    ("Table 4", "dtlz2", "GD"): [
        (2.7e-4, 1.1e-4, 7.7e-4, 2.6e-4, 6.1e-4, 1.8e-4),
        (1.1e-3, 4.1e-4, 3.05e-3, 8.3e-4, 6.07e-2, 3.4e-2),
        (1.78e-3, 8.22e-4, 4.6e-3, 1.6e-3, 1.85, 0.19),
        (1.65e-3, 3.9e-4, 4.54e-3, 1.7e-3, 4.5, 0.88),
        (2.1e-3, 1e-3, 5.2e-3, 1.7e-3, 4.99, 0.34),
        (1.56e-3, 6.4e-4, 5.6e-3, 1.6e-3, 5.45, 0.14),
    ],
    ("Table 4", "dtlz2", "spacing"): [
        (4.6e-3, 6.4e-4, 6.3e-3, 6.7e-4, 0.04, 0.003),
        (9.1e-3, 2.3e-3, 1.1e-2, 1.5e-3, 0.12, 0.016),
        (9.5e-3, 1.2e-3, 1.4e-2, 2.8e-3, 0.33, 0.016),
        (1.6e-2, 6.5e-3, 2.6e-3, 6.1e-3, 0.59, 0.05),
        (1.57e-2, 5.4e-3, 1.7e-2, 5.2e-3, 0.67, 0.02),
        (1.84e-2, 9.1e-3, 1.85e-2, 3.4e-3, 0.84, 0.01),
    ],
    ("Table 4", "dtlz2", "hv_origin"): [
        (0.392, 4.5e-3, 0.397, 6.7e-3, 0.49, 1.46e-3),
        (0.178, 2.6e-3, 0.176, 7.2e-3, 0.25, 6.28e-3),
        (5.7e-2, 1.1e-2, 5.1e-2, 1.53e-2, 0.324, 9.1e-2),
        (1.38e-2, 7.7e-3, 1.4e-2, 8.1e-3, 13.46, 7.34),
        (1.3e-3, 1.1e-3, 1.4e-3, 4.56e-4, 6.77, 5.06),
        (5.56e-4, 2.5e-4, 3.6e-4, 1.8e-4, 4.64, 2.34),
    ],
    ("Table 5", "dtlz3", "GD"): [
        (1.7e-3, 1.5e-3, 0.017, 0.01, 0.33, 0.24),
        (3.4e-3, 1.8e-3, 1.39e-2, 1.11e-2, 4.03e2, 44),
        (5.5e-3, 2.8e-3, 8.37e-3, 5.26e-3, 6.97e2, 86.4),
        (2.5e-3, 2.6e-3, 2.1e-2, 1.54e-2, 1.09e3, 57.1),
        (5.49e-3, 5.39e-3, 2.3e-2, 1.8e-2, 1.36e3, 77.2),
        (5.44e-3, 5.64e-3, 2.79e-2, 1.65e-2, 1.54e3, 54.2),
    ],
    ("Table 5", "dtlz3", "spacing"): [
        (2.32e-2, 6.4e-4, 2.42e-2, 1.4e-2, 0.132, 8.6e-2),
        (2.5e-2, 6.56e-3, 2.88e-2, 1.2e-2, 30.95, 8.26),
        (3.6e-2, 2.7e-2, 3.8e-2, 1.2e-2, 84.3, 11.8),
        (0.128, 0.103, 6.9e-2, 2.1e-2, 1.74e2, 22.8),
        (0.088, 0.027, 8.62e-2, 2.54e-2, 2.91e2, 28),
        (1.84e-2, 9.1e-3, 9.8e-2, 2.5e-2, 3.89e2, 10.5),
    ],
    ("Table 5", "dtlz3", "hv_origin"): [
        (0.387, 3.26e-3, 0.259, 0.179, 0.49, 9.2e-2),
        (4.8e-2, 7.2e-2, 1.29e-2, 4.09e-2, 5.23e6, 9.44e6),
        (1.2e-2, 2.1e-2, 1.1e-10, 2.53e-10, 3e10, 3.3e10),
        (2.38e-4, 7e-4, 1.24e-8, 3.1e-8, 2.41e13, 2.81e13),
        (1e-4, 3.65e-4, 4.9e-4, 1.56e-3, 5.33e16, 7.81e16),
        (1.1e-4, 3.4e-5, 1.9e-9, 6.1e-10, 4.67e20, 5.7e20),
    ],
}

# CPU seconds in MATLAB 7 on a 3.2 GHz Pentium 4, for PISA and lbsNSGA-II.
_TIMING = {
    ("zdt1", 20): (0.345, 0.037, 23.74, 0.718),
    ("zdt1", 100): (2.056, 0.096, 109.67, 2.955),
    ("zdt1", 200): (5.38, 0.275, 216.73, 2.624),
    ("zdt6", 20): (0.211, 0.0119, 22.544, 0.35),
    ("zdt6", 100): (1.618, 0.086, 104.254, 0.44),
    ("zdt6", 200): (3.37, 0.128, 206.15, 0.166),
}

_TWO_DISTANCES = phrase(
    "The paper's one GD column is quoted under two indicators: {} is the formula that the paper "
    "gives, and {}, about half of it near the front, is the one that fits Table 5's NSGA-II "
    "column.",
    indicator_name("sphere_excess"),
    indicator_name("front_distance"),
)
NOTES = {"PISA paper, Table 4": _TWO_DISTANCES, "PISA paper, Table 5": _TWO_DISTANCES}


def _indicators(column: str, algorithm: str, problem: str) -> tuple[str, ...]:
    """Those of ours that a printed column is comparable with."""
    if column != "GD":
        return (column,)
    if (algorithm, problem) == ("nsga2", "dtlz2"):
        # These figures exceed what ‖f‖ − 1 can reach.
        return ("sphere_excess",)
    return ("front_distance", "sphere_excess")


def _row(template: Quote, figures: tuple[float, ...]) -> Iterator[Quote]:
    for algorithm, mean, deviation in zip(_ALGORITHMS, figures[::2], figures[1::2], strict=False):
        for indicator in _indicators(template.indicator, algorithm, template.problem):
            quote = template._replace(algorithm=algorithm, indicator=indicator)
            yield quote._replace(statistic="mean", value=mean)
            yield quote._replace(statistic="std", value=deviation)


def _quotes() -> Iterator[Quote]:
    for (table, problem, indicator), rows in _DTLZ.items():
        for n_obj, figures in enumerate(rows, start=3):
            cell = Quote(
                "pisa_dtlz", f"PISA paper, {table}", "", problem, n_obj, indicator, "mean", 0
            )
            yield from _row(cell, figures)
    for (problem, generations), times in _TIMING.items():
        cell = Quote("pisa_timing", "PISA paper, Table 6", "", problem, 2, "cpu_seconds", "mean", 0)
        yield from _row(cell._replace(generations=generations), times)


QUOTES = list(_quotes())
