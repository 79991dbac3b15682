"""What all figures share: colours, fonts, a grid of panels, a legend and saving."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from functools import cache, wraps
from itertools import accumulate, cycle
from pathlib import Path
from typing import Any, NamedTuple, ParamSpec, TypeVar

import matplotlib
import numpy as np
import pandas as pd
from matplotlib import font_manager
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from rich.cells import cell_len, chop_cells

from moo.errors import InputError

from .. import measures
from ..samples import in_order
from ..stats.flags import MAX_LISTED
from ..tables.paper_names import PaperNames, indicator_name

# Okabe and Ito's colours without their faint yellow, then some of Paul Tol's muted ones.
_COLOURS = (
    *("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9"),
    *("#332288", "#882255", "#999933", "#44AA99", "#661100"),
)
# Their counts share no factor with the number of colours, so a look repeats only after 616.
_MARKERS = "ovs^DPX<"
_DASHES = ("-", "--", "-.", ":", (0, (6, 1.5)), (0, (3, 1, 1, 1, 1, 1)), (0, (1, 2.5)))
INK, GREY = "#222222", "#9A9A9A"

# DejaVu Sans comes with matplotlib, but has no Chinese, Japanese or Korean.
_FALLBACK_FONTS = (
    *("Noto Sans CJK SC", "Noto Sans CJK JP", "Source Han Sans SC", "WenQuanYi Zen Hei"),
    *("Droid Sans Fallback", "PingFang SC", "Arial Unicode MS", "Microsoft YaHei", "Malgun Gothic"),
)
# Leaving the date out makes a figure's files the same on every build.
FORMATS = {"svg": {"Date": None}, "pdf": {"CreationDate": None}, "png": {}}
WIDTH_INCHES = 10.0

_Parameters = ParamSpec("_Parameters")
_Returned = TypeVar("_Returned")


class Look(NamedTuple):
    color: str
    marker: str
    linestyle: Any


Palette = dict[str, Look]


def palette_of(labels: Iterable[str]) -> Palette:
    """Assign a colour, a marker and a line style to each contender, for use in several figures.

    Give one palette to every figure to keep the colours throughout, also in figures of a subset
    of the runs. The colours are Okabe and Ito's, then Paul Tol's, and go to the labels in order
    of name.

    Args:
        labels: the labels of all contenders, in any order and with any repeats.

    Returns:
        A dict from each label to a named tuple with the fields `color`, `marker` and `linestyle`.
        Its keys are the labels as given, such as `nsga2`, where a figure prints NSGA-II.

    Examples:
        >>> palette_of(["pisa", "nsga2", "pisa"])["nsga2"]
        Look(color='#0072B2', marker='o', linestyle='-')
    """
    looks = zip(cycle(_COLOURS), cycle(_MARKERS), cycle(_DASHES))
    return {label: Look(*look) for label, look in zip(in_order(labels), looks, strict=False)}


class Cast(Palette):
    """A palette that also knows what a paper calls the contenders, instances and problems.

    A name depends on whose code a run used and on its rivals' names, so it is settled once for
    all the runs, and travels with the colours into figures of a few.
    """

    names = PaperNames()

    def label(self, key: str) -> str:
        return self.names.label(key).paper

    def instance(self, key: str) -> str:
        return self.names.instance(key).paper

    def labels(self, keys: Iterable[str]) -> str:
        return listed([self.label(key) for key in in_order(keys)])

    def instances(self, keys: Iterable[str]) -> str:
        return listed([self.instance(key) for key in in_order(keys)])


def cast_of(rows: pd.DataFrame, palette: Palette | None = None) -> Cast:
    """For a table with the column `label`, in the looks of `palette` if there is one."""
    if isinstance(palette, Cast):
        return palette
    cast, names = Cast(palette or palette_of(rows.label)), PaperNames.of(rows)
    # Some panels are of a whole problem, which is named as an instance without its details.
    problems: dict[str, str] = {}
    if "problem" in rows and "n_obj" in rows:
        firsts = rows.drop_duplicates(["problem", "n_obj"])
        sized = [f"{run.problem} n_obj={run.n_obj}" for run in firsts.itertuples()]
        for keys in (list(firsts.problem), sized):
            problems |= PaperNames.of(firsts.assign(instance=keys)).instances
    cast.names = PaperNames(names.labels, {**problems, **names.instances})
    return cast


def measure_name(indicator: str) -> str:
    return indicator_name(indicator).paper


def axis_name(runs: pd.DataFrame, indicator: str) -> str:
    """A figure may be shown without its caption, so it says itself where a value is estimated."""
    estimated = measures.estimated(runs, indicator)
    if not estimated.any():
        return measure_name(indicator)
    exact = ~estimated & ~np.isnan(measures.values(runs, indicator))
    where = f" for M ≥ {runs.n_obj[estimated].min()}" if exact.any() else ""
    return f"{measure_name(indicator)} (estimated{where})"


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * int(count != 1)}"


def listed(items: list[str], separator: str = ", ") -> str:
    more = len(items) - MAX_LISTED
    if more < 2:
        return separator.join(items)
    return f"{separator.join(items[:MAX_LISTED])} and {more} more"


def literal(text: object, width: int = 32) -> str:
    """`text` in lines of at most `width`, which matplotlib will not take for mathematics."""
    lines = []
    for given in str(text).split("\n"):
        lines.append("")
        printable = "".join(c if c.isprintable() else " " for c in given)
        for word in re.split(r"(?<= )", printable):
            # Only a word that fits no line is broken: after = or a comma, or else anywhere.
            parts = [word] if cell_len(word) <= width else re.split(r"(?<=[=,])", word)
            for piece in (piece for part in parts for piece in chop_cells(part, width)):
                if cell_len(lines[-1] + piece.rstrip()) > width:
                    lines.append("")
                lines[-1] += piece
    return "\n".join(map(str.strip, lines)).replace("$", r"\$")


def shortened(name: str, width: int) -> str:
    """`name` on one line, less its middle if it is too wide. Its end often tells it from others.

    >>> shortened("the stress in load case 12", 15)
    'the str…case 12'
    """
    name = name.replace("\n", " ")
    if cell_len(name) <= width:
        return name
    half = (width - 1) // 2
    return f"{chop_cells(name, half)[0]}…{chop_cells(name[::-1], half)[0][::-1]}"


@cache
def _settings() -> dict[Any, Any]:
    installed = set(font_manager.get_font_names())
    return {
        "font.family": ["sans-serif", *filter(installed.__contains__, _FALLBACK_FONTS)],
        "font.sans-serif": ["DejaVu Sans"],
        "font.size": 8.5,
        "axes.titlesize": 9,
        "axes.titley": 1.0,
        "axes.axisbelow": True,
        "axes.linewidth": 0.6,
        "axes.edgecolor": "#555555",
        "axes.spines.top": False,
        "axes.spines.right": False,
        "xtick.labelsize": 8,
        "ytick.labelsize": 8,
        "grid.color": "#E4E4E4",
        "grid.linewidth": 0.5,
        "lines.linewidth": 1.2,
        "lines.markersize": 3.5,
        "legend.frameon": False,
        "text.usetex": False,
        "text.parse_math": True,
        "svg.fonttype": "none",
        "svg.hashsalt": "moosweep",
        # Publishers refuse matplotlib's default Type 3 fonts.
        "pdf.fonttype": 42,
        "savefig.dpi": 150,
    }


def styled(function: Callable[_Parameters, _Returned]) -> Callable[_Parameters, _Returned]:
    """Run `function` under our matplotlib settings, and leave the user's as they were."""

    @wraps(function)
    def wrapper(*args: _Parameters.args, **kwargs: _Parameters.kwargs) -> _Returned:
        with matplotlib.rc_context(_settings()):
            return function(*args, **kwargs)

    return wrapper


