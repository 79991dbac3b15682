"""Solutions in objective space, with the true front, the beams and the veto region."""

import math
import re
from collections.abc import Sequence
from itertools import combinations, product
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, Rectangle
from matplotlib.ticker import MaxNLocator
from rich.cells import cell_len

from moo._support.arrays import Floats
from moo.kernels.beams import middle_points

from .sets import Aim, aim_of, feasible_sets, median_runs
from .style import (
    GREY,
    INK,
    Cast,
    Look,
    Palette,
    cast_of,
    legend,
    literal,
    panels,
    plural,
    shortened,
    styled,
)

# More solutions than this are drawn as pixels, which keeps SVG and PDF files small.
MAX_VECTOR_POINTS = 1500
REGION: dict[str, Any] = {"facecolor": "#F0E44266", "edgecolor": "#8A7F00", "linewidth": 0.7}
_BEAM: dict[str, Any] = {"color": INK, "linestyle": "--", "linewidth": 0.7}
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
# The room that the label of a tick takes.
_LETTER_INCHES, _LINE_INCHES = 0.075, 0.15
_NAME_LETTERS = 26


class Scene(NamedTuple):
    """What one panel shows, in the user's signs. Whatever is unknown has no rows."""

    solutions: Floats
    true_front: Floats
    # Shape (beams, 2, n_obj): aspiration and reservation, and the corners of the veto region.
    beams: Floats
    regions: Floats
    names: list[str]


@styled
def front_plots(runs: pd.DataFrame, fronts: pd.DataFrame, palette: Palette | None = None) -> Figure:
    """Draw the solutions of each contender's median run in objective space.

    They are points in a plane if all runs have two objectives, and in space if all have three.
    Otherwise the figure is that of `parallel_coordinates`. The true front, the beams and the veto
    region are drawn where they are known. A user's code is never run, so their problem has no
    true front here. The axes of a `Model` carry the names of its objectives.

    The median run is chosen by the first of `region_igd_plus`, `igd_plus`, `hv`, `best_f` and
    `spacing` that the instance has, and is the worse of the middle two in an even number of runs.
    Runs with nothing feasible rank last, and show their least violating points.

    Args:
        runs: rows of `Results.runs`, or a DataFrame with the columns `instance`, `label`,
            `run_id`, `seed`, `n_obj`, `maximize`, `violation`, `config` and an indicator that
            picks the median run.
        fronts: `Results.fronts`, of which the columns `run_id` and `f` are needed.
        palette: the look of each label, from `palette_of`. The default is made from `runs`.

    Returns:
        A matplotlib `Figure` with a panel for each contender on each multi-objective instance.

    Raises:
        InputError: if no run has two or more objectives.

    Examples:
        save(front_plots(results.runs, results.fronts), "fronts")
    """
    counts = set(runs.n_obj)
    if counts == {2}:
        return _figure(runs, fronts, palette, _plane, height=2.6)
    if counts == {3}:
        return _figure(runs, fronts, palette, _space, height=3.0, projection="3d")
    return parallel_coordinates(runs, fronts, palette)


@styled
def parallel_coordinates(
    runs: pd.DataFrame, fronts: pd.DataFrame, palette: Palette | None = None
) -> Figure:
    """Draw each contender's median run with a line across the objectives for each solution.

    The median run is chosen as in `front_plots`. The range of the true front, the aspiration, the
    reservation and the veto region are drawn where they are known. Each objective is scaled to
    [0, 1] if one would otherwise take up less than a twentieth of the axis.

    Args:
        runs, fronts, palette: as for `front_plots`.

    Returns:
        A matplotlib `Figure` with a panel for each contender on each multi-objective instance.

    Raises:
        InputError: if no run has two or more objectives.

    Examples:
        save(parallel_coordinates(results.runs, results.fronts), "parallel")
    """
    return _figure(runs, fronts, palette, _parallel, height=2.2)


def _figure(
    runs: pd.DataFrame, fronts: pd.DataFrame, palette: Palette | None, draw: Any, **options: Any
) -> Figure:
    chosen = median_runs(runs)
    cast = cast_of(chosen, palette)
    chosen = chosen[chosen.n_obj > 1]
    # A run that found nothing feasible shows its least violating points.
    sets = feasible_sets(chosen, fronts.assign(violation=0.0))
    figure, all_axes = panels([_title(run, sets, cast) for run in chosen.itertuples()], **options)
    keys: dict[str, Artist] = {}
    for axes, run in zip(all_axes, chosen.itertuples(), strict=True):
        scene = _scene(sets.get(run.run_id, np.empty((0, run.n_obj))), aim_of(run))
        keys |= draw(axes, scene, cast[run.label])
    legend(figure, keys.items())
    return figure


