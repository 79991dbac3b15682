"""Spotlight: an even set of solutions inside the preferred region. See docs/spotlight.md."""

from dataclasses import dataclass
from functools import reduce
from operator import add
from typing import Literal, NamedTuple

import numpy as np

from moo._support.arrays import Floats, Indices
from moo.algorithms._shared.genetic import GeneticAlgorithm
from moo.algorithms.spotlight.front_model import Chart, Frame
from moo.algorithms.spotlight.operator_selection import KINDS, SIZES, Credit
from moo.algorithms.spotlight.operators import apply_moves
from moo.algorithms.spotlight.reference_points import approach_aim, settle_aims, survey_aim
from moo.algorithms.spotlight.subproblems import Aim, Spot
from moo.core.parameters import parameter
from moo.core.population import Population
from moo.core.search import Search
from moo.kernels.beams import middle_points, veto_distance
from moo.kernels.randomness import draw_seed
from moo.selection import nondominated, random_rows

Phase = Literal["approach", "survey", "settle"]

# Targets are laid anew after these shares of the budget, in settling only twice more.
PERIODS: dict[Phase, float] = {"approach": 0.01, "survey": 0.02, "settle": 0.06}
SETTLINGS = 3
# The survey starts again if a middle point moves this far, in vetoes, between two aims.
DRIFT = 0.25
# However the front moves, this last share of the budget settles.
LAST_SETTLING = 0.15
# Seats before settling: one for so many evaluations of the budget, within these limits.
EVALUATIONS_PER_SEAT = 600
FEWEST_SEATS, MOST_SEATS = 10, 100
# A target is missed if, after so many evaluations a seat, no point is within this many spacings.
PATIENCE, REACH = 10, 0.5
# The achievement function is flat along its ridges, where a search stalls. Guides minimise blurred
# copies of it and so lead the way. The first guide is the middle point itself.
BLURS = np.array([0, 1 / 256, 1 / 64, 1 / 16, 1 / 4])
# The share of children whose parent is a guide, while the front moves and once it rests.
GUIDED_MOVING, GUIDED_RESTING = 0.3, 0.1


class Clock(NamedTuple):
    """Where a run stood when it last aimed. Times are shares of the budget."""

    phase: Phase = "approach"
    time: float = 0.0
    evaluations: int = 0
    # The aims of this phase so far, and when a middle point last drifted.
    aims: int = 0
    moved: float = 0.0


class State(NamedTuple):
    spots: list[Spot]
    ideal: Floats
    credit: Credit
    clock: Clock


