"""ε-boxes: a grid that keeps one point a cell."""

import numpy as np

from moo._support.arrays import Floats, Indices
from moo.kernels import kernel
from moo.kernels.randomness import random_bits


@kernel
def one_per_box(F: Floats, epsilon: Floats) -> Indices:
    """In each box ⌊F / ε⌋, the row nearest its lower corner, in units of ε; the first on a tie.

    Rows come back in their order. Expected time is O(n · n_obj), by hashing the boxes.

    >>> one_per_box(np.array([[0.9, 0.9], [0.1, 0.2], [1.5, 0.0]]), np.array([1.0, 1.0]))
    array([1, 2])
    """
    n, n_obj = F.shape
    boxes, offsets = np.empty((n, n_obj)), np.zeros(n)
    slots = 4
    while slots < 4 * n:
        slots *= 2
    holders = np.full(slots, -1, dtype=np.int64)
    kept = np.zeros(n, dtype=np.bool_)
    for i in range(n):
        code = np.int64(0)
        for j in range(n_obj):
            position = F[i, j] / epsilon[j]
            boxes[i, j] = np.floor(position) + 0.0
            offsets[i] += (position - boxes[i, j]) ** 2
            bits = np.float64(boxes[i, j]).view(np.int64)
            code = code * 1_000_003 + (bits ^ bits >> 32)
        slot = np.int64(random_bits(int(code), 0) & np.uint64(slots - 1))
        while holders[slot] >= 0:
            same = True
            for j in range(n_obj):
                same &= boxes[holders[slot], j] == boxes[i, j]
            if same:
                break
            slot = (slot + 1) & (slots - 1)
        holder = holders[slot]
        if holder < 0 or offsets[i] < offsets[holder]:
            if holder >= 0:
                kept[holder] = False
            holders[slot], kept[i] = i, True
    return np.flatnonzero(kept)
