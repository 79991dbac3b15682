"""What the cache needs to know of a run."""

from typing import NamedTuple


class Asker(NamedTuple):
    run_id: str
    # Names this very problem. Runs that have the same one share their evaluations.
    problem_id: str
    # For a noisy problem, what names the run whatever its budget.
    lineage: str | None
    # Whether it has errors="skip", and its `evaluation_timeout`.
    skips: bool
    timeout: float | None
    # For those who read the table: the problem's name, and the names of a `Model`'s objectives.
    problem: str | None = None
    objectives: tuple[str, ...] | None = None
