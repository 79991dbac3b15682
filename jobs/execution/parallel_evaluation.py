"""Evaluating one batch on several cores, for expensive problems."""

import multiprocessing
import os
import time
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np

from moo._support.arrays import Floats
from moo._support.noise import Noise
from moo._support.processes import follow_parent
from moo.core.problem import Problem
from moo.errors import collected_remarks, remark
from moo.evaluation.values import Values

from .._support.threads import ONE_THREAD
from ..isolation.audit import unheard
from ..isolation.working_folder import Layout, start_anew, working_folder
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

    @property
    def noisy(self) -> bool:
        return self._spec.build_problem().noisy

    def apply_repair(self, X: Floats, noise: Noise | None = None) -> Floats:
        return self._spec.build_problem().apply_repair(X, noise)

    def constraints(self, X: Floats, noise: Noise | None = None) -> tuple[Floats, Floats]:
        if self.model_legend is None:
            return super().constraints(X, noise)
        return self.evaluate(X, noise)[1:]

    def evaluate(self, X: Floats, noise: Noise | None = None) -> tuple[Floats, Floats, Floats]:
        return self.evaluate_with_outputs(X, noise)[:3]

    def evaluate_with_outputs(self, X: Floats, noise: Noise | None = None) -> Values:
        starts = self._chunk_starts(len(X), noise)
        if len(starts) < 2:
            return self._spec.build_problem().evaluate_with_outputs(X, noise)
        noises = [noise and noise.from_row(start) for start in starts]
        with unheard():
            pool = _pool(self._spec, self._cores)
            try:
                chunks = np.split(X, starts[1:])
                answers = list(pool.map(_evaluate, [self._spec] * len(chunks), chunks, noises))
            except BaseException:
                close_pool()
                raise
        values, seconds, remarks, reusable = zip(*answers, strict=True)
        self.cpu_seconds += sum(seconds)
        for message in chain(*remarks):
            remark(message)
        if not all(reusable):
            _spent.append(True)
        return Values.joined(values)

    def _chunk_starts(self, rows: int, noise: Noise | None) -> list[int]:
        """Rows that share a generator stay together.

        A vectorised function never gets a lone row that it would not have got on one core.
        """
        block = noise.block if noise else 2 if self.vectorized else 1
        blocks = -(-rows // block) - (self.vectorized and rows % block == 1)
        chunks = min(blocks, _CHUNKS_PER_CORE * self._cores)
        return [block * (blocks * chunk // chunks) for chunk in range(chunks)]


_open_pools: list[Any] = []
# Holds something once the pool's processes have state or files that the next run must not meet.
_spent: list[bool] = []


def close_pool() -> None:
    while _open_pools:
        _open_pools.pop().shutdown(kill_workers=True)
        _spent.append(True)


def finish_with_pool() -> list[Path]:
    """After a run, end the pool unless the next can use it. Gives the replicas that it leaves."""
    if not _spent:
        return []
    close_pool()
    _spent.clear()
    return list(working_folder().base.parent.glob("core-*"))


def _pool(spec: Spec, cores: int) -> Any:
    from loky import get_reusable_executor

    wanted, start = spec.problem_target.bundle, None
    if wanted:
        folder = working_folder()
        start = user_code.installed(wanted).bundle, folder.layout, folder.base.parent
    pool = get_reusable_executor(
        cores,
        timeout=_IDLE_SECONDS,
        initializer=_start,
        initargs=(start, os.getpid()),
        env=ONE_THREAD,
    )
    _open_pools[:] = [pool]
    return pool


def _start(start: tuple[user_code.Bundle, Layout, Path] | None, parent: int) -> None:
    follow_parent(parent)
    # loky makes its own way the default, which a function written for Python's does not expect.
    multiprocessing.set_start_method(None, force=True)
    if start is not None:
        bundle, layout, beside = start
        os.chdir("/")  # the folder that it was started in is emptied between runs
        start_anew(layout, beside / f"core-{os.getpid()}")
        user_code.install(bundle)


def _evaluate(spec: Spec, X: Floats, noise: Noise | None) -> tuple[Values, float, list[str], bool]:
    problem, began = spec.build_problem(), time.process_time()
    with collected_remarks() as remarks, spec.problem_target.active():
        values = problem.evaluate_with_outputs(X, noise)
    seconds = time.process_time() - began
    reusable = spec.problem_target.bundle is None or (
        spec.is_as_loaded(problem_only=True) and not working_folder().may_have_changed()
    )
    return values, seconds, list(remarks), reusable
