"""State that belongs to the whole process, such as NumPy's global generator and the environment."""

import gc
import multiprocessing
import os
import pickle
import random
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

_helperlib: Any = import_module("numba._helperlib")
_mtrand: Any = np.random.mtrand  # NumPy's type hints do not export all of it


def _numpy_state() -> tuple[np.random.BitGenerator, bytes]:
    return _mtrand.get_bit_generator(), pickle.dumps(np.random.get_state(legacy=False))


def _set_numpy_state(state: tuple[np.random.BitGenerator, bytes]) -> None:
    _mtrand.set_bit_generator(state[0])
    np.random.set_state(pickle.loads(state[1]))


def _current_folder() -> Path | None:
    try:
        return Path.cwd()
    except FileNotFoundError:  # the code has removed it
        return None


def _numba(pointer: Callable[[], int]) -> tuple[Callable[[], Any], Callable[[Any], Any]]:
    """Compiled functions draw from generators of their own."""
    return (
        lambda: _helperlib.rnd_get_state(pointer()),
        lambda state: _helperlib.rnd_set_state(pointer(), state),
    )


# How to get and to set each part. Each environment variable is one more, under its name in bytes.
_PARTS: dict[Any, tuple[Callable[[], Any], Callable[[Any], Any]]] = {
    "random": (random.getstate, random.setstate),
    "numpy.random": (_numpy_state, _set_numpy_state),
    "numba's random": _numba(_helperlib.rnd_get_py_state_ptr),
    "numba's numpy.random": _numba(_helperlib.rnd_get_np_state_ptr),
    "numpy's errors": (np.geterr, lambda handling: np.seterr(**handling)),
    "current folder": (_current_folder, lambda folder: os.chdir(folder or ".")),
    "start method": (
        partial(multiprocessing.get_start_method, allow_none=True),
        partial(multiprocessing.set_start_method, force=True),
    ),
}


class Ambient:
    """The parts that one user's code has changed, which hold only while that code runs."""

    def __init__(self) -> None:
        self.own: dict[Any, Any] = {}

    @contextmanager
    def applied(self) -> Iterator[None]:
        outer = _capture()
        _apply(self.own)
        try:
            yield
        finally:
            now = _capture()
            changed = () if now == outer else [k for k in now | outer if now.get(k) != outer.get(k)]
            self.own = {part: now.get(part) for part in (*self.own, *changed)}
            _apply({part: outer.get(part) for part in self.own})


def generator_states() -> Counter[bytes]:
    """Of the global random generators, and of all that were made since the last `gc.freeze`."""
    states = [get() for part, (get, _) in _PARTS.items() if "random" in part]
    for each in gc.get_objects():
        if issubclass(type(each), np.random.BitGenerator):
            states.append(each.state)
        elif type(each) is random.Random:
            states.append(each.getstate())
    return Counter(map(pickle.dumps, states))  # two problems may have seeded theirs alike


def _capture() -> dict[Any, Any]:
    # The public copy decodes each variable, which would show in the time of a short run.
    variables = os.environ._data  # type: ignore[attr-defined]
    return {part: get() for part, (get, _) in _PARTS.items()} | variables


def _apply(values: dict[Any, Any]) -> None:
    for part, value in values.items():
        if part in _PARTS:
            _PARTS[part][1](value)
        elif value is None:
            os.environb.pop(part, None)
        else:
            os.environb[part] = value
