"""The designs of a run whose evaluation failed."""

from typing import Any, NamedTuple

# Later ones are only counted, since each goes into every checkpoint and into the run's row.
MAX_KEPT = 1000
# A run is given up if so many designs fail before the first one evaluates. Fewer are enough if the
# function's answers have the wrong form, which is seldom the design's fault.
MAX_FIRST_FAILURES = 100
MAX_FIRST_SLIPS = 10
# A smaller first batch says little of the box, and its offspring need long to leave their corner.
SMALLEST_SAMPLE = 10
NOT_FINITE = "it gave NaN or infinity"


class FailedDesign(NamedTuple):
    # How many evaluations the run had made before it.
    order: int
    design: dict[str, Any]
    cause: str


class EvaluationError(RuntimeError):
    """An evaluation has timed out or crashed, or a run has found no design that evaluates."""


class Failures:
    """Goes into checkpoints."""

    def __init__(self) -> None:
        self.kept: list[FailedDesign] = []
        self.any_success = False
        # How many failures the run waits for a first success.
        self.allowed: int | None = None
        # The numbers of inequalities and equalities, which a failed design does not show.
        self.widths: tuple[int, int] | None = None

    def require_success(self) -> None:
        if self.kept and not self.any_success:
            raise nothing_evaluates([each.cause for each in self.kept])


def nothing_evaluates(causes: list[str]) -> EvaluationError:
    commonest = max(causes, key=causes.count)
    return EvaluationError(
        f"no design could be evaluated. The first {len(causes)} all failed, "
        f"{causes.count(commonest)} of them with this cause: {commonest}"
    )
