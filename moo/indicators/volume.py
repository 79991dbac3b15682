"""Hypervolumes, from moocore."""

from queue import SimpleQueue
from threading import Thread

import moocore
import numpy as np

from moo._support.arrays import Floats

MAX_EXACT_OBJECTIVES = 5
MAX_MOOCORE_OBJECTIVES = 31
SAMPLES = 2**15
# From four objectives on moocore's exact volume is quadratic, so a larger set is cut into parts.
_MAX_UNCUT_POINTS = 5000
_PART_POINTS = 1000
# With a larger side than this, a cut costs more than it saves.
_MAX_PART_SHARE = 0.85
# Up to so many objectives: the points of a sphere whose exact volume takes a few seconds.
_QUICK_POINTS = {6: 1000, 7: 300, 8: 130, 10: 55, 12: 32, 15: 23, 17: 18, 20: 15, 31: 12}


def hypervolume_method(n_obj: int, *, exact: bool = False) -> str | None:
    """Say how `hypervolume` computes its value.

    It does not depend on the points, so that all runs on one problem share it.

    Args:
        n_obj: the number of objectives.
        exact: as `hypervolume` is given it.

    Returns:
        `exact`, the name of the estimate, or None where there is no value.
    """
    if n_obj > MAX_MOOCORE_OBJECTIVES:
        return None
    if exact or n_obj <= MAX_EXACT_OBJECTIVES:
        return "exact"
    return f"Rphi-FWE+ with {SAMPLES} samples"


def quick_exact_points(n_obj: int) -> float:
    """The most non-dominated points whose exact volume is to be had in a few seconds."""
    if not MAX_EXACT_OBJECTIVES < n_obj <= MAX_MOOCORE_OBJECTIVES:
        return np.inf
    return next(points for most, points in _QUICK_POINTS.items() if n_obj <= most)


def hypervolume(F: Floats, *, reference_point: Floats, exact: bool = False) -> float | None:
    """Compute the volume that a set dominates, up to a reference point.

    Args:
        F: minimised objectives, with a row for each point.
        reference_point: the far corner of the volume.
        exact: whether to do without the estimate. Past five objectives the time then grows so
            steeply that 100 points take a second in 8 objectives, and 25 take longer in 15.

    Returns:
        The exact volume up to five objectives, a deterministic estimate up to 31, and None beyond.
        It is 0 if no point is better than the reference point in every objective.

    Source: moocore's `hypervolume` and `hv_approx`.

    >>> hypervolume(np.array([[0.0, 1.0], [1.0, 0.0]]), reference_point=np.array([2.0, 2.0]))
    3.0
    """
    method = hypervolume_method(F.shape[1], exact=exact)
    if method is None:
        return None
    gains = (reference_point - F)[(reference_point > F).all(axis=1)]
    if not len(gains):
        return 0.0
    # The estimate shoots rays from the corner, and is best when the set fills a cube.
    sides = gains.max(axis=0)
    if method == "exact":
        share = _exact_volume(-gains / sides)
    else:
        share = moocore.hv_approx(-gains / sides, ref=0, nsamples=SAMPLES, method="Rphi-FWE+")
    return float(share * sides.prod())


def origin_volume(F: Floats, *, exact: bool = False) -> float | None:
    """Compute the PISA paper's "HV", the volume of the union of the boxes [0, f].

    It grows as a set gets worse, so it serves only to set our runs beside that paper's tables.

    Args:
        F: objectives, with a row for each point.
        exact: as for `hypervolume`.

    Returns:
        The volume, with the same limits as `hypervolume`.
    """
    return hypervolume(-F, reference_point=np.zeros(F.shape[1]), exact=exact)


def _exact_volume(F: Floats) -> float:
    """Up to the origin."""
    corner = np.zeros(F.shape[1])
    if F.shape[1] > MAX_EXACT_OBJECTIVES:
        return _interruptible_volume(F, corner)
    if F.shape[1] < 4 or len(F) <= _MAX_UNCUT_POINTS:
        return moocore.hypervolume(F, ref=corner)
    return _volume_in_parts(moocore.filter_dominated(F), corner)


def _volume_in_parts(F: Floats, corner: Floats) -> float:
    """The volumes on the two sides of a plane through the median of a wide objective.

    Beyond the plane, the points before it count only by their projections onto it. On a front
    most of those are dominated, so each side has about half of the points.
    """
    for j in np.argsort(-F.std(axis=0)) if len(F) > _PART_POINTS else ():
        above_least = F[F[:, j] > F[:, j].min(), j]
        if not len(above_least):
            break
        plane = max(np.median(F[:, j]), above_least.min())
        before, beyond = F[F[:, j] < plane], F[F[:, j] >= plane]
        projected = before[moocore.is_nondominated(np.delete(before, j, axis=1))]
        projected[:, j] = plane
        if len(projected) + len(beyond) < _MAX_PART_SHARE * len(F):
            near_corner = np.where(np.arange(len(corner)) == j, plane, corner)
            far_side = _volume_in_parts(np.concatenate([projected, beyond]), corner)
            return _volume_in_parts(before, near_corner) + far_side
    if len(F) > _MAX_UNCUT_POINTS:  # no plane helps, as where pairs of objectives are independent
        return _interruptible_volume(F, corner)
    return moocore.hypervolume(F, ref=corner)


def _interruptible_volume(F: Floats, corner: Floats) -> float:
    """It may take hours, and Python heeds Ctrl-C only between calls into C."""
    outcome: SimpleQueue[float | Exception] = SimpleQueue()

    def compute() -> None:
        try:
            outcome.put(moocore.hypervolume(F, ref=corner))
        except Exception as error:
            outcome.put(error)

    Thread(target=compute, daemon=True).start()
    if isinstance(volume := outcome.get(), Exception):
        raise volume
    return volume
