"""Spotlight: an even set of solutions inside the preferred region. See docs/spotlight.md.

It decomposes the region into `subproblems`, one for each of its `reference_points`. Those lie on a
`front_model` that it learns as it goes, and `operator_selection` adapts how children are made.
"""

from dataclasses import dataclass
from functools import reduce
from operator import add
from typing import Literal, NamedTuple

import numpy as np

from moo._support.arrays import Floats, Indices
from moo.algorithms._shared.genetic import GeneticAlgorithm
from moo.algorithms.spotlight._former_names import keep_former_names
from moo.algorithms.spotlight.front_model import FrontSample, LocalCoordinates
from moo.algorithms.spotlight.operator_selection import KINDS, SIZES, CreditAssignment
from moo.algorithms.spotlight.operators import apply_operators, by_type
from moo.algorithms.spotlight.reference_points import (
    approach_references,
    settling_references,
    survey_references,
)
from moo.algorithms.spotlight.subproblems import ReferenceSet, Subproblems
from moo.core.algorithm import population_size
from moo.core.parameters import parameter
from moo.core.population import Population
from moo.core.search import Search
from moo.kernels.beams import middle_points, veto_distance
from moo.kernels.randomness import draw_seed
from moo.selection import nondominated, random_rows

Phase = Literal["approach", "survey", "settle"]

# Reference points are placed anew after these shares of the budget, in settling only twice more.
PERIODS: dict[Phase, float] = {"approach": 0.01, "survey": 0.02, "settle": 0.06}
SETTLINGS = 3
# The survey starts again if a middle point moves this far, in vetoes, between two placements.
DRIFT = 0.25
# However the front moves, this last share of the budget settles.
LAST_SETTLING = 0.15
# Subproblems before settling: one for so many evaluations of the budget, within these limits.
EVALUATIONS_PER_SUBPROBLEM = 600
FEWEST_SUBPROBLEMS, MOST_SUBPROBLEMS = 10, 100
# A reference point is missed if, after so many evaluations a subproblem, no point is within this
# many spacings of it.
PATIENCE, REACH = 10, 0.5
# The achievement function is flat along its ridges, where a search stalls. The incumbents of
# smoothed copies of it lead the way. That of no smoothing is the middle point itself.
SMOOTHINGS = np.array([0, 1 / 256, 1 / 64, 1 / 16, 1 / 4])
# The share of children whose parent is one of those, while the front moves and once it rests.
SMOOTHED_SHARE_MOVING, SMOOTHED_SHARE_RESTING = 0.3, 0.1


class Clock(NamedTuple):
    """Where a run stood when it last placed reference points. Times are shares of the budget."""

    phase: Phase = "approach"
    time: float = 0.0
    evaluations: int = 0
    # The placements of this phase so far, and when a middle point last drifted.
    placements: int = 0
    moved: float = 0.0


