"""The cache of `moo.minimize(cache=path)`: a store in this process, for one run."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from moo.errors import InputError, remark
from moo.evaluation.cache import Cache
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


@contextmanager
def opened(path: Any, setting: Setting, seed: int, name: str | None = None) -> Iterator[Cache]:
    """`name` is what the table calls the problem. By default it is that of its function."""
    folder, problem = _folder(path), setting.problem
    before = name_of(problem, "the problem")
    asker = _asker(setting, checked_seed(seed), before, name or own_name(problem))
    if before.draws and not problem.noisy:
        remark(
            "the problem draws random numbers of its own, so its cached values serve no run with "
            "another seed or algorithm, and a resumed run may end otherwise than an unbroken one. "
            "Give its function a parameter `rng`, and draw from that"
        )
    with Store(folder, key="cache") as store:
        shards = list(filter(is_ours, folder.shard_names(EVALUATIONS)))
        if shards and not any(may_hold(shard, asker.problem_id) for shard in shards):
            say(f"{folder.path} holds evaluations, but none of this problem as it is now")
        try:
            yield store.view(asker)
        finally:
            store.flush()  # before a warning, which may be an error
            # The state of its generator has changed, of course, and one warning is enough.
            if store.calls and (problem.noisy or not before.draws):
                _note_change(problem, before)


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
    steering = name_of((algorithm, preference, setting.start), "the algorithm").digest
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
        changed = before.first_change(after)
        remark(
            f"{f'`{changed}`' if changed else 'something'} changed during the run, and the problem "
            "may read it. So the cache takes it for another problem until that is as it was, as in "
            "a new process. To count calls, only add to a variable, and read it outside the problem"
        )
