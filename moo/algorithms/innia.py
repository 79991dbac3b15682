"""INNIA (Yang, Ma, Jiao, Gong and Si, Journal of Software 22(10), 2011)."""

from dataclasses import dataclass

from moo.algorithms._shared.clonal import NeighbourCloning
from moo.archives import LANDMARKS, IsomapArchive
from moo.core.parameters import parameter
from moo.core.population import Population
from moo.core.search import Search
from moo.isomap import NEIGHBOURS


@dataclass(frozen=True, kw_only=True)
class INNIA(NeighbourCloning):
    """NNIA whose dominant population is thinned by ε-boxes in an Isomap embedding."""

    # A length along the front. None fits it so that nearly `solutions` points remain.
    epsilon: float | None = parameter(None, above=0)
    neighbours: int = parameter(NEIGHBOURS, at_least=1)
    landmarks: int = parameter(LANDMARKS, at_least=2)

    def start(self, search: Search) -> IsomapArchive:
        return IsomapArchive.of(
            search.evaluate(search.random_points(self.population)),
            solutions=self.solutions,
            epsilon=self.epsilon,
            neighbours=self.neighbours,
            landmarks=self.landmarks,
        )

    def step(self, state: IsomapArchive, search: Search) -> IsomapArchive:
        return state.add(self.breed(state.members, search))

    def result(self, state: IsomapArchive, search: Search) -> Population:
        return state.members
