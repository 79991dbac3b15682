"""The crew of `moo.minimize`: copies of the caller's process."""

import mmap
import random
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from moo._support.lazy import from_platform
from moo.evaluation.crews import inherited
from moo.evaluation.crews.base import Piece, Reply, attempt
from moo.evaluation.crews.deadline import held
from moo.evaluation.crews.supervised import SupervisedCrew, Supervisor

if TYPE_CHECKING:
    from moo.core.problem import Problem

# Called once in each fork. It gives the context in which that fork evaluates.
Settle = Callable[[], Callable[[], AbstractContextManager[None]]]


class _Legacy(NamedTuple):
    """What the caller leaves to each fork."""

    files: list[Any]
    # Python's own generator is reseeded by a fork.
    random_state: Any
    # One shared byte, which the first fork sets.
    is_taken: mmap.mmap


@contextmanager
def forked_crew(
    problem: "Problem", slots: int, inspect: Callable[[], None] | None = None
) -> Iterator[SupervisedCrew]:
    """Each fork calls `inspect` after each of its pieces."""
    # Solvers that share a folder would read one another's input files.
    folders = from_platform("isolation.private_folders").for_forks() if slots > 1 else nullcontext()
    legacy = _Legacy(inherited.open_files(), random.getstate(), mmap.mmap(-1, 1))
    with folders as settle:
        work = partial(_Work, problem, settle, legacy, inspect)
        crew = SupervisedCrew(slots, partial(Supervisor.forked, work, legacy.files))
        try:
            crew.start_all()  # before any thread of ours, whose locks a fork would inherit
            yield crew
        finally:
            crew.close()


class _Work:
    def __init__(
        self,
        problem: "Problem",
        settle: Settle | None,
        legacy: _Legacy,
        inspect: Callable[[], None] | None,
    ) -> None:
        self._problem, self._files, self._inspect = problem, legacy.files, inspect
        self._in_place = settle() if settle else nullcontext
        inherited.mend_pools(one_thread=settle is not None)
        # Only one fork may go on with the caller's random numbers, or all would draw the same.
        if settle or legacy.is_taken[0]:
            np.random.seed()
        else:
            random.setstate(legacy.random_state)
        legacy.is_taken[0] = 1

    def attempt(self, piece: Piece) -> Reply:
        with self._in_place():
            reply = attempt(self._problem, piece)
        inherited.flush(self._files)
        if self._inspect is not None:
            with held():
                self._inspect()
        return reply

    def is_reusable(self) -> bool:
        return False
