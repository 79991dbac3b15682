"""The supervised processes in which this one has a sweep's problems evaluated.

It loads no kernels, since a Ray worker that only passes designs on would wait for them in vain.
"""

import os
import pickle
import sys
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from moo.evaluation.crews.supervised import SupervisedCrew, Supervisor
from moo.evaluation.crews.supervisor import Work

from ..._support.threads import ONE_THREAD
from ...isolation.audit import unheard
from ...isolation.private_folders import replicas_of_forks
from ...isolation.working_folder import Layout, working_folder
from ...specs.bundle import Bundle

if TYPE_CHECKING:
    from ...specs.spec import Spec


@dataclass(frozen=True)
class Loading:
    """What a new fork needs to load a problem as a run of its own would."""

    problem_key: str
    pickled_spec: bytes = field(compare=False)
    # For a user's code: the code, its working folder, and where that folder's replicas go.
    code: tuple[Bundle, Layout, Path] | None = None

    @classmethod
    def of(cls, spec: "Spec", code: tuple[Bundle, Layout, Path] | None = None) -> "Loading":
        return cls(spec.problem_key, pickle.dumps(spec), code)

    def __call__(self) -> Work:
        from .loaded import load

        return load(pickle.loads(self.pickled_spec), self.code)


class Pool:
    """Its processes stay for the next run, and so does their load of the problem if it can."""

    def __init__(self) -> None:
        self._crew: SupervisedCrew | None = None
        self._loaded: Loading | None = None
        # Whether forks have ended, and so may have left files.
        self._spent = False

    def crew(self, loading: Loading, slots: int) -> SupervisedCrew:
        """Call it outside a user's code, whose path and environment the processes must not get."""
        if self._crew is None:
            self._crew = SupervisedCrew(slots, partial(_start, list(sys.path), dict(os.environ)))
        self._crew.slots = slots
        if self._loaded != loading:
            self._loaded = loading
            self._crew.prepare_with(loading)
        return self._crew

    def finish(self) -> bool:
        """After a run. Says whether its forks have ended, so that their files can be gathered."""
        spent, self._spent = self._spent, False
        return (self._crew is not None and not self._crew.finish()) or spent

    def close(self) -> None:
        if self._crew is not None:
            self._crew.close()
            self._crew, self._loaded, self._spent = None, None, True


_pool = Pool()


def pool_for(spec: "Spec", slots: int) -> SupervisedCrew:
    code = None
    if spec.problem_target.bundle:
        folder = working_folder()
        code = spec.user_code()[0].bundle, folder.layout, folder.base.parent
    return _pool.crew(Loading.of(spec, code), slots)


def close_pool() -> None:
    _pool.close()


def finish_with_pool() -> list[Path]:
    """After a run, end the forks unless the next can use them. Gives the replicas they leave."""
    return replicas_of_forks(working_folder().base.parent) if _pool.finish() else []


def _start(path: list[str], environment: dict[str, str]) -> Supervisor:
    with unheard():
        return Supervisor.spawned(path, environment | ONE_THREAD, f"{__package__}.loaded")
