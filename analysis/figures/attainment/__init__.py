"""How many of a contender's runs reach a goal: a point in objective space, or a target value."""

from .differences import attainment_differences
from .profiles import target_curves
from .surfaces import attained_by, attainment_surfaces
from .targets import TargetShares, target_shares

__all__ = [
    "TargetShares",
    "attained_by",
    "attainment_differences",
    "attainment_surfaces",
    "target_curves",
    "target_shares",
]
