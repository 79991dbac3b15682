"""Notched box plots of a final indicator."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.cbook import boxplot_stats
from matplotlib.figure import Figure
from rich.cells import cell_len

from moo._support.arrays import Floats

from .. import measures
from .scales import fit_scale, stays_linear
from .sets import ordered, split
from .style import INK, Look, Palette, axis_name, cast_of, columns_for, literal, panels, styled

# Fewer runs than this have no quartiles worth drawing, and are shown as points.
MIN_RUNS_FOR_A_BOX = 5


@styled
def box_plots(runs: pd.DataFrame, indicator: str, palette: Palette | None = None) -> Figure:
    """Draw a notched box plot of an indicator's final values for each contender.

    A notch is the median ± 1.57 · IQR / √n, within the sample's range. Only finite values are
    drawn, and fewer than five are shown as points. A run with nothing feasible has no value,
    except of its times and evaluations.

    Args:
        runs: rows of `Results.runs`, or a DataFrame with the columns `instance`, `label`, `seed`
            and the indicator.
        indicator: the name of the indicator, as for `summarize`.
        palette: the look of each label, from `palette_of`. The default is made from `runs`.

    Returns:
        A matplotlib `Figure` with a panel for each instance that has a finite value.

    Raises:
        InputError: if the indicator is unknown, or no run has a finite value of it.

    Examples:
        save(box_plots(results.runs, "igd_plus"), "igd_plus")
    """
    samples = ordered(runs)
    samples[indicator] = measures.values(samples, measures.check_indicator(indicator))
    cast = cast_of(samples, palette)
    samples = samples[samples.instance.isin(samples.instance[np.isfinite(samples[indicator])])]
    instances = split(samples, "instance")
    rows = [list(instance.label.unique()) for instance in instances.values()]
    texts = {label: literal(cast.label(label)) for label in set(samples.label)}
    lines = [line for text in texts.values() for line in text.split("\n")]
    tallest = max((sum(texts[label].count("\n") + 1.5 for label in row) for row in rows), default=0)
    margin = 0.07 * max(map(cell_len, lines), default=0)
    # Where contenders differ between panels, each needs its own names, and so more room.
    columns = columns_for(len(rows)) if all(row == rows[0] for row in rows) else 2
    titles = list(map(cast.instance, instances))
    figure, all_axes = panels(
        titles, height=0.65 + 0.19 * tallest, margin=margin, bare=True, columns=columns
    )
    for i, (axes, instance) in enumerate(zip(all_axes, instances.values(), strict=True)):
        for place, label in enumerate(rows[i]):
            values = instance[indicator][instance.label == label].to_numpy(dtype=np.float64)
            _box(axes, values[np.isfinite(values)], place, cast[label])
        fit_scale(axes, "x", instance[indicator], linear=stays_linear(indicator))
        named = i % columns == 0 or rows[i] != rows[i - 1]
        ticks = [texts[label] for label in rows[i]] * named
        axes.set_yticks(range(len(ticks)), ticks)
        axes.set_ylim(len(rows[i]) - 0.45, -0.55)
        axes.tick_params(axis="y", length=0)
    figure.supxlabel(axis_name(samples, indicator), fontsize="large")
    return figure


def _box(axes: Axes, values: Floats, place: int, look: Look) -> None:
    if not len(values):
        axes.text(0.02, place, "no finite value", va="center", transform=axes.get_yaxis_transform())
    elif len(values) < MIN_RUNS_FOR_A_BOX:
        axes.plot(values, [place] * len(values), look.marker, color=look.color, gid="runs")
    else:
        (box,) = boxplot_stats(values)
        # Unclipped, a notch can reach below zero and off a logarithmic axis.
        box["cilo"], box["cihi"] = np.clip([box["cilo"], box["cihi"]], values.min(), values.max())
        thin = {"color": look.color, "linewidth": 0.9}
        axes.bxp(
            [box],
            [place],
            widths=0.62,
            orientation="horizontal",
            shownotches=True,
            patch_artist=True,
            manage_ticks=False,
            boxprops={"facecolor": (look.color, 0.45), "edgecolor": look.color, "linewidth": 0.9},
            medianprops={"color": INK, "linewidth": 1.1, "gid": "median"},
            whiskerprops=thin,
            capprops=thin,
            flierprops={"marker": "+", "markeredgecolor": look.color, "markersize": 4},
        )
