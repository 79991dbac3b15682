"""Who gets to reproduce: tournaments and proportional cloning."""

import math

import numpy as np

from moo._support.arrays import Floats, Indices
from moo.kernels import inlined, kernel
from moo.kernels.randomness import random_below


@kernel
def binary_tournament(size: int, count: int, seed: int) -> Indices:
    """The lower index of each of `count` pairs."""
    costs = np.empty(size)
    for i in range(size):
        costs[i] = i
    return tournament_by(costs, count, seed)


@kernel
def tournament_by(costs: Floats, count: int, seed: int) -> Indices:
    """The cheaper of each of `count` pairs, or either on a tie. All play equally, by shuffles."""
    winners, size = np.zeros(count, dtype=np.int64), len(costs)
    if size < 2:
        return winners
    players = np.arange(size)
    left = 0
    for match in range(count):
        if left < 2:
            left = size
        for draw in range(2):
            pick = random_below(left, seed, 2 * match + draw)
            left -= 1
            players[pick], players[left] = players[left], players[pick]
        one, other = players[left], players[left + 1]
        winners[match] = other if costs[other] < costs[one] else one
    return winners


@inlined
def distinct_pair(count: int, seed: int, position: int) -> tuple[int, int]:
    """Two different numbers below `count`, from this position of the stream and the next."""
    one, other = random_below(count, seed, position), random_below(count - 1, seed, position + 1)
    return one, (other + (other >= one)) % count


@kernel
def clone_rows(weights: Floats, total: int) -> Indices:
    """Row i, ⌈total · weights[i] / Σ weights⌉ times."""
    rows = np.empty(total + len(weights), dtype=np.int64)
    whole, size = weights.sum(), 0
    for i in range(len(weights)):
        # The factor keeps a rounding error from adding a clone to an exact share.
        copies = math.ceil(total * (weights[i] / whole) * (1 - 1e-12))
        rows[size : size + copies] = i
        size += copies
    return rows[:size]
