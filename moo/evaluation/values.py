"""All that a problem gives for a batch of designs."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from moo._support.arrays import Floats, Mask
from moo.errors import InputError

# By name, a list or an array with an entry for each design. None stands for no entry.
Outputs = dict[str, Any]


class Values(NamedTuple):
    """Objectives, inequalities, equalities, and the other outputs of a model."""

    F: Floats
    G: Floats
    H: Floats
    outputs: Outputs

    @classmethod
    def joined(cls, parts: Sequence["Values"]) -> "Values":
        if len(parts) == 1:
            return parts[0]
        F, G, H = (np.concatenate([part[k] for part in parts]) for k in range(3))
        names = dict.fromkeys(name for part in parts for name in part.outputs)
        outputs = {
            name: [each for part in parts for each in part.outputs.get(name, [None] * len(part.F))]
            for name in names
        }
        return cls(F, G, H, outputs)

    def spread_over(self, rows: Mask) -> "Values":
        """These values in the `rows` of a larger batch, whose other designs are invalid."""
        F, G, H = (np.full((len(rows), each.shape[1]), np.nan) for each in self[:3])
        F[rows], G[rows], H[rows] = self[:3]
        places = rows.cumsum() - 1
        outputs = {
            name: [column[at] if there else None for at, there in zip(places, rows, strict=True)]
            for name, column in self.outputs.items()
        }
        return Values(F, G, H, outputs)


def stacked(parts: Sequence[Floats]) -> Floats:
    """The rows of all parts. One in which every design has failed may have a single column."""
    width = max(part.shape[1] for part in parts)
    return np.concatenate(
        [part.repeat(width, axis=1) if part.shape[1] == 1 < width else part for part in parts]
    )


def uneven(role: str, one: int, another: int) -> InputError:
    return InputError(f"{role} returned {one} values for one point, and {another} for another")