def columns_for(count: int) -> int:
    """Three or four panels a row, whichever leaves fewer gaps."""
    return count if count <= 4 else min((3, 4), key=lambda columns: -count % columns)


def panels(
    titles: Sequence[str],
    *,
    height: float = 2.1,
    margin: float = 0.0,
    bare: bool = False,
    columns: int | None = None,
    **options: Any,
) -> tuple[Figure, list[Axes]]:
    """A figure with a titled panel each.

    `margin` is room in inches for names at the left. `bare` panels will have no axis labels.
    """
    if not len(titles):
        raise InputError("these runs hold nothing to draw in this figure")
    columns = columns or columns_for(len(titles))
    rows = math.ceil(len(titles) / columns)
    width = min(WIDTH_INCHES, 1.4 + margin + 3.3 * columns)
    texts = [literal(title, int(12 * (width - margin - 1) / columns)) for title in titles]
    height += 0.15 * max(text.count("\n") for text in texts)
    figure = Figure(figsize=(width, rows * height + 0.3), layout="constrained")
    FigureCanvasAgg(figure)
    grid = figure.add_gridspec(rows, columns)
    axes = [figure.add_subplot(grid[i], title=text, **options) for i, text in enumerate(texts)]
    for panel in axes if bare else ():
        # Or every draw measures all tick labels, to place a label that is empty.
        panel.xaxis.set_label_coords(0.5, 0)
        panel.yaxis.set_label_coords(0, 0.5)
    return figure, axes


