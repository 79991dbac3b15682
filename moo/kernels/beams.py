"""The light-beam model of a preference. Beam arrays have shape (beams, n_obj)."""

import numpy as np

from moo._support.arrays import Floats, Indices
from moo.kernels import kernel
from moo.kernels.sorting import argsort

AUGMENTATION = 1e-6
_VECTOR = 32


@kernel
def achievement(F: Floats, aspiration: Floats, span: Floats) -> Floats:
    """PISA's eq. 4 for one beam: max_j z_j + 1e-6 · Σ_j z_j, with z = (f − aspiration) / span."""
    n, n_obj = F.shape
    values = np.empty(n)
    for i in range(n):
        worst, total = -np.inf, 0.0
        for j in range(n_obj):
            z = (F[i, j] - aspiration[j]) / span[j]
            worst, total = max(worst, z), total + z
        values[i] = worst + AUGMENTATION * total
    return values


@kernel
def middle_points(F: Floats, aspiration: Floats, span: Floats) -> Floats:
    """For each beam, the row of `F` with the least achievement value. `F` has a row or more."""
    middles = np.empty_like(aspiration)
    for beam in range(len(aspiration)):
        row = np.argmin(achievement(F, aspiration[beam], span[beam]))
        for j in range(F.shape[1]):
            middles[beam, j] = F[row, j]
    return middles


@kernel
def veto_distance(F: Floats, middles: Floats, veto: Floats) -> Floats:
    """The least over the beams of max_j |f_j − middle_j| / veto_j. Below 1, a point outranks."""
    n, n_obj = F.shape
    distance = np.full(n, np.inf)
    for beam in range(len(middles)):
        for i in range(n):
            farthest = 0.0
            for j in range(n_obj):
                farthest = max(farthest, abs(F[i, j] - middles[beam, j]) / veto[beam, j])
            distance[i] = min(distance[i], farthest)
    return distance


@kernel
def beam_order(F: Floats, aspiration: Floats, span: Floats, veto: Floats) -> Indices:
    """The rows of one front: middle points, then the outranking rows, then the vetoed ones.

    Each group is sorted by δ = max_j (f_j − middle_j) / veto_j, and a row takes its best place
    over the beams.
    """
    n, n_obj = F.shape
    middles = middle_points(F, aspiration, span)
    keys = np.full(n, np.inf)
    for beam in range(len(middles)):
        for i in range(n):
            delta, farthest = -np.inf, 0.0
            for j in range(n_obj):
                excess = (F[i, j] - middles[beam, j]) / veto[beam, j]
                delta, farthest = max(delta, excess), max(farthest, abs(excess))
            # A row that outranks has δ < 1, and one that the middle point does not beat δ >= 0.
            key = -1.0 if farthest == 0 else max(delta, 0.0) + (1.0 if farthest >= 1 else 0.0)
            keys[i] = min(keys[i], key)
    return argsort(keys)


@kernel
def demote_neighbours(F: Floats, order: Indices, epsilon: Floats, count: int) -> Indices:
    """Sweep `order`, and move to its end each row within ε of an earlier row that stayed.

    Returns the first `count`. Distances are Euclidean in units of ε. Time is O(n · count · n_obj).
    """
    count, n_obj = min(count, len(order)), F.shape[1]
    # A column for each row that stays, in single precision, so that distances to them vectorise.
    # Columns not yet filled are infinitely far, which lets the loops run over whole vectors.
    point = np.zeros((n_obj + 3) // 4 * 4, dtype=np.float32)
    kept = np.full((len(point), count + _VECTOR), np.inf, dtype=np.float32)
    squares = np.zeros(count + _VECTOR, dtype=np.float32)
    result, demoted = np.empty(count, dtype=np.int64), np.empty(len(order), dtype=np.int64)
    size = crowded = 0
    while size < count and size + crowded < len(order):
        row = order[size + crowded]
        for j in range(n_obj):
            point[j] = (F[row, j] - F[order[0], j]) / epsilon[j]
        for j in range(0, n_obj, 4):  # four objectives a pass save loads and stores
            a, b, c, d = point[j], point[j + 1], point[j + 2], point[j + 3]
            near = False  # only the last pass has the whole distance
            for k in range((size + _VECTOR - 1) // _VECTOR * _VECTOR):
                total = squares[k] if j else np.float32(0)
                total += (kept[j, k] - a) * (kept[j, k] - a)
                total += (kept[j + 1, k] - b) * (kept[j + 1, k] - b)
                total += (kept[j + 2, k] - c) * (kept[j + 2, k] - c)
                total += (kept[j + 3, k] - d) * (kept[j + 3, k] - d)
                squares[k] = total
                near |= total < 1
        if near:
            demoted[crowded] = row
            crowded += 1
        else:
            for j in range(len(point)):
                kept[j, size] = point[j]
            result[size] = row
            size += 1
    for place in range(size, count):
        result[place] = demoted[place - size]
    return result


@kernel
def beam_survivors(
    F: Floats,
    ranks: Indices,
    count: int,
    aspiration: Floats,
    span: Floats,
    veto: Floats,
    epsilon: Floats,
) -> Indices:
    """The best `count` rows: front by front, each in `beam_order` with its neighbours demoted."""
    survivors = np.empty(min(count, len(F)), dtype=np.int64)
    rows = np.empty(len(F), dtype=np.int64)
    filled, rank = 0, 0
    while filled < len(survivors):
        size = 0
        for i in range(len(F)):
            rows[size] = i
            size += int(ranks[i] == rank)
        rank += 1
        if not size:
            continue
        front = np.empty((size, F.shape[1]))
        for i in range(size):
            for j in range(F.shape[1]):
                front[i, j] = F[np.uint64(rows[i]), j]
        order = beam_order(front, aspiration, span, veto)
        order = demote_neighbours(front, order, epsilon, len(survivors) - filled)
        for i in range(len(order)):
            survivors[filled + i] = rows[order[i]]
        filled += size
    return survivors
