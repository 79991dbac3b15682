"""SPEA2's strength, density and truncation."""

import numpy as np

from moo._support.arrays import Floats, Indices
from moo.kernels import inlined, kernel
from moo.kernels.dominance import dominators
from moo.kernels.neighbours import squares_from
from moo.kernels.sorting import argsort

INFINITY_BITS = 0x7FF0000000000000
INTERPOLATIONS = 8


@kernel
def raw_fitness(F: Floats, violation: Floats, order: Indices) -> Indices:
    """The summed strength of each point's dominators, feasibility first.

    A point's strength is the number of points that it dominates.
    """
    n = len(F)
    sets, one = dominators(F, order, False), np.uint64(1)
    if n and violation.max() > 0:
        for i in range(n):
            for k in range(n):
                if violation[i] > 0 or violation[k] > 0:
                    sets[i, k >> 6] &= ~(one << np.uint64(k & 63))
                    sets[i, k >> 6] |= np.uint64(violation[k] < violation[i]) << np.uint64(k & 63)
    strength, raw = np.zeros((sets.shape[1], 64), dtype=np.int64), np.zeros(n, dtype=np.int64)
    for i in range(n):
        for word in range(sets.shape[1]):
            bits = sets[i, word]
            if bits:
                for bit in range(64):
                    strength[word, bit] += np.int64(bits >> np.uint64(bit) & one)
    for i in range(n):
        for word in range(sets.shape[1]):
            bits, total = sets[i, word], 0
            if bits:
                for bit in range(64):
                    total += strength[word, bit] if bits >> np.uint64(bit) & one else 0
            raw[i] += total
    return raw


@inlined
def _count_within(squares: Floats, limit: float) -> int:
    count = 0
    for i in range(len(squares)):
        count += int(squares[i] <= limit)
    return count


@inlined
def _least_above(squares: Floats, limit: float) -> float:
    """Squares are not negative, so their bits order as they do, and integers vectorise."""
    least = INFINITY_BITS
    for i in range(len(squares)):
        bits = int(np.float64(squares[i]).view(np.int64))
        least = min(least, bits if squares[i] > limit else INFINITY_BITS)
    return np.int64(least).view(np.float64)


@kernel
def _kth_least(squares: Floats, k: int, guess: float) -> float:
    """`np.sort(squares)[k]`, by counting, which has no branch to mispredict.

    Interpolation finds a limit with nearly `k` values within it, and the rest are stepped over.
    """
    low, high, within_low, within_high = -1.0, np.inf, 0, len(squares)
    for _ in range(INTERPOLATIONS):
        within = _count_within(squares, guess)
        if within > k:
            high, within_high = guess, within
        else:
            low, within_low = guess, within
        if within == k:
            break
        if low < 0 or high == np.inf:
            guess *= k / max(within, 1)
        else:
            guess = low + (high - low) * (k - within_low) / (within_high - within_low)
    for _ in range(k + 1 - within_low):
        low = _least_above(squares, low)
        if within_low == k or _count_within(squares, low) > k:
            break
    return low


@kernel
def density(F: Floats, rows: Indices, k: int) -> Floats:
    """1 / (σ + 2) for each of `rows`, where σ is the distance to its `k`-th nearest in `F`."""
    columns, squares, densities = np.ascontiguousarray(F.T), np.empty(len(F)), np.empty(len(rows))
    guess = 1.0
    for i in range(len(rows)):
        squares_from(columns, rows[i], len(F), squares)
        kth = _kth_least(squares, k, guess)
        densities[i] = 1 / (np.sqrt(kth) + 2)
        guess = kth if 0 < kth < np.inf else guess
    return densities


@inlined
def _least(squares: Floats, count: int) -> float:
    """The least of the first `count`, compared as in `_least_above`."""
    least = INFINITY_BITS
    for i in range(count):
        least = min(least, int(np.float64(squares[i]).view(np.int64)))
    return np.int64(least).view(np.float64)


@kernel
def _two_nearest(columns: Floats, point: int, count: int, squares: Floats) -> tuple[float, float]:
    squares_from(columns, point, count, squares)
    squares[point] = np.inf
    first, ties = _least(squares, count), 0
    for i in range(count):
        ties += int(squares[i] == first)
        squares[i] = np.inf if squares[i] == first else squares[i]
    return first, first if ties > 1 else _least(squares, count)


@kernel
def _two_nearest_of_all(columns: Floats) -> tuple[Floats, Floats]:
    """Each point offers its distance to all others at once, which is faster than a search each."""
    count = columns.shape[1]
    first, second, squares = np.full(count, np.inf), np.full(count, np.inf), np.empty(count)
    for point in range(count):
        squares_from(columns, point, count, squares)
        squares[point] = np.inf
        for i in range(count):
            held, offer, runner_up = first[i], squares[i], second[i]
            loser = held if offer < held else offer
            first[i] = offer if offer < held else held
            second[i] = loser if loser < runner_up else runner_up
    return first, second


@kernel
def _is_more_crowded(columns: Floats, a: int, b: int, count: int) -> bool:
    """Whether the sorted distances from `a` come before those from `b`, lexicographically."""
    apart = False
    for j in range(len(columns)):
        apart |= columns[j, a] != columns[j, b]
    if not apart:
        return False
    from_a, from_b = np.empty(count), np.empty(count)
    squares_from(columns, a, count, from_a)
    squares_from(columns, b, count, from_b)
    order_a, order_b = argsort(from_a), argsort(from_b)
    for place in range(count):
        if from_a[order_a[place]] != from_b[order_b[place]]:
            return bool(from_a[order_a[place]] < from_b[order_b[place]])
    return False


@kernel
def truncate(F: Floats, size: int) -> Indices:
    """The rows that remain when the most crowded is removed, again and again, until `size` do.

    The most crowded has the lexicographically least sorted distances to the others. Each point
    remembers its two nearest, which settle nearly all ties, so the usual cost is O(n² · n_obj).
    """
    count, columns = len(F), np.ascontiguousarray(F.T).copy()
    rows, (first, second) = np.arange(count), _two_nearest_of_all(columns)
    squares, from_removed = np.empty(count), np.empty(count)
    while count > size:
        least, worst = _least(first, count), -1
        for i in range(count):
            if first[i] == least and (
                worst < 0
                or second[i] < second[worst]
                or (second[i] == second[worst] and _is_more_crowded(columns, i, worst, count))
            ):
                worst = i
        squares_from(columns, worst, count, from_removed)
        count -= 1
        rows[worst], first[worst], second[worst] = rows[count], first[count], second[count]
        from_removed[worst] = from_removed[count]
        for j in range(len(columns)):
            columns[j, worst] = columns[j, count]
        for i in range(count):
            if from_removed[i] <= second[i]:
                first[i], second[i] = _two_nearest(columns, i, count, squares)
    return rows[:count]