@dataclass(frozen=True, kw_only=True)
class Spotlight(GeneticAlgorithm):
    """One solution for each of a set of targets, spread evenly over the preferred region."""

    needs_preference = True

    solutions: int = parameter(100, at_least=1, at_most=2000)
    # The share of the budget over which the search narrows to the region.
    approach: float = parameter(0.3, at_least=0, at_most=0.8)
    # The share of what is then left that maps the region before the solutions are placed.
    survey: float = parameter(0.3, at_least=0, at_most=1)
    # How firmly a solution is held to its target, as against moved towards the front.
    sharpness: float = parameter(3.0, above=0)
    # The share of children whose move is chosen by its recent gains.
    adaptation: float = parameter(0.5, at_least=0, at_most=1)
    # False leaves the middle point as the only guide.
    blur: bool = True

    def start(self, search: Search) -> State:
        pool = search.evaluate(search.random_points(self.population))
        blank = State([], np.full(search.n_obj, np.inf), Credit(), Clock())
        return self.aim(blank, pool, Clock(), search)

    def step(self, state: State, search: Search) -> State:
        moves = state.credit.draw(self.population, self.adaptation, search.rng)
        offspring = search.evaluate(self.breed(state, moves, search))
        gains = np.zeros(len(offspring))
        state = state._replace(
            spots=[spot.contest(offspring, gains) for spot in state.spots],
            credit=state.credit.after(moves[: len(gains)], gains),
        )
        clock = self.next_aim(state, search)
        if clock is None:
            return state
        kept = [spot.guides + spot.holders for spot in state.spots]
        return self.aim(state, reduce(add, kept) + offspring, clock, search)

    def breed(self, state: State, moves: Indices, search: Search) -> Floats:
        """A child for each move, in their order: the genetic ones come first."""
        spots, rng, clock = state.spots, search.rng, state.clock
        X = np.concatenate([spot.guides.X for spot in spots] + [spot.holders.X for spot in spots])
        guides = len(spots) * len(spots[0].guides)
        share = GUIDED_MOVING if clock.moved == clock.time else GUIDED_RESTING
        places = np.interp(rng.random(len(moves)), (0, share, 1), (0, guides, len(X) - 1e-6))
        parents, genetic = places.astype(np.int64), int(moves.searchsorted(1))
        crossed = self.recombine(X.take(parents[:genetic], 0), random_rows(X, genetic, rng), search)
        others = moves[genetic:]
        moved = apply_moves(
            X,
            parents[genetic:],
            KINDS[others],
            SIZES[others],
            search.lower,
            search.upper,
            self.repair == "reflect",
            draw_seed(rng),
        )
        return np.concatenate([self.mutate(crossed, search), moved])

    def next_aim(self, state: State, search: Search) -> Clock | None:
        """The clock of a new aim, if one is due."""
        last, now = state.clock, search.budget.progress
        if now < last.time + PERIODS[last.phase]:
            return None
        drifted = last.phase == "approach" or max(spot.drift for spot in state.spots) > DRIFT
        late = now >= 1 - LAST_SETTLING
        if last.phase == "settle" and (last.aims >= SETTLINGS or late) and not drifted:
            return None
        moved = now if drifted else last.moved
        phase: Phase = "settle"
        if now < self.approach:
            phase = "approach"
        elif now < moved + self.survey * (1 - moved) and not late:
            phase = "survey"
        aims = last.aims + 1 if phase == last.phase else 1
        return Clock(phase, now, search.budget.evaluations, aims, moved)

    def aim(self, state: State, pool: Population, clock: Clock, search: Search) -> State:
        """Lay new targets, and seat the best of `pool` at them."""
        beams, rng, seats = search.beams, search.rng, self.seats(search)
        least = pool.violation.min()
        best = pool.F[pool.violation == least]
        ideal = np.minimum(state.ideal, best.min(axis=0))
        helds = [spot.held for spot in state.spots] or [
            np.concatenate([middle[None], best])
            for middle in middle_points(best, beams.aspiration, beams.span)
        ]
        if clock.phase == "approach":
            openness = 1 - clock.time / self.approach if self.approach else 0.0
            rays = zip(beams.aspiration, beams.span, beams.veto, strict=True)
            aims = [
                approach_aim(held, ideal, ray, openness, seats, rng)
                for held, ray in zip(helds, rays, strict=True)
            ]
        else:
            aims = self.aims_on_front(state, ideal, clock, search)
        blurs = BLURS if self.blur else BLURS[:1]
        spots = [
            Spot.seat(pool, aim, aspiration, span, self.sharpness, blurs)
            for aim, aspiration, span in zip(aims, beams.aspiration, beams.span, strict=True)
        ]
        return State(spots, ideal if least == 0 else state.ideal, state.credit, clock)

    def aims_on_front(self, state: State, ideal: Floats, clock: Clock, search: Search) -> list[Aim]:
        """Add what the last aim showed to each beam's chart, and survey or settle by that."""
        spent = clock.evaluations - state.clock.evaluations
        patient = spent >= PATIENCE * sum(len(spot.holders) for spot in state.spots)
        # The ideal point is finite from the first aim that saw a feasible point.
        charted = state.clock.phase != "approach" and np.isfinite(state.ideal[0])
        sights, starts, blank = [], [], Chart.blank(search.n_obj)
        for spot, veto in zip(state.spots, search.beams.veto, strict=True):
            frame = Frame.around(spot.held[0], veto, ideal, spot.held)
            held, aim = frame.nearby(spot.held), spot.aim
            valid = charted and spot.drift <= DRIFT
            tried = aim.frame.objectives(aim.targets) if valid and patient else blank.misses
            chart = (aim.chart if valid else blank).extended(
                frame, held, tried, REACH * aim.spacing
            )
            sights.append((frame, chart, held))
            settled = aim.shown if valid and state.clock.phase == "settle" else 0
            starts.append(aim.frame.objectives(aim.targets[:settled]))
        seats = self.seats(search)
        if clock.phase == "survey":
            return [survey_aim(*sight, seats, search.rng) for sight in sights]
        scouts = min(seats, max(seats // 3, 3 * search.n_obj))
        return settle_aims(sights, starts, search.beams, self.solutions, scouts, search.rng)

    def seats(self, search: Search) -> int:
        """For each beam, before settling. A quadric has 2 · n_obj coefficients to be fitted."""
        budget = search.budget
        evaluations = budget.limit * (1 if budget.counts_evaluations else self.population)
        total = min(max(evaluations // EVALUATIONS_PER_SEAT, FEWEST_SEATS), MOST_SEATS)
        return max(total // len(search.beams), 3 * search.n_obj)

    def result(self, state: State, search: Search) -> Population:
        """The middle points first, then the holders within their vetoes."""
        spots, beams = state.spots, search.beams
        parts = [spot.guides[:1] for spot in spots]
        parts += [spot.holders[: spot.aim.shown] for spot in spots]
        front = nondominated(reduce(add, parts))
        middles = middle_points(front.F, beams.aspiration, beams.span)
        return front[veto_distance(front.F, middles, beams.veto) < 1][: self.solutions]
