"""Evaluating one batch on several cores, for expensive problems."""

import os
import time
from collections.abc import Sequence
from typing import Any

import numpy as np

from moo._support.arrays import Floats
from moo._support.processes import follow_parent
from moo.core.problem import Problem

from .._support.threads import ONE_THREAD
from ..specs import user_code
from ..specs.spec import Spec

_IDLE_SECONDS = 30
# More chunks than cores even out evaluations of unequal length.
_CHUNKS_PER_CORE = 4


class ParallelProblem(Problem):
    """The problem of a spec, with its rows shared out among processes."""

    def __init__(self, spec: Spec, cores: int) -> None:
        vars(self).update(vars(spec.build_problem()))
        self._spec, self._cores = spec, cores
        self.cpu_seconds = 0.0

    def evaluate(self, X: Floats) -> tuple[Floats, Floats, Floats]:
        # A vectorised function never gets a lone row that it would not have got on one core.
        most = len(X) // 2 if self.vectorized else len(X)
        if most < 2:
            return super().evaluate(X)
        chunks = np.array_split(X, min(most, _CHUNKS_PER_CORE * self._cores))
        pool = _pool(self._spec, self._cores)
        try:
            answers = list(pool.map(_evaluate, [self._spec] * len(chunks), chunks))
        except BaseException:
            close_pool()
            raise
        F, G, H, seconds = zip(*answers, strict=True)
        self.cpu_seconds += sum(seconds)
        return np.concatenate(F), np.concatenate(G), np.concatenate(H)


_open_pools: list[Any] = []


def close_pool() -> None:
    while _open_pools:
        _open_pools.pop().shutdown(kill_workers=True)


def _pool(spec: Spec, cores: int) -> Any:
    from loky import get_reusable_executor

    wanted = spec.problem_target.bundle
    bundles = [user_code.installed(wanted).bundle] if wanted else []
    pool = get_reusable_executor(
        cores,
        timeout=_IDLE_SECONDS,
        initializer=_start,
        initargs=(bundles, os.getpid()),
        env=ONE_THREAD,
    )
    _open_pools[:] = [pool]
    return pool


def _start(bundles: Sequence[user_code.Bundle], parent: int) -> None:
    follow_parent(parent)
    for bundle in bundles:
        user_code.install(bundle)


def _evaluate(spec: Spec, X: Floats) -> tuple[Floats, Floats, Floats, float]:
    problem = spec.build_problem()
    began = time.process_time()
    with spec.problem_target.active():
        return *problem.evaluate(X), time.process_time() - began
