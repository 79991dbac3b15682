"""Isomap's residual variance, which levels off at the dimension of a front."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from moo.fronts.base import thin
from moo.isomap import NEIGHBOURS, residual_curve

from .curves import COLUMNS, bands
from .sets import feasible_sets, median_runs, ordered
from .style import Palette, cast_of

# In a smaller set every point neighbours every other, and there is no manifold to follow.
MIN_POINTS = NEIGHBOURS + 2
_MAX_POINTS = 2000
_MAX_DIMENSION = 12


def residuals(runs: pd.DataFrame, fronts: pd.DataFrame) -> pd.DataFrame:
    """The residual variance (`median`) of each median run, by embedding dimension (`x`)."""
    chosen = median_runs(runs)
    sets = feasible_sets(chosen[chosen.n_obj > 1], fronts)
    rows = []
    for run in chosen.itertuples():
        if len(sets.get(run.run_id, ())) >= MIN_POINTS:
            dimensions = min(max(run.n_obj + 1, 5), _MAX_DIMENSION)
            points = thin(sets[run.run_id], _MAX_POINTS)
            # Unscaled, an objective in large units would make any set look like a line.
            ranges = np.ptp(points, axis=0)
            curve = residual_curve(points / np.where(ranges, ranges, 1), dimensions).clip(0)
            rows += [(run.instance, run.label, x, y, y, y) for x, y in enumerate(curve, start=1)]
    return pd.DataFrame(rows, columns=COLUMNS)


def isomap_residuals(
    runs: pd.DataFrame, fronts: pd.DataFrame, palette: Palette | None = None
) -> Figure:
    """Draw Isomap's residual variance against embedding dimension, to show a front's dimension.

    A curve levels off at the dimension of its set. There is one for each contender's median run,
    chosen as in `front_plots`, if that has ten or more feasible solutions. Each objective is
    scaled to its range, and a set is thinned to at most 2,000 points.

    Args:
        runs: rows of `Results.runs`, or a DataFrame with the columns `instance`, `label`,
            `run_id`, `seed`, `n_obj` and an indicator that picks the median run.
        fronts: `Results.fronts`, of which the columns `run_id`, `f` and `violation` are needed.
        palette: the look of each label, from `palette_of`. The default is made from `runs`.

    Returns:
        A matplotlib `Figure` with a panel for each instance.

    Raises:
        InputError: if no median run on a multi-objective instance has enough solutions.

    Source:
        Landmark Isomap (de Silva and Tenenbaum, 2003), by `moo.isomap.residual_curve`.

    Examples:
        save(isomap_residuals(results.runs, results.fronts), "residuals")
    """
    samples = ordered(runs)
    return residual_plot(residuals(samples, fronts), cast_of(samples, palette))


def residual_plot(curves: pd.DataFrame, palette: Palette) -> Figure:
    figure = bands(curves, "embedding dimension", "residual variance", palette, linear=True)
    for axes in figure.axes:
        # A fitted axis would blow rounding noise up into a trend.
        top = max(axes.get_ylim()[1], 0.01)
        axes.set_ylim(-0.04 * top, top)
    return figure
