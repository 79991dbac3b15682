"""How far a run has come."""

from typing import NamedTuple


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
