"""MOEA/D's subproblems: their neighbourhoods, their costs, and the turn of one child."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from moo._support.arrays import Floats, Indices, Mask
from moo.algorithms._shared.steady_state import copy_row, put
from moo.directions import reference_directions
from moo.directions.niches import unit_vectors
from moo.kernels import borrowing, inlined, kernel
from moo.kernels.mating import distinct_pair
from moo.kernels.neighbours import squares_from
from moo.kernels.randomness import random_below
from moo.kernels.sorting import argsort

# In place of a Tchebycheff weight of 0, which would let a dominated point tie with a better one.
LEAST_WEIGHT = 1e-6


class Arena(NamedTuple):
    X: Floats
    F: Floats
    V: Floats
    ideal: Floats
    scales: Floats
    weights: Floats
    # PBI's θ. Below 0, the cost is Tchebycheff's.
    penalty: float
    neighbours: Indices
    # For each turn: its subproblem, and whether it keeps to that one's neighbourhood.
    order: Indices
    near: Mask
    replacements: int
    differential: bool
    # Room for a number for each subproblem.
    beaten: Indices


@lru_cache(maxsize=8)
def weights_for(n_obj: int, count: int, pbi: bool) -> Floats:
    directions = reference_directions(n_obj, count, exact=True)
    return unit_vectors(directions.copy()) if pbi else np.maximum(directions, LEAST_WEIGHT)


def neighbourhoods(directions: Floats, count: int) -> Indices:
    """For each direction, the `count` nearest, beginning with itself."""
    return _nearest(np.array(directions.T, order="C"), count)


@kernel
def _nearest(columns: Floats, count: int) -> Indices:
    n = columns.shape[1]
    nearest, squares = np.empty((n, count), dtype=np.int64), np.empty(n)
    for i in range(n):
        squares_from(columns, i, n, squares)
        order = argsort(squares)
        for k in range(count):
            nearest[i, k] = order[k]
    return nearest


@inlined
def cost(
    F: Floats, i: int, weights: Floats, k: int, ideal: Floats, scales: Floats, penalty: float
) -> float:
    """Of row i in subproblem k: max w·z, or the length along w + θ · the distance from it."""
    greatest, along, squares = 0.0, 0.0, 0.0
    for j in range(len(ideal)):
        z = (F[i, j] - ideal[j]) * scales[j]
        weighted = weights[k, j] * z
        greatest, along, squares = max(greatest, weighted), along + weighted, squares + z * z
    if penalty < 0:
        return greatest
    return along + penalty * math.sqrt(max(squares - along * along, 0.0))


@borrowing
def mate(arena: Arena, turn: int, seed: int, parents: Floats) -> None:
    """Two different members of the turn's pool. Differential evolution starts from its own."""
    own, near, neighbours = arena.order[turn], arena.near[turn], arena.neighbours
    one, other = distinct_pair(neighbours.shape[1] if near else len(neighbours), seed, 0)
    if near:
        one, other = neighbours[own, one], neighbours[own, other]
    copy_row(arena.X, own if arena.differential else one, parents, 0)
    copy_row(arena.X, other, parents, 1)
    copy_row(arena.X, one, parents, 2)


@borrowing
def place(arena: Arena, turn: int, x: Floats, f: Floats, v: Floats, seed: int) -> None:
    """The child replaces those of the turn's pool that it is no worse than, up to the limit."""
    X, F, V, ideal, scales, weights, penalty, neighbours, order, near, limit, _, beaten = arena
    if v[0] == 0:
        for j in range(len(ideal)):
            ideal[j] = min(ideal[j], f[0, j])
    own, size = order[turn], neighbours.shape[1] if near[turn] else len(neighbours)
    count = 0
    for position in range(size):
        k = neighbours[own, position] if near[turn] else position
        beaten[count] = k
        if v[0] > 0 or V[k] > 0:
            count += int(v[0] <= V[k])
        else:
            ours = cost(f, 0, weights, k, ideal, scales, penalty)
            count += int(ours <= cost(F, k, weights, k, ideal, scales, penalty))
    for done in range(min(count, limit)):
        pick = done + random_below(count - done, seed, done)
        put(X, F, V, beaten[pick], x, f, v, 0)
        beaten[pick] = beaten[done]
