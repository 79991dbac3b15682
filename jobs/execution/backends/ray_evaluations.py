"""A run's evaluations as Ray tasks on all nodes. The driver owns them, and can retry each."""

import pickle
import threading
import uuid
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from multiprocessing.connection import Connection
from typing import Any

from moo.errors import InputError
from moo.evaluation.crews.base import Fault, Reply, SentError

from ...specs.spec import Spec
from ..evaluating.on_node import Errand
from ..evaluating.pool import Loading
from ..findings import Findings

# Ray retries a task whose worker or node is lost. The design itself cannot take that worker down.
_RETRIES = 5
_GATHER_SECONDS = 60.0
# Smaller code goes along with each task, which costs less than a reference to it does.
_SMALL_BYTES = 50_000


class Spreader:
    """`launcher(**options)` gives a function that starts a task, as `RayBackend` has it."""

    def __init__(
        self, launcher: Callable[..., Any], findings: Findings, bundles: dict[str, Any], cores: int
    ) -> None:
        self._launcher, self._findings, self._bundles = launcher, findings, bundles
        self._cores = cores
        self._tasks: list[_Tasks] = []
        # The backend keeps it up to date.
        self.cluster_cores = 0

    def __call__(self, connection: Connection, spec: Spec, run_id: str) -> None:
        """Serve one run until it hangs up."""
        files, bundle = self._findings.files, None
        if spec.problem_target.bundle:
            bundle = spec.user_code()[0].bundle
            if len(pickle.dumps(bundle)) > _SMALL_BYTES:
                bundle = None
        errand = Errand(
            uuid.uuid4().hex,
            Loading.of(spec),
            spec.problem_target.bundle,
            bundle,
            self._findings,
            files and files / run_id,
        )
        launch = self._launcher(num_cpus=1, max_retries=_RETRIES, enable_task_events=False)
        references = self._bundles if errand.digest and bundle is None else {}
        start = partial(launch, references, "evaluate")
        tasks = _Tasks(lambda piece: start((errand, piece)), connection, self._limit)
        self._tasks.append(tasks)
        try:
            while (request := connection.recv()) is not None:
                tasks.add(*request)
        finally:
            self._tasks.remove(tasks)
            self._gather(errand, tasks.cancel())

    def _limit(self) -> int:
        """A task that waits in Ray starts sooner. It may, if no core is spare for it to take."""
        is_full = len(self._tasks) * self._cores >= self.cluster_cores
        return 2 * self._cores if is_full else self._cores

    def _gather(self, errand: Errand, places: list[tuple[str, str]]) -> None:
        """Have the files that the run has left on each node moved to the results folder."""
        import ray
        from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

        tasks = []
        for node in dict(places):
            there = NodeAffinitySchedulingStrategy(node, soft=False)
            folders = [folder for at, folder in places if at == node]
            launch = self._launcher(num_cpus=0, scheduling_strategy=there)
            tasks.append(launch({}, "gather", (errand, folders)))
        if tasks:
            ray.wait(tasks, num_returns=len(tasks), timeout=_GATHER_SECONDS)


class _Tasks:
    """Those of one run. Ray's thread reports each that ends."""

    def __init__(
        self, start: Callable[[bytes], Any], connection: Connection, limit: Callable[[], int]
    ) -> None:
        self._start, self._connection, self._limit = start, connection, limit
        self._waiting: deque[tuple[int, bytes]] = deque()
        self._pending: dict[int, Any] = {}
        # The nodes and the folders in which workers have evaluated.
        self._places: set[tuple[str, str]] = set()
        self._lock = threading.RLock()
        # Ray's thread must not wait for the run to read, nor call back into Ray.
        self._messenger = ThreadPoolExecutor(1)

    def add(self, ticket: int, piece: bytes) -> None:
        with self._lock:
            self._waiting.append((ticket, piece))
            self._start_waiting()

    def cancel(self) -> list[tuple[str, str]]:
        """End all, and give the places."""
        import ray

        with self._lock:
            self._waiting.clear()
            pending, places = list(self._pending.values()), list(self._places)
        for task in pending:
            ray.cancel(task)
        self._messenger.shutdown(wait=False, cancel_futures=True)
        return places

    def _start_waiting(self) -> None:
        while self._waiting and len(self._pending) < self._limit():
            ticket, piece = self._waiting.popleft()
            self._pending[ticket] = task = self._start(piece)
            task.future().add_done_callback(partial(self._on_done, ticket))

    def _on_done(self, ticket: int, done: Future[Any]) -> None:
        with suppress(RuntimeError):  # the run has ended
            self._messenger.submit(self._hand_back, ticket, done)

    def _hand_back(self, ticket: int, done: Future[Any]) -> None:
        reply, place = _reply_of(done)
        with self._lock:
            del self._pending[ticket]
            self._places.update([place] if place else [])
            self._start_waiting()
        with suppress(OSError):
            self._connection.send((ticket, reply))


def _reply_of(done: Future[Any]) -> tuple[bytes, tuple[str, str] | None]:
    try:
        answer = done.result()
    except BaseException as error:
        cause = str(getattr(error, "cause", error)).strip().partition("\n")[0]
        fault = Fault(f"its worker was lost: {type(error).__name__}: {cause}", killed=True)
        return pickle.dumps(Reply(fault=fault)), None
    if isinstance(answer, str):  # the node has another release
        fault = Fault(answer, error=SentError.of(InputError(answer)))
        return pickle.dumps(Reply(fault=fault)), None
    reply, place = pickle.loads(answer)
    return reply, place
