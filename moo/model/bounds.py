"""Bounds on a model's outputs, as scaled inequalities and equalities."""

import math
from typing import Any, NamedTuple

import numpy as np

from moo._support.arrays import Floats, Mask
from moo._support.checks import checked
from moo.errors import InputError
from moo.variables.legend import checked_names

# An infinite output on the allowed side of its bound is no fault.
_AMPLE = -1e30


class Bound(NamedTuple):
    """One side of a constraint. `output` is its place among the constrained outputs."""

    output: int
    value: float
    # 1 for the most that the output may be, −1 for the least, and 0 for an equality.
    side: int
    # What counts as a violation of 1. If it is 0, the run measures it.
    unit: float

    def miss(self, lowest: Floats, highest: Floats) -> Floats:
        """How far the worst element of the output lies past this bound."""
        above, below = highest[:, self.output] - self.value, self.value - lowest[:, self.output]
        if self.side:
            past = np.maximum(above if self.side > 0 else below, _AMPLE)
        else:
            past = np.where(above >= below, above, -below)
        return past / (self.unit or 1.0)


class OutputBounds:
    def __init__(self, constraints: Any) -> None:
        given = checked_names("constraints", constraints, "{'stress': (None, 250)}")
        self.ranges = {name: _checked_range(name, pair) for name, pair in given.items()}
        self.inequalities: list[Bound] = []
        self.equalities: list[Bound] = []
        for output, (least, most) in enumerate(self.ranges.values()):
            if least is not None and least == most:
                self.equalities.append(Bound(output, least, 0, abs(least)))
                continue
            for value, side, other in ((least, -1, most), (most, 1, least)):
                if value is not None:
                    self.inequalities.append(Bound(output, value, side, abs(value or other or 0)))

    def unscaled(self) -> Mask | None:
        """The constraints that have no unit, if there are any."""
        mask = np.array([not bound.unit for bound in self.inequalities + self.equalities])
        return mask if mask.any() else None

    def misses(self, lowest: Floats, highest: Floats) -> tuple[Floats, Floats]:
        """`G` and `H`, from the extremes of each constrained output in each design."""
        G, H = (np.empty((len(lowest), len(each))) for each in (self.inequalities, self.equalities))
        with np.errstate(over="ignore"):
            for matrix, bounds in ((G, self.inequalities), (H, self.equalities)):
                for j, bound in enumerate(bounds):
                    matrix[:, j] = bound.miss(lowest, highest)
        return G, H


def _checked_range(name: str, pair: Any) -> tuple[float | None, float | None]:
    stated = f"constraint {name!r} is {pair!r}"
    if not isinstance(pair, tuple | list | np.ndarray) or np.shape(np.array(pair, object)) != (2,):
        raise InputError(f"{stated}, but must be (least, most), with None for an open side")
    try:
        least, most = map(_side, ("least", "most"), pair, (-math.inf, math.inf))
    except InputError as error:
        raise InputError(f"{stated}, but {error}") from None
    if least is None and most is None:
        raise InputError(f"{stated}, but needs a bound on at least one side")
    if least is not None and most is not None and least > most:
        raise InputError(f"{stated}, but the bounds are reversed: write (least, most)")
    return least, most


def _side(key: str, value: Any, unbounded: float) -> float | None:
    if value is None or (isinstance(value, float) and value == unbounded):
        return None
    return checked(key, int(value) if isinstance(value, bool) else value, float)
