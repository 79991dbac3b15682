"""A set of evaluated points."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from moo._support.arrays import Floats, Indices, Mask


@dataclass(slots=True, eq=False)
class Population:
    """A set of evaluated points, held as arrays with a row for each point.

    `a + b` joins two populations. `a[rows]` picks by indices, a mask or a slice. Neither changes
    its operands.

    Attributes:
        X: the variables, in the box of the `Search`.
        F: the objectives, all minimised.
        violation: the total constraint violation: 0 if feasible, and infinite if invalid.

    >>> pair = Population(np.eye(2), np.array([[1.0, 4.0], [2.0, 3.0]]), np.zeros(2))
    >>> (pair + pair)[1:3].F[:, 0]
    array([2., 1.])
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


def joined(parts: Iterable[Population]) -> Population:
    """One or more populations as one. Unlike a chain of `+`, it copies each row once."""
    arrays = zip(*((part.X, part.F, part.violation) for part in parts), strict=True)
    return Population(*map(np.concatenate, arrays))
