"""Batches as Ray tasks."""

import pickle
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from moo.errors import InputError

from ..._support.interrupts import Interrupts
from ...planning.plan import Plan
from ...release import release
from ..worker import Job, Terms
from .base import Backend, Reply
from .ray_session import ray_session

# One batch runs on each core while the next waits, so no core idles for the driver.
TASKS_PER_CORE = 2
_POLL_SECONDS = 0.2
_RECOUNT_SECONDS = 2.0
_GREETING_SECONDS = 60.0


class RayBackend:
    def __init__(self, plan: Plan, terms: Terms, home: str | None) -> None:
        import ray

        self._ray, self.terms, self._home = ray, terms, home
        # A Ray that we started runs the very files that we do.
        self._release = release() if home is None else None
        self._task = ray.remote(num_cpus=terms.cores, max_retries=0)(_task())
        # In a dict, a reference is fetched only by the workers that lack its bundle.
        self._bundles = {bundle.digest: ray.put(bundle) for bundle in plan.bundles}
        self._pending: dict[Any, tuple[list[Job], float]] = {}
        self._slots, self._counted_at = 0, 0.0

    @property
    def capacity(self) -> int:
        if time.monotonic() - self._counted_at > _RECOUNT_SECONDS:
            self._slots = sum(cores // self.terms.cores for cores in self._cores_by_node().values())
            self._counted_at = time.monotonic()
        return TASKS_PER_CORE * max(self._slots, 1)

    @property
    def in_flight(self) -> int:
        return len(self._pending)

    def submit(self, jobs: list[Job]) -> None:
        # Bytes, so that a worker of another release can say so before it meets our classes.
        payload = pickle.dumps((jobs, self.terms))
        reference = self._task.remote(self._release, self._home, self._bundles, payload)
        self._pending[reference] = jobs, time.monotonic()

    def collect(self) -> list[Reply]:
        ray, waiting = self._ray, list(self._pending)
        ready, _ = ray.wait(waiting, timeout=_POLL_SECONDS)
        if ready and len(waiting) > 1:
            ready, _ = ray.wait(waiting, num_returns=len(waiting), timeout=0)
        replies = []
        for reference in ready:
            jobs, sent = self._pending.pop(reference)
            try:
                answer = ray.get(reference)
            except ray.exceptions.RayError as error:
                cause = getattr(error, "cause", error)
                crash = f"{type(cause).__name__}: {str(cause).strip()}"
                replies.append(Reply(jobs, [], crash, time.monotonic() - sent))
            else:
                replies.append(Reply(jobs, pickle.loads(_accepted(answer))))
        return replies

    def check_cluster(self, interrupts: Interrupts) -> None:
        """Refuse nodes that are too small or run another release. Late joiners fail their task."""
        from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

        nodes = self._cores_by_node()
        if nodes and self.terms.cores > max(nodes.values()):
            raise InputError(
                f"cores={self.terms.cores} is more than the {max(nodes.values())} of Ray's "
                "largest node"
            )
        greetings = [
            self._task.options(
                num_cpus=0, scheduling_strategy=NodeAffinitySchedulingStrategy(node, soft=False)
            ).remote(self._release, None, {}, b"")
            for node in (nodes if self._release else ())
        ]
        began = time.monotonic()
        while greetings and time.monotonic() - began < _GREETING_SECONDS:
            interrupts.check()
            ready, greetings = self._ray.wait(greetings, timeout=_POLL_SECONDS)
            try:
                for answer in self._ray.get(ready):
                    _accepted(answer)
            except self._ray.exceptions.RayError:
                continue  # the node is gone, and will get no task

    def cancel(self) -> None:
        for reference in self._pending:
            self._ray.cancel(reference, force=True)

    def _cores_by_node(self) -> dict[str, int]:
        cores = {n["NodeID"]: n["Resources"].get("CPU", 0) for n in self._ray.nodes() if n["Alive"]}
        return {node: int(count) for node, count in cores.items() if count >= 1}


@contextmanager
def ray_backend(plan: Plan, terms: Terms, interrupts: Interrupts) -> Iterator[Backend]:
    with ray_session(plan.options.address, plan.options.workers) as home:
        interrupts.reclaim()
        backend = RayBackend(plan, terms, home)
        backend.check_cluster(interrupts)
        try:
            yield backend
        finally:
            if home is None:  # the cluster outlives us
                backend.cancel()


def _accepted(answer: bytes | str) -> bytes:
    if isinstance(answer, str):
        raise InputError(answer)
    return answer


def _task() -> Callable[..., bytes | str]:
    """A nested function travels by value, so it runs whatever a node has installed."""

    def moo_runs(
        expected: str | None, home: str | None, bundles: dict[str, Any], payload: bytes
    ) -> bytes | str:
        import os
        import socket

        import ray

        if home is not None:
            os.environ["HOME"] = home
        if expected is not None:
            found = "no moosweep"
            try:
                import moo

                found = f"moosweep {moo.__version__}"
                from ...release import release as their_release

                found = f"moosweep {their_release()}"
            except (ImportError, AttributeError):
                pass
            if found != f"moosweep {expected}":
                return (
                    f"node {socket.gethostname()} has {found}, but the driver has moosweep "
                    f"{expected}. Install the same version on every node"
                )
        from ..worker import serve

        return serve(payload, bundles, ray.get) if payload else b""

    return moo_runs