def legend(figure: Figure, entries: Iterable[tuple[str, Artist]]) -> None:
    """A legend above the panels. The figure grows to make room."""
    named = [(literal(label, 48), handle) for label, handle in entries]
    if not named:
        return
    lines = [text.split("\n") for text, _ in named]
    inches = sorted((0.6 + 0.066 * max(map(cell_len, text)) for text in lines), reverse=True)
    columns = max(1, sum(total < figure.get_figwidth() for total in accumulate(inches)))
    # The texts go in afterwards, because a legend drops a label that starts with an underscore.
    box = figure.legend(
        [handle for _, handle in named], [" "] * len(named), loc="outside upper left", ncols=columns
    )
    for place, (text, _) in zip(box.get_texts(), named, strict=True):
        place.set_text(text)
    rows = math.ceil(len(named) / columns) * max(map(len, lines))
    figure.set_figheight(figure.get_figheight() + 0.1 + 0.18 * rows)


def contender_legend(figure: Figure, palette: Palette, labels: Iterable[str]) -> None:
    shown = set(labels)
    cast = cast_of(pd.DataFrame({"label": list(palette)}), palette)
    legend(
        figure,
        [
            (cast.label(label), Line2D([], [], **look._asdict()))
            for label, look in palette.items()
            if label in shown
        ],
    )


@styled
def save(figure: Figure, stem: Path | str, formats: Iterable[str] = FORMATS) -> list[Path]:
    """Write a figure to files, by default as SVG, PDF and PNG.

    These three hold no date, so a figure's files are the same on every build. SVG keeps its text
    as text, and PDF has no Type 3 fonts. Existing files are replaced.

    Args:
        figure: a matplotlib `Figure`.
        stem: the path of the files without a suffix. Its folder must exist.
        formats: the suffixes to write, without the dot. Any that matplotlib knows will do.

    Returns:
        The paths of the files, in the order of `formats`.

    Examples:
        save(figure, "distance")  # distance.svg, distance.pdf and distance.png
        save(figure, "distance", ["pdf"])
    """
    paths = []
    if (engine := figure.get_layout_engine()) is not None:
        # Laying out costs more than drawing, so do it once for all formats.
        engine.execute(figure)
        figure.set_layout_engine(None)
    try:
        for suffix in formats:
            paths.append(Path(f"{stem}.{suffix}"))
            figure.savefig(paths[-1], metadata=FORMATS.get(suffix))
    finally:
        figure.set_layout_engine(engine)
    return paths
