"""The continuous box that algorithms search, and its map onto a problem's variables."""

import numpy as np

from moo._support.arrays import Floats, Mask
from moo.core.problem import Problem
from moo.core.violation import charge_for_overshoot
from moo.errors import InputError, remark
from moo.evaluation.within import Within
from moo.variables.genes import Genes
from moo.variables.kernels import exponentials, logarithms
from moo.variables.logarithms import ExactLogarithms


class Space:
    """Leaves fixed variables out, and gives each value of an integer variable a unit interval.

    A logarithmic variable is held as its logarithm. The integers of a plain `Problem` are rounded
    for evaluation only: if its population held rounded values, small mutations would be undone at
    once. Those of a `Model` stay whole, since `genes` gives them operators of their own.
    """

    def __init__(self, problem: Problem, within: Within | None = None) -> None:
        self._integer, box = problem.integer, within or problem
        self._least = np.where(self._integer, np.ceil(box.lower), box.lower)
        self._most = np.where(self._integer, np.floor(box.upper), box.upper)
        self._free = self._least < self._most
        if not self._free.any():
            cause = "within leaves one value of" if within else "lower equals upper in"
            raise InputError(f"{cause} every variable, so there is nothing to search")
        self._log = self._free & (
            problem.model_legend.logarithmic() if problem.model_legend else False
        )
        self.logarithmic = bool(self._log.any())
        self._exact: ExactLogarithms | None = None
        margin = 0.5 * self._integer
        self.lower, self.upper = self.encode(np.array([self._least - margin, self._most + margin]))
        self.genes = Genes(problem.model_legend, self._free, self.lower, self.upper)
        complete = self._free.all() and not self.logarithmic
        self._plain = bool(complete and not self._integer.any())
        self._valid_as_genes = bool(complete and (self.genes.unordered == self._integer).all())

    @property
    def layout(self) -> tuple[Mask, Mask, Floats, Floats]:
        """Of each of the problem's variables: whether it is free and whole, and its bounds."""
        return self._free, self._integer, self._least, self._most

    def keep_exact(self, designs: Floats) -> None:
        """From now on, these come back from `encode` and `decode` with the same bits."""
        if self.logarithmic:
            bounds = self._least[self._log], self._most[self._log]
            self._exact = ExactLogarithms(designs[:, self._log], *bounds)

    def encode(self, decoded: Floats) -> Floats:
        """The reverse of `decode`. Logarithms make it inexact."""
        if self.logarithmic:
            decoded, values = decoded.copy(), decoded.compress(self._log, axis=1)
            genes = logarithms(values)
            if self._exact is not None:
                self._exact.mend_genes(genes, values)
            decoded[:, self._log] = genes
        return decoded.compress(self._free, axis=1)

    def decode(self, X: Floats) -> Floats:
        if self._plain:
            return X
        if X.shape[1:] != self.lower.shape:
            raise self._wrong_shape(X)
        if self.genes.typed:
            self.genes.check(X)
        if self._valid_as_genes:
            return X
        full = np.tile(self._least, (len(X), 1))
        full[:, self._free] = X
        if self.logarithmic:
            genes = full.compress(self._log, axis=1)
            values = exponentials(genes, self._least[self._log], self._most[self._log])
            if self._exact is not None:
                self._exact.mend_values(values, genes)
            full[:, self._log] = values
        whole = np.clip(np.rint(full), self._least, self._most) + 0.0  # no negative zeros
        return np.where(self._integer, whole, full)

    def following(self, X: Floats, decoded: Floats, repaired: Floats) -> Floats:
        """`X` with the changes that a repair has made to its decoded form."""
        changed = (repaired != decoded).compress(self._free, axis=1)
        return np.where(changed, self.encode(repaired).clip(self.lower, self.upper), X)

    def enforce_bounds(self, decoded: Floats, violation: Floats) -> None:
        """Make the points that lie outside the problem's bounds infeasible, in place."""
        if decoded.ndim != 2 or decoded.shape[1] != len(self._least):
            raise self._wrong_shape(decoded)
        if charge_for_overshoot(decoded, self._least, self._most, violation):
            remark(
                "the algorithm gave points outside the bounds, and they count as infeasible. "
                "Keep them inside, as X.clip(search.lower, search.upper) does"
            )

    def _wrong_shape(self, X: Floats) -> InputError:
        return InputError(
            f"the algorithm gave points of shape {X.shape}; expected (points, {len(self.lower)})"
        )
