"""Telling a cluster's autoscaler how many runs are waiting. By itself it sees only submitted tasks.

Ray keeps one request for the whole cluster, and for ever. So an actor on the head adds up those of
all sweeps, and drops that of a driver which has died, lest rented nodes stay up for it.
"""

import time
import uuid
from contextlib import suppress
from typing import Any

# The autoscaler packs the requests one by one.
MAX_REQUESTED = 10_000
_RENEW_SECONDS = 5.0
_LAPSE_SECONDS = 60.0
_FAREWELL_SECONDS = 20.0


class Demand:
    def __init__(self) -> None:
        import ray

        self._ray, self._sweep = ray, uuid.uuid4().hex
        self._keeper = ray.remote(_keeper()).options(
            name="demand",
            namespace="moosweep",
            lifetime="detached",
            get_if_exists=True,
            num_cpus=0,
            resources={"node:__internal_head__": 0.001},
        )
        self._stated_at: float | None = None

    def is_due(self) -> bool:
        return self._stated_at is None or time.monotonic() - self._stated_at > _RENEW_SECONDS

    def state(self, shape: dict[str, float], tasks: int) -> Any:
        """Ask for room for so many tasks, each with the resources in `shape`."""
        self._stated_at = time.monotonic()
        with suppress(self._ray.exceptions.RayError, ValueError):  # it is just ending
            keeper = self._keeper.remote(_LAPSE_SECONDS)
            return keeper.note.remote(self._sweep, shape, min(tasks, MAX_REQUESTED))
        return None

    def withdraw(self) -> None:
        if self._stated_at is not None and (noted := self.state({}, 0)) is not None:
            self._ray.wait([noted], timeout=_FAREWELL_SECONDS)


def _keeper() -> type:
    """A nested class travels by value, so the head needs no moosweep."""

    class Keeper:
        def __init__(self, lapse: float) -> None:
            import threading

            self._lapse, self._lock = lapse, threading.Lock()
            self._asked: dict[str, tuple[dict[str, float], int, float]] = {}
            self._requested: list[dict[str, float]] = []
            threading.Thread(target=self._outlast_sweeps, daemon=True).start()

        def note(self, sweep: str, shape: dict[str, float], tasks: int) -> None:
            with self._lock:
                self._asked[sweep] = shape, tasks, time.monotonic()
                self._request()

        def _request(self) -> None:
            from ray.autoscaler.sdk import request_resources

            since = time.monotonic() - self._lapse
            self._asked = {sweep: each for sweep, each in self._asked.items() if each[2] > since}
            bundles = [shape for shape, tasks, _ in self._asked.values() for _ in range(tasks)]
            if bundles != self._requested:
                request_resources(bundles=bundles)
                self._requested = bundles

        def _outlast_sweeps(self) -> None:
            import os

            while True:
                time.sleep(self._lapse / 4)
                with self._lock:
                    self._request()
                    if not self._asked:
                        os._exit(0)

    return Keeper
