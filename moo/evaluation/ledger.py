"""What a run knows of its designs beyond the arrays that an algorithm carries.

Algorithms copy, reorder and overwrite rows as they please, so a design is found again by its bits.
"""

from typing import Any, NamedTuple

import numpy as np

from moo._support.arrays import Bits, Floats
from moo.evaluation.values import Outputs
from moo.variables.repeats import row_hashes


class _Batch(NamedTuple):
    genes: Bits
    objectives: Bits
    outputs: Outputs
    # The designs as they were evaluated, where the genes give them back only nearly.
    exact: Floats | None


class Ledger:
    """Grows with every batch, and goes into checkpoints."""

    def __init__(self) -> None:
        self._batches: list[_Batch] = []
        # Of the last batch.
        self.latest: Outputs = {}

    def record(self, genes: Floats, F: Floats, outputs: Outputs, exact: Floats | None) -> None:
        self.latest = outputs
        if len(genes) and (outputs or exact is not None):
            self._batches.append(_Batch(row_hashes(genes), row_hashes(F), outputs, exact))

    def recall(self, genes: Floats, F: Floats, X: Floats) -> list[dict[str, Any]]:
        """The outputs of each row. Its exact design is written into `X`, if one was kept."""
        found: list[dict[str, Any]] = [{} for _ in genes]
        if not self._batches:
            return found
        known, values = (np.concatenate([batch[k] for batch in self._batches]) for k in (0, 1))
        starts = np.cumsum([0, *(len(batch.genes) for batch in self._batches)])
        order = known.argsort(kind="stable")
        wanted = row_hashes(genes)
        firsts, lasts = (known[order].searchsorted(wanted, side) for side in ("left", "right"))
        for i, objectives in enumerate(row_hashes(F)):
            entries = order[firsts[i] : lasts[i]]
            if len(entries):
                # A noisy problem gives one design other values each time.
                entry = entries[(values[entries] == objectives).argmax()]
                number = starts.searchsorted(entry, "right") - 1
                batch, row = self._batches[number], entry - starts[number]
                found[i] = {name: column[row] for name, column in batch.outputs.items()}
                if batch.exact is not None:
                    X[i] = batch.exact[row]
        return found
