"""The critical-difference diagram (Demšar, JMLR 7, 2006)."""

import math

import pandas as pd
from matplotlib.figure import Figure

from ..stats.friedman import Ranking
from .style import INK, Palette, cast_of, literal, measure_name, panels, styled

_BAR_GAP = 0.4


@styled
def critical_difference_diagram(
    ranking: Ranking, title: str = "", palette: Palette | None = None
) -> Figure:
    """Draw mean ranks on an axis, with a bar joining contenders that the tests do not tell apart.

    The best is at the left, and the critical difference is shown to scale above the axis.

    Args:
        ranking: a `Ranking` from `rank` or `friedman`.
        title: the text above the diagram. An indicator's key is printed as its name.
        palette: the look of each label, from `palette_of`. The default is made from `ranking`.

    Returns:
        A matplotlib `Figure` with one panel.

    Source:
        Demšar, JMLR 7, 2006.

    Examples:
        save(critical_difference_diagram(rank(results.runs, "hv"), "hv"), "ranks")
    """
    means, groups = ranking.mean_ranks, ranking.groups
    cast = cast_of(pd.DataFrame({"label": means.index}), palette)
    count, left = len(means), math.ceil(len(means) / 2)
    texts = [literal(f"{cast.label(label)} ({mean:.2f})") for label, mean in means.items()]
    row = 1 + 0.6 * max(text.count("\n") for text in texts)
    top = 0.7 + _BAR_GAP * len(groups)
    figure, (axes,) = panels([""], height=0.85 + 0.24 * (top + row * left), margin=2.8)
    overhang = 0.03 * (count - 1)
    for place, ((label, mean), text) in enumerate(zip(means.items(), texts, strict=True)):
        look, side = cast[label], -1 if place < left else 1
        depth = top + row * min(place, count - 1 - place)
        end = (1 if side < 0 else count) + side * overhang
        axes.plot([mean, mean, end], [0, depth, depth], color=look.color, clip_on=False)
        axes.plot(mean, 0, look.marker, color=look.color, markersize=6, clip_on=False, zorder=4)
        axes.annotate(
            text,
            (end, depth),
            (4 * side, 0),
            textcoords="offset points",
            ha="right" if side < 0 else "left",
            va="center",
            annotation_clip=False,
        )
    for level, group in enumerate(groups):
        ends = [means[group[0]] - overhang / 3, means[group[-1]] + overhang / 3]
        axes.plot(ends, [0.5 + _BAR_GAP * level] * 2, color=INK, linewidth=3, gid="alike")
    # With few instances the critical difference can exceed the whole axis.
    reach = min(1 + ranking.critical_difference, count)
    axes.plot([1, reach], [-1.4, -1.4], color=INK, marker="|", markersize=6, clip_on=False)
    scale = f"critical difference {ranking.critical_difference:.2f} at α = {ranking.alpha:g}"
    axes.text(1, -1.7, scale + ", wider than the axis" * (reach == count))
    axes.set(xlim=(1 - overhang, count + overhang), ylim=(top + row * (left - 0.6), -2.4))
    axes.set(xticks=range(1, count + 1, 1 + count // 16), yticks=[])
    axes.xaxis.tick_top()
    axes.spines[["left", "bottom"]].set_visible(False)
    axes.spines["top"].set(visible=True, position=("data", 0), bounds=(1, count))
    axes.set_title(literal(measure_name(title), 70))
    return figure
