"""A set of evaluated points."""

from dataclasses import dataclass

import numpy as np

from moo._support.arrays import Floats, Indices, Mask


@dataclass(slots=True, eq=False)
class Population:
    """Variables `X`, minimised objectives `F` and total constraint `violation`, a row a point.

    `a + b` joins two populations and `a[rows]` picks from one. Neither changes its operands.
    """

    X: Floats
    F: Floats
    violation: Floats

    def __len__(self) -> int:
        return len(self.violation)

    def __add__(self, other: "Population") -> "Population":
        return Population(
            np.concatenate((self.X, other.X)),
            np.concatenate((self.F, other.F)),
            np.concatenate((self.violation, other.violation)),
        )

    def __getitem__(self, rows: Indices | Mask | slice) -> "Population":
        if isinstance(rows, np.ndarray) and rows.dtype.kind == "i":
            # `take` is several times faster than indexing.
            return Population(self.X.take(rows, 0), self.F.take(rows, 0), self.violation.take(rows))
        return Population(self.X[rows], self.F[rows], self.violation[rows])
