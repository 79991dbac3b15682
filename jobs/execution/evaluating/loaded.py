"""A sweep's problem in a supervised fork."""

from contextlib import ExitStack
from pathlib import Path

from moo.evaluation.crews.base import Piece, Reply, attempt

from ...isolation.private_folders import replica_for_fork
from ...isolation.shared_files import Turns
from ...isolation.working_folder import Layout, start_anew, working_folder
from ...specs import user_code
from ...specs.bundle import Bundle
from ...specs.spec import Spec


class Loaded:
    def __init__(self, spec: Spec, base: Path | None) -> None:
        self._spec, self._problem = spec, spec.build_problem()
        self._turns = Turns(base)
        # It stays so from piece to piece, since entering takes a millisecond.
        self._active: ExitStack | None = None

    def attempt(self, piece: Piece) -> Reply:
        if self._active is None:
            self._active = ExitStack()
            self._active.enter_context(self._spec.problem_target.active())
        with self._turns.taken():
            return attempt(self._problem, piece)

    def is_reusable(self) -> bool:
        if self._active is not None:
            self._active.close()
            self._active = None
        return self._spec.problem_target.bundle is None or (
            self._spec.is_as_loaded(problem_only=True) and not working_folder().may_have_changed()
        )


def load(spec: Spec, code: tuple[Bundle, Layout, Path] | None) -> Loaded:
    base = None
    if code is not None:
        bundle, layout, beside = code
        start_anew(layout, base := replica_for_fork(beside))
        user_code.install(bundle)
    return Loaded(spec, base)
