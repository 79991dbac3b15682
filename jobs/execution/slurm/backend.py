"""Ray's backend on the job's nodes, which winds the sweep down before the job ends."""

import math
import os
import secrets
import signal
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from itertools import takewhile
from pathlib import Path
from typing import Any

from moo.errors import InputError

from ..._support import allowance
from ..._support.console import count, say, warn
from ..._support.interrupts import Interrupts
from ..._support.offline import keep_ray_offline
from ..._support.threads import environment
from ...cache.store import Store
from ...planning.plan import Plan
from ...release import release
from ...storage.records import Failed
from ..backends.base import Backend, Reply
from ..backends.crowding import Node
from ..backends.ray_backend import RayBackend, lease_settings
from ..backends.ray_session import own_ray
from ..worker import Terms
from .allocation import Allocation
from .ending import Ending
from .orders import Orders
from .steps import Step, steps_on

_SETTINGS = {
    # A node that Ray has dropped learns so within this time. Ray's default is a minute.
    "RAY_raylet_liveness_self_check_interval_ms": "5000",
    # Even when Ray has dropped a silent node, its tasks fail only once their connections do. By
    # default that takes seven minutes.
    "RAY_grpc_client_keepalive_time_ms": "30000",
    "RAY_grpc_client_keepalive_timeout_ms": "30000",
    # The system picks these ports, as it does all others.
    "AUTOSCALER_METRIC_PORT": "0",
    "DASHBOARD_METRIC_PORT": "0",
}


class _JobIsEnding(Exception):
    pass


class SlurmBackend(RayBackend):
    def __init__(self, plan: Plan, terms: Terms, ending: Ending, steps: list[Step] | None) -> None:
        """`steps` are given if only they have cores."""
        self._ending, self._steps = ending, steps
        self._last_nodes: dict[str, Node] = {}
        super().__init__(plan, terms, str(Path.home()))
        self._release = release()  # the nodes need not share our disk
        self.has_progressed = self._is_winding_down = False

    @property
    def capacity(self) -> int:
        return 0 if self._ending.is_near() else super().capacity

    def wants_checkpoints(self) -> bool:
        return self._ending.is_near()

    def collect(self) -> list[Reply]:
        if self._ending.is_near():
            if not self.in_flight or self._ending.is_due():
                raise _JobIsEnding
            if not self._is_winding_down:
                say("The job is about to end, so the runs under way are asked for checkpoints")
                self._is_winding_down = True
        elif self._steps and all(step.has_ended for step in self._steps):
            raise InputError("backend=slurm has lost every node. What was finished is saved")
        replies = super().collect()
        if self._ending.is_terminated:
            replies = list(map(_without_casualties, replies))
        outcomes = (attempt.outcome for reply in replies for attempt in reply.attempts)
        self.has_progressed |= any(not isinstance(outcome, Failed) for outcome in outcomes)
        return replies

    def _nodes(self) -> dict[str, Node]:
        if self._ending.is_terminated:  # and so are the nodes, which needs no warning
            return self._last_nodes
        before, self._last_nodes = self._last_nodes, super()._nodes()
        if lost := before.keys() - self._last_nodes.keys():
            for name in (
                n["NodeManagerHostname"] for n in self._ray.nodes() if n["NodeID"] in lost
            ):
                warn(f"Ray has given up node {name}, and its runs are repeated")
        return self._last_nodes

    def _after_losses(self, lost: list[tuple[Any, Exception]], in_flight: int) -> list[Reply]:
        if self._ending.is_terminated:  # no node is left to ask about its memory
            return [Reply(sent.jobs, []) for sent, _ in lost]
        return super()._after_losses(lost, in_flight)

    def _decide_on_spreading(self, nodes: list[int]) -> None:
        say(f"Ray has {count(sum(nodes), 'core')} on {count(len(nodes), 'node')} of the Slurm job")
        if self.terms.cores > sum(nodes):
            raise InputError(f"cores={self.terms.cores} is more than the job's {sum(nodes)}")
        super()._decide_on_spreading(nodes)


@contextmanager
def slurm_backend(
    plan: Plan, terms: Terms, interrupts: Interrupts, allocation: Allocation, store: Store | None
) -> Iterator[Backend]:
    options, backend = plan.options, None
    ending = Ending(allocation.time_limit, options.margin)
    terms = terms._replace(pause_after=options.checkpoint_seconds or math.inf)
    # Each process is told its address. One that forgets it then takes loopback's, and asks no one.
    keep_ray_offline()
    settings = {name: os.environ.get(name, value) for name, value in _SETTINGS.items()}
    # Other people can reach the nodes, so the user's environment has no say in this one.
    settings["RAY_AUTH_MODE"] = "token"
    try:
        with (
            ending.watching(interrupts),
            environment(settings | lease_settings(options.cores)),
            _ray_on(allocation, ending, interrupts) as steps,
        ):
            backend = SlurmBackend(plan, terms, ending, None if allocation.own_node else steps)
            backend.check_cluster(interrupts)
            yield backend
    except _JobIsEnding:
        # The cache is of no use to a problem whose values depend on its earlier calls.
        has_cached = store is not None and store.calls > 0 and not terms.findings.sequential
        raise ending.farewell(has_cached or bool(backend and backend.has_progressed)) from None


@contextmanager
def _ray_on(allocation: Allocation, ending: Ending, interrupts: Interrupts) -> Iterator[list[Step]]:
    def check() -> None:
        interrupts.check()
        if ending.is_near():
            raise _JobIsEnding

    check()
    import ray

    if ray.is_initialized():
        raise InputError("backend=slurm starts a Ray of its own, so call ray.shutdown() first")
    host, token = allocation.drivers_address(), secrets.token_hex(32)
    workers = allowance.workers() if allocation.own_node else 0
    with ExitStack() as stack:
        with _deaf_to_sigterm():
            stack.enter_context(own_ray(workers, token, host, asked_by="backend=slurm"))
        interrupts.reclaim()
        port = int(ray.get_runtime_context().gcs_address.rpartition(":")[2])
        orders = Orders(ray.util.get_node_ip_address(), port, token, str(Path.cwd()))
        with steps_on(allocation.other_nodes, orders, ending, check) as steps:
            yield steps


@contextmanager
def _deaf_to_sigterm() -> Iterator[None]:
    """For good, in the processes that start in the block.

    Slurm signals the head along with the driver, and Ray ends a driver whose head is gone before
    it can save anything.
    """
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGTERM})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _without_casualties(reply: Reply) -> Reply:
    """Slurm's SIGTERM also reaches the workers, and what it does to a run is no fault of that."""
    sound = takewhile(lambda attempt: not isinstance(attempt.outcome, Failed), reply.attempts)
    return Reply(reply.jobs, list(sound))
