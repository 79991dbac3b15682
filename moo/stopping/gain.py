"""Whether one set of objectives is better than another, with no true front and in any units.

Fixed targets are scattered over the box that the newer set fills. A set's shortfall is the mean
distance by which it would have to move to dominate a target. New points among the old ones leave
that nearly as it was, so a converged run shows no gain, though its points change for ever.
"""

from functools import cache

import numpy as np

from moo._support.arrays import Floats
from moo.kernels import kernel

# The least fall of the shortfall that counts, as a share of the box.
LEAST_GAIN = 1e-3
# A change of less than this share of a value is taken for rounding.
ROUNDING = 1e-9
TARGETS = 256
# This share of the points at each end does not size the box, as a few may lie very far out.
OUTLIERS = 0.1
# The targets reach this far beyond the box on each side.
MARGIN = 0.25


def has_gained(before: Floats, now: Floats) -> bool:
    """Both hold minimised objectives, with a row for each point and at least one row."""
    low, size = _box(before, now)
    targets = _targets(now.shape[1])
    earlier, later = (_shortfall((F - low) / size, targets) for F in (before, now))
    return bool(earlier - later > LEAST_GAIN)


def _box(before: Floats, now: Floats) -> tuple[Floats, Floats]:
    ordered, outliers = np.sort(now, axis=0), int(OUTLIERS * len(now))
    low, size = ordered[outliers], ordered[-1 - outliers] - ordered[outliers]
    rounding = ROUNDING * np.abs(low)
    flat = size <= rounding
    if flat.any():  # as with a single point, where only the change itself gives a scale
        both = np.ptp(np.concatenate((before, now)), axis=0)
        size = np.where(flat, np.maximum(both, rounding / LEAST_GAIN), size)
    return low, np.where(size > 0, size, 1)


@cache
def _targets(n_obj: int) -> Floats:
    return np.random.default_rng(0).uniform(-MARGIN, 1 + MARGIN, (TARGETS, n_obj))


@kernel
def _shortfall(F: Floats, targets: Floats) -> float:
    """The mean over the targets of the additive ε indicator."""
    total = 0.0
    for k in range(len(targets)):
        least = np.inf
        for i in range(len(F)):
            worst = -np.inf
            for j in range(F.shape[1]):
                worst = max(worst, F[i, j] - targets[k, j])
            least = min(least, worst)
        total += least
    return total / len(targets)
