"""Figures, as functions from the tables of a results folder to a matplotlib `Figure`.

None touches pyplot, and each raises `InputError` if the runs hold nothing for it to draw.
Built-in algorithms, problems and indicators get the names that papers use, but yours do not.
"""

from .attainment import (
    TargetShares,
    attainment_differences,
    attainment_surfaces,
    target_curves,
    target_shares,
)
from .boxes import box_plots
from .coverage import coverage_matrix
from .curves import convergence_curves, run_times
from .fronts import front_plots, parallel_coordinates
from .ranks import critical_difference_diagram
from .residuals import isomap_residuals
from .style import palette_of, save

__all__ = [
    "TargetShares",
    "attainment_differences",
    "attainment_surfaces",
    "box_plots",
    "convergence_curves",
    "coverage_matrix",
    "critical_difference_diagram",
    "front_plots",
    "isomap_residuals",
    "palette_of",
    "parallel_coordinates",
    "run_times",
    "save",
    "target_curves",
    "target_shares",
]
