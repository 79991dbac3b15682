"""Random numbers inside kernels.

Passing a NumPy generator to a kernel costs more than most kernels do. A kernel takes one seed
from the run's generator instead, and reads a SplitMix64 stream at any position.
"""

import numpy as np

from moo._support.arrays import Indices
from moo.kernels import inlined


def draw_seed(rng: np.random.Generator) -> int:
    return int(rng.bit_generator.random_raw()) >> 2 | 1 << 62  # always an int64 to numba


def draw_seeds(rng: np.random.Generator, shape: tuple[int, ...]) -> Indices:
    """What as many calls of `draw_seed` would give, row by row."""
    return (rng.bit_generator.random_raw(shape) >> 2 | 1 << 62).view(np.int64)


@inlined
def random_bits(seed: int, position: int) -> np.uint64:
    z = np.uint64(seed) + np.uint64(position + 1) * np.uint64(0x9E3779B97F4A7C15)
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return z ^ (z >> np.uint64(31))


@inlined
def to_unit(bits: np.uint64) -> float:
    """The top 52 bits as a number strictly between 0 and 1."""
    return (float(np.int64(bits >> np.uint64(12))) + 0.5) * 2.0**-52


@inlined
def uniform(seed: int, position: int) -> float:
    return to_unit(random_bits(seed, position))


@inlined
def random_below(count: int, seed: int, position: int) -> int:
    return int(uniform(seed, position) * count)
