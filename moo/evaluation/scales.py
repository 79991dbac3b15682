"""Units for the constraints whose bound is 0, and so says nothing of their size."""

import numpy as np

from moo._support.arrays import Floats, Mask


class Scales:
    """Measures each such constraint once: by its median size in the first batch that shows one.

    `unknown` marks them among the inequalities and then the equalities.
    """

    def __init__(self, unknown: Mask) -> None:
        self._units: Floats = np.where(unknown, np.nan, 1.0)

    def applied(self, G: Floats, H: Floats, tolerance: float) -> tuple[Floats, Floats]:
        """Whether a design is feasible stays as it was."""
        for j in np.flatnonzero(np.isnan(self._units)):
            sizes = np.abs(G[:, j] if j < G.shape[1] else H[:, j - G.shape[1]])
            if len(sizes := sizes[(sizes > 0) & (sizes < np.inf)]):
                self._units[j] = np.median(sizes)
        units = np.nan_to_num(self._units, nan=1.0)
        excess = (np.abs(H) - tolerance) / units[G.shape[1] :]
        beyond = np.copysign(np.maximum(tolerance + excess, np.nextafter(tolerance, np.inf)), H)
        return G / units[: G.shape[1]], np.where(excess > 0, beyond, H)
