"""A setting as plain data: what workers receive, and what `run_id` hashes."""

import json
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import numpy as np

from moo.core.preference import Preference
from moo.core.problem import Problem
from moo.setting import Setting

from .._support.hashing import digest, run_id
from ..isolation.fingerprint import Watch
from ..isolation.working_folder import Layout
from . import discovery, user_code
from .resolve import Target
from .user_code import UserCode

# A run's `config` holds them only if they are set, so that the ids of other runs stay as they are.
OPTIONAL_KEYS = ("seconds", "patience", "errors", "evaluation_timeout", "archive", "within")


@dataclass(frozen=True, slots=True)
class Spec:
    """With a seed, this decides a run."""

    setting_id: str
    algorithm: str
    variant: str
    problem: str
    n_obj: int
    # JSON, as stored in `runs`.
    config: str
    algorithm_target: Target
    problem_target: Target
    # Roughly proportional to the run's time, among runs of one algorithm on one problem.
    cost: float
    # The designs to begin from, as doubles, row after row. `config` holds only their hash.
    start: bytes | None = field(default=None, repr=False)

    @property
    def is_builtin(self) -> bool:
        return self.problem_target.is_builtin and self.algorithm_target.is_builtin

    @property
    def problem_key(self) -> str:
        """The same for all settings on one problem with the same parameters."""
        return digest(repr(self.problem_target), self._parameters("problem"))

    def columns(self) -> dict[str, Any]:
        names = ("setting_id", "algorithm", "variant", "problem", "n_obj", "config")
        return {name: getattr(self, name) for name in names}

    def declarations(self) -> dict[str, Any]:
        """What a comparison must know of a user's algorithm, as it never loads their code."""
        if self.algorithm_target.bundle is None:
            return {}
        algorithm = self.algorithm_target.rebuild(self._parameters("algorithm"))
        return {"needs_preference": bool(algorithm.needs_preference)}

    def row(self, seed: int) -> dict[str, Any]:
        return self.columns() | {"run_id": run_id(self.setting_id, seed), "seed": seed}

    def describe(self, seed: int) -> str:
        variant = f" ({self.variant})" if self.variant else ""
        return f"{self.algorithm}{variant} on {self.problem}, n_obj={self.n_obj}, seed={seed}"

    def build_problem(self) -> Problem:
        return self._built()[0]

    def user_code(self) -> list[UserCode]:
        targets = (self.problem_target, self.algorithm_target)
        return [user_code.installed(target.bundle) for target in targets if target.bundle]

    def is_as_loaded(self, *, problem_only: bool = False) -> bool:
        """Whether this process would give a run what a new one would."""
        bundles = {self.problem_target.bundle}
        if self.algorithm_target.bundle and not problem_only:
            self.algorithm_target.load()
            bundles.add(self.algorithm_target.bundle)
        watch = self._built()[1]
        codes = [user_code.installed(bundle) for bundle in bundles if bundle]
        return all(code.is_as_loaded() for code in codes) and (watch is None or watch.unchanged())

    def build(self, problem: Problem | None = None) -> Setting:
        problem, last = problem or self.build_problem(), _last_built.get(self)
        # Our algorithms keep no state, and checking anew would show in the time of a short run.
        if last and last.problem is problem and self.algorithm_target.is_builtin:
            return last
        config = json.loads(self.config)
        setting = Setting(
            problem,
            self.algorithm_target.rebuild(self._parameters("algorithm")),
            generations=config["generations"],
            evaluations=config["evaluations"],
            preference=Preference(**config["preference"] or {}),
            sample_every=config["sample_every"],
            reference_point=config["reference_point"],
            **{key: config[key] for key in OPTIONAL_KEYS if key in config},
        )
        if self.start is not None:
            setting.start = np.frombuffer(self.start, "<f8").reshape(-1, problem.n_var).copy()
        _last_built.clear()
        _last_built[self] = setting
        return setting

    def _built(self) -> tuple[Problem, Watch | None]:
        target, parameters = self.problem_target, json.dumps(self._parameters("problem"))
        if target.bundle is None:
            return _problem(target, parameters, None)
        if not user_code.installed(target.bundle).has_run:
            target.load()  # this may install it anew
        return _problem(target, parameters, user_code.installed(target.bundle))

    def _parameters(self, role: str) -> dict[str, Any]:
        return {key: v for key, v in json.loads(self.config)[role].items() if key != "name"}


_last_built: dict[Spec, Setting] = {}


# A problem keeps its true front, which is costly to compute.
@lru_cache(maxsize=64)
def _problem(
    target: Target, parameters: str, code: UserCode | None
) -> tuple[Problem, Watch | None]:
    problem = target.rebuild(json.loads(parameters))
    if code is None or code.holds(problem):
        return problem, None
    return problem, code.watch(lambda: problem)


def forget_problems(layout: Layout | None = None) -> None:
    """For a process that starts on another sweep, as a user's files or data may have changed."""
    _problem.cache_clear()
    discovery.forget(layout)
