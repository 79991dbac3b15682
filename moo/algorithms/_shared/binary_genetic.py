"""The Gray-coded genetic algorithm that SAFF and KM share.

A row of `genes` holds one Gray-coded integer for each variable. A choice, a switch or a place in a
permutation has no order to encode, and stands there as itself.
"""

import math
from dataclasses import dataclass

import numpy as np

from moo._support.arrays import Floats, Indices
from moo.algorithms._shared.genetic import crossover_chance
from moo.algorithms._shared.single_objective import SingleObjective
from moo.core.algorithm import population_size
from moo.core.parameters import parameter
from moo.core.search import Search
from moo.kernels import kernel
from moo.kernels.elementary import log
from moo.kernels.randomness import draw_seed, random_below, uniform


@dataclass(frozen=True, kw_only=True)
class BinaryGeneticAlgorithm(SingleObjective):
    """Proportional selection, one-point crossover and bit flips."""

    default_evaluations = 1_400_000

    population: int = population_size(70, "The number of points in the population.")
    bits: int = parameter(
        25,
        "The length of each variable's Gray code. A double resolves no more than 52 bits.",
        at_least=2,
        at_most=52,
    )
    crossover_probability: float = crossover_chance(0.9)

    def random_genes(self, search: Search) -> Indices:
        genes = search.rng.integers(1 << self.bits, size=(self.population, search.n_var))
        if (unordered := search.genes.unordered).any():
            genes[:, unordered] = search.random_points(self.population)[:, unordered]
        return genes

    def points(self, genes: Indices, search: Search) -> Floats:
        X = decode_gray(genes, self.bits, search.lower, search.upper)
        return np.where(search.genes.unordered, genes, X) if search.genes.typed else X

    def nearest_genes(self, X: Floats, search: Search) -> Indices:
        """The reverse of `points`, as nearly as the grid allows."""
        shares = (X - search.lower) / (search.upper - search.lower)
        steps = np.rint(shares * ((1 << self.bits) - 1)).astype(np.int64)
        return np.where(search.genes.unordered, X, steps ^ steps >> 1).astype(np.int64)

    def offspring(self, genes: Indices, costs: Floats, mutation: float, search: Search) -> Indices:
        parents = roulette(costs, self.population, draw_seed(search.rng))
        children = breed(
            genes, parents, self.bits, self.crossover_probability, mutation, draw_seed(search.rng)
        )
        if search.genes.typed and (unordered := search.genes.unordered).any():
            X = self.points(genes[parents], search)
            children[:, unordered] = self.vary_by_type(X, mutation, search)[:, unordered]
        return children

    def vary_by_type(self, X: Floats, mutation: float, search: Search) -> Floats:
        """Adjacent rows mate. A gene mutates as often as a bit flips, and at least 1 in n_var."""
        genes, rng = search.genes, search.rng
        mates = X[np.minimum(np.arange(len(X)) ^ 1, len(X) - 1)]
        crossing = rng.random((len(X), 1)) < self.crossover_probability
        X = genes.crossed(X + crossing, X, mates, rng)
        mutating = rng.random(X.shape) < (mutation and max(mutation, 1 / search.n_var))
        return genes.mutated(X + mutating, X, rng, renew=False)


@kernel
def decode_gray(genes: Indices, bits: int, lower: Floats, upper: Floats) -> Floats:
    """Points on a grid of 2^bits values a variable, both bounds included."""
    X, unit = np.empty(genes.shape), 1 / ((1 << bits) - 1)
    for i in range(len(genes)):
        for j in range(genes.shape[1]):
            value = genes[i, j]
            for doubling in range(6):
                value ^= value >> (1 << doubling)
            X[i, j] = min(lower[j] + value * unit * (upper[j] - lower[j]), upper[j])
    return X


@kernel
def roulette(costs: Floats, count: int, seed: int) -> Indices:
    """Draw rows in proportion to how far their cost lies below the highest finite one."""
    highest = -np.inf
    for cost in costs:
        if cost < np.inf:
            highest = max(highest, cost)
    ends, total = np.empty(len(costs)), 0.0
    for i in range(len(costs)):
        total += highest - costs[i] if costs[i] < np.inf else 0.0
        ends[i] = total
    if total == 0:
        for i in range(len(costs)):
            total += costs[i] < np.inf or highest == -np.inf
            ends[i] = total
    rows = np.empty(count, dtype=np.int64)
    for k in range(count):
        point, row, left = uniform(seed, k) * total, 0, len(costs)
        while left > 1:
            half = left >> 1
            row += half * (ends[row + half - 1] <= point)
            left -= half
        rows[k] = row
    return rows


@kernel
def breed(
    genes: Indices, parents: Indices, bits: int, crossover: float, mutation: float, seed: int
) -> Indices:
    """Cross adjacent `parents` at one point of the whole bit string, then flip single bits."""
    n, n_var = len(parents), genes.shape[1]
    children = np.empty((n, n_var), dtype=np.int64)
    for i in range(n):
        pair = i & ~1
        own, mate, cut = parents[i], parents[min(i ^ 1, n - 1)], n_var * bits
        if uniform(seed, pair) < crossover:
            cut = 1 + random_below(n_var * bits - 1, seed, pair + 1)
        for j in range(n_var):
            tail = (1 << min(max((j + 1) * bits - cut, 0), bits)) - 1
            children[i, j] = genes[own, j] & ~tail | genes[mate, j] & tail
    if mutation > 0:
        per_log = 0.0 if mutation >= 1 else 1 / math.log1p(-mutation)
        flat, bit, draw = children.ravel(), -1.0, n + 1
        while True:
            bit += 1 + np.floor(log(uniform(seed, draw)) * per_log)
            if bit >= children.size * bits:
                break
            flat[int(bit) // bits] ^= 1 << int(bit) % bits
            draw += 1
    return children
