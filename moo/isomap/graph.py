"""The neighbour graph and the landmarks of Isomap. Both take O(n) memory beyond the edges."""

import numpy as np

from moo._support.arrays import Floats, Indices
from moo.kernels import kernel
from moo.kernels.neighbours import squares_from


@kernel
def _nearest(columns: Floats, k: int) -> Indices:
    n = columns.shape[1]
    nearest, squares, best = np.empty((n, k), dtype=np.int64), np.empty(n), np.empty(k)
    for i in range(n):
        squares_from(columns, i, n, squares)
        found = 0
        # Working outwards meets the near points first when the rows are sorted.
        for turn in range(1, 2 * max(i + 1, n - i)):
            other = i + (turn + 1) // 2 if turn & 1 else i - turn // 2
            if other < 0 or other >= n or (found == k and squares[other] >= best[k - 1]):
                continue
            found = min(found + 1, k)
            place = found - 1
            while place > 0 and best[place - 1] > squares[other]:
                best[place], nearest[i, place] = best[place - 1], nearest[i, place - 1]
                place -= 1
            best[place], nearest[i, place] = squares[other], other
    return nearest


@kernel
def _pieces(nearest: Indices) -> Indices:
    """For each point, the first row of its connected piece."""
    n, k = nearest.shape
    first = np.arange(n)
    for i in range(n):
        for place in range(k):
            a, b = i, nearest[i, place]
            while first[a] != a:
                a = first[a]
            while first[b] != b:
                b = first[b]
            first[a] = first[b] = first[i] = first[nearest[i, place]] = min(a, b)
    for i in range(n):
        first[i] = first[first[i]]
    return first


@kernel
def _bridges(columns: Floats, piece: Indices) -> Indices:
    """Prim's algorithm over the pieces: for each point, the far end of its bridge, or -1."""
    n = len(piece)
    bridge, source = np.full(n, -1, dtype=np.int64), np.zeros(n, dtype=np.int64)
    if piece.max() == 0:
        return bridge
    joined, gap, squares = np.zeros(n, dtype=np.bool_), np.full(n, np.inf), np.empty(n)
    entry = 0
    while entry >= 0:
        for i in range(n):
            if piece[i] == piece[entry]:
                joined[i] = True
                squares_from(columns, i, n, squares)
                for other in range(n):
                    if squares[other] < gap[other]:
                        gap[other], source[other] = squares[other], i
        entry = -1
        for i in range(n):
            if not joined[i] and (entry < 0 or gap[i] < gap[entry]):
                entry = i
        if entry >= 0:
            bridge[entry] = source[entry]
    return bridge


@kernel
def neighbour_graph(F: Floats, k: int) -> tuple[Floats, np.ndarray, np.ndarray]:
    """Edges between each row and its `k` nearest, 0 < k < n, as a symmetric CSR matrix's arrays.

    A graph in several pieces is joined by the shortest edges that connect it.
    """
    n, columns = len(F), np.ascontiguousarray(F.T)
    nearest = _nearest(columns, k)
    bridge = _bridges(columns, _pieces(nearest))
    pairs, starts, size = np.empty((n * (k + 1), 2), np.int32), np.zeros(n + 2, np.int32), 0
    for i in range(n):
        for place in range(k + int(bridge[i] >= 0)):
            other, listed = nearest[i, place] if place < k else bridge[i], False
            for back in range(k if other < i else 0):
                listed |= nearest[other, back] == i
            if not listed:
                pairs[size, 0], pairs[size, 1] = i, other
                starts[i + 2] += 1
                starts[other + 2] += 1
                size += 1
    for i in range(n):
        starts[i + 2] += starts[i + 1]
    lengths, ends = np.empty(2 * size), np.empty(2 * size, dtype=np.int32)
    for edge in range(size):
        square = 0.0
        for j in range(F.shape[1]):
            square += (F[pairs[edge, 0], j] - F[pairs[edge, 1], j]) ** 2
        for side in range(2):
            slot = starts[pairs[edge, side] + 1]
            lengths[slot], ends[slot] = np.sqrt(square), pairs[edge, 1 - side]
            starts[pairs[edge, side] + 1] += 1
    return lengths, ends, starts[: n + 1]


@kernel
def farthest_first(F: Floats, count: int) -> Indices:
    """`count` ≤ n rows: the first, and then each time the farthest from those already chosen."""
    n, columns = len(F), np.ascontiguousarray(F.T)
    chosen, gap, squares = np.zeros(count, dtype=np.int64), np.full(n, np.inf), np.empty(n)
    for turn in range(1, count):
        squares_from(columns, chosen[turn - 1], n, squares)
        gap[chosen[turn - 1]] = -1.0
        farthest = 0
        for i in range(n):
            gap[i] = min(gap[i], squares[i])
            if gap[i] > gap[farthest]:
                farthest = i
        chosen[turn] = farthest
    return chosen
