"""The cache of `moo.minimize(cache=path)`: a store in this process, for one run."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from moo.core.problem import Problem
from moo.errors import InputError, remark
from moo.evaluation.cache import Cache
from moo.model.model import Model
from moo.setting import Setting, checked_seed

from .._support.console import say
from .._support.hashing import digest
from ..objects.given import own_name
from ..objects.live.naming import Name, name_of
from ..storage.folder import Folder
from ..storage.schema import EVALUATIONS
from ..storage.shards import is_ours
from .asker import Asker
from .store import Store
from .table.rows import may_hold

_ON_CHANGING_VALUES = (
    ". If it reads something that differs in each process, such as a temporary folder or the "
    "time, give it a problem_id"
)


@contextmanager
def opened(
    path: Any,
    setting: Setting,
    seed: int,
    name: str | None = None,
    *,
    problem_id: str | None = None,
    retry_failures: bool = False,
) -> Iterator[Cache]:
    """`name` is what the table calls the problem. By default it is that of its function."""
    folder, problem = _folder(path), setting.problem
    before = name_of(problem, "the problem") if problem_id is None else _given(problem_id, problem)
    name = problem_id or name or own_name(problem)
    asker = _asker(setting, checked_seed(seed), before, name)
    if before.draws and not problem.noisy:
        remark(
            "the problem draws random numbers of its own, so its cached values serve no run with "
            "another seed or algorithm, and a resumed run may end otherwise than an unbroken one. "
            "Give its function a parameter `rng`, and draw from that"
        )
    with Store(folder, key="cache", retry_failures=retry_failures) as store:
        advice = "" if problem_id else _ON_CHANGING_VALUES
        shards = list(filter(is_ours, folder.shard_names(EVALUATIONS)))
        if shards and not any(may_hold(shard, asker.problem_id) for shard in shards):
            say(f"{folder.path} holds evaluations, but none of this problem as it is now{advice}")
        try:
            yield store.view(asker)
        finally:
            store.flush()  # before a warning, which may be an error
            # The state of its generator has changed, of course, and one warning is enough.
            if store.calls and problem_id is None and (problem.noisy or not before.draws):
                _note_change(problem, before)


class Inspector:
    """For a fork, whose changes the caller never sees. The first call may set things up."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._calls = problem, 0
        self._before: Name | None = None

    def __call__(self) -> None:
        self._calls += 1
        with suppress(InputError):  # it has come to hold something like a solver's session
            if self._calls == 1:
                self._before = name_of(self._problem, "the problem")
            elif self._calls == 2 and (before := self._before) and not before.draws:
                after = name_of(self._problem, "the problem")
                if after.digest != before.digest:
                    remark(
                        f"{_changed(before, after)} changes from call to call, and the problem may "
                        "read it. The cache and cores need values that depend on the design alone"
                    )


def _given(problem_id: str, problem: Problem) -> Name:
    """With all that says what the stored numbers mean, so that only the functions are on trust."""
    ranges = problem.output_ranges() if isinstance(problem, Model) else None
    sizes = problem.n_var, problem.n_obj, problem.inequalities is None, problem.equalities is None
    named = name_of((problem_id, problem.revision, sizes, problem.model_legend, ranges), "it")
    with suppress(InputError):
        return named._replace(draws=name_of(problem, "the problem").draws)
    return named


def _changed(before: Name, after: Name) -> str:
    return f"`{name}`" if (name := before.first_change(after)) else "something"


def _folder(path: Any) -> Folder:
    text = os.fspath(path) if isinstance(path, os.PathLike) else path
    if not isinstance(text, str) or not text or "\0" in text:
        raise InputError(f"cache={path!r} must be the path of a folder, such as 'results/beam'")
    try:
        return Folder(text)
    except RuntimeError as error:  # ~nobody
        raise InputError(f"cache={text} cannot be written: {error}") from None


def _asker(setting: Setting, seed: int, named: Name, name: str | None) -> Asker:
    problem, algorithm, beams = setting.problem, setting.algorithm, setting.beams
    preference = beams and (beams.aspiration, beams.reservation, beams.veto)
    within = [setting.within] if setting.within else []  # other runs keep their lineage
    steering = name_of((algorithm, preference, setting.start, *within), "the algorithm").digest
    # It has no `errors`, so that a run that failed can go on with "skip" and keep its values.
    lineage = digest(named.digest, steering, algorithm.revision, seed)
    limits = setting.generations, setting.evaluations, setting.seconds, setting.patience
    return Asker(
        digest(lineage, limits, setting.errors, setting.evaluation_timeout),
        named.digest,
        lineage if problem.noisy or named.draws else None,
        setting.errors == "skip",
        setting.evaluation_timeout,
        name,
        problem.model_legend.objectives if problem.model_legend else None,
    )


def _note_change(problem: Any, before: Name) -> None:
    try:
        after = name_of(problem, "the problem")
    except InputError as error:
        remark(f"the run has changed its problem, so that the cache cannot serve it again: {error}")
        return
    if after.digest != before.digest:
        remark(
            f"{_changed(before, after)} changed during the run, and the problem "
            "may read it. So the cache takes it for another problem until that is as it was, as in "
            "a new process. To count calls, only add to a variable, and read it outside the problem"
        )
