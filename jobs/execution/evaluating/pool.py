"""The supervised processes in which this one has a sweep's problems evaluated."""

import os
import sys
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from moo.evaluation.crews.base import Piece, Reply, attempt
from moo.evaluation.crews.supervised import SupervisedCrew, Supervisor

from ..._support.threads import ONE_THREAD
from ...isolation.audit import unheard
from ...isolation.private_folders import replica_for_fork, replicas_of_forks
from ...isolation.working_folder import Layout, start_anew, working_folder
from ...specs import user_code
from ...specs.bundle import Bundle
from ...specs.spec import Spec


@dataclass(frozen=True)
class Loading:
    """What a new fork needs to load a problem as a run of its own would."""

    spec: Spec
    # For a user's code: the code, its working folder, and where that folder's replicas go.
    code: tuple[Bundle, Layout, Path] | None

    def __call__(self) -> "_Work":
        if self.code is not None:
            bundle, layout, beside = self.code
            start_anew(layout, replica_for_fork(beside))
            user_code.install(bundle)
        return _Work(self.spec)


class _Work:
    def __init__(self, spec: Spec) -> None:
        self._spec, self._problem = spec, spec.build_problem()

    def attempt(self, piece: Piece) -> Reply:
        with self._spec.problem_target.active():
            return attempt(self._problem, piece)

    def is_reusable(self) -> bool:
        return self._spec.problem_target.bundle is None or (
            self._spec.is_as_loaded(problem_only=True) and not working_folder().may_have_changed()
        )


class Pool:
    """Its processes stay for the next run, and so does their load of the problem if it can."""

    def __init__(self) -> None:
        self._crew: SupervisedCrew | None = None
        self._loaded: object = None
        # Whether forks have ended, and so may have left files.
        self._spent = False

    def crew(self, loading: Loading, slots: int) -> SupervisedCrew:
        """Call it outside a user's code, whose path and environment the processes must not get."""
        if self._crew is None:
            self._crew = SupervisedCrew(slots, partial(_start, list(sys.path), dict(os.environ)))
        self._crew.slots = slots
        if self._loaded != (wanted := (loading.spec.problem_key, loading.code)):
            self._loaded = wanted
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


def pool_for(spec: Spec, slots: int) -> SupervisedCrew:
    code = None
    if wanted := spec.problem_target.bundle:
        folder = working_folder()
        code = user_code.installed(wanted).bundle, folder.layout, folder.base.parent
    return _pool.crew(Loading(spec, code), slots)


def close_pool() -> None:
    _pool.close()


def finish_with_pool() -> list[Path]:
    """After a run, end the forks unless the next can use them. Gives the replicas they leave."""
    return replicas_of_forks(working_folder().base.parent) if _pool.finish() else []


def _start(path: list[str], environment: dict[str, str]) -> Supervisor:
    with unheard():
        return Supervisor.spawned(path, environment | ONE_THREAD)
