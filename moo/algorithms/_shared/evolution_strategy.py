"""The operators of SRES and SMES: evolution strategies with a step size for each variable."""

import math

import numpy as np

from moo._support.arrays import Floats
from moo.core.search import Search
from moo.kernels import kernel
from moo.kernels.elementary import log, power, sin_pi
from moo.kernels.randomness import draw_seed, random_below, uniform

RETRIES = 10


def largest_steps(search: Search) -> Floats:
    return (search.upper - search.lower) / search.n_var**0.5


def mutate(X: Floats, steps: Floats, search: Search) -> tuple[Floats, Floats]:
    """Vary the step sizes, then the variables by those steps, and return both."""
    steps = vary_steps(steps, largest_steps(search), draw_seed(search.rng))
    return gaussian_mutation(X, steps, search.lower, search.upper, draw_seed(search.rng)), steps


@kernel
def normals(count: int, seed: int, position: int) -> Floats:
    """Standard normal numbers by Box and Muller, from number `position` of the stream on."""
    angles = np.empty(count)
    for k in range(count):
        angles[k] = 2 * uniform(seed, 2 * (position + k))
    values = sin_pi(angles)
    for k in range(count):
        values[k] *= math.sqrt(abs(2 * log(uniform(seed, 2 * (position + k) + 1))))
    return values


@kernel
def average_with_random_rows(values: Floats, seed: int) -> Floats:
    """Each entry averaged with that of a row which is drawn anew for every entry."""
    n, n_var = values.shape
    means = np.empty((n, n_var))
    for i in range(n):
        for j in range(n_var):
            means[i, j] = (values[i, j] + values[random_below(n, seed, i * n_var + j), j]) / 2
    return means


@kernel
def panmictic_recombination(
    X: Floats, steps: Floats, count: int, seed: int
) -> tuple[Floats, Floats]:
    """A child has one parent, and a fresh mate for each variable and its step size.

    It takes their midpoint with probability 1/2, and else the value of either.
    """
    n, n_var = X.shape
    children, child_steps = np.empty((count, n_var)), np.empty((count, n_var))
    for i in range(count):
        parent = random_below(n, seed, i)
        for j in range(n_var):
            pick = random_below(4 * n, seed, count + i * n_var + j)
            mate, kind = pick >> 2, pick & 3
            a, b = mate if kind == 0 else parent, parent if kind == 1 else mate
            children[i, j] = (X[a, j] + X[b, j]) / 2
            child_steps[i, j] = (steps[a, j] + steps[b, j]) / 2
    return children, child_steps


@kernel
def vary_steps(steps: Floats, largest: Floats, seed: int) -> Floats:
    """Log-normal self-adaptation with Schwefel's rates, capped at `largest`."""
    n, n_var = steps.shape
    shared, factors = normals(n, seed, 0), normals(n * n_var, seed, n)
    for k in range(n * n_var):
        factors[k] = power(math.e, factors[k] / math.sqrt(2 * math.sqrt(n_var)))
    varied = np.empty((n, n_var))
    for i in range(n):
        common = power(math.e, shared[i] / math.sqrt(2 * n_var))
        for j in range(n_var):
            varied[i, j] = min(steps[i, j] * common * factors[i * n_var + j], largest[j])
    return varied


@kernel
def gaussian_mutation(X: Floats, steps: Floats, lower: Floats, upper: Floats, seed: int) -> Floats:
    """Add normal noise. A variable that leaves the box is drawn again, and in the end kept."""
    mutants, n_var = X.copy(), np.uint64(X.shape[1])
    genes, sizes = mutants.ravel(), steps.ravel()
    pending, left, drawn = np.arange(X.size), X.size, 0
    for _ in range(1 + RETRIES):
        noise = normals(left, seed, drawn)
        drawn, left = drawn + left, 0
        for k in range(len(noise)):
            gene = np.uint64(pending[k])
            value, j = genes[gene] + sizes[gene] * noise[k], gene % n_var
            if lower[j] <= value <= upper[j]:
                genes[gene] = value
            else:
                pending[left] = gene
                left += 1
        if not left:
            break
    return mutants
