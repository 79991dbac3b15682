"""One beam's part of a `spotlight` run: its targets, and the points that hold them."""

from typing import NamedTuple

import numpy as np

from moo._support.arrays import Floats
from moo.algorithms.spotlight.front_model import Chart, Frame, Quadric
from moo.algorithms.spotlight.scalarizing import (
    contest_seats,
    exponentials,
    fill_seats,
    middle_rows,
)
from moo.core.population import Population
from moo.kernels.neighbours import nearest_neighbour_distances

# Keeps the exponentials of a whole frame within the range of a double.
MAX_SHARPNESS = 200.0


class Aim(NamedTuple):
    """Targets on a model of the front, in the frame's coordinates, and what they were drawn from.

    The first `shown` targets stand for solutions, and the rest only serve the search.
    """

    frame: Frame
    chart: Chart
    model: Quadric
    targets: Floats
    shown: int

    @property
    def spacing(self) -> float:
        """The usual distance between neighbours, with the centre counted as a target."""
        everything = np.concatenate([np.zeros((1, len(self.frame.unit))), self.targets])
        return float(np.clip(np.median(nearest_neighbour_distances(everything)), 1e-3, 1))


class Spot(NamedTuple):
    """A seat for each target, with its holder and that holder's score, and the beam's guides."""

    aim: Aim
    beam: tuple[Floats, Floats, Floats]
    sharpness: float
    tastes: Floats
    holders: Population
    scores: Floats
    guides: Population

    @classmethod
    def seat(
        cls,
        pool: Population,
        aim: Aim,
        aspiration: Floats,
        span: Floats,
        sharpness: float,
        blurs: Floats,
    ) -> "Spot":
        """Fill the seats from `pool`. `sharpness` is per spacing, `blurs` in the frame's units."""
        sharpness = min(sharpness / aim.spacing, MAX_SHARPNESS)
        tastes = (aim.model.normals(aim.targets) * exponentials(-aim.targets, sharpness)).T.copy()
        points = exponentials(aim.frame.local(pool.F), sharpness)
        rows, scores = fill_seats(tastes, points, pool.violation)
        beam = aspiration, span, blurs * (aim.frame.unit / span).mean()
        guides = pool[middle_rows(pool.F, pool.violation, *beam)]
        return cls(aim, beam, sharpness, tastes, pool[rows], scores, guides)

    def contest(self, offspring: Population, gains: Floats) -> "Spot":
        """Offer the seats to `offspring`, and add what each of them wins to `gains`."""
        points = exponentials(self.aim.frame.local(offspring.F), self.sharpness)
        rows, scores = contest_seats(
            self.tastes, self.scores, self.holders.violation, points, offspring.violation, gains
        )
        pool = self.guides + offspring
        guides = pool[middle_rows(pool.F, pool.violation, *self.beam)]
        return self._replace(holders=(self.holders + offspring)[rows], scores=scores, guides=guides)

    @property
    def held(self) -> Floats:
        """The objectives of the middle point, then of the holders that violate no more."""
        sound = self.holders.violation <= self.guides.violation[0]
        return np.concatenate([self.guides.F[:1], self.holders.F[sound]])

    @property
    def drift(self) -> float:
        """How far the middle point is from the centre of the frame, in its units."""
        return float(np.abs(self.aim.frame.local(self.guides.F[0])).max())
