"""Mending what a fork inherits from a user's program. It gets no threads, and no last flush."""

import gc
import io
import sys
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any

from threadpoolctl import threadpool_limits


def open_files() -> list[Any]:
    """The plain files that are open for writing, which a fork ends too abruptly to flush."""
    kinds = io.TextIOWrapper, io.BufferedWriter, io.BufferedRandom
    found = []
    for each in (each for each in gc.get_objects() if type(each) in kinds):
        with suppress(AttributeError, ValueError):  # it is closed, or no file
            if type(getattr(each, "buffer", each).raw) is io.FileIO and each.writable():
                found.append(each)
    return found


def flush(files: Iterable[Any] = ()) -> None:
    for stream in (sys.stdout, sys.stderr, *files):
        with suppress(Exception):
            stream.flush()


def mend_pools(*, one_thread: bool) -> None:
    """In the fork, where a pool that was already started would wait for its threads for ever."""
    threadpool_limits(1, None if one_thread else "openmp")
    if (numba := sys.modules.get("numba")) is not None:
        with suppress(ValueError):  # nothing has run in parallel yet
            if numba.threading_layer() == "omp":
                numba.set_num_threads(1)
    for name in ("joblib.externals.loky.reusable_executor", "loky.reusable_executor"):
        if name in sys.modules:
            vars(sys.modules[name])["_executor"] = None
    for module, kind, method, restart in (
        ("multiprocessing.pool", "Pool", "_check_running", _restart_pool),
        ("concurrent.futures.thread", "ThreadPoolExecutor", "submit", _restart_threads),
        ("concurrent.futures.process", "ProcessPoolExecutor", "submit", _restart_processes),
    ):
        if module in sys.modules:
            _precede(getattr(sys.modules[module], kind), method, restart)


def _precede(kind: type, name: str, first: Callable[[Any], None]) -> None:
    """So that only a pool which the problem uses is started again."""
    method = getattr(kind, name)

    def preceded(pool: Any, /, *arguments: Any, **options: Any) -> Any:
        first(pool)
        return method(pool, *arguments, **options)

    setattr(kind, name, preceded)


def _restart_pool(pool: Any) -> None:
    if pool._state == "RUN" and not pool._task_handler.is_alive():
        sizes = pool._processes, pool._initializer, pool._initargs, pool._maxtasksperchild
        sys.modules["multiprocessing.pool"].Pool.__init__(pool, *sizes, pool._ctx)


def _restart_threads(pool: Any) -> None:
    if not pool._shutdown and not all(thread.is_alive() for thread in pool._threads):
        new = sys.modules["concurrent.futures.thread"].ThreadPoolExecutor()
        pool._threads, pool._idle_semaphore = new._threads, new._idle_semaphore
        pool._work_queue, pool._shutdown_lock = new._work_queue, new._shutdown_lock


def _restart_processes(pool: Any) -> None:
    """Even one that has not started has pipes, which all forks would share."""
    if not pool._shutdown_thread and not vars(pool).get("_is_mended"):
        kind = sys.modules["concurrent.futures.process"].ProcessPoolExecutor
        given = pool._max_workers, pool._mp_context, pool._initializer, pool._initargs
        kind.__init__(pool, *given, max_tasks_per_child=pool._max_tasks_per_child)
        pool._is_mended = True
