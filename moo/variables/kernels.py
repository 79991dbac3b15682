"""Crossover and mutation for integers, categories and permutations, and logarithmic scales.

The operators finish what a numeric operator has begun. That one decides which pairs are crossed
and which genes mutate, and gives the reals and integers their steps. Whatever it has done to a
category or a permutation is then thrown away, and done again in the way of that type.
"""

import math

import numpy as np

from moo._support.arrays import Floats, Indices
from moo.kernels import inlined, kernel
from moo.kernels.elementary import log, power
from moo.kernels.randomness import random_below, random_bits

# A switch is a category with two options.
REAL, INTEGER, CATEGORY, POSITION = range(4)
# Of four moves on a permutation, the other two are reversals.
_SWAP, _INSERTION = range(2)


@inlined
def _whole(value: float, lower: float, upper: float) -> float:
    """The nearest whole number in a box that reaches 0.5 beyond the outermost ones."""
    return min(max(np.rint(value), lower + 0.5), upper - 0.5) + 0.0


@inlined
def _other_than(value: int, count: int, seed: int, position: int) -> int:
    other = random_below(count - 1, seed, position)
    return other + (other >= value)


@kernel
def _order_crossover(child: Floats, kept: Floats, donor: Floats, start: int, stop: int) -> None:
    """`kept[start:stop]` stays in place, and the other things follow in the donor's order."""
    taken = np.zeros(len(child), dtype=np.bool_)
    for j in range(start, stop):
        child[j] = kept[j]
        taken[int(kept[j])] = True
    free = 0
    for thing in donor:
        if not taken[int(thing)]:
            free = stop if free == start else free
            child[free] = thing
            free += 1


@kernel
def _rearrange(mutant: Floats, order: Floats, one: int, other: int, move: int) -> None:
    """A swap suits assignments, an insertion suits schedules, and a reversal suits tours."""
    step = 1 if other > one else -1
    for j in range(one, other, step):
        if move != _SWAP:
            mutant[j] = order[j + step] if move == _INSERTION else order[one + other - j]
    mutant[other] = order[one]
    if move == _SWAP:
        mutant[one] = order[other]


@kernel
def cross_by_type(
    children: Floats,
    X: Floats,
    mates: Floats,
    kinds: Indices,
    orders: Indices,
    lower: Floats,
    upper: Floats,
    seed: int,
) -> None:
    """In place: round integers, cross categories uniformly, and permutations by order crossover.

    `children` has one row for each pair of parents, or two adjacent ones. A row of `orders` holds
    the first column of a permutation and the one after its last.
    """
    n, n_var = X.shape
    brood = len(children) // max(n, 1)
    for i in range(n):
        first, last, crossed = brood * i, brood * i + brood - 1, False
        for j in range(n_var):
            crossed |= children[first, j] != X[i, j]
        for j in range(n_var):
            if kinds[j] == INTEGER:
                children[last, j] = _whole(children[last, j], lower[j], upper[j])
                children[first, j] = _whole(children[first, j], lower[j], upper[j])
            elif kinds[j] != REAL:
                swap = crossed & (random_bits(seed, i * n_var + j) & np.uint64(1) != 0)
                children[last, j] = X[i, j] if swap else mates[i, j]
                children[first, j] = mates[i, j] if swap else X[i, j]
        for k in range(len(orders) if crossed else 0):
            a, b = orders[k, 0], orders[k, 1]
            cut = random_below(b - a + 1, seed, i * n_var + a)
            other = _other_than(cut, b - a + 1, seed, i * n_var + a + 1)
            start, stop = min(cut, other), max(cut, other)
            _order_crossover(children[last, a:b], mates[i, a:b], X[i, a:b], start, stop)
            _order_crossover(children[first, a:b], X[i, a:b], mates[i, a:b], start, stop)


@kernel
def mutate_by_type(
    mutants: Floats,
    X: Floats,
    kinds: Indices,
    orders: Indices,
    lower: Floats,
    upper: Floats,
    at_least_one: bool,
    seed: int,
) -> None:
    """In place, for each gene that has moved: an integer moves by at least 1, and a category
    becomes any other. A permutation in which any has moved is rearranged once.

    With `at_least_one`, a random gene mutates in each row where none has moved.
    """
    n, n_var = X.shape
    for i in range(n):
        stream, moved = i * (n_var + 1), False
        for j in range(n_var):
            moved |= mutants[i, j] != X[i, j]
        if not moved:
            if not at_least_one:
                continue
            pick = random_below(2 * n_var, seed, stream + n_var)
            mutants[i, pick >> 1] += 1.0 if pick & 1 else -1.0
        for j in range(n_var):
            step = mutants[i, j] - X[i, j]
            if step != 0 and kinds[j] == INTEGER:
                step = math.copysign(max(abs(step), 1.0), step)
                value = _whole(X[i, j] + step, lower[j], upper[j])
                if value == X[i, j]:  # it lies on a bound
                    value = _whole(X[i, j] - math.copysign(1.0, step), lower[j], upper[j])
                mutants[i, j] = value
            elif step != 0 and kinds[j] == CATEGORY:
                mutants[i, j] = _other_than(int(X[i, j]), int(upper[j] + 1), seed, stream + j)
        for k in range(len(orders)):
            a, b, moved = orders[k, 0], orders[k, 1], False
            for j in range(a, b):
                moved |= mutants[i, j] != X[i, j]
                mutants[i, j] = X[i, j]
            if moved:
                pick = random_below(4 * (b - a), seed, stream + a)
                other = _other_than(pick >> 2, b - a, seed, stream + a + 1)
                _rearrange(mutants[i, a:b], X[i, a:b], pick >> 2, other, pick & 3)


@kernel
def first_invalid_gene(X: Floats, kinds: Indices, orders: Indices, upper: Floats) -> int:
    """A column with a value that is no option of its category or repeats in its order, or −1."""
    seen = np.zeros(X.shape[1], dtype=np.int64)
    for i in range(len(X)):
        for j in range(X.shape[1]):
            if kinds[j] >= CATEGORY and not (0 <= X[i, j] < upper[j] and X[i, j] == int(X[i, j])):
                return j
        for k in range(len(orders)):
            for j in range(orders[k, 0], orders[k, 1]):
                thing = orders[k, 0] + int(X[i, j])
                if seen[thing] > i:
                    return j
                seen[thing] = i + 1
    return -1


@kernel
def logarithms(values: Floats) -> Floats:
    """Of a matrix of positive numbers."""
    result = np.empty_like(values)
    for i in range(len(values)):
        for j in range(values.shape[1]):
            result[i, j] = log(values[i, j])
    return result


@kernel
def exponentials(genes: Floats, least: Floats, most: Floats) -> Floats:
    """The reverse of `logarithms`. Bounds are met exactly, and only genes beyond pass them."""
    values = np.empty_like(genes)
    for j in range(genes.shape[1]):
        lower, upper = log(least[j]), log(most[j])
        for i in range(len(genes)):
            gene = genes[i, j]
            value = power(math.e, min(max(gene, -700.0), 700.0))
            if lower <= gene <= upper:
                value = min(max(value, least[j]), most[j])
            values[i, j] = least[j] if gene == lower else most[j] if gene == upper else value
    return values
