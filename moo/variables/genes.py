"""The type of each column of an algorithm's `X`, and the operators that respect it."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from moo._support.arrays import Bits, Floats, Indices, Mask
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
from moo.variables.repeats import note_repeats
from moo.variables.types import Binary, Choice, Integer, Permutation, Real, Variable

_KINDS = {Integer: INTEGER, Choice: CATEGORY, Binary: CATEGORY, Permutation: POSITION}
# How many designs a run remembers, and how far a repeated one walks in search of a new one.
RECENT_DESIGNS, MAX_EXTRA_MUTATIONS = 2**16, 10


class InvalidGene(InputError):
    """An algorithm has treated a choice, a switch or a permutation as a number."""


class Genes:
    """Turns what a numeric operator has made into valid designs.

    Where all genes are real, its methods return their input and draw no random numbers.

    Attributes:
        variables: those of a model that are not held fixed, by name.
        typed: whether any gene is not real.
        unordered: the columns of choices, switches and permutations.
        recent: if no gene is real, hashes of the designs that the run has lately made.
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
        self.recent: Bits | None = (
            np.zeros(RECENT_DESIGNS, np.uint64) if self._kinds.all() else None
        )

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
        self, mutants: Floats, X: Floats, rng: np.random.Generator, *, renew: bool = True
    ) -> Floats:
        """`mutants` of a numeric mutation of `X`, mended in place.

        Without a real gene, many children repeat an earlier design, and the copies crowd out the
        population. With `renew`, such a child mutates on until it is new, if that is soon.
        """
        if self.typed:
            mutate_by_type(mutants, self._valid(X), *self._layout, False, draw_seed(rng))
            if renew and self.recent is not None:
                self._renew(mutants, self.recent, rng)
        return mutants

    def remember(self, X: Floats) -> None:
        if self.recent is not None:
            note_repeats(X, self.recent)

    @contextmanager
    def on_trial(self) -> Iterator[None]:
        """Forget the designs made within, as most of them will never be evaluated."""
        before = None if self.recent is None else self.recent.copy()
        yield
        self.recent = before

    def coordinates(self, X: Floats) -> Floats:
        """Points in a unit cube, in which any two options of a choice are equally far apart.

        A permutation is placed by where each thing stands in it.
        """
        unit = X / (self._upper - self._lower)
        if not self.typed:
            return unit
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
            raise InvalidGene(
                f"the algorithm gave the {type(self.variables[name]).__name__} {name!r} a value "
                "that it cannot take. Vary it only by `recombine` and `mutate`, or have the "
                "algorithm refuse it with `variable_types = (moo.Real, moo.Integer)`"
            )

    def _renew(self, mutants: Floats, recent: Bits, rng: np.random.Generator) -> None:
        rows = np.flatnonzero(note_repeats(mutants, recent))
        walkers = mutants[rows]
        for _ in range(MAX_EXTRA_MUTATIONS):
            if not len(rows):
                break
            mutate_by_type(walkers, walkers.copy(), *self._layout, True, draw_seed(rng))
            repeats = note_repeats(walkers, recent)
            mutants[rows[~repeats]] = walkers[~repeats]
            rows, walkers = rows[repeats], walkers[repeats]

    @property
    def _layout(self) -> tuple[Indices, Indices, Floats, Floats]:
        return self._kinds, self._orders, self._lower, self._upper

    def _valid(self, X: Floats) -> Floats:
        """The kernels index by these values, and check nothing."""
        X = np.ascontiguousarray(X, dtype=np.float64)
        self.check(X)
        return X
