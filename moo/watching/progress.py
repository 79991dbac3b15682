"""How far a run has come."""

from datetime import timedelta
from typing import NamedTuple

from moo._support.limits import MAX_SECONDS

# A log file gets a line after each tenth of the time so far, but within these limits.
LINE_SECONDS = 15.0, 600.0


class Progress(NamedTuple):
    generation: int
    evaluations: int
    # From 0 to 1: of the budget or of `seconds`, whichever is further. With neither, of `patience`.
    share: float
    # The generations since the last gain, in a run with `patience`.
    waited: int = 0

    def describe(self) -> str:
        evaluations = f"{self.evaluations:,} evaluation{'' if self.evaluations == 1 else 's'}"
        # Rounded down, so that 100% means finished.
        percent = int(100 * self.share + 1e-9)
        waited = f" ({self.waited:,} with no gain)" if self.waited else ""
        return f"{percent}%, generation {self.generation:,}{waited}, {evaluations}"


def line_interval(elapsed: float) -> float:
    return min(max(LINE_SECONDS[0], elapsed / 10), LINE_SECONDS[1])


def clock(seconds: float) -> str:
    return str(timedelta(seconds=round(min(seconds, MAX_SECONDS))))
