"""The coverage of two sets, for every pair of contenders."""

from itertools import permutations

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from moo.indicators import coverage

from .. import measures
from ..samples import in_order
from .sets import feasible_sets, ordered, rivalled, signs_of, split
from .style import Palette, cast_of, legend, panels, styled

# Past this many contenders, the numbers no longer fit in the squares.
_MAX_ANNOTATED = 7


def mean_coverage(instance: pd.DataFrame, fronts: pd.DataFrame) -> pd.DataFrame:
    """C(row, column) on one instance, averaged over runs that are paired in order of seed.

    Only runs with a feasible solution take part. Where one contender has fewer, they repeat.
    """
    sets, signs = feasible_sets(instance, fronts), signs_of(instance.iloc[0])
    runs = {
        label: [sets[run] * signs for run in sample.run_id if run in sets]
        for label, sample in split(ordered(instance), "label").items()
    }
    matrix = pd.DataFrame(np.nan, index=list(runs), columns=list(runs))
    for (row, A), (column, B) in permutations(runs.items(), 2):
        if A and B:
            pairs = range(max(len(A), len(B)))
            matrix.loc[row, column] = np.mean(
                [coverage(A[i % len(A)], B[i % len(B)]) for i in pairs]
            )
    return matrix


@styled
def coverage_matrix(
    runs: pd.DataFrame, fronts: pd.DataFrame, palette: Palette | None = None
) -> Figure:
    """Draw a matrix of how much of each contender's solutions every other contender dominates.

    A square shows C(row, column), the share of the column's solutions that the row's solutions
    weakly dominate. It is the mean over runs that are paired in order of seed. Only runs with a
    feasible solution take part, and where one contender has fewer, they repeat.

    Args:
        runs: rows of `Results.runs`, or a DataFrame with the columns `instance`, `label`,
            `run_id`, `seed`, `n_obj` and `maximize`.
        fronts: `Results.fronts`, of which the columns `run_id`, `f` and `violation` are needed.
        palette: the look of each label, from `palette_of`. The default is made from `runs`.

    Returns:
        A matplotlib `Figure` with a panel for each instance on which contenders meet.

    Raises:
        InputError: if no multi-objective instance has feasible runs of two or more contenders.

    Examples:
        save(coverage_matrix(results.runs, results.fronts), "coverage")
    """
    samples = ordered(runs)
    cast = cast_of(samples, palette)
    samples = rivalled(samples[(samples.n_obj > 1) & measures.feasible(samples)])
    numbers = {label: i for i, label in enumerate(in_order(samples.label), start=1)}
    instances = split(samples, "instance")
    figure, all_axes = panels(
        list(map(cast.instance, instances)), height=min(1.1 + 0.22 * len(numbers), 3.2), bare=True
    )
    for axes, instance in zip(all_axes, instances.values(), strict=True):
        matrix = mean_coverage(instance, fronts)
        order, shares, places = matrix.index, matrix.to_numpy(), np.arange(len(matrix))
        mesh = axes.pcolormesh(places, places, shares, cmap="Blues", vmin=0, vmax=1, ec="white")
        for (row, column), share in np.ndenumerate(shares):
            if np.isfinite(share) and len(order) <= _MAX_ANNOTATED:
                ink = "white" if share > 0.6 else "black"
                axes.text(column, row, f"{share:.2f}", color=ink, ha="center", va="center")
        step = 1 + len(order) // 12
        ticks = places[::step], [str(numbers[label]) for label in order[::step]]
        axes.set_xticks(*ticks)
        axes.set_yticks(*ticks)
        axes.invert_yaxis()
        axes.tick_params(length=0)
        axes.spines[:].set_visible(False)
    figure.colorbar(mesh, ax=all_axes, label="C(row, column)", fraction=0.04, aspect=30, pad=0.02)
    keys = {label: Line2D([], [], **cast[label]._asdict()) for label in numbers}
    legend(figure, [(f"{numbers[label]}: {cast.label(label)}", key) for label, key in keys.items()])
    return figure
