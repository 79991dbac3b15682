"""Hypervolumes, from moocore."""

import moocore
import numpy as np

from moo._support.arrays import Floats

MAX_EXACT_OBJECTIVES = 5
MAX_MOOCORE_OBJECTIVES = 31
SAMPLES = 2**15


def hypervolume_method(n_obj: int) -> str | None:
    """Say how `hypervolume` computes its value.

    It depends on `n_obj` alone, so that all runs on one problem share it.

    Args:
        n_obj: the number of objectives.

    Returns:
        `exact`, the name of the estimate, or None where there is no value.
    """
    if n_obj > MAX_MOOCORE_OBJECTIVES:
        return None
    return "exact" if n_obj <= MAX_EXACT_OBJECTIVES else f"Rphi-FWE+ with {SAMPLES} samples"


def hypervolume(F: Floats, *, reference_point: Floats) -> float | None:
    """Compute the volume that a set dominates, up to a reference point.

    Args:
        F: minimised objectives, with a row for each point.
        reference_point: the far corner of the volume.

    Returns:
        The exact volume up to five objectives, a deterministic estimate up to 31, and None beyond.
        It is 0 if no point is better than the reference point in every objective.

    Source: moocore's `hypervolume` and `hv_approx`.

    >>> hypervolume(np.array([[0.0, 1.0], [1.0, 0.0]]), reference_point=np.array([2.0, 2.0]))
    3.0
    """
    method = hypervolume_method(F.shape[1])
    if method is None:
        return None
    gains = (reference_point - F)[(reference_point > F).all(axis=1)]
    if not len(gains):
        return 0.0
    # The estimate shoots rays from the corner, and is best when the set fills a cube.
    sides = gains.max(axis=0)
    if method == "exact":
        share = moocore.hypervolume(-gains / sides, ref=0)
    else:
        share = moocore.hv_approx(-gains / sides, ref=0, nsamples=SAMPLES, method="Rphi-FWE+")
    return float(share * sides.prod())


def origin_volume(F: Floats) -> float | None:
    """Compute the PISA paper's "HV", the volume of the union of the boxes [0, f].

    It grows as a set gets worse, so it serves only to set our runs beside that paper's tables.

    Args:
        F: objectives, with a row for each point.

    Returns:
        The volume, with the same limits as `hypervolume`.
    """
    return hypervolume(-F, reference_point=np.zeros(F.shape[1]))
