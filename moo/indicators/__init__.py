"""Quality indicators. `score` computes all that apply.

Attributes:
    INDICATORS: Each stored indicator by its column name, as an `Indicator`.
"""

from moo.indicators.catalog import INDICATORS, Indicator, Yardstick, score
from moo.indicators.spread import coverage, delta, max_spread, spacing
from moo.indicators.volume import hypervolume, hypervolume_method, origin_volume

__all__ = [
    "INDICATORS",
    "Indicator",
    "Yardstick",
    "coverage",
    "delta",
    "hypervolume",
    "hypervolume_method",
    "max_spread",
    "origin_volume",
    "score",
    "spacing",
]
