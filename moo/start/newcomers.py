"""The designs of `start`, on their way into an algorithm's first population."""

from moo._support.arrays import Floats


class Newcomers:
    """Hands each out once, and notes which of them the algorithm has yet to evaluate."""

    def __init__(self, X: Floats) -> None:
        self._waiting = X
        self.unevaluated = set(_keys(X))

    def take(self, count: int) -> Floats:
        taken, self._waiting = self._waiting[:count], self._waiting[count:]
        return taken.copy()

    def note_evaluated(self, X: Floats) -> None:
        self.unevaluated.difference_update(_keys(X))


def _keys(X: Floats) -> list[bytes]:
    return [row.tobytes() for row in X + 0.0]
