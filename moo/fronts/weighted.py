"""Points of the unit cube that follow a density, without random numbers."""

from collections.abc import Callable

import numpy as np

from moo._support.arrays import Floats
from moo.fronts.surface import even_cube

_BINS, _ROUNDS, _TRIAL_DRAWS = 32, 6, 2**13
_MOST_DRAWS_PER_POINT = 48
# The part of each side's draws that is spread as before, in case a trial has missed something.
_CAUTION = 0.2


def weighted_cube(log_density: Callable[[Floats], Floats], dimensions: int, count: int) -> Floats:
    """Up to `count` points. `log_density` may be off by a constant. Points are columns for both.

    Trial draws move the bins of each side to where the weight is, as in Lepage's VEGAS. More
    points than are wanted are then drawn from those bins, and thinned by their weights.
    """
    levels = np.linspace(0, 1, _BINS + 1)
    edges = np.tile(levels, (dimensions, 1))

    def draw(even: Floats) -> tuple[Floats, Floats]:
        bins = (even * _BINS).astype(np.int64)
        widths = np.take_along_axis(np.diff(edges), bins, axis=1)
        cube = np.take_along_axis(edges, bins, axis=1) + (even * _BINS - bins) * widths
        log_weights = log_density(cube) + np.log(widths).sum(axis=0)
        return cube, np.where(np.isfinite(log_weights), log_weights, -np.inf)

    for trial in range(_ROUNDS):
        even = even_cube(_TRIAL_DRAWS, dimensions, skip=trial * _TRIAL_DRAWS).T.copy()
        log_weights = draw(even)[1]
        if log_weights.max() == -np.inf:
            return np.empty((dimensions, 0))
        # Capped, or a few heavy draws would pull all bins to themselves.
        cap = np.sort(log_weights[log_weights > -np.inf])[-8 * _BINS :][0]
        weights = np.exp(np.minimum(log_weights - cap, 0))
        for side, bins in enumerate((even * _BINS).astype(np.int64)):
            shares = np.bincount(bins, weights, _BINS) / weights.sum()
            reached = np.append(0, np.cumsum((1 - _CAUTION) * shares + _CAUTION / _BINS))
            edges[side] = np.interp(levels, reached, edges[side])

    # No more than the heaviest weight needs: a sequence that is thinned hard is less even.
    surplus = 1 / np.exp(log_weights - log_weights.max()).mean()
    draws = count * min(round(surplus) + 1, _MOST_DRAWS_PER_POINT)
    even = _halton(draws, dimensions + 1)
    cube, log_weights = draw(even[1:])
    kept = np.sort(np.argsort(np.log(even[0]) - log_weights)[:count])
    return cube[:, kept[log_weights[kept] > -np.inf]]


def _halton(count: int, dimensions: int) -> Floats:
    """Halton's points, as columns. They stay even when thinned, where `even_cube` forms clumps."""
    bases = [n for n in range(2, 600) if all(n % k for k in range(2, int(n**0.5) + 1))]
    points = np.empty((dimensions, count))
    for side, base in enumerate(bases[:dimensions]):
        # In their plain order, the digits of large bases would rise together.
        digits = np.argsort(np.arange(base) * base**0.5 % 1)
        values, width = np.zeros(1), 1.0
        while len(values) < count:
            width /= base
            values = (values + width * digits[: count // len(values) + 1, None]).ravel()
        points[side] = values[:count] + width / 2
    return points
