"""Parts of pymoo that would fail or draw from an unseeded generator. Importing this loads pymoo."""

from functools import partial
from typing import Any

import numpy as np
from pymoo.algorithms.moo.age import AGEMOEASurvival
from pymoo.algorithms.moo.age2 import AGEMOEA2Survival
from pymoo.algorithms.moo.cmopso import CMOPSO, CrowdingDistanceTournamentSurvival
from pymoo.algorithms.moo.mopso_cd import MOPSO_CD
from pymoo.algorithms.moo.unsga3 import comp_by_rank_and_ref_line_dist
from pymoo.functions import load_function
from pymoo.operators.survival.rank_and_crowding import RankAndCrowding
from pymoo.util.archive import MultiObjectiveArchive, RandomTruncation

from moo._support.arrays import Floats, Indices


def niche_tournament(pop: Any, pairs: Indices, random_state: Any, **_: Any) -> Indices:
    """U-NSGA-III's tournament, with its ties in violation broken here."""
    winners = []
    for pair, (first, second) in zip(pairs, pop.get("CV").ravel()[pairs], strict=True):
        if first == second > 0:
            winners.append(random_state.choice(pair))
        else:
            winner = comp_by_rank_and_ref_line_dist(pop, pair[None], random_state=random_state)
            winners.append(winner.item())
    return np.array(winners)


def rank_and_crowding(crowding: str) -> Any:
    survival = RankAndCrowding(crowding_func=crowding)
    if crowding in ("pcd", "mnn", "2nn"):
        survival.crowding_func.function = partial(_pruned_crowding, crowding)
    return survival


def _pruned_crowding(name: str, F: Floats, n_remove: int) -> Any:
    """pymoo's compiled pcd can crash the process, and the other two fail on very few points."""
    safe = name != "pcd" and len(F) - n_remove > 2 * F.shape[1]
    return load_function(f"calc_{name}", _type="auto" if safe else "python")(F, n_remove=n_remove)


class GeodesicSurvival(AGEMOEA2Survival):
    @staticmethod
    def pairwise_distances(front: Floats, p: float) -> Any:
        try:
            return AGEMOEA2Survival.pairwise_distances(front, p)
        except ArithmeticError:  # a point at the ideal point has no projection on the front
            return AGEMOEASurvival.pairwise_distances(front, p)


class SeededCMOPSO(CMOPSO):
    def _advance(self, infills: Any = None, **options: Any) -> None:
        # Made anew each time, because a pickled archive forgets its limits.
        self.elites: Any = MultiObjectiveArchive(
            self.pop_size, self.elite_size, individuals=self.elites, truncation=self._thinned
        )
        super()._advance(infills, **options)

    def _thinned(self, elites: Any, count: int) -> Any:
        survival = CrowdingDistanceTournamentSurvival()
        return survival.do(self.problem, elites, n_survive=count, random_state=self.random_state)


class SeededMOPSOCD(MOPSO_CD):
    def _update_archive(self, pop: Any) -> Any:
        archive = super()._update_archive(pop)
        archive.truncation = partial(RandomTruncation(), random_state=self.random_state)
        return archive
