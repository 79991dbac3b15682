"""One thread a run: more would fight the other workers for cores, and can change the bits."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cache

ONE_THREAD = {
    f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL", "BLIS", "NUMEXPR")
} | {"VECLIB_MAXIMUM_THREADS": "1"}


@contextmanager
def environment(settings: Mapping[str, str]) -> Iterator[None]:
    """Set environment variables for the length of a block."""
    before = {name: os.environ.get(name) for name in settings}
    os.environ.update(settings)
    try:
        yield
    finally:
        for name, value in before.items():
            if value is None:
                os.environ.pop(name, None)
            else:
                os.environ[name] = value


@contextmanager
def one_thread() -> Iterator[None]:
    """Limit the libraries that are loaded already, and those that load within the block."""
    from threadpoolctl import threadpool_limits

    with environment(ONE_THREAD), threadpool_limits(1):
        yield


@cache
def stay_on_one_thread() -> None:
    """`one_thread` for the rest of a worker's life."""
    from threadpoolctl import threadpool_limits

    os.environ.update(ONE_THREAD)
    threadpool_limits(1)
