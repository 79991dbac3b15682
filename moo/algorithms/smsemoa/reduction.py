"""SMS-EMOA's turn: the population takes a child in, and drops its least valuable member."""

from typing import NamedTuple

import numpy as np

from moo._support.arrays import Floats, Indices
from moo.algorithms._shared.steady_state import copy_row, put
from moo.algorithms.smsemoa.contribution import exclusive_corner, exclusive_volume
from moo.archives import with_room
from moo.core.population import Population
from moo.kernels import borrowing, inlined, kernel
from moo.kernels.dominance import rank_fronts
from moo.kernels.mating import distinct_pair
from moo.kernels.neighbours import greatest_at, ranges
from moo.kernels.sorting import sort_columns


class Arena(NamedTuple):
    """The last row of each array, or its last column, is for the child."""

    X: Floats
    F: Floats
    V: Floats
    columns: Floats
    # How many others dominate each member, by the objectives alone.
    dominators: Indices
    # A volume that each member is known to add at least, and the corner of the box that holds it.
    known: Floats
    corners: Floats
    # The units of those volumes.
    spans: Floats
    offset: float


def arena_of(members: Population, offset: float) -> Arena:
    room = with_room(members, 1)
    columns, spans = np.array(room.F.T, order="C"), ranges(members.F[members.violation == 0])
    counts, known = _dominator_counts(columns), np.zeros(len(room))
    return Arena(room.X, room.F, room.violation, columns, counts, known, 0 * columns, spans, offset)


@inlined
def _relations(columns: Floats, point: int, relations: Indices) -> None:
    """For each column: 1 if it dominates `point`, 2 if that dominates it, and else 0 or 3."""
    for i in range(len(relations)):
        relations[i] = 0
    for j in range(len(columns)):
        own = columns[j, point]
        for i in range(len(relations)):
            relations[i] |= (columns[j, i] < own) | (columns[j, i] > own) << 1


@kernel
def _dominator_counts(columns: Floats) -> Indices:
    n = columns.shape[1] - 1
    counts, relations = np.zeros(n + 1, dtype=np.int64), np.empty(n, dtype=np.int64)
    for point in range(n):
        _relations(columns, point, relations)
        for i in range(n):
            counts[i] += relations[i] == 2
    return counts


@borrowing
def mate(arena: Arena, turn: int, seed: int, parents: Floats) -> None:
    one, other = distinct_pair(len(arena.X) - 1, seed, 0)
    copy_row(arena.X, one, parents, 0)
    copy_row(arena.X, other, parents, 1)


@kernel
def place(arena: Arena, turn: int, x: Floats, f: Floats, v: Floats, seed: int) -> None:
    X, F, V, columns, dominators, known, corners, _, _ = arena
    child = len(X) - 1
    put(X, F, V, child, x, f, v, 0)
    for j in range(len(columns)):
        columns[j, child] = f[0, j]
    relations = np.empty(child, dtype=np.int64)
    _relations(columns, child, relations)
    above, dominated, infeasible = 0, 0, int(v[0] > 0)
    for i in range(child):
        dominators[i] += relations[i] == 2
        above += relations[i] == 1
        dominated += dominators[i] > 0
        infeasible += V[i] > 0
    dominators[child], known[child] = above, 0.0
    if above and not dominated and not infeasible:  # the child alone is the worst front
        return
    _forget_what_is_shared(columns, child, known, corners)
    worst = greatest_at(V) if infeasible else _least_valuable(arena, dominated > 0)
    _relations(columns, worst, relations)
    for i in range(child):
        dominators[i] -= relations[i] == 2
    for j in range(len(columns)):
        corners[j, worst] = corners[j, child]
    relation = 0
    for j in range(len(columns)):
        relation |= (f[0, j] < columns[j, worst]) | (f[0, j] > columns[j, worst]) << 1
        columns[j, worst] = f[0, j]
    dominators[worst], known[worst] = above - (relation == 2), known[child]
    put(X, F, V, worst, x, f, v, 0)


@kernel
def _forget_what_is_shared(columns: Floats, child: int, known: Floats, corners: Floats) -> None:
    """A member's volume can shrink only if the child reaches into its box."""
    reaches = np.ones(child, dtype=np.int64)
    for j in range(len(columns)):
        own = columns[j, child]
        for i in range(child):
            reaches[i] &= own < corners[j, i]
    for i in range(child):
        known[i] *= 1 - reaches[i]


@kernel
def _least_valuable(arena: Arena, several_fronts: bool) -> int:
    _, F, _, columns, dominators, known, corners, spans, offset = arena
    reference = np.empty(len(columns))
    for j in range(len(columns)):
        low = high = columns[j, 0]
        for i in range(len(F)):
            low, high = min(low, columns[j, i]), max(high, columns[j, i])
        reference[j] = high + offset * (high - low if high > low else max(abs(high), 1.0))
        for i in range(len(F)):
            known[i] *= corners[j, i] <= reference[j]
    if not several_fronts:
        return least_contributor(columns, reference, spans, known, corners)
    rows = np.flatnonzero(dominators)
    behind = np.empty((len(rows), len(columns)))
    for k in range(len(rows)):
        copy_row(F, rows[k], behind, k)
    ranks = rank_fronts(behind, np.zeros(len(rows)), sort_columns(behind), len(rows))
    last, size = ranks.max(), 0
    for k in range(len(rows)):
        rows[size] = rows[k]
        size += int(ranks[k] == last)
    front = np.empty((len(columns), size))
    for j in range(len(columns)):
        for k in range(size):
            front[j, k] = columns[j, rows[k]]
    return rows[least_contributor(front, reference, spans, np.zeros(size), np.empty(front.shape))]


@kernel
def least_contributor(
    columns: Floats, reference: Floats, spans: Floats, known: Floats, corners: Floats
) -> int:
    """The column of a front that adds the least volume. `known` and `corners` learn on the way."""
    corner, least, at = np.empty(len(columns)), np.inf, 0
    for i in range(len(known) - 1, -1, -1):  # the child first, as it is often the one
        if known[i] < least:
            exclusive_corner(columns, i, reference, corner)
            known[i] = exclusive_volume(columns, i, corner, spans)
            for j in range(len(columns)):
                corners[j, i] = corner[j]
            if known[i] < least:
                least, at = known[i], i
    return at
