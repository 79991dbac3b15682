"""Spotlight: an even set of solutions inside the preferred region. See docs/spotlight.md.

It decomposes the region into `subproblems`, one for each of its `reference_points`. Those lie on a
`front_model`, or on points of the `archive` where that does not fit. `breeding` makes most of the
children, and `scouts` the rest.
"""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from moo._support.arrays import Floats, Indices
from moo.algorithms._shared.genetic import GeneticAlgorithm
from moo.algorithms.spotlight._former_names import keep_former_names
from moo.algorithms.spotlight.archive import archived, representatives
from moo.algorithms.spotlight.breeding.operator_selection import KINDS, SIZES, CreditAssignment
from moo.algorithms.spotlight.breeding.operators import apply_operators, by_type, draw_parents
from moo.algorithms.spotlight.breeding.screening import candidates_per_child, most_promising
from moo.algorithms.spotlight.front_model import FrontSample, LocalCoordinates
from moo.algorithms.spotlight.pools import distinct
from moo.algorithms.spotlight.reference_points import (
    approach_references,
    settling_references,
    survey_references,
)
from moo.algorithms.spotlight.scalarizing import NO_OUTPOSTS
from moo.algorithms.spotlight.schedule import Clock, next_clock
from moo.algorithms.spotlight.scouts import EVALUATIONS_PER_VARIABLE, Scouts, Team
from moo.algorithms.spotlight.subproblems import ReferenceSet, Subproblems
from moo.core.algorithm import population_size
from moo.core.parameters import parameter
from moo.core.population import Population, joined
from moo.core.search import Search
from moo.kernels.beams import middle_points, veto_distance
from moo.kernels.randomness import draw_seed
from moo.selection import nondominated, random_rows

# Subproblems before settling: one for so many evaluations of the budget, within these limits.
EVALUATIONS_PER_SUBPROBLEM = 600
FEWEST_SUBPROBLEMS, MOST_SUBPROBLEMS = 10, 100
# A small budget is cut into so many generations, as long as each has so many children.
FEWEST_GENERATIONS, FEWEST_CHILDREN = 25, 10
# The achievement function is flat along its ridges, where a search stalls. The incumbents of
# smoothed copies of it lead the way. That of no smoothing is the middle point itself.
SMOOTHINGS = np.array([0, 1 / 256, 1 / 64, 1 / 16, 1 / 4])
# The share of children whose parent is such a leader, while the front moves and once it rests.
SMOOTHED_SHARE_MOVING, SMOOTHED_SHARE_RESTING = 0.3, 0.1
# So many of the latest points are kept for the archives, unless they have too many variables.
RECENT_POINTS, RECENT_GENES = 3000, 3_000_000
# Where a variable has no small steps, so many points of each archive are mates too.
DISTANT_MATES = 30


