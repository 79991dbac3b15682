"""The three phases of a run, and when its reference points are placed anew."""

from typing import Literal, NamedTuple

from moo.algorithms.spotlight.subproblems import Subproblems
from moo.core.budget import Budget

Phase = Literal["approach", "survey", "settle"]

# Reference points are placed anew after these shares of the budget.
PERIODS: dict[Phase, float] = {"approach": 0.01, "survey": 0.02, "settle": 0.06}
# Those that settle on a quadric are placed only so often, as the solutions must catch up.
SETTLINGS = 3
# The survey starts again if a middle point moves this far, in vetoes, between two placements.
DRIFT = 0.25
# However the front moves, this last share of the budget settles.
LAST_SETTLING = 0.15


class Clock(NamedTuple):
    """Where a run stood when it last placed reference points. Times are shares of the budget."""

    phase: Phase = "approach"
    time: float = 0.0
    evaluations: int = 0
    # The placements of this phase so far, and when a middle point last drifted.
    placements: int = 0
    moved: float = 0.0


def next_clock(
    last: Clock, parts: list[Subproblems], budget: Budget, approach: float, survey: float
) -> Clock | None:
    """The clock of a new placement of the reference points, if one is due."""
    now = budget.progress
    if now < last.time + PERIODS[last.phase]:
        return None
    drifted = last.phase == "approach" or max(part.drift for part in parts) > DRIFT
    late, modelled = now >= 1 - LAST_SETTLING, all(part.references.modelled for part in parts)
    if modelled and (last.placements >= SETTLINGS or late) and not drifted:
        return None
    moved = now if drifted else last.moved
    phase: Phase = "settle"
    if now < approach:
        phase = "approach"
    elif now < moved + survey * (1 - moved) and not late:
        phase = "survey"
    placements = last.placements + 1 if phase == last.phase else 1
    return Clock(phase, now, budget.evaluations, placements, moved)
