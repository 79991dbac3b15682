"""Axes that suit their values. Tick labels are plain text: typeset ones take most of a build."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FixedLocator, FuncFormatter, MaxNLocator, NullLocator
from numpy.typing import ArrayLike

from ..measures import MEASURES, UNRANKED

# Values that span more than this factor get a logarithmic axis.
LOGARITHMIC_FROM = 30
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_MAX_TICKS = 4


def stays_linear(indicator: str) -> bool:
    """A share or a volume is best near its top, which a logarithmic axis would squeeze."""
    return indicator not in UNRANKED and not MEASURES[indicator].lower_is_better


def fit_scale(axes: Axes, which: str, values: ArrayLike, *, linear: bool = False) -> None:
    """Make axis "x" or "y" linear or logarithmic, with a place for zero if any value is zero."""
    axis = getattr(axes, f"{which}axis")
    values = np.asarray(values, dtype=np.float64)
    values = values[np.isfinite(values)]
    positive = values[values > 0]
    axes.grid(axis=which)  # type: ignore[arg-type]
    # Rounding can leave a gap to an optimum just below zero. Such values sit by the zero.
    least = max(positive.min(), -values.min()) if len(positive) else np.inf
    if linear or positive.max(initial=0) < LOGARITHMIC_FROM * least:
        axis.set_major_locator(MaxNLocator(_MAX_TICKS, steps=[1, 2, 2.5, 5, 10]))
        axes.ticklabel_format(axis=which, scilimits=(-5, 6))  # type: ignore[arg-type]
        return
    low, high = math.log10(least), math.log10(positive.max())
    step = math.ceil((high - low) / _MAX_TICKS)
    powers = range(step * math.floor(low / step), math.ceil(high) + 1, step)
    ticks = [m * 10.0**power for power in powers for m in ((1, 3) if high - low < 2 else (1,))]
    ticks = [tick for tick in ticks if tick > -values.min()]
    if len(positive) == len(values):
        axes.set(**{f"{which}scale": "log"})
    else:
        getattr(axes, f"set_{which}scale")("symlog", linthresh=ticks[0], linscale=step)
        ticks.insert(0, 0.0)
    axis.set_major_locator(FixedLocator(ticks))
    axis.set_minor_locator(NullLocator())
    axis.set_major_formatter(FuncFormatter(power_of_ten))


def power_of_ten(value: float, _position: object = None) -> str:
    if value <= 0 or 0.01 <= value <= 100:
        return f"{value:g}"
    mantissa, power = f"{value:.0e}".split("e")
    return f"{mantissa}·10".removeprefix("1·") + str(int(power)).translate(_SUPERSCRIPTS)


def count_axis(axes: Axes) -> None:
    """Whole numbers along x, with 20,000 written as 20k."""
    axes.xaxis.set_major_locator(MaxNLocator(_MAX_TICKS, integer=True, steps=[1, 2, 2.5, 5, 10]))
    axes.xaxis.set_major_formatter(FuncFormatter(_count))


def _count(value: float, _position: object) -> str:
    for size, suffix in ((1e6, "M"), (1e3, "k")):
        if abs(value) >= size:
            return f"{value / size:g}{suffix}"
    return f"{value:g}"
