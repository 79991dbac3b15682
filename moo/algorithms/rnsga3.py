"""R-NSGA-III (Vesikar, Deb and Blank, 2018)."""

from dataclasses import dataclass

import numpy as np

from moo._support.arrays import Floats
from moo.algorithms._shared.guided import Guided
from moo.algorithms.nsga3 import NSGA3, State
from moo.core.parameters import parameter
from moo.core.population import Population
from moo.core.search import Search
from moo.directions import reference_directions
from moo.directions.normalization import Scale
from moo.errors import InputError
from moo.selection import nondominated
from moo.subsets import preferred_subset


@dataclass(frozen=True, kw_only=True)
class RNSGA3(Guided, NSGA3):
    """R-NSGA-III: NSGA-III with its directions gathered around reference points.

    It needs a preference. One member for each objective keeps to an axis, for the scaling.

    Source: Vesikar, Deb and Blank (2018), as it is commonly described, and compared with pymoo's.
    See docs/algorithms/baselines.md.
    """

    mu: float = parameter(
        0.05,
        "The size of each bundle of directions, as a share of the whole simplex.",
        above=0,
        at_most=1,
    )
    solutions: int | None = parameter(
        None,
        "The most solutions that a run returns, those in the preferred region first. If unset, it "
        "returns its whole front.",
        at_least=1,
    )

    def check(self, search: Search) -> None:
        super().check(search)
        if self.population < (least := search.n_obj + len(search.beams)):
            raise InputError(
                f"population={self.population} must be at least {least} for RNSGA3, which keeps a "
                "point for each objective and each beam"
            )

    def directions(self, F: Floats, scale: Scale, search: Search) -> Floats:
        n_obj, beams = search.n_obj, search.beams
        bundle = reference_directions(n_obj, (self.population - n_obj) // len(beams), exact=True)
        # A point that is nowhere behind the ideal one names no direction, and gets the centre.
        points = np.maximum(scale.applied(self.points_on(beams, F)), 1e-100)
        centres = points / points.sum(axis=1, keepdims=True)
        gathered = centres[:, None] + self.mu * (bundle - bundle.mean(axis=0))
        return np.concatenate([np.maximum(gathered, 0).reshape(-1, n_obj), np.eye(n_obj)])

    def result(self, state: State, search: Search) -> Population:
        return preferred_subset(nondominated(state.members), self.solutions, search.beams)
