"""Batches as Ray tasks."""

import math
import os
import pickle
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from moo.errors import InputError

from ..._support import allowance
from ..._support.console import count, say, warn
from ..._support.interrupts import Interrupts
from ..._support.threads import environment
from ...isolation.fresh_process import ProcessLost
from ...planning.plan import Plan
from ...release import release
from ..worker import Job, Terms
from .base import Backend, Reply
from .crowding import Claim, Crowding, Node
from .ray_demand import Demand
from .ray_evaluations import Spreader
from .ray_memory import KernelKills
from .ray_session import ray_session

# One batch runs on each core while the next waits, so no core idles for the driver.
TASKS_PER_CORE = 2
_POLL_SECONDS = 0.2
_RECOUNT_SECONDS = 2.0
_GREETING_SECONDS = 60.0
_LEASE = "RAY_worker_lease_timeout_milliseconds"
# So many runs that spread their evaluations stay on the driver's node, which the sweep cannot
# outlive anyway. More might fill its memory.
MAX_RUNS_BESIDE_DRIVER = 16


class _Sent(NamedTuple):
    jobs: list[Job]
    at: float
    claim: Claim


class RayBackend:
    """`demand` tells how many runs could go at once, for a cluster that may have an autoscaler."""

    def __init__(
        self, plan: Plan, terms: Terms, home: str | None, demand: Callable[[], int] | None = None
    ) -> None:
        import ray

        self._ray, self.terms, self._home = ray, terms, home
        # A Ray that we started runs the very files that we do.
        self._release = release() if home is None else None
        self._task = ray.remote(num_cpus=terms.cores, max_retries=0)(_task())
        # In a dict, a reference is fetched only by the workers that lack its bundle.
        self._bundles = {bundle.digest: ray.put(bundle) for bundle in plan.bundles}
        self._pending: dict[Any, _Sent] = {}
        self._slots, self._counted_at = 0, -math.inf
        self.host: str = ray.util.get_node_ip_address()
        self.spreader: Spreader | None = None
        self._beside_driver: set[Any] = set()
        self._crowding = Crowding(terms.cores)
        here = ray.get_runtime_context().get_node_id()
        self._kernel_kills = KernelKills(self._nodes(), None if home is None else here)
        self._runs_wanted, self._demand = demand, demand and Demand()
        self._is_waiting = False

    @property
    def capacity(self) -> int:
        self._recount()
        # A batch that waited in Ray would start under the limit that it was sent with.
        queues = not self.terms.spreads and self._crowding.at_once is None
        return (TASKS_PER_CORE if queues else 1) * max(self._slots, 1)

    @property
    def in_flight(self) -> int:
        return len(self._pending)

    def wants_checkpoints(self) -> bool:
        return False

    def submit(self, jobs: list[Job]) -> None:
        from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

        options: dict[str, Any] = {}
        # The runs of a problem that must keep to one process evaluate for themselves.
        if self.terms.spreads and any(self.terms.findings.is_sequential(j.spec) for j in jobs):
            options = {"num_cpus": 1}
        elif self.terms.spreads:
            options = {"num_cpus": 0, "scheduling_strategy": "SPREAD"}
            if len(self._beside_driver) < MAX_RUNS_BESIDE_DRIVER:
                here = self._ray.get_runtime_context().get_node_id()
                options["scheduling_strategy"] = NodeAffinitySchedulingStrategy(here, soft=True)
        claim = self._crowding.claim(sent.claim for sent in self._pending.values())
        options |= {"memory": claim.memory} if claim.memory else {}
        reference = self._launcher(**options)(self._bundles, "serve", (jobs, self.terms))
        self._pending[reference] = _Sent(jobs, time.monotonic(), claim)
        if isinstance(options.get("scheduling_strategy"), NodeAffinitySchedulingStrategy):
            self._beside_driver.add(reference)

    def collect(self) -> list[Reply]:
        self._recount()
        ray, waiting = self._ray, list(self._pending)
        ready, _ = ray.wait(waiting, timeout=_POLL_SECONDS)
        if ready and len(waiting) > 1:
            ready, _ = ray.wait(waiting, num_returns=len(waiting), timeout=0)
        replies, lost = [], []
        for reference in ready:
            sent = self._pending.pop(reference)
            self._beside_driver.discard(reference)
            try:
                answer = ray.get(reference)
            except ray.exceptions.RayError as error:
                lost.append((sent, getattr(error, "cause", error)))
            else:
                replies.append(Reply(sent.jobs, pickle.loads(_accepted(answer))))
                self._crowding.survived(sent.claim)
        return replies + self._after_losses(lost, len(waiting)) if lost else replies

    def check_cluster(self, interrupts: Interrupts) -> None:
        """Refuse nodes that run another release. Late joiners fail their task."""
        from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

        nodes = self._nodes()
        self._decide_on_spreading([node.cores for node in nodes.values()])
        if nodes and not self._home and self._ray.available_resources().get("CPU", 0) < 1:
            say("Waiting for a free core: other jobs hold all that the cluster has")
        greetings = [
            self._task.options(
                num_cpus=0, scheduling_strategy=NodeAffinitySchedulingStrategy(node, soft=False)
            ).remote(self._release, None, {}, "serve", b"")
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
        if self._demand is not None:
            self._demand.withdraw()

    def _after_losses(self, lost: list[tuple[_Sent, Exception]], in_flight: int) -> list[Reply]:
        errors, replies = self._ray.exceptions, []
        unexplained = [e for _, e in lost if isinstance(e, errors.WorkerCrashedError | ProcessLost)]
        by_kernel = unexplained and self._kernel_kills.explain(self._nodes(), len(unexplained))
        for sent, cause in lost:
            starved = isinstance(cause, errors.OutOfMemoryError)
            starved |= cause in unexplained[: by_kernel or 0]
            blameless = starved and not self._crowding.killed(sent.claim, in_flight)
            if blameless or not self._crowding.fits(sent.claim):
                replies.append(Reply(sent.jobs, []))
            else:
                crash = f"{type(cause).__name__}: {str(cause).strip()}"
                replies.append(Reply(sent.jobs, [], crash, time.monotonic() - sent.at, starved))
        self._counted_at = -math.inf
        return replies

    def _recount(self) -> None:
        """Follow the nodes as they come and go."""
        if time.monotonic() - self._counted_at < _RECOUNT_SECONDS:
            return
        self._crowding.nodes = list(self._nodes().values())
        self._slots, cores = self._crowding.slots(), sum(n.cores for n in self._crowding.nodes)
        if self.spreader is not None:
            self.spreader.cluster_cores = cores
            # A run that spreads its evaluations holds no core, so Ray would start all that wait.
            self._slots = min(-(-cores // self.terms.cores), self._crowding.at_once or cores)
        for reference, sent in self._pending.items():
            if not self._crowding.fits(sent.claim):
                self._ray.cancel(reference, force=True)
        self._ask_for_nodes()
        self._counted_at = time.monotonic()

    def _ask_for_nodes(self) -> None:
        cores, tasks = (1, self.terms.cores) if self.terms.spreads else (self.terms.cores, 1)
        if self._demand is not None and self._runs_wanted and self._demand.is_due():
            memory = self._crowding.claim(()).memory * (not self.terms.spreads)
            shape = {"CPU": cores, "memory": memory} if memory else {"CPU": float(cores)}
            self._demand.state(shape, tasks * self._runs_wanted())
        if not self._slots and not self._is_waiting:
            asked = " Its autoscaler, if it has one, has been asked for more" * bool(self._demand)
            say(f"Waiting for a node with {count(cores, 'core')}: the cluster has none.{asked}")
        elif self._slots and self._is_waiting:
            say("A node has joined, and the sweep goes on")
        self._is_waiting = not self._slots

    def _decide_on_spreading(self, nodes: list[int]) -> None:
        """On one node that is large enough, processes beside the run are quicker than tasks."""
        cores = self.terms.cores
        if cores == 1 or (len(nodes) == 1 and cores <= nodes[0]):
            return
        if self._release is None:
            raise InputError(
                f"cores={cores} is more than the {sum(nodes)} of Ray's largest node. "
                "Raise backend.workers, or join a cluster with backend.address"
            )
        if 0 < sum(nodes) < cores:
            warn(f"cores={cores} is more than the {sum(nodes)} that the cluster has at present")
        self.terms = self.terms._replace(spreads=True)
        self.spreader = Spreader(self._launcher, self.terms.findings, self._bundles, cores)

    def _launcher(self, **options: Any) -> Callable[[dict[str, Any], str, object], Any]:
        task = self._task.options(**options) if options else self._task

        def launch(bundles: dict[str, Any], entry: str, arguments: object) -> Any:
            # Bytes, so that a worker of another release can say so before it meets our classes.
            return task.remote(self._release, self._home, bundles, entry, pickle.dumps(arguments))

        return launch

    def _nodes(self) -> dict[str, Node]:
        """Those that can take a run."""
        alive = {node["NodeID"]: node["Resources"] for node in self._ray.nodes() if node["Alive"]}
        return {
            name: Node(int(has["CPU"]), has.get("memory", 0))
            for name, has in alive.items()
            if has.get("CPU", 0) >= 1
        }


@contextmanager
def ray_backend(
    plan: Plan, terms: Terms, interrupts: Interrupts, demand: Callable[[], int] | None = None
) -> Iterator[Backend]:
    lease = lease_settings(plan.options.cores)
    workers = plan.options.workers or allowance.workers(plan.options.cores)
    with environment(lease), ray_session(plan.options.address, workers) as home:
        interrupts.reclaim()
        backend = RayBackend(plan, terms, home, demand if home is None else None)
        backend.check_cluster(interrupts)
        try:
            yield backend
        finally:
            if home is None:  # the cluster outlives us
                backend.cancel()


def lease_settings(cores: int) -> dict[str, str]:
    """By default Ray asks for each worker anew twice a second, which leaves a slot idle a while."""
    return {_LEASE: os.environ.get(_LEASE, "10000")} if cores > 1 else {}


def _accepted(answer: bytes | str) -> bytes:
    if isinstance(answer, str):
        raise InputError(answer)
    return answer


def _task() -> Callable[..., bytes | str]:
    """A nested function travels by value, so it runs whatever a node has installed."""

    def moo_runs(
        expected: str | None, home: str | None, bundles: dict[str, Any], entry: str, payload: bytes
    ) -> bytes | str:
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
        if entry != "serve":
            from ..evaluating import on_node

            return bytes(getattr(on_node, entry)(payload, bundles, ray.get))
        from ..worker import serve

        return serve(payload, bundles, ray.get) if payload else b""

    return moo_runs
