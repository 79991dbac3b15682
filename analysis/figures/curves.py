"""Medians with interquartile bands: an indicator along a run, and run time against its size."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from moo._support.arrays import Floats

from .. import measures
from .scales import count_axis, fit_scale, stays_linear
from .sets import ordered, split
from .style import Palette, cast_of, contender_legend, literal, measure_name, panels, styled

_MAX_SAMPLES = 100
_MAX_MARKERS = 12
_HUGE = 1e300
COLUMNS = ["instance", "label", "x", "low", "median", "high"]

# The evaluations and the values at a run's samples.
Series = tuple[Floats, Floats]


def progress(runs: pd.DataFrame, history: pd.DataFrame, indicator: str) -> pd.DataFrame:
    """The quartiles of an indicator over each sample's runs, at median evaluations `x`.

    A run that has no value yet, having found nothing feasible, counts as the worst. Quartiles
    that fall on such runs are NaN. A contender with only a final value has no rows.
    """
    runs = runs[~runs.run_id.isin(begun_without(history, indicator))]
    history = history[history.indicator == indicator].sort_values("evaluations", kind="stable")
    places = history.groupby("run_id", sort=False).indices
    spent, values = history.evaluations.to_numpy(np.float64), history.value.to_numpy(np.float64)
    rows = []
    for key, sample in ordered(runs).groupby(["instance", "label"], sort=False):
        series = [places.get(run_id, []) for run_id in sample.run_id]
        if max(map(len, series)) < 2:
            continue
        worst = np.inf if measures.lower_is_better(indicator, sample) else -np.inf
        match = _by_evaluations if measures.stopped_early(sample).any() else _by_share
        x, y = match([(spent[run], values[run]) for run in series], worst)
        rows += [(*key, *point) for point in zip(x, *quartiles(y), strict=True)]
    return pd.DataFrame(rows, columns=COLUMNS)


def begun_without(history: pd.DataFrame, indicator: str) -> pd.Index:
    """The runs that a build began which did not know the indicator. They are not the worst."""
    known = measures.MEASURES.get(indicator)
    if known is None or known.least_points > 1:  # its first samples may be missing in any run
        return pd.Index([])
    first = history.groupby("run_id").evaluations.min()
    own = history[history.indicator == indicator].groupby("run_id").evaluations.min()
    return first.index[own.reindex(first.index) != first]


def _by_share(runs: list[Series], worst: float) -> tuple[Floats, Floats]:
    """Complete runs spend unequal numbers of evaluations, but pass through the same stages."""
    shares = [spent / spent.max(initial=1) for spent, _ in runs]
    grid, edges = _thinned(max(shares, key=len))
    x, y = np.full((len(runs), len(grid)), np.nan), np.full((len(runs), len(grid)), worst)
    for i, ((spent, values), share) in enumerate(zip(runs, shares, strict=True)):
        if len(share):
            nearest = np.abs(share - grid[:, None]).argmin(axis=1)
            begun = edges > share[0]
            x[i, begun], y[i, begun] = spent[nearest[begun]], values[nearest[begun]]
    return np.nanmedian(x, 0), y


def _by_evaluations(runs: list[Series], worst: float) -> tuple[Floats, Floats]:
    """A run that has stopped keeps its last value, or the curve would show only the survivors."""
    longest = max((spent for spent, _ in runs if len(spent) > 1), key=lambda spent: spent[-1])
    grid, edges = _thinned(longest)
    y = np.full((len(runs), len(grid)), worst)
    for i, (spent, values) in enumerate(runs):
        if len(spent):
            begun = edges > spent[0]
            y[i, begun] = np.interp(grid[begun], spent, np.clip(values, -_HUGE, _HUGE))
    return grid, y


def _thinned(places: Floats) -> tuple[Floats, Floats]:
    """As many of the places as a curve can show, and where the reach of each ends."""
    grid = places[np.unique(np.linspace(0, len(places) - 1, _MAX_SAMPLES).round().astype(int))]
    return grid, np.append((grid[:-1] + grid[1:]) / 2, np.inf)


def quartiles(values: Floats) -> Floats:
    """Along the first axis. Infinity is stood in for, because interpolating with it gives NaN."""
    found = np.quantile(np.clip(values, -_HUGE, _HUGE), [0.25, 0.5, 0.75], axis=0)
    return np.where(np.abs(found) < 1e290, found, np.nan)


@styled
def convergence_curves(
    runs: pd.DataFrame, history: pd.DataFrame, indicator: str, palette: Palette | None = None
) -> Figure:
    """Draw each contender's median indicator against evaluations, in its interquartile band.

    Runs are matched by the share of their evaluations that they have spent. If some were stopped
    early, they are matched by the evaluations themselves, and each keeps its last value to the end
    of the longest. A run that has no value yet, having found nothing feasible, counts as the worst,
    and quartiles that fall on such runs are not drawn. A contender with only a final value has no
    curve. Runs that were begun before the indicator existed are left out.

    Args:
        runs: rows of `Results.runs`, or a DataFrame with the columns `instance`, `label`, `run_id`
            and `seed`. The column `stopped` is used if present.
        history: `Results.history`, of which the columns `run_id`, `evaluations`, `indicator` and
            `value` are needed.
        indicator: the name of an indicator that was sampled during the runs.
        palette: the look of each label, from `palette_of`. The default is made from `runs`.

    Returns:
        A matplotlib `Figure` with a panel for each instance.

    Raises:
        InputError: if no run has two or more values of the indicator in `history`.

    Examples:
        save(convergence_curves(results.runs, results.history, "igd_plus"), "convergence")
    """
    samples = ordered(runs)
    curves = progress(samples, history, indicator)
    cast = cast_of(samples, palette)
    return bands(
        curves, "evaluations", measure_name(indicator), cast, linear=stays_linear(indicator)
    )


@styled
def run_times(runs: pd.DataFrame, against: str = "n_obj", palette: Palette | None = None) -> Figure:
    """Draw each contender's CPU time against the number of objectives, or another column.

    A line joins the contender's median times on the instances of one problem, in their
    interquartile band. It is drawn only if there are several such instances, and no two of them
    share a value of `against`.

    Args:
        runs: rows of `Results.runs`, or a DataFrame with the columns `instance`, `label`, `seed`,
            `problem`, `n_obj`, `cpu_seconds` and the one that `against` names.
        against: the numeric column for the horizontal axis, such as `"generations"`. An instance
            is placed at its median.
        palette: the look of each label, from `palette_of`. The default is made from `runs`.

    Returns:
        A matplotlib `Figure` with a panel for each problem. Unless `against` is `"n_obj"`, each
        number of objectives has its own panel too.

    Raises:
        InputError: if no contender has a line to draw.

    Examples:
        save(run_times(results.runs, against="generations"), "times")
    """
    name = "objectives" if against == "n_obj" else against
    samples = ordered(runs)
    curves = timings(samples, against)
    return bands(curves, name, "CPU seconds", cast_of(samples, palette))


def timings(runs: pd.DataFrame, against: str = "n_obj") -> pd.DataFrame:
    """The quartiles of `cpu_seconds` for each contender that ran at several values of `against`.

    Instances of a problem are joined only if no two of them share a value.
    """
    rows = []
    timed = ordered(runs).dropna(subset=["cpu_seconds", against])
    panel = ["problem"] if against == "n_obj" else ["problem", "n_obj"]
    for (problem, *n_obj, label), same in timed.groupby([*panel, "label"], sort=False):
        points = [
            (sample[against].median(), *quartiles(sample.cpu_seconds.to_numpy()))
            for sample in split(same, "instance").values()
        ]
        if 1 < len(points) == len({point[0] for point in points}):
            title = f"{problem} n_obj={n_obj[0]}" if n_obj and n_obj[0] > 1 else problem
            rows += [(title, label, *point) for point in sorted(points)]
    return pd.DataFrame(rows, columns=COLUMNS)


@styled
def bands(
    curves: pd.DataFrame, x_name: str, y_name: str, palette: Palette, *, linear: bool = False
) -> Figure:
    """Draw a table like those of `progress` and `timings`."""
    instances, cast = split(curves, "instance"), cast_of(curves, palette)
    titles = list(map(cast.instance, instances))
    figure, all_axes = panels(titles, height=2.0 if len(instances) > 4 else 2.6, bare=True)
    for axes, instance in zip(all_axes, instances.values(), strict=True):
        _panel(axes, instance, cast)
        fit_scale(axes, "y", instance[["low", "median", "high"]], linear=linear)
    figure.supxlabel(literal(x_name), fontsize="large")
    figure.supylabel(literal(y_name), fontsize="large")
    contender_legend(figure, cast, curves.label)
    return figure


def _panel(axes: Axes, curves: pd.DataFrame, palette: Palette) -> None:
    for label, curve in curves.groupby("label", sort=False):
        x, low, median, high = curve[COLUMNS[2:]].to_numpy(np.float64).T
        look = palette[label]
        axes.fill_between(x, low, high, color=look.color, alpha=0.2, linewidth=0)
        axes.plot(x, median, markevery=1 + len(x) // _MAX_MARKERS, **look._asdict())
    count_axis(axes)
    if curves.x.max() <= 12:
        axes.set_xticks(curves.x.unique())
