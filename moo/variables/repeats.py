"""Knowing a design again by its bits."""

from typing import Any

import numpy as np

from moo._support.arrays import Bits, Floats, Mask
from moo.kernels import kernel
from moo.kernels.randomness import random_bits


@kernel
def row_hashes(matrix: Floats) -> Bits:
    hashes = np.zeros(len(matrix), dtype=np.uint64)
    for i in range(len(matrix)):
        for j in range(matrix.shape[1]):
            bits: Any = np.float64(matrix[i, j] + 0.0).view(np.int64)
            hashes[i] += random_bits(bits, j)
    return hashes


@kernel
def note_repeats(X: Floats, recent: Bits) -> Mask:
    """Which rows the table `recent` holds. Each then takes its slot there from an older one."""
    hashes, repeats = row_hashes(X), np.empty(len(X), dtype=np.bool_)
    for i in range(len(X)):
        slot = hashes[i] % np.uint64(len(recent))
        repeats[i], recent[slot] = recent[slot] == hashes[i], hashes[i]
    return repeats
