"""Simulated binary crossover, polynomial mutation and differential evolution."""

import math

import numpy as np

from moo._support.arrays import Floats
from moo.kernels import borrowing, inlined, kernel
from moo.kernels.elementary import log, power
from moo.kernels.randomness import random_below, random_bits, to_unit, uniform


@inlined
def _repair(value: float, lower: float, upper: float, reflect: bool) -> float:
    """Clip a value to its bounds, after mirroring it in the bound it crossed if `reflect`."""
    clipped = min(max(value, lower), upper)
    return min(max(clipped + (clipped - value), lower), upper) if reflect else clipped


@inlined
def _pull(gene: int, exponent: float, seed: int) -> float:
    """How far a gene moves towards its mate's: 0 for half of them, else (1 ± β) / 2."""
    bits = random_bits(seed, gene)
    # Both branches of the spread β are a uniform number to the power ± exponent.
    beta = power(to_unit(bits), exponent if bits & np.uint64(1) else -exponent)
    pull = 0.5 + 0.5 * (beta if bits & np.uint64(2) else -beta)
    return pull if bits & np.uint64(4) else 0.0


@kernel
def _pulls(count: int, eta: float, seed: int) -> Floats:
    pulls, exponent = np.empty(count), 1 / (eta + 1)
    for gene in range(count):
        pulls[gene] = _pull(gene, exponent, seed)
    return pulls


@kernel
def simulated_binary_crossover(
    X: Floats,
    mates: Floats,
    lower: Floats,
    upper: Floats,
    probability: float,
    eta: float,
    twins: bool,
    reflect: bool,
    seed: int,
) -> Floats:
    """Cross each row with its mate with `probability`, on each variable with probability 1/2."""
    n, n_var = X.shape
    pulls = _pulls(n * n_var, eta, seed).reshape((n, n_var))
    brood = 2 if twins else 1
    children = np.empty((brood * n, n_var))
    for i in range(n):
        if probability < 1 and uniform(seed, n * n_var + i) >= probability:
            pulls[i] = 0.0
        first = np.uint64(brood * i)
        for j in range(n_var):
            move = pulls[i, j] * (mates[i, j] - X[i, j])
            children[first, j] = _repair(X[i, j] + move, lower[j], upper[j], reflect)
            if twins:
                twin = _repair(mates[i, j] - move, lower[j], upper[j], reflect)
                children[first + np.uint64(1), j] = twin
    return children


@borrowing
def cross_one(
    parents: Floats,
    twin: int,
    lower: Floats,
    upper: Floats,
    probability: float,
    eta: float,
    reflect: bool,
    seed: int,
    child: Floats,
) -> None:
    """Write into `child` that twin which the SBX of the first two `parents` would give."""
    n_var, exponent, sign = len(child), 1 / (eta + 1), -1.0 if twin else 1.0
    crossed = probability >= 1 or uniform(seed, n_var) < probability
    for j in range(n_var):
        child[j] = _pull(j, exponent, seed)
    for j in range(n_var):
        move = (child[j] if crossed else 0.0) * (parents[1, j] - parents[0, j])
        child[j] = _repair(parents[np.uint64(twin), j] + sign * move, lower[j], upper[j], reflect)


@inlined
def _skip(mutation: int, per_log: float, seed: int) -> float:
    """How many genes lie between this mutation and the one before it."""
    return np.floor(log(uniform(seed, 2 * mutation)) * per_log)


@inlined
def _step(mutation: int, exponent: float, seed: int) -> float:
    """As a share of the variable's range."""
    bits = random_bits(seed, 2 * mutation + 1)
    size = 1 - power(to_unit(bits), exponent)
    return size if bits & np.uint64(1) else -size


@inlined
def _per_log(probability: float) -> float:
    return 0.0 if probability >= 1 else 1 / math.log1p(-probability)


@kernel
def _mutation_steps(
    count: int, probability: float, eta: float, seed: int, position: int
) -> tuple[Floats, Floats]:
    skips, steps = np.empty(count), np.empty(count)
    per_log, exponent = _per_log(probability), 1 / (eta + 1)
    for k in range(count):
        skips[k], steps[k] = _skip(position + k, per_log, seed), _step(position + k, exponent, seed)
    return skips, steps


@borrowing
def mutate_one(
    x: Floats,
    lower: Floats,
    upper: Floats,
    probability: float,
    eta: float,
    reflect: bool,
    seed: int,
) -> None:
    """Change the vector `x` as `polynomial_mutation` would change a matrix of that one row."""
    per_log, exponent, gene = _per_log(probability), 1 / (eta + 1), -1.0
    for mutation in range(len(x) if probability > 0 else 0):
        gene += _skip(mutation, per_log, seed) + 1
        if not gene < len(x):
            break
        j = np.uint64(gene)
        value = x[j] + _step(mutation, exponent, seed) * (upper[j] - lower[j])
        x[j] = _repair(value, lower[j], upper[j], reflect)


@kernel
def polynomial_mutation(
    X: Floats,
    lower: Floats,
    upper: Floats,
    probability: float,
    eta: float,
    reflect: bool,
    seed: int,
) -> Floats:
    """Mutate each gene with `probability`. Drawing the gaps costs only the genes that change."""
    mutants = X.copy()
    if probability <= 0:
        return mutants
    n_var = np.uint64(X.shape[1])
    genes = mutants.ravel()
    gene, drawn = -1.0, 0
    while gene < X.size:
        count = int((X.size - gene) * probability) + 4
        skips, steps = _mutation_steps(count, probability, eta, seed, drawn)
        drawn += count
        for k in range(count):
            gene += skips[k] + 1
            if gene >= X.size:
                break
            at = np.uint64(gene)
            j = at % n_var
            value = genes[at] + steps[k] * (upper[j] - lower[j])
            genes[at] = _repair(value, lower[j], upper[j], reflect)
    return mutants


@borrowing
def write_trials(
    X: Floats,
    donors: Floats,
    lower: Floats,
    upper: Floats,
    scale_factor: float,
    crossover_rate: float,
    reflect: bool,
    seed: int,
    trials: Floats,
) -> None:
    """Fill `trials` with rows of `X` that take some variables from a + `scale_factor` · (b − c).

    This is binomial crossover. Three adjacent rows of `donors` are the a, b and c of one trial.
    """
    n, n_var = trials.shape
    for i in range(n):
        first = i * (n_var + 1)
        certain = random_below(n_var, seed, first + n_var)
        for j in range(n_var):
            value = donors[3 * i, j] + scale_factor * (donors[3 * i + 1, j] - donors[3 * i + 2, j])
            crossed = (uniform(seed, first + j) < crossover_rate) | (j == certain)
            trials[i, j] = _repair(value, lower[j], upper[j], reflect) if crossed else X[i, j]
