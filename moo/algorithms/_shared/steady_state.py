"""Offering one child at a time to ε-MOEA's population and archive, and to PAES's archive.

An archive is the first `size` rows of its arrays, which have room for one more. It changes in
place, and all its members have the same violation. A child is a one-row `x`, `f` and `v`.
"""

import numpy as np

from moo._support.arrays import Floats, Indices
from moo.kernels import inlined, kernel
from moo.kernels.dominance import compare
from moo.kernels.randomness import random_below, random_bits


@inlined
def copy_row(source: Floats, i: int, target: Floats, row: int) -> None:
    for j in range(target.shape[1]):
        target[np.uint64(row), j] = source[np.uint64(i), j]


@inlined
def put(X: Floats, F: Floats, V: Floats, row: int, x: Floats, f: Floats, v: Floats, i: int) -> None:
    """Overwrite a row with row `i` of other arrays."""
    copy_row(x, i, X, row)
    copy_row(f, i, F, row)
    V[row] = v[i]


@kernel
def pick_parents(F: Floats, V: Floats, archived: int, seed: int) -> tuple[int, int]:
    """The winner of a dominance tournament in the population, and a random archive member."""
    a, b = random_below(len(F), seed, 0), random_below(len(F), seed, 1)
    return b if compare(F[a], V[a], F[b], V[b]) > 0 else a, random_below(archived, seed, 2)


@kernel
def offer_to_population(
    X: Floats, F: Floats, V: Floats, x: Floats, f: Floats, v: Floats, seed: int
) -> None:
    """Replace a random member that the child dominates, or any member if none dominates it."""
    beaten, row, dominated = 0, random_below(len(X), seed, 0), False
    for i in range(len(X)):
        verdict = compare(f[0], v[0], F[i], V[i])
        dominated |= verdict > 0
        if verdict < 0:
            beaten += 1
            if random_below(beaten, seed, beaten) == 0:
                row = i
    if beaten or not dominated:
        put(X, F, V, row, x, f, v, 0)


@inlined
def _wins_box(f: Floats, holder: Floats, epsilon: Floats) -> bool:
    """Whether `f` is nearer the lower corner than `holder`, as it is if it dominates it."""
    ours, theirs = 0.0, 0.0
    for j in range(len(f)):
        corner = np.floor(f[j] / epsilon[j])
        ours += (f[j] / epsilon[j] - corner) ** 2
        theirs += (holder[j] / epsilon[j] - corner) ** 2
    verdict = compare(f, 0.0, holder, 0.0)
    return verdict < 0 if verdict else ours < theirs


@kernel
def offer_to_boxes(
    X: Floats, F: Floats, V: Floats, size: int, x: Floats, f: Floats, v: Floats, epsilon: Floats
) -> int:
    """Admit the child by dominance between the boxes ⌊f / ε⌋, and return the new size."""
    if size and v[0] > V[0]:
        return size
    if size and v[0] < V[0]:
        size = 0
    box = np.empty(len(epsilon))
    for j in range(len(box)):
        box[j] = np.floor(f[0, j] / epsilon[j])
    # No member's box dominates another's, so a child that evicts one is never refused later.
    for i in range(size - 1, -1, -1):
        better, worse = False, False
        for j in range(len(box)):
            theirs = np.floor(F[i, j] / epsilon[j])
            better |= box[j] < theirs
            worse |= box[j] > theirs
        if not better and (worse or not _wins_box(f[0], F[i], epsilon)):
            return size
        if not worse:
            size -= 1
            put(X, F, V, i, X, F, V, size)
    put(X, F, V, size, x, f, v, 0)
    return size + 1


@kernel
def box_survivors(F: Floats, V: Floats, epsilon: Floats) -> Indices:
    """The rows that remain in an empty ε-archive after it is offered each in turn."""
    n = len(F)
    labels, label = np.empty((n, 1)), np.empty((1, 1))
    kept, violations, size = np.empty_like(F), np.empty(n), 0
    for i in range(n):
        label[0, 0] = i
        size = offer_to_boxes(
            labels, kept, violations, size, label, F[i : i + 1], V[i : i + 1], epsilon
        )
    rows = np.empty(size, dtype=np.int64)
    for i in range(size):
        rows[i] = int(labels[i, 0])
    return rows


@kernel
def grid_crowds(F: Floats, size: int, extra: int, divisions: int) -> Indices:
    """For the first `size` + `extra` rows, how many of the first `size` share their cell.

    The grid spans all those rows. Cells are hashed, so their number costs nothing.
    """
    n = size + extra
    cells = np.zeros(n, dtype=np.int64)
    for j in range(F.shape[1]):
        low, high = F[0, j], F[0, j]
        for i in range(n):
            low, high = min(low, F[i, j]), max(high, F[i, j])
        scale = divisions / (high - low)
        if 0 < scale < np.inf:
            for i in range(n):
                cells[i] = cells[i] * 1_000_003 + min(int((F[i, j] - low) * scale), divisions - 1)
    slots = 4
    while slots < 2 * n:
        slots *= 2
    table = np.zeros((slots, 2), dtype=np.int64)
    for i in range(n):
        slot = np.int64(random_bits(cells[i], 0) & np.uint64(slots - 1))
        while table[slot, 1] and table[slot, 0] != cells[i]:
            slot = (slot + 1) & (slots - 1)
        if i < size:
            table[slot, 0] = cells[i]
            table[slot, 1] += 1
        cells[i] = slot
    for i in range(n):
        cells[i] = table[cells[i], 1]
    return cells


@kernel
def offer_to_grid(
    X: Floats,
    F: Floats,
    V: Floats,
    size: int,
    x: Floats,
    f: Floats,
    v: Floats,
    parent: Floats,
    capacity: int,
    divisions: int,
    seed: int,
) -> tuple[int, bool]:
    """PAES's test: the archive's new size, and whether the child takes its parent's place.

    `parent` holds the parent's objectives. The arrays need room for two more rows.
    """
    if v[0] > V[0]:
        return size, False
    if V[0] > 0:
        # A tie is accepted too, so that the search can drift off an infeasible plateau.
        put(X, F, V, 0, x, f, v, 0)
        return 1, True
    verdict = compare(f[0], 0.0, parent[0], 0.0)
    if verdict > 0:
        return size, False
    for i in range(size - 1, -1, -1):
        better, worse = False, False
        for j in range(F.shape[1]):
            better |= f[0, j] < F[i, j]
            worse |= f[0, j] > F[i, j]
        if not better:
            return size, verdict < 0
        if not worse:
            size -= 1
            put(X, F, V, i, X, F, V, size)
    put(X, F, V, size, x, f, v, 0)
    for j in range(F.shape[1]):
        F[size + 1, j] = parent[0, j]
    crowds = grid_crowds(F, size, 2, divisions)
    moves = verdict < 0 or crowds[size] < crowds[size + 1]
    if size < capacity:
        return size + 1, moves
    densest, start = 0, random_below(size, seed, 0)
    for turn in range(size):
        i = start + turn - (size if start + turn >= size else 0)
        if not turn or crowds[i] > crowds[densest]:
            densest = i
    if verdict == 0 and crowds[size] >= crowds[densest]:
        return size, False
    put(X, F, V, densest, x, f, v, 0)
    return size, moves
