"""Holding a user's `repair` to the variables that the problem declares."""

from collections.abc import Callable

import numpy as np

from moo._support.arrays import Floats, Mask
from moo.errors import InputError

# A repair such as w / w.sum() may pass a bound by this share of it, through rounding alone.
_ROUNDING = 1e-12


def within_bounds(
    repaired: Floats,
    X: Floats,
    lower: Floats,
    upper: Floats,
    integer: Mask,
    name_of: Callable[[int], str],
) -> Floats:
    """The repair of `X`, freed of rounding errors. What is not finite stays so."""
    changed = (repaired != X) & np.isfinite(repaired)
    rows, columns = changed.nonzero()
    values, least, most = repaired[changed], lower[columns], upper[columns]
    nearest = np.where(integer[columns], np.rint(values), values).clip(least, most)
    slack = _ROUNDING * np.where(integer[columns], 1, np.maximum(np.abs(least), np.abs(most)))
    wrong = (np.abs(nearest - values) > slack) | (integer[columns] & (nearest % 1 != 0))
    for k in np.flatnonzero(wrong):
        kind = "a whole number" if integer[columns[k]] else "a number"
        raise InputError(
            f"repair gave {name_of(columns[k])}={values[k]}, but it must be {kind} "
            f"from {least[k]:g} to {most[k]:g}"
        )
    repaired[rows, columns] = nearest
    return repaired
