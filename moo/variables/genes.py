"""The type of each column of an algorithm's `X`, and the operators that respect it."""

import numpy as np

from moo._support.arrays import Floats, Indices, Mask
from moo.errors import InputError
from moo.kernels.randomness import draw_seed
from moo.variables.kernels import (
    CATEGORY,
    INTEGER,
    POSITION,
    REAL,
    cross_by_type,
    first_invalid_gene,
    mutate_by_type,
)
from moo.variables.legend import Legend
from moo.variables.types import Binary, Choice, Integer, Permutation, Real, Variable

_KINDS = {Integer: INTEGER, Choice: CATEGORY, Binary: CATEGORY, Permutation: POSITION}


class Genes:
    """Turns what a numeric operator has made into valid designs.

    Where all genes are real, its methods return their input and draw no random numbers.

    Attributes:
        variables: those of a model that are not held fixed, by name.
        typed: whether any gene is not real.
        unordered: the columns of choices, switches and permutations.
    """

    def __init__(self, legend: Legend | None, free: Mask, lower: Floats, upper: Floats) -> None:
        self._lower, self._upper = lower, upper
        self._kinds: Indices = np.full(len(lower), REAL)
        self._names: list[str] = []
        self.variables: dict[str, Variable] = {}
        orders = []
        for name, variable, span in legend.spans() if legend else ():
            start = len(self._names)
            self._names += [name] * int(free[span].sum())
            if (stop := len(self._names)) > start:
                self.variables[name] = variable
                kinds = (kind for cls, kind in _KINDS.items() if isinstance(variable, cls))
                self._kinds[start:stop] = next(kinds, REAL)
                orders += [(start, stop)] * isinstance(variable, Permutation)
        self._orders: Indices = np.array(orders, dtype=np.int64).reshape(-1, 2)
        self.typed = bool(self._kinds.any())
        self.unordered: Mask = self._kinds >= CATEGORY
        self._all_discrete = bool(self._kinds.all())

    def drawn(self, X: Floats) -> Floats:
        """From uniform points of the box, uniform designs. `X` changes in place."""
        if self.typed:
            for start, stop in self._orders:
                X[:, start:stop] = X[:, start:stop].argsort(axis=1, kind="stable")
            whole = np.clip(np.rint(X), *self.bounds()) + 0.0
            np.copyto(X, whole, where=self._kinds != REAL)
        return X

    def crossed(
        self, children: Floats, X: Floats, mates: Floats, rng: np.random.Generator
    ) -> Floats:
        """`children` of a numeric crossover of `X` and `mates`, mended in place."""
        if self.typed:
            X, mates = self._valid(X), self._valid(mates)
            cross_by_type(children, X, mates, *self._layout, draw_seed(rng))
        return children

    def mutated(
        self, mutants: Floats, X: Floats, rng: np.random.Generator, *, insist: bool = True
    ) -> Floats:
        """`mutants` of a numeric mutation of `X`, mended in place.

        Without a real gene, a crossover often gives a parent back. So every row then mutates in
        at least one gene, unless `insist` is off.
        """
        if self.typed:
            at_least_one = insist and self._all_discrete
            mutate_by_type(mutants, self._valid(X), *self._layout, at_least_one, draw_seed(rng))
        return mutants

    def coordinates(self, X: Floats) -> Floats:
        """Points in a unit cube, in which any two options of a choice are equally far apart.

        A permutation is placed by where each thing stands in it.
        """
        unit = X / (self._upper - self._lower)
        for start, stop in self._orders:
            unit[:, start:stop] = X[:, start:stop].argsort(axis=1) / (stop - start)
        categories = self._kinds == CATEGORY
        corners = [
            (column[:, None] == np.unique(column)) * 0.5**0.5 for column in X[:, categories].T
        ]
        return np.hstack([unit[:, ~categories], *corners]) if corners else unit

    def types(self) -> list[type[Variable]]:
        """Of each column."""
        return [type(self.variables[name]) for name in self._names] or [Real] * len(self._kinds)

    def bounds(self) -> tuple[Floats, Floats]:
        """The least and the most that each gene of a valid design can be."""
        margin = 0.5 * (self._kinds != REAL)
        return self._lower + margin, self._upper - margin

    def invalid_variable(self, X: Floats) -> str | None:
        """A choice, switch or permutation on which arithmetic has been done, if there is one."""
        column = first_invalid_gene(X, self._kinds, self._orders, self._upper)
        return self._names[column] if column >= 0 else None

    def check(self, X: Floats) -> None:
        if (name := self.invalid_variable(X)) is not None:
            raise InputError(
                f"the algorithm gave the {type(self.variables[name]).__name__} {name!r} a value "
                "that it cannot take. Vary it only by `recombine` and `mutate`, or have the "
                "algorithm refuse it with `variable_types = (moo.Real, moo.Integer)`"
            )

    @property
    def _layout(self) -> tuple[Indices, Indices, Floats, Floats]:
        return self._kinds, self._orders, self._lower, self._upper

    def _valid(self, X: Floats) -> Floats:
        """The kernels index by these values, and check nothing."""
        X = np.ascontiguousarray(X, dtype=np.float64)
        self.check(X)
        return X
