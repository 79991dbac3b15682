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
    """INNIA: NNIA with an archive that is thinned by ε-boxes along the unrolled front.

    Isomap does the unrolling, which keeps the spacing even where a front bends sharply.

    Source: Yang, Ma, Jiao, Gong and Si, Journal of Software 22(10), 2011.
    docs/algorithms/innia-npca.md has our readings of the paper.
    """

    epsilon: float | None = parameter(
        None,
        "The side of a box, as a length along the front. It is used whenever it keeps at most "
        "`solutions` points. Otherwise, or if unset, it is fitted to keep nearly that many.",
        above=0,
    )
    neighbours: int = parameter(
        NEIGHBOURS,
        "How many neighbours each point has in Isomap's graph, the paper's K.",
        at_least=1,
    )
    landmarks: int = parameter(
        LANDMARKS,
        "How many points Isomap measures paths from, the paper's h. At least n_obj are used.",
        at_least=2,
    )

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