def _title(run: Any, sets: dict[str, Floats], cast: Cast) -> str:
    count = len(sets.get(run.run_id, ()))
    kind = "infeasible point" if pd.notna(run.violation) and run.violation > 0 else "solution"
    names = f"{cast.label(run.label)}\n{cast.instance(run.instance)}"
    return f"{names}\nseed {run.seed}, {plural(count, kind)}"


def _scene(solutions: Floats, aim: Aim) -> Scene:
    signs, front, beams, names = aim
    true_front = solutions[:0]
    if front is not None:
        # Parallel coordinates show only the front's range.
        true_front = (front.sample(1000) if len(signs) <= 3 else np.array(front.extent)) * signs
    lines = np.empty((0, 2, len(signs)))
    if beams is not None:
        lines = np.stack([beams.aspiration, beams.reservation], axis=1) * signs
    regions = veto_regions(solutions, aim)
    return Scene(solutions, true_front, lines, regions, objective_names(signs, names))


def veto_regions(solutions: Floats, aim: Aim) -> Floats:
    """Two corners for each beam, around the true middle point or else that of `solutions`."""
    signs, front, beams, _ = aim
    if beams is None or (front is None and not len(solutions)):
        return np.empty((0, 2, len(signs)))
    if front is None:
        middles = middle_points(solutions * signs, beams.aspiration, beams.span)
    else:
        middles = np.array(list(map(front.middle_point, beams.aspiration, beams.span)))
    return np.stack([middles * signs - beams.veto, middles * signs + beams.veto], axis=1)


def objective_names(signs: Floats, names: Sequence[str] | None = None) -> list[str]:
    """`names`, or else f₁, f₂ and so on, with ↑ on those that are maximised."""
    arrow = " ↑" if names else "↑"
    names = names or [f"f{j + 1}".translate(_SUBSCRIPTS) for j in range(len(signs))]
    return [name + arrow * int(sign < 0) for name, sign in zip(names, signs, strict=True)]


def label_axes(axes: Any, names: Sequence[str]) -> None:
    """In space there is room for one line each, and in a plane for a few."""
    longest = 2 * _NAME_LETTERS if len(names) == 2 else _NAME_LETTERS
    texts = (literal(shortened(name, longest), _NAME_LETTERS) for name in names)
    axes.set(**dict(zip(("xlabel", "ylabel", "zlabel"), texts, strict=False)))


def _are_numbered(names: Sequence[str]) -> bool:
    return all(re.fullmatch("f[₀-₉]+↑?", name) for name in names)


def _keys(scene: Scene, true_front: Artist, region: Artist) -> dict[str, Artist]:
    keys = {}
    if len(scene.true_front):
        keys["true front"] = true_front
    if len(scene.beams):
        keys["beam, from aspiration to reservation"] = Line2D([], [], **_BEAM)
    if len(scene.regions):
        whose = "true" if len(scene.true_front) else "run's own"
        keys[f"veto region of the {whose} middle point"] = region
    return keys


def _points(axes: Any, scene: Scene, look: Look) -> Artist:
    """Draws what two and three dimensions share, and returns a key for the true front."""
    if len(scene.true_front):  # in space, plotting nothing stretches each axis over [0, 1]
        axes.plot(*scene.true_front.T, ".", color=GREY, markersize=2, markeredgewidth=0)
    for beam in scene.beams:
        axes.plot(*beam.T, **_BEAM)
    axes.plot(
        *scene.solutions.T,
        color=look.color,
        marker=look.marker,
        linestyle="none",
        markerfacecolor="none",
        markeredgewidth=0.7,
        rasterized=len(scene.solutions) > MAX_VECTOR_POINTS,
        gid="solutions",
    )
    label_axes(axes, scene.names)
    return Line2D([], [], color=GREY, linestyle=":", linewidth=2)


def _plane(axes: Any, scene: Scene, look: Look) -> dict[str, Artist]:
    for low, high in scene.regions:
        axes.add_patch(Rectangle(low, *(high - low), **REGION))
    axes.locator_params(nbins=5)
    return _keys(scene, _points(axes, scene, look), Patch(**REGION))


