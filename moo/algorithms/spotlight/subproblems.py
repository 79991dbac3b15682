"""One beam's part of a run: its reference points, and the incumbent of each."""

from typing import NamedTuple

import numpy as np

from moo._support.arrays import Floats, Indices
from moo.algorithms.spotlight.front_model import FrontSample, LocalCoordinates, Quadric
from moo.algorithms.spotlight.pools import picked
from moo.algorithms.spotlight.scalarizing import (
    NO_OUTPOSTS,
    assign_incumbents,
    exponentials,
    middle_rows,
    update_incumbents,
)
from moo.core.population import Population
from moo.kernels.neighbours import nearest_neighbour_distances

# Keeps the exponentials of a whole region within the range of a double.
MAX_SHARPNESS = 200.0


class ReferenceSet(NamedTuple):
    """Reference points, in local coordinates, and what they came from.

    The first `shown` of them stand for solutions, and the rest only serve the search. If they are
    `modelled`, they have settled on a quadric that describes the region exactly.
    """

    coordinates: LocalCoordinates
    front_sample: FrontSample
    model: Quadric
    reference_points: Floats
    shown: int
    modelled: bool = False

    @property
    def spacing(self) -> float:
        """The usual distance between neighbours, with the centre counted as a reference point."""
        centre = np.zeros((1, len(self.coordinates.unit)))
        distances = nearest_neighbour_distances(np.concatenate([centre, self.reference_points]))
        return float(np.clip(np.median(distances), 1e-3, 1))


class Subproblems(NamedTuple):
    """A subproblem for each reference point, with its incumbent and that incumbent's score.

    `smoothed` holds the leaders: the incumbents of the beam's smoothed achievement functions, and
    then its outposts, which are those of beams that ask more of one objective, by `shifts`.
    """

    references: ReferenceSet
    beam: tuple[Floats, Floats, Floats]
    sharpness: float
    coefficients: Floats
    incumbents: Population
    scores: Floats
    smoothed: Population
    shifts: Floats = NO_OUTPOSTS

    @classmethod
    def filled(
        cls,
        pool: Population,
        references: ReferenceSet,
        aspiration: Floats,
        span: Floats,
        sharpness: float,
        smoothings: Floats,
        shifts: Floats = NO_OUTPOSTS,
    ) -> "Subproblems":
        """With incumbents from `pool`. `sharpness` is per spacing, `smoothings` in local units."""
        sharpness = min(sharpness / references.spacing, MAX_SHARPNESS)
        Z, coordinates = references.reference_points, references.coordinates
        coefficients = (references.model.normals(Z) * exponentials(-Z, sharpness)).T.copy()
        points = exponentials(coordinates.local(pool.F), sharpness)
        rows, scores = assign_incumbents(coefficients, points, pool.violation)
        beam = aspiration, span, smoothings * (coordinates.unit / span).mean()
        smoothed = pool[middle_rows(pool.F, pool.violation, *beam, shifts)]
        return cls(references, beam, sharpness, coefficients, pool[rows], scores, smoothed, shifts)

    def updated(self, offspring: Population, gains: Floats) -> "Subproblems":
        """Let `offspring` replace incumbents, and add what each of them wins to `gains`."""
        rows, scores = self._contest(offspring, gains)
        incumbents = picked(self.incumbents, offspring, rows)
        smoothed = picked(self.smoothed, offspring, self._leads(offspring))
        return Subproblems(*self[:4], incumbents, scores, smoothed, self.shifts)

    def merits(self, candidates: Population) -> Floats:
        """Each one's gain in the subproblem that it would end up with, and 1 for each lead."""
        merits = np.zeros(len(candidates))
        rows, scores = self._contest(candidates, merits.copy())
        won = rows >= len(rows)
        ratios = scores[won] / self.scores[won]
        # A score may rise where the violation falls.
        merits[rows[won] - len(rows)] = 1 - np.minimum(ratios, 1 / ratios)
        leads = self._leads(candidates)
        merits[leads[leads >= len(leads)] - len(leads)] += 1
        return merits

    def _leads(self, offspring: Population) -> Indices:
        F = np.concatenate((self.smoothed.F, offspring.F))
        violation = np.concatenate((self.smoothed.violation, offspring.violation))
        return middle_rows(F, violation, *self.beam, self.shifts)

    def _contest(self, offspring: Population, gains: Floats) -> tuple[Indices, Floats]:
        points = exponentials(self.references.coordinates.local(offspring.F), self.sharpness)
        held = self.incumbents.violation
        return update_incumbents(
            self.coefficients, self.scores, held, points, offspring.violation, gains
        )

    @property
    def attained(self) -> Floats:
        """The objectives of the middle point, then of the incumbents that violate no more."""
        sound = self.incumbents.violation <= self.smoothed.violation[0]
        return np.concatenate([self.smoothed.F[:1], self.incumbents.F[sound]])

    @property
    def drift(self) -> float:
        """How far the middle point is from the origin of the local coordinates, in their units."""
        return float(np.abs(self.references.coordinates.local(self.smoothed.F[0])).max())
