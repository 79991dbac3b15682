"""The generators that a problem's functions get as `rng`."""

import inspect
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from moo._support.arrays import Floats

# A vectorised function draws for a block of rows at a time. The blocks are the same on any number
# of cores, so this is also the most cores that one batch can use.
MAX_BLOCKS = 16
# Keeps these streams apart from those that an algorithm may spawn from its own generator.
_PROBLEM_STREAMS = 2**31


class Noise(NamedTuple):
    """Where a batch stands in its run. No generator is kept, so any process can take any block."""

    seed: int = 0
    # How many points the run has evaluated before, in this way.
    first: int = 0
    # The rows that share a generator.
    block: int = 1
    constraints_alone: bool = False

    @classmethod
    def for_batch(
        cls, rows: int, vectorized: bool, seed: int = 0, first: int = 0, alone: bool = False
    ) -> "Noise":
        return cls(seed, first, max(2, -(-rows // MAX_BLOCKS)) if vectorized else 1, alone)

    def from_row(self, row: int) -> "Noise":
        return self._replace(first=self.first + row)

    def for_row(self, row: int) -> "Noise":
        """For a row that is evaluated by itself."""
        return self._replace(first=self.first + row, block=1)

    def generator(self, function: int, row: int) -> np.random.Generator:
        """For one of the problem's functions, and the block that starts at `row`."""
        key = (_PROBLEM_STREAMS, int(self.constraints_alone), function, self.first + row)
        return np.random.default_rng(np.random.SeedSequence(self.seed, spawn_key=key))


def blocks(
    function: Callable[..., Any],
    draws: bool,
    stream: int,
    X: Floats,
    vectorized: bool,
    noise: Noise | None,
) -> Iterator[tuple[Callable[..., Any], Floats]]:
    """The rows of `X` in blocks, each with `function`, which has its `rng` if it `draws`."""
    if not draws:
        yield function, X
        return
    noise = noise or Noise.for_batch(len(X), vectorized)
    for row in range(0, len(X), noise.block):
        yield partial(function, rng=noise.generator(stream, row)), X[row : row + noise.block]


def takes_rng(function: Callable[..., Any]) -> bool:
    """Whether it has a parameter `rng`, other than the points or a range with a default."""
    parameters = parameters_of(function) or {}
    return "rng" in list(parameters)[1:] and awaits_generator(parameters["rng"].default)


def awaits_generator(default: Any) -> bool:
    """Whether a parameter `rng` with this default is meant for one."""
    unset = default is None or default is inspect.Parameter.empty
    return unset or isinstance(default, np.random.Generator)


def parameters_of(function: Callable[..., Any]) -> Mapping[str, inspect.Parameter] | None:
    """Those that a call can reach, or None if they cannot be told."""
    function = getattr(function, "py_func", function)  # numba's
    try:
        parameters = inspect.signature(function, follow_wrapped=False).parameters
        if any(each.kind == each.VAR_KEYWORD for each in parameters.values()):
            return inspect.signature(function).parameters  # a decorator may pass them on
    except (TypeError, ValueError):
        return None
    return parameters
