"""How much work a run may do, and how much it has done."""

from dataclasses import dataclass


@dataclass(slots=True)
class Budget:
    """`limit` generations after the initial population, or `limit` evaluations in all."""

    limit: int
    counts_evaluations: bool
    generation: int = 0
    evaluations: int = 0
    invalid_evaluations: int = 0
    constraint_evaluations: int = 0

    @property
    def used(self) -> int:
        return self.evaluations if self.counts_evaluations else self.generation

    @property
    def exhausted(self) -> bool:
        return self.used >= self.limit

    @property
    def progress(self) -> float:
        """The share of the budget that is spent, from 0 to 1."""
        return self.used / self.limit if self.limit else 1.0

    def spend(self, wanted: int) -> int:
        """Book up to `wanted` evaluations, and return how many were granted."""
        if self.counts_evaluations:
            wanted = min(wanted, self.limit - self.evaluations)
        self.evaluations += wanted
        return wanted
