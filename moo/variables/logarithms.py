"""Genes that give chosen values of logarithmic variables back to the last bit."""

import numpy as np

from moo._support.arrays import Floats
from moo.variables.kernels import logarithms


class ExactLogarithms:
    """For each column, a table of values and their genes, both in rising order.

    exp(log(x)) is rarely x, and for most x no gene at all gives it. The bounds are in the table
    too, so that no other value takes their genes.
    """

    def __init__(self, values: Floats, least: Floats, most: Floats) -> None:
        self._values = [np.unique(column) for column in np.vstack([least, values, most]).T]
        self._genes = [_distinct(logarithms(column[:, None])[:, 0]) for column in self._values]

    def mend_genes(self, genes: Floats, values: Floats) -> None:
        _look_up(values, self._values, self._genes, genes)

    def mend_values(self, values: Floats, genes: Floats) -> None:
        _look_up(genes, self._genes, self._values, values)


def _distinct(genes: Floats) -> Floats:
    """Neighbouring values may share a logarithm. The first and the last gene stay as they are."""
    for i in range(1, len(genes) - 1):
        genes[i] = max(genes[i], np.nextafter(genes[i - 1], np.inf))
    for i in range(len(genes) - 2, 0, -1):
        genes[i] = max(min(genes[i], np.nextafter(genes[i + 1], -np.inf)), genes[0])
    return genes


def _look_up(wanted: Floats, keys: list[Floats], entries: list[Floats], into: Floats) -> None:
    for j, column in enumerate(wanted.T):
        places = keys[j][:-1].searchsorted(column)
        np.copyto(into[:, j], entries[j][places], where=keys[j][places] == column)
