"""R-HV and R-IGD (Li, Deb and Yao, IEEE Transactions on Evolutionary Computation 22(6), 2018).

We did not have the paper. Both are checked against pymoo's at Δ = 0.2, R-HV up to three objectives.

All is in minimised objectives. A beam gives the three inputs: the reference point z is its
aspiration, the worst point is z + 2 (reservation − z), and Δ is twice its veto. With several beams
each is scored on its own, and the mean is returned.
"""

from collections.abc import Iterator, Sequence

import moocore
import numpy as np

from moo._support.arrays import Floats
from moo.core.preference import Beams
from moo.fronts import TrueFront
from moo.indicators import hypervolume

__all__ = ["prescreen", "r_hv", "r_igd"]

WORST_POINT_SPANS = 2


def prescreen(sets: Sequence[Floats]) -> list[Floats]:
    """Remove from each set of points those that a point of any of the sets dominates.

    This is the first step of R-HV and R-IGD, on one set from each contender. Equal points do not
    dominate each other, so all of them stay.

    Args:
        sets: arrays of shape (points, n_obj), in minimised objectives.

    Returns:
        The remaining points of each set, in the same order. A set may be left with none.

    Source:
        Li, Deb and Yao, IEEE Transactions on Evolutionary Computation 22(6), 2018.

    Examples:
        >>> sets = [np.array([[0.0, 1.0]]), np.array([[0.0, 2.0], [1.0, 0.0]])]
        >>> [F.tolist() for F in prescreen(sets)]
        [[[0.0, 1.0]], [[1.0, 0.0]]]
    """
    kept = moocore.is_nondominated(np.concatenate(sets), keep_weakly=True)
    masks = np.split(kept, np.cumsum([len(F) for F in sets])[:-1])
    return [F[mask] for F, mask in zip(sets, masks, strict=True)]


def r_hv(F: Floats, beams: Beams, *, exact: bool = False) -> float | None:
    """Compute R-HV, the hypervolume of the part of a set that lies nearest to a preference.

    The pivot is the point with the least achievement, which is the largest value over its
    objectives of (f − aspiration) / (reservation − aspiration). The set is trimmed to the points
    within the veto of the pivot, and shifted so that the pivot lies on the beam at the same
    achievement. The volume is then taken up to the worst point, which is
    aspiration + 2 (reservation − aspiration). Higher is better.

    Args:
        F: an array of shape (points, n_obj) in minimised objectives, as `prescreen` leaves it.
        beams: the preference in minimised objectives, from `Preference.beams`.
        exact: whether to do without the estimate, as for `moo.indicators.hypervolume`.

    Returns:
        The mean volume over the beams, or 0 for no points. It is exact up to five objectives, a
        deterministic estimate up to 31, and None beyond.

    Source:
        Li, Deb and Yao, IEEE Transactions on Evolutionary Computation 22(6), 2018.

    Examples:
        >>> from moo import Preference
        >>> beams = Preference(aspiration=0, reservation=1, veto=0.1).beams(signs=np.ones(2))
        >>> r_hv(np.array([[0.5, 0.25]]), beams)
        2.25
    """
    if not len(F):
        return 0.0
    volumes = [
        hypervolume(
            _shifted(F, beam),
            reference_point=(beam.aspiration + WORST_POINT_SPANS * beam.span)[0],
            exact=exact,
        )
        for beam in _each(beams)
    ]
    return None if None in volumes else float(np.array(volumes).mean())


def r_igd(F: Floats, beams: Beams, front: TrueFront) -> float:
    """Compute R-IGD, the inverted generational distance of a set in the preferred part of a front.

    The set is trimmed and shifted as for `r_hv`. Its IGD is then measured from a sample of the
    true front within the veto of the front's own best point for the beam. Lower is better.

    Args:
        F: an array of shape (points, n_obj) in minimised objectives, as `prescreen` leaves it.
        beams: the preference in minimised objectives, from `Preference.beams`.
        front: the true front, such as a problem's `front` or a `moo.fronts.SampledFront`.

    Returns:
        The mean distance over the beams, or infinity for no points.

    Source:
        Li, Deb and Yao, IEEE Transactions on Evolutionary Computation 22(6), 2018.
    """
    if not len(F):
        return np.inf
    distances = [moocore.igd(_shifted(F, beam), front.region(beam).sample) for beam in _each(beams)]
    return float(np.mean(distances))


def _each(beams: Beams) -> Iterator[Beams]:
    for i in range(len(beams)):
        yield Beams(beams.aspiration[[i]], beams.reservation[[i]], beams.veto[[i]])


def _shifted(F: Floats, beam: Beams) -> Floats:
    """The points around the pivot, moved so that it lies on the beam at its own achievement."""
    achievement = ((F - beam.aspiration) / beam.span).max(axis=1)
    pivot = F[achievement.argmin()]
    near = F[(np.abs(F - pivot) < beam.veto).all(axis=1)]
    return near + (beam.aspiration + achievement.min() * beam.span - pivot)
