"""The best points yet around one middle point, and the few that stand for them."""

import numpy as np

from moo._support.arrays import Floats, Indices
from moo.algorithms.spotlight.geometry.coverage import k_medoids, worst_served_first
from moo.core.population import Population
from moo.core.preference import Beams
from moo.kernels.beams import middle_points, veto_distance
from moo.kernels.sorting import argsort
from moo.selection import nondominated

# An archive holds so many points for each solution, within these limits.
PER_SOLUTION, FEWEST, MOST = 10, 300, 3000
# In vetoes. An archive reaches past the region, which may yet move. Solutions keep off its very
# rim, since the true middle point is never quite the one that was found.
MARGIN, RIM, INNER_RIM = 1.25, 0.998, 0.99
PASSES = 4
# Of the points that are about as good in one objective, its best is the most balanced.
_BALANCE = 0.01


def archived(pool: Population, beams: Beams, beam: int, solutions: int) -> Population:
    """A bounded part of the front of `pool`. Points far from the beam's region are first to go."""
    front, size = nondominated(pool), min(max(PER_SOLUTION * solutions, FEWEST), MOST)
    if len(front) <= size:
        return front
    Z, vetoes = _around_middle(front.F, beams, beam)
    rows = argsort(vetoes)[: max(size, int((vetoes < MARGIN).sum()))]
    if len(rows) > size:
        rows = rows[worst_served_first(Z[rows], _landmarks(Z[rows[vetoes[rows] < RIM]]), size)]
    return front[rows]


def representatives(
    F: Floats, beams: Beams, beam: int, count: int, earlier: Floats, kept: int = 0
) -> Indices:
    """At most `count` rows of a front that cover the beam's region, with the least IGD⁺.

    The middle point and the best row in each objective are among them, or else the first `kept`
    rows. The regions of the `earlier` middle points are left to their own beams.
    """
    Z, vetoes = _around_middle(F, beams, beam)
    own = (vetoes == 0) | (veto_distance(F, earlier, beams.veto[:beam]) >= 1)
    rows = argsort(vetoes)
    rows = rows[(own & (vetoes < (INNER_RIM if kept else RIM)))[rows]]
    if kept:
        pinned = np.union1d(0, np.flatnonzero(rows < kept))[:count]
    else:
        pinned = _landmarks(Z[rows])[: 1 + (count - 1) // 2]
    chosen = worst_served_first(Z[rows], pinned, min(count, len(rows)))
    return rows[k_medoids(Z[rows], chosen, len(pinned), PASSES * (count < len(rows)))]


def _around_middle(F: Floats, beams: Beams, beam: int) -> tuple[Floats, Floats]:
    """The rows less the middle point, in vetoes or else in shorter spans, and their vetoes."""
    offsets, veto = F - middle_points(F, beams.aspiration, beams.span)[beam], beams.veto[beam]
    return offsets / np.minimum(veto, beams.span[beam]), np.abs(offsets / veto).max(axis=1)


def _landmarks(Z: Floats) -> Indices:
    """Row 0, which is the middle point, and the best row in each objective."""
    ends = (Z + _BALANCE * Z.max(axis=1, keepdims=True)).argmin(axis=0)
    return np.array(list(dict.fromkeys([0, *ends.tolist()])))
