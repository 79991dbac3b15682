"""What a run asks of a cache of evaluations, and what it tells it."""

from collections.abc import Sequence
from typing import Any, Literal, NamedTuple, Protocol


class Answer(NamedTuple):
    """What a problem gave for one design, in its own signs. A failure has no values."""

    f: Sequence[float]
    g: Sequence[float]
    h: Sequence[float]
    # A model's other outputs.
    outputs: dict[str, Any]
    seconds: float
    error: str | None = None
    # The time limit that it passed, if that is how it failed.
    timed_out_after: float | None = None


class Evaluation(NamedTuple):
    """A row of the table `evaluations`."""

    # 16 bytes that stand for the design, and for its noise if it has any.
    key: bytes
    # How many evaluations the run made before. A probe of the constraints alone has none.
    order: int | None
    x: Sequence[float]
    # For a `Model`, the variables by name as a JSON object.
    design: str | None
    answer: Answer
    # Whether the problem was really called for it.
    called: bool


# Another run is evaluating the design at this moment.
BUSY: Literal["busy"] = "busy"
Recalled = Answer | Literal["busy"] | None


class Cache(Protocol):
    """The evaluations of one problem, as one run sees them."""

    @property
    def lineage(self) -> str | None:
        """For a noisy problem, what names this run whatever its budget. It goes into each key."""

    def recall(self, keys: Sequence[bytes], *, claim: bool) -> list[Recalled]:
        """What is known of each. With `claim`, the unknown ones are `BUSY` for all other runs."""

    def record(self, evaluations: Sequence[Evaluation]) -> None:
        """Store them, and give up the claims on them."""