class State(NamedTuple):
    by_beam: list[Subproblems]
    ideal: Floats
    credit: CreditAssignment
    clock: Clock
    # Both have an entry for each beam, or none while they are not in use.
    scouts: tuple[Scouts, ...] = ()
    archives: tuple[Population, ...] = ()
    # The latest generations, newest first.
    recent: tuple[Population, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Spotlight(GeneticAlgorithm):
    """Spotlight: spreads solutions evenly over the preferred region, by adaptive reference points.

    It needs a preference, with one beam or several. The first solutions that it returns are the
    middle points.

    Source: our own. docs/spotlight.md has the method, its results and where it loses.

    >>> import moo
    >>> result = moo.minimize("dtlz2", Spotlight(solutions=20), evaluations=10_000, seed=1)
    >>> len(result.F), result.indicators["region_share"]
    (20, 1.0)
    """

    revision = 2
    needs_preference = True

    population: int = population_size(
        100,
        "The number of children in a generation. It is lowered, to no fewer than 10, if "
        "`evaluations` would allow fewer than 25 generations.",
    )
    solutions: int = parameter(
        100, "The most solutions that a run returns, over all beams.", at_least=1, at_most=2000
    )
    approach: float = parameter(
        0.3,
        "The share of the budget over which the search narrows to the preferred region.",
        at_least=0,
        at_most=0.8,
    )
    survey: float = parameter(
        0.3,
        "The share of the budget left after the approach that maps the region, before the "
        "reference points settle.",
        at_least=0,
        at_most=1,
    )
    sharpness: float = parameter(
        3.0,
        "How firmly a solution is held to its reference point: β times the distance between "
        "reference points. Higher holds it nearer, and lower converges faster.",
        above=0,
    )
    adaptation: float = parameter(
        0.5,
        "The share of children whose operator is drawn by its recent gains.",
        at_least=0,
        at_most=1,
    )
    blur: bool = parameter(
        True,
        "Whether four smoothed copies of the achievement function help to find the middle point, "
        "which matters with many objectives.",
    )
    outposts: float = parameter(
        4.0,
        "For each objective, one parent is kept that asks this many vetoes more of it. These find "
        "the other pieces of a disconnected front. With 0, there are none.",
        at_least=0,
        formerly=0.0,
    )
    scouts: Team = parameter(
        "both",
        "Which searches run ahead to the middle point. The evolution strategy copes with linked "
        "variables, and the coordinate search with strong bias and infeasible bands.",
        formerly="neither",
    )
    screening: bool = parameter(
        True,
        "Whether a surrogate picks the children to be evaluated, on a budget of up to 15,000.",
        formerly=False,
    )
    variation: Literal["adaptive", "genetic"] = parameter(
        "adaptive",
        "Whether children come from a pool of operators, or all from SBX and polynomial mutation.",
        formerly="adaptive",
    )

    def start(self, search: Search) -> State:
        pool = search.evaluate(search.random_points(self.population))
        affordable = self._evaluations(search) > EVALUATIONS_PER_VARIABLE * search.n_var
        scouts = Scouts.for_beams(self.scouts, pool, search) if affordable else ()
        ideal = np.full(search.n_obj, np.inf)
        blank = State([], ideal, CreditAssignment(), Clock(), scouts, recent=(pool,))
        return self.place_references(blank, pool, Clock(), search)

    def step(self, state: State, search: Search) -> State:
        state = self._generation(state, search)
        clock = self.next_placement(state, search)
        if clock is None:
            return state
        if clock.phase == "settle" or search.genes.typed:
            state = state._replace(archives=self._archives(state, search))
        kept = [part.smoothed + part.incumbents for part in state.by_beam] + [state.recent[0]]
        pool = joined([*kept, *state.archives] if clock.phase == "settle" else kept)
        # Copies would multiply with each placement, until they were all that is left.
        return self.place_references(state, distinct(pool), clock, search)

    def _generation(self, state: State, search: Search) -> State:
        """All children are evaluated in one batch, and any of them may win any subproblem."""
        count, scouts, sortie = self._n_children(search), list(state.scouts), None
        if scouts:  # the beams take turns
            turn, settled = search.budget.generation % len(scouts), state.clock.phase == "settle"
            sortie = scouts[turn].sortie(count, state.by_beam[turn].smoothed.X[0], settled, search)
        X, operators = self._children(state, count - (len(sortie.X) if sortie else 0), search)
        offspring = search.evaluate(np.concatenate([X, sortie.X]) if sortie else X)
        if sortie and len(offspring) == count:
            scouts[turn] = scouts[turn].after(sortie, offspring, search)
        gains = np.zeros(len(offspring))
        by_beam = [part.updated(offspring, gains) for part in state.by_beam]
        credit = state.credit.after(operators[: len(gains)], gains[: len(operators)])
        older = state.recent[: min(RECENT_POINTS, RECENT_GENES // search.n_var) // count]
        memory = tuple(scouts), state.archives, (offspring, *older)
        return State(by_beam, state.ideal, credit, state.clock, *memory)

    def _children(self, state: State, count: int, search: Search) -> tuple[Floats, Indices]:
        """With the operator that made each."""
        each = candidates_per_child(self._evaluations(search), search.n_var)
        bred = count * each if self.screening else count
        operators = state.credit.draw(bred, self.adaptation, search.rng)
        if self.variation == "genetic":
            operators[:] = 0
        if bred == count:
            return self.breed(state, operators, search), operators
        with search.genes.on_trial():
            X = self.breed(state, operators, search)
        rows = most_promising(X, count, state.by_beam, state.recent, search)
        return X[rows], operators[rows]

    def breed(self, state: State, operators: Indices, search: Search) -> Floats:
        """A child for each operator, in their order: the genetic ones come first."""
        parts, rng, clock = state.by_beam, search.rng, state.clock
        leaders = [part.smoothed.X for part in parts] + [each.best[None] for each in state.scouts]
        X = np.concatenate(leaders + [part.incumbents.X for part in parts])
        n_leaders = sum(map(len, leaders))
        share = SMOOTHED_SHARE_MOVING if clock.moved == clock.time else SMOOTHED_SHARE_RESTING
        parents = draw_parents(len(operators), n_leaders, share, len(X), draw_seed(rng))
        if search.genes.typed:
            X = np.concatenate([X, *(random_rows(a.X, DISTANT_MATES, rng) for a in state.archives)])
        genetic = int(operators.searchsorted(1))
        crossed = self.recombine(X.take(parents[:genetic], 0), random_rows(X, genetic, rng), search)
        others = operators[genetic:]
        varied = apply_operators(
            X,
            parents[genetic:],
            KINDS[others],
            SIZES[others],
            search.lower,
            search.upper,
            self.repair == "reflect",
            draw_seed(rng),
        )
        varied = by_type(varied, X, parents[genetic:], KINDS[others], search)
        return np.concatenate([self.mutate(crossed, search), varied])

    def next_placement(self, state: State, search: Search) -> Clock | None:
        """The clock of a new placement of the reference points, if one is due."""
        return next_clock(state.clock, state.by_beam, search.budget, self.approach, self.survey)

    def place_references(
        self, state: State, pool: Population, clock: Clock, search: Search
    ) -> State:
        """Place new reference points, and make the best of `pool` their incumbents."""
        beams, rng, count = search.beams, search.rng, self.n_subproblems(search)
        least = pool.violation.min()
        best = pool.F[pool.violation == least]
        ideal = np.minimum(state.ideal, best.min(axis=0))
        attained = [part.attained for part in state.by_beam] or [
            np.concatenate([middle[None], best])
            for middle in middle_points(best, beams.aspiration, beams.span)
        ]
        if clock.phase == "approach":
            openness = 1 - clock.time / self.approach if self.approach else 0.0
            rays = zip(beams.aspiration, beams.span, beams.veto, strict=True)
            sets = [
                approach_references(F, ideal, ray, openness, count, rng)
                for F, ray in zip(attained, rays, strict=True)
            ]
        else:
            sets = self.references_on_front(state, ideal, clock, search)
        smoothings = SMOOTHINGS if self.blur else SMOOTHINGS[:1]
        by_beam = []
        for beam, references in enumerate(sets):
            aspiration, span, veto = beams.aspiration[beam], beams.span[beam], beams.veto[beam]
            shifts = self.outposts * veto / span if self.outposts else NO_OUTPOSTS
            by_beam.append(
                Subproblems.filled(
                    pool, references, aspiration, span, self.sharpness, smoothings, shifts
                )
            )
        ideal = ideal if least == 0 else state.ideal
        return state._replace(by_beam=by_beam, ideal=ideal, clock=clock)

    def references_on_front(
        self, state: State, ideal: Floats, clock: Clock, search: Search
    ) -> list[ReferenceSet]:
        """Survey or settle, by each beam's incumbents and archive."""
        observations, starts = [], []
        for beam, part in enumerate(state.by_beam):
            attained, last, veto = part.attained, part.references, search.beams.veto[beam]
            coordinates = LocalCoordinates.around(attained[0], veto, ideal, attained)
            hits = state.archives[beam].F if state.archives else attained
            observations.append(
                (coordinates, FrontSample(hits, hits[:0]), coordinates.nearby(attained))
            )
            placed = last.coordinates.objectives(last.reference_points)
            starts.append(placed[: last.shown * last.modelled])
        count, rng = self.n_subproblems(search), search.rng
        if clock.phase == "survey":
            return [survey_references(*observed, count, rng) for observed in observations]
        fewest = min(count, max(count // 3, 3 * search.n_obj))
        return settling_references(observations, starts, search.beams, self.solutions, fewest, rng)

    def _archives(self, state: State, search: Search) -> tuple[Population, ...]:
        """Brought up to date with the incumbents and the recent points."""
        renewed = []
        for beam, part in enumerate(state.by_beam):
            kept = state.archives[beam : beam + 1]
            pool = joined([part.smoothed, part.incumbents, *kept, *state.recent])
            renewed.append(archived(pool, search.beams, beam, self.solutions))
        return tuple(renewed)

    def _evaluations(self, search: Search) -> int:
        budget = search.budget
        return budget.limit * (1 if budget.counts_evaluations else self.population)

    def _n_children(self, search: Search) -> int:
        if not search.budget.counts_evaluations:
            return self.population
        return min(self.population, max(search.budget.limit // FEWEST_GENERATIONS, FEWEST_CHILDREN))

    def n_subproblems(self, search: Search) -> int:
        """For each beam, before settling. A quadric has 2 · n_obj coefficients to be fitted."""
        affordable = self._evaluations(search) // EVALUATIONS_PER_SUBPROBLEM
        total = min(max(affordable, FEWEST_SUBPROBLEMS), MOST_SUBPROBLEMS)
        return max(total // len(search.beams), 3 * search.n_obj)

    def has_stages_left(self, state: State) -> bool:
        """Only the last phase spreads `solutions` points over the region."""
        return state.clock.phase != "settle"

    def result(self, state: State, search: Search) -> Population:
        """The middle points first. The archive gives the rest, or fills up a model's incumbents."""
        beams, parts, archives = search.beams, state.by_beam, self._archives(state, search)
        found = [part.smoothed[:1] for part in parts]
        middles, settled = joined(found).F, state.clock.phase == "settle"
        for beam, part in enumerate(parts):
            count = part.references.shown + 1 if settled else max(self.solutions // len(parts), 1)
            pool, kept = archives[beam], 0
            if part.references.modelled:
                placed = nondominated(found[beam] + part.incumbents[: count - 1])
                pool, kept = placed + pool, len(placed)
            found.append(pool[representatives(pool.F, beams, beam, count, middles[:beam], kept)])
        front = nondominated(joined(found))
        middles = middle_points(front.F, beams.aspiration, beams.span)
        return front[veto_distance(front.F, middles, beams.veto) < 1][: self.solutions]


keep_former_names(Spotlight)
