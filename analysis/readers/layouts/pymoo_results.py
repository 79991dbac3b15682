"""pymoo writes no files of results. Its users save the arrays `F`, `CV`, `G` and `H` by name."""

from collections.abc import Sequence

import numpy as np

from moo._support.arrays import Floats
from moo.errors import InputError

from ..opening.arrays import array_cells
from ..opening.cells import Cells
from ..opening.containers import Part
from .base import Layout

TOOL = "pymoo"
_EQUALITY_TOLERANCE = 1e-4


def check_is_no_log(cells: Cells) -> None:
    if cells.names[:2] == ["n_gen", "n_eval"] and {"n_nds", "f_min"} & set(cells.names):
        raise InputError(
            "it is pymoo's display of its progress, which has no points. "
            "Save those, as in numpy.savetxt('front.txt', result.F)"
        )


def layout(parts: Sequence[Part], notes: list[str]) -> Layout | None:
    """Of an archive of arrays that has `F` among others."""
    arrays = {part.name: part.array for part in parts if part.array}
    if "F" not in arrays or not arrays.keys() & {"X", "CV", "G", "H"}:
        return None
    F = arrays["F"]()
    if F.ndim < 2:  # as with one objective, whose result holds a single solution
        is_column = "X" in arrays and arrays["X"]().ndim == 2
        F = F.reshape((-1, 1) if is_column else (1, -1))
    cells = array_cells(F)

    def beside(name: str) -> Floats:
        array = arrays[name]()
        if array.dtype.kind not in "fiu" or array.size % len(cells) or np.isnan(array).any():
            raise InputError(f"{name} must have a row of numbers for each of the {len(cells)} in F")
        return array.reshape(len(cells), array.size // len(cells)).astype(np.float64)

    used = ["CV"] if "CV" in arrays else sorted(arrays.keys() & {"G", "H"})
    violation = np.zeros(len(cells))
    for name in used:
        excess = np.abs(beside(name)) - _EQUALITY_TOLERANCE if name == "H" else beside(name)
        violation += np.maximum(excess, 0).sum(axis=1)
    constraints = f", and the constraints from {' and '.join(used)}" * bool(used)
    notes.append(
        f"as in pymoo, the objectives are taken from F{constraints}. --part chooses others"
    )
    columns = range(F.shape[-1])
    return Layout(cells, TOOL, dict.fromkeys(columns, ""), dict.fromkeys(columns, "min"), violation)
