"""The runs that are still to do: long ones first, and short ones in batches."""

import math
from collections import deque
from collections.abc import Iterator

from .._support.hashing import run_id
from ..planning.plan import Plan
from ..specs.spec import Spec
from ..storage.checkpoints import Checkpoints
from .worker import Job

BATCH_SECONDS = 0.25
MAX_BATCH = 200
# A new node takes about so long to start, and is of no use to work that is over sooner.
_NODE_START_SECONDS = 60.0


class Backlog:
    """Makes jobs only as they are taken, so a sweep's size costs the driver little memory."""

    def __init__(self, plan: Plan, done: set[str], checkpoints: Checkpoints) -> None:
        self._plan, self._done, self._checkpoints = plan, done, checkpoints
        due = {spec: sum(1 for _ in self._due_seeds(spec)) for spec in plan.specs}
        self.specs = sorted((spec for spec in due if due[spec]), key=lambda spec: -spec.cost)
        self.total = self._waiting = sum(due.values())
        self.total_cost = sum(spec.cost * count for spec, count in due.items())
        self._fresh = self._fresh_jobs()
        self._returned: deque[Job] = deque()
        self._pace: dict[tuple[str, str], float] = {}
        self._due = due

    def __len__(self) -> int:
        return self._waiting

    def take(self, slots: int) -> list[Job]:
        """The next batch. Batches shrink towards the end, so that all `slots` stay busy."""
        batch: list[Job] = []
        seconds, most = 0.0, min(MAX_BATCH, max(1, len(self) // slots))
        while self._waiting and len(batch) < most:
            job = self._returned.popleft() if self._returned else next(self._fresh)
            seconds += self._expected_seconds(job)
            if batch and seconds > BATCH_SECONDS:
                self._returned.appendleft(job)
                break
            batch.append(job)
            self._waiting -= 1
        return batch

    def put_back(self, jobs: list[Job]) -> None:
        self._returned.extendleft(reversed(jobs))
        self._waiting += len(jobs)

    def observe(self, spec: Spec, seconds: float) -> None:
        self._pace[spec.algorithm, spec.problem] = seconds / spec.cost
        self._due[spec] -= 1

    def demand(self) -> int:
        """How many of the unfinished runs are worth doing at once. Short ones count for less."""
        shares = (
            runs * min(1.0, self._seconds(spec) / _NODE_START_SECONDS)
            for spec, runs in self._due.items()
        )
        return math.ceil(sum(shares))

    def _expected_seconds(self, job: Job) -> float:
        """Infinite, so that it goes alone, for a job of unknown pace or one that may crash."""
        return math.inf if job.crashes or job.checkpoint else self._seconds(job.spec)

    def _seconds(self, spec: Spec) -> float:
        return self._pace.get((spec.algorithm, spec.problem), math.inf) * spec.cost

    def _due_seeds(self, spec: Spec) -> Iterator[int]:
        done, seeds = self._done, self._plan.seeds_of(spec)
        return (s for s in seeds if not done or run_id(spec.setting_id, s) not in done)

    def _fresh_jobs(self) -> Iterator[Job]:
        for spec in self.specs:
            for seed in self._due_seeds(spec):
                yield Job(spec, seed, self._checkpoints.load(run_id(spec.setting_id, seed)))
