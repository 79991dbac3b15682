"""Two searches that run ahead of the subproblems, to the middle point of one beam.

Both minimise a smoothed achievement function, over the real variables. The evolution strategy
follows valleys that no single variable does, and puts feasibility first. The coordinate search
follows cusps and leaps between valleys. It ignores constraints, and so crosses infeasible bands.
"""

from typing import Literal, NamedTuple

import numpy as np

from moo._support.arrays import Floats, Indices
from moo.algorithms.spotlight.scalarizing import smoothed_achievement
from moo.algorithms.spotlight.schedule import LAST_SETTLING
from moo.algorithms.spotlight.scouts.coordinate_search import CoordinateSearch, merge, probe
from moo.algorithms.spotlight.scouts.evolution_strategy import (
    LAST_STEP,
    EvolutionStrategy,
    adapt,
    draw,
)
from moo.core.population import Population
from moo.core.search import Search
from moo.kernels.randomness import draw_seed
from moo.variables.types import Real

Team = Literal["both", "strategy", "coordinates", "neither"]

# On a smaller budget, scouts would not arrive in time.
EVALUATIONS_PER_VARIABLE = 500
# The strategy's cost, and the time that it needs to learn, grow with the square of this.
MOST_VARIABLES = 200
# Their shares of a generation, if all variables are real, and the fewest children that teach any.
DRAWN, PROBED, FEWEST = 0.5, 0.3, 4
# In spans of the beam.
SMOOTHING, NOTABLE_GAIN = 0.02, 1e-3
# Once its step is below this, the strategy smooths less, and so ends at the middle point itself.
SHARPENING_STEP = 0.03
# The coordinate search waits for a gain as long as it took to the last, and this share longer.
GRACE = 0.1


class Sortie(NamedTuple):
    """The strategy's points and then the probes, with what each scout needs to learn from them."""

    X: Floats
    noise: Floats
    moves: Floats
    changed: Indices


class Scouts(NamedTuple):
    """`best` has the `least` value yet, feasible or not.

    `mark` is the value at the last notable gain, and the share of the budget spent by then.
    """

    team: Team
    beam: tuple[Floats, Floats]
    columns: Indices
    strategy: EvolutionStrategy
    prober: CoordinateSearch
    best: Floats
    least: float
    mark: tuple[float, float]

    @classmethod
    def for_beams(cls, team: Team, pool: Population, search: Search) -> tuple["Scouts", ...]:
        """From the best of `pool`. There are none if no variable is real."""
        columns = np.flatnonzero([issubclass(kind, Real) for kind in search.genes.types()])
        ranges, found = search.upper - search.lower, []
        for beam in zip(search.beams.aspiration, search.beams.span, strict=True):
            values = smoothed_achievement(pool.F, pool.violation, *beam, SMOOTHING)
            best, least = pool.X[values.argmin()], float(values.min())
            sound = (pool.X[np.lexsort((values, pool.violation))[0]] - search.lower) / ranges
            strategy = EvolutionStrategy.at(sound[columns[:MOST_VARIABLES]])
            prober = CoordinateSearch.at(best, ranges)
            found.append(cls(team, beam, columns, strategy, prober, best, least, (least, 0.0)))
        return tuple(found) if len(columns) and team != "neither" else ()

    def sortie(self, children: int, middle: Floats, settled: bool, search: Search) -> Sortie | None:
        """Their part of a generation's `children`. Other types of variable are `middle`'s."""
        converged, few = self.strategy.step < LAST_STEP, len(self.columns) <= MOST_VARIABLES
        learning = self.team != "coordinates" and few and not (converged or settled)
        deadline = min(2 * self.mark[1] + GRACE, 1 - LAST_SETTLING)
        probing = self.team != "strategy" and search.budget.progress < deadline
        theirs = children * len(self.columns) / search.n_var
        drawn, probed = int(DRAWN * theirs), int(PROBED * theirs)
        if probed < FEWEST or not (learning or probing):
            return None
        lower, upper, columns, rng = search.lower, search.upper, self.columns, search.rng
        points, noise, moves = draw(*self.strategy[:3], drawn * learning, draw_seed(rng))
        probes, changed = probe(
            *self.prober, columns, lower, upper, probed * probing, draw_seed(rng)
        )
        X = np.concatenate([middle[None].repeat(len(points), 0), probes])
        if learning:
            X[:drawn, columns] = lower[columns] + points * (upper - lower)[columns]
        return Sortie(X, noise, moves, changed)

    def after(self, sortie: Sortie, offspring: Population, search: Search) -> "Scouts":
        """`offspring` ends with the points of `sortie`."""
        values = smoothed_achievement(offspring.F, offspring.violation, *self.beam, SMOOTHING)
        strategy, prober, best, least, mark = self[3:]
        if values[row := values.argmin()] < least:
            best, least = offspring.X[row], values[row]
        if least < mark[0] - NOTABLE_GAIN:
            mark = least, search.budget.progress
        drawn = slice(len(offspring) - len(sortie.X), len(offspring) - len(sortie.changed))
        if len(sortie.noise):
            F, violation = offspring.F[drawn], offspring.violation[drawn]
            smoothing = SMOOTHING * min(strategy.step / SHARPENING_STEP, 1)
            costs = smoothed_achievement(F, violation, *self.beam, smoothing)
            order = np.lexsort((costs, violation))
            strategy = EvolutionStrategy(*adapt(*strategy, sortie.noise, sortie.moves, order))
        if len(sortie.changed):
            X, ranges = offspring.X[drawn.stop :], search.upper - search.lower
            centre, steps, effects, hope = merge(
                prober.steps, prober.effects, X, sortie.changed, values[drawn.stop :], ranges
            )
            prober = CoordinateSearch(centre if hope < least else best, steps, effects)
        return Scouts(*self[:3], strategy, prober, best, least, mark)
