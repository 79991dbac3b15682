"""A run's evaluations as Ray tasks on all nodes. The driver owns them, and can retry each."""

import pickle
import threading
import uuid
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from functools import partial
from multiprocessing.connection import Connection
from typing import Any

from moo.errors import InputError
from moo.evaluation.crews.base import Fault, Reply, SentError

from ...specs.spec import Spec
from ..evaluating.on_node import Errand
from ..findings import Findings

# Ray retries a task whose worker or node is lost. The design itself cannot take that worker down.
_RETRIES = 5
_GATHER_SECONDS = 60.0


class Spreader:
    """`send(options, entry, payload)` starts a task, as `RayBackend` does for its runs."""

    def __init__(self, send: Callable[..., Any], findings: Findings) -> None:
        self._send, self._findings = send, findings

    def __call__(self, connection: Connection, spec: Spec, run_id: str) -> None:
        """Serve one run until it hangs up."""
        import ray

        files = self._findings.files
        errand = Errand(uuid.uuid4().hex, spec, self._findings, files and files / run_id)
        pending: dict[int, Any] = {}
        # By node, the folders in which its workers have evaluated.
        places: set[tuple[str, str]] = set()
        turn = threading.Lock()

        def hand_back(ticket: int, done: Future[Any]) -> None:
            reply, place = _reply_of(done)
            with turn, suppress(OSError):
                pending.pop(ticket, None)
                places.update([place] if place else [])
                connection.send((ticket, reply))

        try:
            while (request := connection.recv()) is not None:
                ticket, piece = request
                options = {"num_cpus": 1, "max_retries": _RETRIES}
                pending[ticket] = task = self._send(options, "evaluate", (errand, piece))
                task.future().add_done_callback(partial(hand_back, ticket))
        finally:
            for task in list(pending.values()):
                ray.cancel(task)
            self._gather(errand, list(places))

    def _gather(self, errand: Errand, places: list[tuple[str, str]]) -> None:
        """Have the files that the run has left on each node moved to the results folder."""
        import ray
        from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

        tasks = [
            self._send(
                {"num_cpus": 0, "scheduling_strategy": NodeAffinitySchedulingStrategy(node, False)},
                "gather",
                (errand, [folder for at, folder in places if at == node]),
            )
            for node in dict(places)
        ]
        if tasks:
            ray.wait(tasks, num_returns=len(tasks), timeout=_GATHER_SECONDS)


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
