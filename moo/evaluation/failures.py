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
# After so many failures in a row, a design that has evaluated is tried again.
MAX_STREAK = 100
NOT_FINITE = "it gave NaN or infinity"


class FailedDesign(NamedTuple):
    # How many evaluations the run had made before it.
    order: int
    design: dict[str, Any]
    cause: str


class EvaluationError(RuntimeError):
    """An evaluation has timed out or crashed, or no design evaluates, or none any more."""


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
        f"{causes.count(commonest)} of them with this cause: {commonest}. For its traceback, "
        'run once with errors="raise"'
    )


def outage(streak: int, cause: str, *, cached: bool) -> EvaluationError:
    advice = ". Once that is mended, retry_failures has the cache forget them" if cached else ""
    return EvaluationError(
        f"the problem has stopped working. The last {streak} designs all failed, and so does one "
        f"that has evaluated before: {cause}{advice}"
    )
