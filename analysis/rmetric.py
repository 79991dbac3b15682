"""R-HV and R-IGD (Li, Deb and Yao, IEEE Transactions on Evolutionary Computation 22(6), 2018).

All is in minimised objectives. A beam gives the paper's three inputs: the reference point z is
its aspiration, the worst point is z + 2 (reservation − z), and Δ is twice its veto. With several
beams each is scored on its own, and the mean is returned.
"""

from collections.abc import Iterator, Sequence

import moocore
import numpy as np

from moo._support.arrays import Floats
from moo.core.preference import Beams
from moo.fronts import TrueFront
from moo.indicators import hypervolume

WORST_POINT_SPANS = 2


def prescreen(sets: Sequence[Floats]) -> list[Floats]:
    """Each set without the points that a point of any set dominates."""
    kept = moocore.is_nondominated(np.concatenate(sets), keep_weakly=True)
    masks = np.split(kept, np.cumsum([len(F) for F in sets])[:-1])
    return [F[mask] for F, mask in zip(sets, masks, strict=True)]


def r_hv(F: Floats, beams: Beams) -> float | None:
    """The hypervolume of the trimmed and shifted set, up to the worst point. 0 for no points.

    >>> beam = Beams(np.zeros((1, 2)), np.ones((1, 2)), np.full((1, 2), 0.1))
    >>> r_hv(np.array([[0.5, 0.25]]), beam)
    2.25
    """
    if not len(F):
        return 0.0
    volumes = [
        hypervolume(
            _shifted(F, beam), reference_point=(beam.aspiration + WORST_POINT_SPANS * beam.span)[0]
        )
        for beam in _each(beams)
    ]
    return None if None in volumes else float(np.array(volumes).mean())


def r_igd(F: Floats, beams: Beams, front: TrueFront) -> float:
    """The IGD of the trimmed and shifted set from the front's own region. inf for no points."""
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
