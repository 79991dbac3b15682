"""Offering one child at a time to ε-MOEA's population and archive, and to PAES's archive.

An archive is the first `size` rows of its arrays, which have room for one more. It changes in
place, and all its members have the same violation. A child is a one-row `x`, `f` and `v`.
Members are compared 64 at a time, which is fastest if `F` lies in memory column by column.
"""

from typing import Any

import numpy as np
from numba.cpython.unsafe import numbers

from moo._support.arrays import Floats, Indices
from moo.core.population import Population
from moo.kernels import borrowing, inlined, kernel
from moo.kernels.dominance import compare
from moo.kernels.randomness import random_below, random_bits

_ONE = np.uint64(1)
leading_zeros: Any = numbers.leading_zeros
trailing_zeros: Any = numbers.trailing_zeros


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


def spacious(members: Population, rows: int) -> tuple[Floats, Floats, Floats]:
    """Copies of the arrays with spare rows at their end, and the objectives transposed."""
    return _spacious(members.X, members.F, members.violation, len(members) + rows)


@kernel
def _spacious(x: Floats, f: Floats, v: Floats, rows: int) -> tuple[Floats, Floats, Floats]:
    X, columns, V = np.zeros((rows, x.shape[1])), np.zeros((f.shape[1], rows)), np.zeros(rows)
    for i in range(len(v)):
        put(X, columns.T, V, i, x, f, v, i)
    return X, columns, V


def gathered(arrays: tuple[Floats, Floats, Floats], size: int | None = None) -> Population:
    """The first rows of what `spacious` gave."""
    X, columns, V = arrays
    return Population(X[:size], columns[:, :size].T.copy(), V[:size])


@inlined
def _standing(F: Floats, first: int, size: int, f: Floats) -> tuple[np.uint64, np.uint64]:
    """Bit k says whether `f` is better than row `first` + k in some objective, and if worse."""
    better = worse = np.uint64(0)
    for j in range(F.shape[1]):
        own = f[0, j]
        for k in range(np.uint64(min(size - first, 64))):
            theirs = F[np.uint64(first) + k, j]
            better |= np.uint64(own < theirs) << k
            worse |= np.uint64(own > theirs) << k
    return better, worse


@inlined
def _box_standing(
    F: Floats, first: int, size: int, f: Floats, epsilon: Floats
) -> tuple[np.uint64, np.uint64]:
    better = worse = np.uint64(0)
    for j in range(F.shape[1]):
        side = epsilon[j]
        own = np.floor(f[0, j] / side)
        for k in range(np.uint64(min(size - first, 64))):
            theirs = np.floor(F[np.uint64(first) + k, j] / side)
            better |= np.uint64(own < theirs) << k
            worse |= np.uint64(own > theirs) << k
    return better, worse


@inlined
def _comparable(better: np.uint64, worse: np.uint64, rows: int) -> np.uint64:
    """Of the first `rows` bits, those whose row dominates, equals or is dominated."""
    return ~(better & worse) & (~np.uint64(0) >> np.uint64(64 - min(rows, 64)))


@inlined
def _highest(bits: np.uint64) -> tuple[int, np.uint64]:
    k = 63 - int(np.int64(leading_zeros(bits)))
    return k, _ONE << np.uint64(k)


@borrowing
def pick_parents(F: Floats, V: Floats, archived: int, seed: int) -> tuple[int, int]:
    """The winner of a dominance tournament in the population, and a random archive member."""
    a, b = random_below(len(F), seed, 0), random_below(len(F), seed, 1)
    return b if compare(F[a], V[a], F[b], V[b]) > 0 else a, random_below(archived, seed, 2)


@borrowing
def offer_to_population(
    X: Floats, F: Floats, V: Floats, x: Floats, f: Floats, v: Floats, seed: int
) -> None:
    """Replace a random member that the child dominates, or any member if none dominates it."""
    beaten, row, dominated = 0, random_below(len(X), seed, 0), False
    for first in range(0, len(X), 64):
        wins, losses = _standing(V[:, None], first, len(X), v[:, None])
        if v[0] == 0:
            better, worse = _standing(F, first, len(X), f)
            wins, losses = wins | better & ~worse, worse & ~better & ~wins
        dominated |= losses != 0
        while wins:
            beaten += 1
            if random_below(beaten, seed, beaten) == 0:
                row = first + int(np.int64(trailing_zeros(wins)))
            wins &= wins - _ONE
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


@borrowing
def offer_to_boxes(
    X: Floats, F: Floats, V: Floats, size: int, x: Floats, f: Floats, v: Floats, epsilon: Floats
) -> int:
    """Admit the child by dominance between the boxes ⌊f / ε⌋, and return the new size."""
    if size and v[0] > V[0]:
        return size
    if size and v[0] < V[0]:
        size = 0
    # No member's box dominates another's, so a child that evicts one is never refused later.
    for first in range((size - 1) // 64 * 64, -1, -64):
        better, worse = _box_standing(F, first, size, f, epsilon)
        rivals = _comparable(better, worse, size - first)
        while rivals:
            k, bit = _highest(rivals)
            if worse & bit or not (better & bit or _wins_box(f[0], F[first + k], epsilon)):
                return size
            size, rivals = size - 1, rivals ^ bit
            put(X, F, V, first + k, X, F, V, size)
    put(X, F, V, size, x, f, v, 0)
    return size + 1


@kernel
def box_survivors(F: Floats, V: Floats, epsilon: Floats) -> Indices:
    """The rows that remain in an empty ε-archive after it is offered each in turn."""
    n = len(F)
    labels, label = np.empty((n, 1)), np.empty((1, 1))
    kept, violations, size = np.empty((F.shape[1], n)).T, np.empty(n), 0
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
    for first in range((size - 1) // 64 * 64, -1, -64):
        better, worse = _standing(F, first, size, f)
        rivals = _comparable(better, worse, size - first)
        while rivals:
            k, bit = _highest(rivals)
            if not better & bit:
                return size, verdict < 0
            size, rivals = size - 1, rivals ^ bit
            put(X, F, V, first + k, X, F, V, size)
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
