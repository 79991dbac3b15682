"""The share of targets reached against evaluations, as one curve for each contender."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ...samples import labelled
from ..scales import count_axis, fit_scale
from ..sets import split
from ..style import Cast, Palette, cast_of, contender_legend, measure_name, panels, plural, styled
from .targets import target_shares


def target_curves(
    runs: pd.DataFrame,
    history: pd.DataFrame,
    indicator: str,
    palette: Palette | None = None,
    *,
    missing: pd.DataFrame | None = None,
    targets: Sequence[float] | None = None,
) -> Figure:
    """Draw the share of targets that each contender has reached against evaluations.

    This is a data profile, or a runtime distribution, over all instances. `target_shares` defines
    it, and gives its numbers with the sentences for its caption. A curve ends in a marker, at the
    end of the contender's longest run.

    Args:
        runs, history, indicator, missing, targets: as for `target_shares`.
        palette: the look of each label, from `palette_of`. The default is made from `runs`.

    Returns:
        A matplotlib `Figure` with one panel.

    Raises:
        InputError: as `target_shares` does, and if that leaves no run.

    Examples:
        save(target_curves(results.runs, results.history, "igd_plus"), "targets")
    """
    samples, missing = labelled(runs, missing)
    shares, hits, _ = target_shares(samples, history, indicator, missing=missing, targets=targets)
    return share_plot(shares, list(hits.instance.unique()), indicator, cast_of(samples, palette))


@styled
def share_plot(shares: pd.DataFrame, instances: list[str], indicator: str, cast: Cast) -> Figure:
    """Draw `TargetShares.shares`."""
    count = len(instances)
    where = cast.instance(instances[0]) if count == 1 else plural(count, "instance")
    titles = [f"{measure_name(indicator)} on {where}"] * bool(count)
    figure, (axes,) = panels(titles, height=3.2, margin=2.0)
    shares = shares[shares.evaluations > 0]
    for label, steps in split(shares, "label").items():
        x, y = steps.evaluations.to_numpy(np.float64), steps.share.to_numpy(np.float64)
        x, y = np.insert(x, 0, shares.evaluations.min()), np.insert(y, 0, 0)
        look = cast[label]._asdict()
        axes.plot(x, y, drawstyle="steps-post", markevery=[-1], markersize=5, **look)
    fit_scale(axes, "x", shares.evaluations)
    if axes.get_xscale() == "linear":
        count_axis(axes)
        axes.set_xlim(left=0)
    top = np.clip(1.1 * shares.share.max(), 0.1, 1)
    axes.set(xlabel="evaluations", ylabel="share of targets reached")
    axes.set_ylim(-0.02 * top, 1.02 * top)
    axes.grid(axis="y")
    contender_legend(figure, cast, shares.label)
    return figure
