"""Finding out whether the kernel has killed a worker for memory.

Ray's monitor watches the whole machine. When a job passes its own limit, the kernel acts first, and
to Ray that is a crash like any other.
"""

from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any

from ..._support.allowance import memory_kills

_ANSWER_SECONDS = 10.0


class KernelKills:
    """`own_node` is one whose workers share the control group of this process."""

    def __init__(self, nodes: Iterable[str], own_node: str | None) -> None:
        import ray

        self._ray, self._own_node = ray, own_node
        self._task = ray.remote(num_cpus=0, max_retries=0)(_counter())
        self._first = self._ask(nodes)
        self._explained: dict[str, int] = {}

    def explain(self, nodes: Iterable[str], crashes: int) -> int:
        """How many of these crashes there are new kills for."""
        self._explained |= self._answers(self._first)
        self._first, explained = {}, 0
        for node, kills in self._answers(self._ask(nodes)).items():
            before = self._explained.get(node, 0)
            taken = max(0, min(kills - before, crashes - explained))
            self._explained[node], explained = before + taken, explained + taken
        return explained

    def _ask(self, nodes: Iterable[str]) -> dict[str, Any]:
        from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

        return {
            node: memory_kills()
            if node == self._own_node
            else self._task.options(
                scheduling_strategy=NodeAffinitySchedulingStrategy(node, soft=False)
            ).remote()
            for node in nodes
        }

    def _answers(self, asked: dict[str, Any]) -> dict[str, int]:
        found = {node: answer for node, answer in asked.items() if isinstance(answer, int)}
        tasks = {task: node for node, task in asked.items() if node not in found}
        if tasks:
            ready, _ = self._ray.wait([*tasks], num_returns=len(tasks), timeout=_ANSWER_SECONDS)
            for task in ready:
                with suppress(self._ray.exceptions.RayError):
                    found[tasks[task]] = self._ray.get(task)
        return found


def _counter() -> Callable[[], int]:
    """A nested function travels by value, so a node of another release fails it quietly."""

    def moo_memory_kills() -> int:
        from ..._support.allowance import memory_kills

        return memory_kills()

    return moo_memory_kills
