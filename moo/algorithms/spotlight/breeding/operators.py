"""Variation operators of a chosen kind and size."""

import math

import numpy as np

from moo._support.arrays import Floats, Indices
from moo.core.search import Search
from moo.kernels import kernel
from moo.kernels.elementary import power
from moo.kernels.randomness import random_below, uniform
from moo.kernels.variation import _repair
from moo.selection import random_rows

# A step in one variable, in all, along the difference of two points, or towards a point; or some
# of another point's variables.
ONE, ALL, DIFFERENCE, TOWARDS, BORROW = range(5)


@kernel
def draw_parents(count: int, leaders: int, share: float, rows: int, seed: int) -> Indices:
    """Among so many `rows`, of which the first `leaders` have the chance `share` in all."""
    parents = np.empty(count, dtype=np.int64)
    for i in range(count):
        leads = uniform(seed, 2 * i) < share
        first, last = (0, leaders) if leads else (leaders, rows)
        parents[i] = first + random_below(last - first, seed, 2 * i + 1)
    return parents


@kernel
def apply_operators(
    X: Floats,
    parents: Indices,
    kinds: Indices,
    sizes: Floats,
    lower: Floats,
    upper: Floats,
    reflect: bool,
    seed: int,
) -> Floats:
    """A child of each parent, a row of `X`, by a change of between a tenth and all of its size.

    A step's size is a share of the range, a difference's a factor, and borrowing's the chance of
    each variable beyond the first.
    """
    n, n_var = X.shape
    children = np.empty((len(parents), n_var))
    for i in range(len(parents)):
        first, kind, parent = i * (n_var + 4), kinds[i], parents[i]
        size = sizes[i] * power(0.1, uniform(seed, first))
        chosen = random_below(n_var, seed, first + 1)
        mate, other = random_below(n, seed, first + 2), random_below(n, seed, first + 3)
        for j in range(n_var):
            children[i, j] = X[parent, j]
        for j in range(chosen, chosen + 1) if kind == ONE else range(n_var):
            x = X[parent, j]
            if kind == ALL:
                share = (2 * uniform(seed, first + 4 + j) - 1) * math.sqrt(3 / n_var)
                x += size * share * (upper[j] - lower[j])
            elif kind == DIFFERENCE:
                x += size * (X[mate, j] - X[other, j])
            elif kind == TOWARDS:
                x += size * (X[mate, j] - x)
            elif kind == BORROW:
                x = X[mate, j] if j == chosen or uniform(seed, first + 4 + j) < size else x
            else:
                x += math.copysign(size, uniform(seed, first + 4) - 0.5) * (upper[j] - lower[j])
            children[i, j] = _repair(x, lower[j], upper[j], reflect)
    return children


def by_type(
    children: Floats, X: Floats, parents: Indices, kinds: Indices, search: Search
) -> Floats:
    """The `children` of `apply_operators`, as valid designs of a `Model`.

    Choices and permutations have no directions. So a step in one variable mutates them, a step
    in all leaves them alone, and the kinds that use another point cross them with one.
    """
    genes, rng = search.genes, search.rng
    if not genes.typed:
        return children
    own = X.take(parents, 0)
    mates = np.where((kinds == ALL)[:, None], own, random_rows(X, len(own), rng))
    crossed = genes.crossed(children.copy(), own, mates, rng)
    single = (kinds == ONE)[:, None]
    return genes.mutated(np.where(single, children, crossed), np.where(single, own, crossed), rng)
