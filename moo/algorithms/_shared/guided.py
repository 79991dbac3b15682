"""Reference points from a preference, for the algorithms that are steered by such points."""

from dataclasses import dataclass

from moo._support.arrays import Floats
from moo.core.algorithm import Algorithm
from moo.core.parameters import parameter
from moo.core.preference import Beams
from moo.kernels.beams import middle_points


@dataclass(frozen=True, kw_only=True)
class Guided(Algorithm):
    """An algorithm with reference points: one on each beam of the preference."""

    needs_preference = True

    beam_position: float | None = parameter(
        0.5,
        "Where on each beam the reference point lies: 0 is the aspiration, and 1 the reservation."
        " If unset, it moves before each generation to where the population has reached along the"
        " beam.",
        at_least=0,
        at_most=1,
    )

    def points_on(self, beams: Beams, F: Floats) -> Floats:
        """A row for each beam. `F` holds the objectives of one or more feasible members."""
        if self.beam_position is not None:
            return beams.aspiration + self.beam_position * beams.span
        middles = middle_points(F, beams.aspiration, beams.span)
        reached = ((middles - beams.aspiration) / beams.span).max(axis=1, keepdims=True)
        return beams.aspiration + reached * beams.span
