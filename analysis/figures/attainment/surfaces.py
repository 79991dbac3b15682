"""Empirical attainment surfaces, for two objectives."""

import moocore
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from moo._support.arrays import Floats

from ..fronts import label_axes, objective_names
from ..sets import feasible_sets, names_of, ordered, signs_of, split
from ..style import Look, Palette, cast_of, contender_legend, panels, styled

# A surface is drawn with at most this many steps, which is finer than a printed panel.
_MAX_STEPS = 600


def attained_by(sets: list[Floats], count: int) -> Floats:
    """The corners of what `count` or more of the minimised `sets` reach, by rising f₁."""
    if count > len(sets):
        return np.empty((0, 2))
    owners = np.repeat(np.arange(len(sets)), [len(points) for points in sets])
    # Half a set below the level, so that rounding cannot tip it into the next one.
    percentile = 100 * (count - 0.5) / len(sets)
    corners = moocore.eaf(np.concatenate(sets), owners, percentiles=[percentile])[:, :2]
    return corners[corners[:, 0].argsort()]


@styled
def attainment_surfaces(
    runs: pd.DataFrame, fronts: pd.DataFrame, palette: Palette | None = None
) -> Figure:
    """Draw the part of a two-objective space that each contender's runs reach.

    A contender's line bounds what half of its runs reach, and its band runs from what any run
    reaches to what all do. A run with no feasible solution reaches nothing. Instances that do not
    have two objectives are left out.

    Args:
        runs: rows of `Results.runs`, or a DataFrame with the columns `instance`, `label`,
            `run_id`, `seed`, `n_obj` and `maximize`.
        fronts: `Results.fronts`, of which the columns `run_id`, `f` and `violation` are needed.
        palette: the look of each label, from `palette_of`. The default is made from `runs`.

    Returns:
        A matplotlib `Figure` with a panel for each instance.

    Raises:
        InputError: if no run with two objectives has a feasible solution.

    Source:
        The surfaces are those of `moocore.eaf`.

    Examples:
        save(attainment_surfaces(results.runs, results.fronts), "attainment")
    """
    samples = ordered(runs)
    cast = cast_of(samples, palette)
    samples = samples[samples.n_obj == 2]
    sets = feasible_sets(samples, fronts)
    samples = samples[samples.instance.isin(samples.instance[samples.run_id.isin(sets)])]
    instances = split(samples, "instance")
    figure, all_axes = panels(list(map(cast.instance, instances)), height=2.7)
    for axes, instance in zip(all_axes, instances.values(), strict=True):
        signs = signs_of(instance.iloc[0])
        surfaces = {}
        for label, sample in split(instance, "label").items():
            found = [sets[run_id] * signs for run_id in sample.run_id if run_id in sets]
            levels = (1, (len(sample) + 1) // 2, len(sample))
            surfaces[label] = [attained_by(found, level) for level in levels]
        corners = np.concatenate([part for parts in surfaces.values() for part in parts])
        far = corners.max(axis=0) + 0.04 * np.where(np.ptp(corners, axis=0), np.ptp(corners, 0), 1)
        for label, parts in surfaces.items():
            _draw(axes, [staircase(part, far) * signs for part in parts], cast[label])
        label_axes(axes, objective_names(signs, names_of(instance.iloc[0])))
        axes.locator_params(nbins=5)
    contender_legend(figure, cast, samples.label)
    return figure


def staircase(corners: Floats, far: Floats, span: Floats | None = None) -> Floats:
    """The outline of what `corners` dominate, up to the point `far`, for axes that show `span`."""
    if not len(corners):
        return far[None]
    if len(corners) > _MAX_STEPS:
        # Keeping a corner for each cell of a grid, not every nth, leaves lone corners in place.
        span = np.ptp(corners, axis=0) if span is None else span
        cells = np.floor((corners - corners.min(axis=0)) / span * _MAX_STEPS / 2)
        corners = corners[np.sort(np.unique(cells, axis=0, return_index=True)[1])]
    x, y = np.repeat(corners, 2, axis=0).T
    return np.column_stack([np.append(x, far[0]), np.insert(y, 0, far[1])])


def _draw(axes: Axes, outlines: list[Floats], look: Look) -> None:
    best, median, worst = outlines
    axes.fill(*np.concatenate([best, worst[::-1]]).T, color=look.color, alpha=0.18, linewidth=0)
    axes.plot(*median.T, color=look.color, linestyle=look.linestyle, gid="median")
