"""Where one contender's runs reach a point more often than another's, for two objectives."""

from typing import Any, NamedTuple

import moocore
import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba_array
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, Rectangle

from moo._support.arrays import Floats

from ...samples import in_order
from ...stats.regions import steering
from ..fronts import REGION, label_axes, objective_names, veto_regions
from ..sets import aim_of, baseline_of, feasible_sets, names_of, ordered, signs_of, split
from ..style import INK, Cast, Palette, cast_of, legend, panels, plural, styled
from .surfaces import attained_by, staircase

# Along each axis. Exact rectangles would number hundreds of thousands for thirty runs a side.
CELLS = 400
# A difference in the share of runs gets a shade from each of these, and below the first has none.
LEVELS = (0.2, 0.4, 0.6, 0.8)
_SHADES = ("#FFFFFF", "#D4D4D4", "#A6A6A6", "#737373", "#3D3D3D")
# Points past Tukey's outer fences leave the axes, if the rest would get under this share of one.
_FENCE, _LEAST_ROOM = 3, 0.2
_BOUNDS: dict[str, Any] = {"color": INK, "linewidth": 0.6}
_REGION: dict[str, Any] = REGION | {"facecolor": "none", "linewidth": 1.2, "zorder": 3}
_PLATE = {"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 1}


class Side(NamedTuple):
    label: str
    # The minimised points of each run that has any, and the number of all runs.
    sets: list[Floats]
    runs: int
    # Whether it was asked for a region.
    steered: bool = False


@styled
def attainment_differences(
    runs: pd.DataFrame,
    fronts: pd.DataFrame,
    baseline: str | None = None,
    palette: Palette | None = None,
) -> Figure:
    """Draw where each rival's runs reach a point more often than the baseline's, and less often.

    A run reaches a point if one of its feasible solutions is as good in both objectives. Each pair
    of panels shades the difference between the two shares of runs that reach a point: at the left
    where the rival's is larger, and at the right where the baseline's is. The two need not have
    the same number of runs, and a run with nothing feasible reaches nothing. The shades describe
    these runs, and are no test of significance.

    Thin lines bound what any run and what all runs of the two reach, and a coloured line what half
    of the favoured contender's runs do. Far-out solutions count, but do not stretch the axes. If
    either contender was asked for a region, the axes close in on that, unless it holds no solution.
    Instances that do not have two objectives, or that lack the baseline, are left out.

    Args:
        runs: rows of `Results.runs`, or a DataFrame with the columns `instance`, `label`,
            `run_id`, `seed`, `n_obj` and `maximize`. The column `config` tells of a region.
        fronts: `Results.fronts`, of which the columns `run_id`, `f` and `violation` are needed.
        baseline: a label, or words of a label that fit only one. The default is the first of
            those that ran on the most instances with two objectives.
        palette: the look of each label, from `palette_of`. The default is made from `runs`.

    Returns:
        A matplotlib `Figure` with two panels for each rival on each instance.

    Raises:
        InputError: if `baseline` fits no label or several, or if it meets no rival on two
            objectives where either has a feasible solution.

    Source:
        López-Ibáñez, Paquete and Stützle, in Experimental Methods for the Analysis of Optimization
        Algorithms, 2010. The differences are those of `moocore.eafdiff`, on a grid of 400 by 400.

    Examples:
        save(attainment_differences(results.runs, results.fronts, "nsga2"), "differences")
    """
    samples = ordered(runs)
    cast = cast_of(samples, palette)
    samples = samples[samples.n_obj == 2]
    if len(samples):
        baseline = baseline_of(samples, baseline)
    sets, steered = feasible_sets(samples, fronts), steering(samples)
    pairs, titles = [], []
    for name, instance in split(samples, "instance").items():
        signs, sides = signs_of(first := instance.iloc[0]), {}
        for label, own in split(instance, "label").items():
            found = [sets[run] * signs for run in own.run_id if run in sets]
            sides[label] = Side(label, found, len(own), steered.get((name, label), False))
        theirs = sides.pop(baseline, None)
        for ours in sides.values():
            if theirs and (ours.sets or theirs.sets):
                pairs.append((first, ours, theirs))
                titles += [_title(name, ours, theirs, cast), _title(name, theirs, ours, cast)]
    figure, all_axes = panels(titles, height=2.5, columns=2 if len(pairs) == 1 else 4)
    keys: dict[str, Artist] = {
        f"{low:.0%} to {high:.0%} more of the runs": Patch(color=shade)
        for low, high, shade in zip(LEVELS, (*LEVELS[1:], 1), _SHADES[1:], strict=True)
    }
    keys["reached by any run, and by all"] = Line2D([], [], **_BOUNDS)
    for i, (run, *both) in enumerate(pairs):
        keys |= _pair(all_axes[2 * i : 2 * i + 2], both, run, cast)
    for label in in_order(side.label for _, *both in pairs for side in both):
        keys[f"by half the runs of {cast.label(label)}"] = Line2D([], [], **_median(cast, label))
    legend(figure, keys.items())
    return figure


def difference(ours: Side, theirs: Side, x: Floats, y: Floats) -> Floats:
    """The share of our runs that reach each point (x[i], y[j]), less that of theirs."""
    # moocore takes the first half of all sets for one side, so the sides must be equal in number.
    size = max(ours.runs, theirs.runs)

    def lead(left: list[Floats], right: list[Floats]) -> Floats:
        found = moocore.eafdiff(*(_on_grid(s, size, x, y) for s in (left, right)), rectangles=True)
        x0, y0, x1, y1 = np.minimum(found[:, :4], [len(x), len(y)] * 2).astype(int).T
        # Each rectangle is marked at its corners, and summing along both axes fills it in.
        marks = np.zeros((len(x) + 1, len(y) + 1))
        for corner, sign in (((x0, y0), 1), ((x1, y0), -1), ((x0, y1), -1), ((x1, y1), 1)):
            np.add.at(marks, corner, sign * found[:, 4].round())
        return marks.cumsum(axis=0).cumsum(axis=1)[:-1, :-1]

    if ours.runs == theirs.runs:
        return lead(ours.sets, theirs.sets) / size
    return lead(ours.sets, []) / ours.runs - lead(theirs.sets, []) / theirs.runs


def _on_grid(sets: list[Floats], size: int, x: Floats, y: Floats) -> Floats:
    """Each point as the first cell that it reaches, and its set. Added sets reach no cell."""
    cells = [np.column_stack([x.searchsorted(F[:, 0]), y.searchsorted(F[:, 1])]) for F in sets]
    beyond = np.array([[len(x), len(y)]])
    # moocore leaves out what all sets reach, and fails if that leaves nothing. So one lies further.
    cells += [beyond] * (size - len(sets)) + [beyond + 1]
    owners = np.repeat(np.arange(len(cells)), [len(each) for each in cells])
    return np.column_stack([np.concatenate(cells), owners])


def view_of(sides: list[Side], regions: Floats) -> tuple[Floats, Floats]:
    """The corners of the box to draw, which closes in on the regions if solutions lie there."""
    pools = [np.concatenate(side.sets) for side in sides if side.sets]
    points, near = np.concatenate(pools), []
    for pool in pools:  # each has its own fences, so that a side that lags is not cut off
        low, high = np.quantile(pool, [0.25, 0.75], axis=0, method="nearest")
        reach = _FENCE * (high - low)
        near.append(np.where((pool >= low - reach) & (pool <= high + reach), pool, low))
    kept = np.concatenate(near)
    room = np.ptp(kept, axis=0)
    points = np.where((room > 0) & (room < _LEAST_ROOM * np.ptp(points, axis=0)), kept, points)
    low, high = points.min(axis=0), points.max(axis=0)
    if len(regions):
        least, most = regions.min(axis=(0, 1)), regions.max(axis=(0, 1))
        if ((points >= least) & (points <= most)).all(axis=1).any():
            low, high = np.maximum(low, least), np.minimum(high, most)
    margin = 0.05 * np.where(high > low, high - low, np.where(low, np.abs(low), 1))
    return low - margin, high + margin


def _title(instance: str, ahead: Side, behind: Side, cast: Cast) -> str:
    lead = f"where {cast.label(ahead.label)} leads {cast.label(behind.label)}"
    return f"{cast.instance(instance)}\n{lead}"


def _median(palette: Palette, label: str) -> dict[str, Any]:
    return {"color": palette[label].color, "linestyle": palette[label].linestyle}


def _pair(both: list[Axes], sides: list[Side], run: Any, palette: Palette) -> dict[str, Artist]:
    """Draws the two panels, and returns the keys that only some pairs need."""
    signs, sets = signs_of(run), [F for side in sides for F in side.sets]
    points, regions = np.concatenate(sets), np.empty((0, 2, 2))
    if any(side.steered for side in sides):
        regions = veto_regions(points * signs, aim_of(run))
    low, high = view_of(sides, regions * signs)
    centres = low + (high - low) * (np.arange(CELLS)[:, None] + 0.5) / CELLS
    shares = difference(sides[0], sides[1], *centres.T)
    far = np.maximum(high, points.max(axis=0))
    bounds = [attained_by(sets, count) for count in (1, sum(side.runs for side in sides))]
    box = np.array([low, high]) * signs
    colours = (255 * to_rgba_array(_SHADES)).round().astype(np.uint8)
    for axes, side, lead in zip(both, sides, (shares, -shares), strict=True):
        shades = colours[np.digitize(lead.round(9), LEVELS).T]
        extent = tuple(box.T.ravel())
        axes.imshow(shades, origin="lower", extent=extent, aspect="auto", interpolation="none")
        for corners in bounds:
            axes.plot(*(staircase(corners, far, high - low) * signs).T, **_BOUNDS)
        median = staircase(attained_by(side.sets, (side.runs + 1) // 2), far, high - low) * signs
        axes.plot(*median.T, **_median(palette, side.label), gid="median")
        for corner, opposite in regions:
            axes.add_patch(Rectangle(corner, *(opposite - corner), **_REGION))
        axes.set(xlim=sorted(box[:, 0]), ylim=sorted(box[:, 1]))
        axes.locator_params(nbins=4)
        label_axes(axes, objective_names(signs, names_of(run)))
    both[1].yaxis.set_visible(False)
    if outside := int(((points < low) | (points > high)).any(axis=1).sum()):
        # In the corner that is worst in both objectives, where the least is going on.
        ha, va = np.where(signs > 0, ["right", "top"], ["left", "bottom"])
        x, y = (high - 0.07 * (high - low)) * signs
        text = f"{plural(outside, 'solution')}\noff the axes"
        both[1].text(x, y, text, ha=ha, va=va, fontsize="small", bbox=_PLATE)
    return {"veto region": Patch(**_REGION)} if len(regions) else {}
