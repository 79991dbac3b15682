"""Counting the generations since a run's solutions last got better."""

from dataclasses import dataclass

from moo._support.arrays import Floats
from moo.core.population import Population
from moo.stopping.gain import ROUNDING, has_gained


@dataclass
class Patience:
    """Compares with the solutions of the last gain, so that small steps add up."""

    generations: int
    waited: int = 0
    violation: float = float("inf")
    F: Floats | None = None

    @property
    def exhausted(self) -> bool:
        return self.waited >= self.generations

    def observe(self, solutions: Population, *, counts: bool) -> None:
        """`solutions` all have the same violation, as those of a run do.

        A generation that does not count, such as the initial one, starts the wait anew.
        """
        if self._is_gain(solutions):
            self.waited, self.violation, self.F = 0, solutions.violation[0], solutions.F.copy()
        else:
            self.waited = self.waited + 1 if counts else 0

    def _is_gain(self, solutions: Population) -> bool:
        if not len(solutions):
            return False
        violation = solutions.violation[0]
        if self.F is None or violation < self.violation * (1 - ROUNDING):
            return True
        return violation <= self.violation and has_gained(self.F, solutions.F)
