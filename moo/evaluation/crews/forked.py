"""The crew of `moo.minimize`: copies of the caller's process."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from threadpoolctl import threadpool_limits

from moo._support.lazy import from_platform
from moo.evaluation.crews.base import Piece, Reply, attempt
from moo.evaluation.crews.supervised import SupervisedCrew, Supervisor

if TYPE_CHECKING:
    from moo.core.problem import Problem

# Called once in each fork. It gives the context in which that fork evaluates.
Settle = Callable[[], Callable[[], AbstractContextManager[None]]]


@contextmanager
def forked_crew(problem: "Problem", slots: int) -> Iterator[SupervisedCrew]:
    # Solvers that share a folder would read one another's input files.
    folders = from_platform("isolation.private_folders").for_forks() if slots > 1 else nullcontext()
    with folders as settle:
        crew = SupervisedCrew(slots, partial(Supervisor.forked, partial(_Work, problem, settle)))
        try:
            crew.start_all()  # before any thread of ours, whose locks a fork would inherit
            yield crew
        finally:
            crew.close()


class _Work:
    def __init__(self, problem: "Problem", settle: Settle | None) -> None:
        self._problem = problem
        self._in_place = settle() if settle else nullcontext
        # OpenMP's threads are not copied into a fork, which would wait for them for ever.
        threadpool_limits(1, None if settle else "openmp")
        if settle:
            np.random.seed()  # or all forks would draw the same numbers

    def attempt(self, piece: Piece) -> Reply:
        with self._in_place():
            return attempt(self._problem, piece)

    def is_reusable(self) -> bool:
        return False
