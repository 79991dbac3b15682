"""Running fewer runs at once while workers are killed for memory."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ..._support.console import count, say, warn

# So many rounds of runs must pass before more are tried again. It doubles with each setback.
_FIRST_PATIENCE = 4


class Node(NamedTuple):
    cores: int
    memory: float


class Claim(NamedTuple):
    """What a batch asks of a node's memory, which keeps others off that node."""

    memory: float = 0.0
    # The limit that it was sent under, if any.
    at_once: int | None = None
    # Whether every batch in flight then kept to that limit, so that a kill speaks against it.
    is_telling: bool = True


class Crowding:
    """`at_once` limits the runs on the node with the most memory, and on others in proportion."""

    def __init__(self, cores_a_run: int) -> None:
        self._cores_a_run = cores_a_run
        self.nodes: Sequence[Node] = ()
        self._limits: list[int] = []
        self._patience, self._survivors = _FIRST_PATIENCE // 2, 0

    @property
    def at_once(self) -> int | None:
        return self._limits[-1] if self._limits else None

    def slots(self) -> int:
        """How many runs the nodes take together."""
        share = self._share()
        return sum(
            min(node.cores // self._cores_a_run, int(node.memory // share) if share else node.cores)
            for node in self.nodes
        )

    def claim(self, in_flight: Iterable[Claim]) -> Claim:
        limit = self.at_once
        is_telling = limit is None or all(
            other.at_once is not None and other.at_once <= limit for other in in_flight
        )
        return Claim(self._share(), limit, is_telling)

    def fits(self, claim: Claim) -> bool:
        """False once the nodes that could meet it have left, while others have stayed."""
        return not claim.memory or not self.nodes or claim.memory <= self._largest().memory

    def killed(self, claim: Claim, in_flight: int) -> bool:
        """Lower the limit if the kill calls for it, and say whether the batch died alone."""
        self._survivors = 0
        if not claim.is_telling or claim.at_once != self.at_once or not self.nodes:
            return False
        if claim.at_once == 1:
            return True
        crowd = min(claim.at_once or self._largest().cores // self._cores_a_run, in_flight)
        self._limits.append(max(1, 2 * crowd // 3))
        self._patience *= 2
        remedy = f"at most {count(self._limits[-1], 'run')} at a time{self._where()}"
        warn(f"a worker was killed for lack of memory. Its run is repeated, with {remedy}")
        return False

    def survived(self, claim: Claim) -> None:
        """The hungry runs may be over, or the memory may have been a neighbour's."""
        self._survivors += claim.at_once == self.at_once
        if self._limits and self._survivors >= self._patience * max(self.slots(), 1):
            self._limits.pop()
            self._survivors = 0
            say("The memory has sufficed for a while, so more runs are tried at a time")

    def _share(self) -> float:
        return self._largest().memory // self.at_once if self.at_once and self.nodes else 0.0

    def _largest(self) -> Node:
        return max(self.nodes, key=lambda node: node.memory)

    def _where(self) -> str:
        return " on a node" if len(self.nodes) > 1 else ""
