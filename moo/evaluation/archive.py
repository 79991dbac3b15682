"""Every non-dominated point that a run has evaluated."""

import numpy as np

from moo.core.population import Population, joined
from moo.kernels.dominance import nondominated_in_blocks

# Points wait until they are this many, and outnumber the front, as one large filter is cheaper.
_LEAST_WAITING = 2048


class Archive:
    """Unbounded, and out of the algorithm's sight. When it is asked changes nothing in it."""

    def __init__(self) -> None:
        # The front, and then the batches that wait.
        self._parts: list[Population] = []
        self._settled = self._waiting = 0

    def add(self, points: Population) -> None:
        # A copy, since an algorithm may change its population in place.
        self._parts.append(points[np.flatnonzero(points.violation < np.inf)])
        self._waiting += len(points)
        if self._waiting > max(_LEAST_WAITING, self._settled):
            self.front()

    def front(self) -> Population | None:
        """Of the valid points of least violation, in the order in which they were evaluated."""
        if self._waiting:
            pool = joined(self._parts)
            rows = np.flatnonzero(pool.violation == pool.violation.min(initial=np.inf))
            settled = int((rows < self._settled).sum())
            self._parts = [pool[rows[nondominated_in_blocks(pool.F.take(rows, 0), settled)]]]
            self._settled, self._waiting = len(self._parts[0]), 0
        return self._parts[0] if self._parts else None
