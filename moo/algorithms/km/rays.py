"""The loops of the homomorphous mapping.

A ray runs from a feasible origin (t = 0) to its end on the box's surface (t = 1). It is probed
at the joints of equal pieces, each of which a constraint is taken to cross at most once. `C`
holds a row of inequalities for each probe, ray after ray.
"""

import numpy as np

from moo._support.arrays import Floats, Indices
from moo.kernels import inlined, kernel

# The columns of a bracket: its ends on a ray, and the excess at each.
_GOOD, _BAD, _GOOD_EXCESS, _BAD_EXCESS = range(4)


@kernel
def aim(Y: Floats, origin: Floats, lower: Floats, upper: Floats) -> tuple[Floats, Floats]:
    """For each point of [−1, 1]ⁿ: its ray as a vector, and its share max|y| of the way out."""
    rays, shares = np.empty(Y.shape), np.zeros(len(Y))
    for i in range(len(Y)):
        for j in range(Y.shape[1]):
            shares[i] = max(shares[i], abs(Y[i, j]))
        for j in range(Y.shape[1]):
            side = Y[i, j] / shares[i] if shares[i] > 0 else 0.0
            rays[i, j] = lower[j] + (side + 1) / 2 * (upper[j] - lower[j]) - origin[j]
    return rays, shares


@kernel
def joints(rays: Floats, origin: Floats, lower: Floats, upper: Floats, pieces: int) -> Floats:
    """The `pieces + 1` probes of every ray."""
    n, n_var = rays.shape
    X = np.empty((n * (pieces + 1), n_var))
    for i in range(n):
        for k in range(pieces + 1):
            row, t = np.uint64(i * (pieces + 1) + k), k / pieces
            for j in range(n_var):
                X[row, j] = min(max(origin[j] + t * rays[i, j], lower[j]), upper[j])
    return X


@inlined
def _excess(values: Floats, row: int, C: Floats, probe: int) -> float:
    """The largest value in a row, over the constraints that a probe violates."""
    excess = -np.inf
    for j in range(C.shape[1]):
        excess = max(excess, values[row, j] if C[probe, j] > 0 else -np.inf)
    return excess


@kernel
def find_brackets(C: Floats, pieces: int) -> tuple[Floats, Indices, Floats]:
    """The feasible interval of every piece, and brackets around the ends still to be found.

    A bracket starts as a piece whose one joint violates only constraints that the other joint
    meets. Its link is (that probe, the piece, 0 for the interval's start or 1 for its stop).
    """
    n = len(C) // (pieces + 1)
    violated = np.zeros(len(C), dtype=np.bool_)
    for probe in range(len(C)):
        for j in range(C.shape[1]):
            violated[probe] |= C[probe, j] > 0
    intervals = np.zeros((n * pieces, 2))
    links, brackets = np.empty((2 * n * pieces, 3), dtype=np.int64), np.empty((2 * n * pieces, 4))
    count = 0
    for i in range(n):
        for k in range(pieces):
            piece, left = i * pieces + k, i * (pieces + 1) + k
            if violated[left] and violated[left + 1] and _excess(C, left + 1, C, left) > 0:
                continue
            for side in range(2):
                bad, good = left + side, left + 1 - side
                intervals[piece, side] = (k + side) / pieces
                if violated[bad]:
                    links[count, 0], links[count, 1], links[count, 2] = bad, piece, side
                    brackets[count, _GOOD] = (k + 1 - side) / pieces
                    brackets[count, _BAD] = (k + side) / pieces
                    brackets[count, _GOOD_EXCESS] = _excess(C, good, C, bad)
                    brackets[count, _BAD_EXCESS] = _excess(C, bad, C, bad)
                    count += 1
    return intervals, links[:count], brackets[:count]


@kernel
def midpoints(probes: Floats, links: Indices, brackets: Floats, pieces: int) -> Floats:
    """The point in the middle of each bracket."""
    X = np.empty((len(links), probes.shape[1]))
    for b in range(len(links)):
        left, start = links[b, 0] - links[b, 2], links[b, 1] % pieces
        share = (brackets[b, _GOOD] + brackets[b, _BAD]) / 2 * pieces - start
        for j in range(probes.shape[1]):
            X[b, j] = probes[left, j] + share * (probes[left + 1, j] - probes[left, j])
    return X


@kernel
def halve(C: Floats, links: Indices, brackets: Floats, at_midpoints: Floats) -> None:
    """Move one end of each bracket to its middle, in place."""
    for b in range(len(links)):
        excess = _excess(at_midpoints, b, C, links[b, 0])
        end = _BAD if excess > 0 else _GOOD
        brackets[b, end] = (brackets[b, _GOOD] + brackets[b, _BAD]) / 2
        brackets[b, end + _GOOD_EXCESS] = excess


@kernel
def positions(intervals: Floats, links: Indices, brackets: Floats, shares: Floats) -> Floats:
    """For each ray, the t that lies its share of the way through the joined feasible intervals.

    First closes `intervals`, in place, by a secant step in each bracket.
    """
    for b in range(len(links)):
        good, bad, below, above = brackets[b]
        intervals[links[b, 1], links[b, 2]] = good + (bad - good) * below / (below - above)
    pieces, t = len(intervals) // len(shares), np.zeros(len(shares))
    for i in range(len(shares)):
        left = 0.0
        for piece in range(i * pieces, (i + 1) * pieces):
            left += max(intervals[piece, 1] - intervals[piece, 0], 0.0)
        left *= shares[i]
        for piece in range(i * pieces, (i + 1) * pieces):
            length = intervals[piece, 1] - intervals[piece, 0]
            if length > 0 and left > 0:
                t[i] = intervals[piece, 0] + min(left, length)
                left -= length
    return t