def _space(axes: Any, scene: Scene, look: Look) -> dict[str, Artist]:
    true_front = _points(axes, scene, look)
    edge = {"color": REGION["edgecolor"], "linewidth": 0.8}
    for region in scene.regions:
        corners = np.array(list(product(*region.T)))
        edges = [(a, b, a * np.nan) for a, b in combinations(corners, 2) if (a != b).sum() == 1]
        axes.plot(*np.reshape(edges, (-1, 3)).T, **edge)
    # Off the diagonal, so that the usual beam is not seen end on.
    axes.view_init(elev=22, azim=20)
    named = not _are_numbered(scene.names)
    axes.set_box_aspect(None, zoom=0.75 if named else 0.85)
    axes.tick_params(pad=0)
    margin = 0.025 if named else 0.01  # the layout does not see the labels of axes in space
    axes.figure.get_layout_engine().set(rect=(margin, 0, 1 - margin, 1))
    for axis in (axes.xaxis, axes.yaxis, axes.zaxis):
        axis.set_major_locator(MaxNLocator(3))
        axis.set_pane_color("white")
        axis.labelpad = 6 if named else -2
    return _keys(scene, true_front, Line2D([], [], **edge))


def _parallel(axes: Any, scene: Scene, look: Look) -> dict[str, Artist]:
    scene, scaled = _on_common_scale(scene)
    places = np.arange(len(scene.names))
    if len(scene.true_front):
        lowest, highest = scene.true_front.min(axis=0), scene.true_front.max(axis=0)
        axes.fill_between(places, lowest, highest, color=GREY, alpha=0.2, linewidth=0)
    for low, high in scene.regions:
        axes.fill_between(places, low, high, **REGION)
    lines = np.stack(np.broadcast_arrays(places, scene.solutions), axis=2)
    opacity = float(np.clip(6 / np.sqrt(len(lines) + 1), 0.15, 0.9))
    collection = LineCollection(list(lines), color=look.color, linewidth=0.5, alpha=opacity)
    collection.set(rasterized=len(lines) > MAX_VECTOR_POINTS, gid="solutions")
    axes.add_collection(collection)
    for end in scene.beams.reshape(-1, len(places)):
        axes.plot(places, end, **_BEAM)
    _name_the_places(axes, scene.names)
    axes.autoscale_view()
    axes.locator_params(axis="y", nbins=5)
    axes.grid(axis="x")
    if scaled:
        axes.set_ylabel("share of each objective's range")
    keys = _keys(scene, Patch(color=GREY, alpha=0.2, linewidth=0), Patch(**REGION))
    renamed = {"true front": "range of the true front"}
    renamed["beam, from aspiration to reservation"] = "aspiration and reservation"
    return {renamed.get(name, name): key for name, key in keys.items()}


def _name_the_places(axes: Any, names: list[str]) -> None:
    """Names that do not fit side by side stand upright, and the figure grows to make room."""
    places, grid = np.arange(len(names)), axes.get_subplotspec().get_gridspec()
    if _are_numbered(names):
        step = math.ceil(len(names) / 10)
        axes.set_xticks(places[::step], names[::step])
        return
    inches_each = (axes.figure.get_figwidth() / grid.ncols - 0.8) / len(names)
    longest = max(map(cell_len, names))
    if longest * _LETTER_INCHES < inches_each:
        axes.set_xticks(places, [literal(name, longest) for name in names])
        return
    step = math.ceil(_LINE_INCHES / inches_each)
    texts = [literal(shortened(name, _NAME_LETTERS), _NAME_LETTERS) for name in names[::step]]
    axes.set_xticks(places[::step], texts, rotation=90)
    if axes.get_subplotspec().is_first_col():
        room = min(longest, _NAME_LETTERS) * _LETTER_INCHES
        axes.figure.set_figheight(axes.figure.get_figheight() + room)


def _on_common_scale(scene: Scene) -> tuple[Scene, bool]:
    """Scale each objective to [0, 1] if one would be less than a twentieth of the axis high."""
    *arrays, names = scene
    points = np.concatenate([array.reshape(-1, len(names)) for array in arrays])
    if len(points) < 2:
        return scene, False
    lowest, ranges = points.min(axis=0), np.ptp(points, axis=0)
    if 20 * ranges.min() >= np.ptp(points):
        return scene, False
    solutions, front, beams, regions = ((a - lowest) / np.where(ranges, ranges, 1) for a in arrays)
    return Scene(solutions, front, beams, regions, names), True