class State(NamedTuple):
    by_beam: list[Subproblems]
    ideal: Floats
    credit: CreditAssignment
    clock: Clock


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

    needs_preference = True

    population: int = population_size(100, "The number of children in a generation.")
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

    def start(self, search: Search) -> State:
        pool = search.evaluate(search.random_points(self.population))
        blank = State([], np.full(search.n_obj, np.inf), CreditAssignment(), Clock())
        return self.place_references(blank, pool, Clock(), search)

    def step(self, state: State, search: Search) -> State:
        operators = state.credit.draw(self.population, self.adaptation, search.rng)
        offspring = search.evaluate(self.breed(state, operators, search))
        gains = np.zeros(len(offspring))
        state = state._replace(
            by_beam=[part.updated(offspring, gains) for part in state.by_beam],
            credit=state.credit.after(operators[: len(gains)], gains),
        )
        clock = self.next_placement(state, search)
        if clock is None:
            return state
        kept = [part.smoothed + part.incumbents for part in state.by_beam]
        return self.place_references(state, reduce(add, kept) + offspring, clock, search)

    def breed(self, state: State, operators: Indices, search: Search) -> Floats:
        """A child for each operator, in their order: the genetic ones come first."""
        parts, rng, clock = state.by_beam, search.rng, state.clock
        X = np.concatenate([p.smoothed.X for p in parts] + [p.incumbents.X for p in parts])
        smoothed = len(parts) * len(parts[0].smoothed)
        share = SMOOTHED_SHARE_MOVING if clock.moved == clock.time else SMOOTHED_SHARE_RESTING
        places = np.interp(rng.random(len(operators)), (0, share, 1), (0, smoothed, len(X) - 1e-6))
        parents, genetic = places.astype(np.int64), int(operators.searchsorted(1))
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
        last, now = state.clock, search.budget.progress
        if now < last.time + PERIODS[last.phase]:
            return None
        drifted = last.phase == "approach" or max(part.drift for part in state.by_beam) > DRIFT
        late = now >= 1 - LAST_SETTLING
        if last.phase == "settle" and (last.placements >= SETTLINGS or late) and not drifted:
            return None
        moved = now if drifted else last.moved
        phase: Phase = "settle"
        if now < self.approach:
            phase = "approach"
        elif now < moved + self.survey * (1 - moved) and not late:
            phase = "survey"
        placements = last.placements + 1 if phase == last.phase else 1
        return Clock(phase, now, search.budget.evaluations, placements, moved)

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
        by_beam = [
            Subproblems.filled(pool, references, aspiration, span, self.sharpness, smoothings)
            for references, aspiration, span in zip(sets, beams.aspiration, beams.span, strict=True)
        ]
        return State(by_beam, ideal if least == 0 else state.ideal, state.credit, clock)

    def references_on_front(
        self, state: State, ideal: Floats, clock: Clock, search: Search
    ) -> list[ReferenceSet]:
        """Add the incumbents to each beam's sample of the front, and survey or settle by that."""
        spent = clock.evaluations - state.clock.evaluations
        patient = spent >= PATIENCE * sum(len(part.incumbents) for part in state.by_beam)
        # The ideal point is finite from the first placement that saw a feasible point.
        sampled = state.clock.phase != "approach" and np.isfinite(state.ideal[0])
        observations, starts, blank = [], [], FrontSample.blank(search.n_obj)
        for part, veto in zip(state.by_beam, search.beams.veto, strict=True):
            coordinates = LocalCoordinates.around(part.attained[0], veto, ideal, part.attained)
            attained, last = coordinates.nearby(part.attained), part.references
            valid = sampled and part.drift <= DRIFT
            placed = last.coordinates.objectives(last.reference_points)
            front_sample = (last.front_sample if valid else blank).extended(
                coordinates,
                attained,
                placed if valid and patient else blank.misses,
                REACH * last.spacing,
            )
            observations.append((coordinates, front_sample, attained))
            starts.append(placed[: last.shown if valid and state.clock.phase == "settle" else 0])
        count, rng = self.n_subproblems(search), search.rng
        if clock.phase == "survey":
            return [survey_references(*observed, count, rng) for observed in observations]
        fewest = min(count, max(count // 3, 3 * search.n_obj))
        return settling_references(observations, starts, search.beams, self.solutions, fewest, rng)

    def n_subproblems(self, search: Search) -> int:
        """For each beam, before settling. A quadric has 2 · n_obj coefficients to be fitted."""
        budget = search.budget
        evaluations = budget.limit * (1 if budget.counts_evaluations else self.population)
        affordable = evaluations // EVALUATIONS_PER_SUBPROBLEM
        total = min(max(affordable, FEWEST_SUBPROBLEMS), MOST_SUBPROBLEMS)
        return max(total // len(search.beams), 3 * search.n_obj)

    def has_stages_left(self, state: State) -> bool:
        """Only the last phase spreads `solutions` points over the region."""
        return state.clock.phase != "settle"

    def result(self, state: State, search: Search) -> Population:
        """The middle points first, then the incumbents within their vetoes."""
        beams = search.beams
        found = [part.smoothed[:1] for part in state.by_beam]
        found += [part.incumbents[: part.references.shown] for part in state.by_beam]
        front = nondominated(reduce(add, found))
        middles = middle_points(front.F, beams.aspiration, beams.span)
        return front[veto_distance(front.F, middles, beams.veto) < 1][: self.solutions]


keep_former_names(Spotlight)
