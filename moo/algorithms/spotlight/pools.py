"""Picking from populations."""

import numpy as np

from moo._support.arrays import Floats, Indices
from moo.core.population import Population
from moo.kernels import kernel


def distinct(pool: Population) -> Population:
    """Without the later copies of a point's objectives and violation."""
    bits = np.column_stack([pool.F, pool.violation])
    rows = bits.view(np.dtype((np.void, bits.shape[1] * bits.itemsize))).ravel()
    return pool[np.sort(np.unique(rows, return_index=True)[1])]


def picked(first: Population, second: Population, rows: Indices) -> Population:
    """(first + second)[rows], without copying the other rows."""
    arrays = first.X, first.F, first.violation, second.X, second.F, second.violation
    return Population(*_gather(rows, *arrays))


@kernel
def _gather(
    rows: Indices,
    X: Floats,
    F: Floats,
    violation: Floats,
    more_X: Floats,
    more_F: Floats,
    more_violation: Floats,
) -> tuple[Floats, Floats, Floats]:
    variables, objectives = np.empty((len(rows), X.shape[1])), np.empty((len(rows), F.shape[1]))
    excess = np.empty(len(rows))
    for k in range(len(rows)):
        first = rows[k] < len(X)
        row = rows[k] if first else rows[k] - len(X)
        excess[k] = violation[row] if first else more_violation[row]
        for j in range(X.shape[1]):
            variables[k, j] = X[row, j] if first else more_X[row, j]
        for j in range(F.shape[1]):
            objectives[k, j] = F[row, j] if first else more_F[row, j]
    return variables, objectives, excess
