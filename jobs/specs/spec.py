"""A setting as plain data: what workers receive, and what `run_id` hashes."""

import json
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from moo.core.preference import Preference
from moo.core.problem import Problem
from moo.setting import Setting

from .._support.hashing import run_id
from .resolve import Target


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

    def columns(self) -> dict[str, Any]:
        names = ("setting_id", "algorithm", "variant", "problem", "n_obj", "config")
        return {name: getattr(self, name) for name in names}

    def row(self, seed: int) -> dict[str, Any]:
        return self.columns() | {"run_id": run_id(self.setting_id, seed), "seed": seed}

    def describe(self, seed: int) -> str:
        variant = f" ({self.variant})" if self.variant else ""
        return f"{self.algorithm}{variant} on {self.problem}, n_obj={self.n_obj}, seed={seed}"

    def build_problem(self) -> Problem:
        return _problem(self.problem_target, json.dumps(self._parameters("problem")))

    def build(self, problem: Problem | None = None) -> Setting:
        config = json.loads(self.config)
        return Setting(
            problem or self.build_problem(),
            self.algorithm_target.rebuild(self._parameters("algorithm")),
            generations=config["generations"],
            evaluations=config["evaluations"],
            preference=Preference(**config["preference"] or {}),
            sample_every=config["sample_every"],
            reference_point=config["reference_point"],
        )

    def _parameters(self, role: str) -> dict[str, Any]:
        return {key: v for key, v in json.loads(self.config)[role].items() if key != "name"}


# A problem keeps its true front, which is costly to compute.
@lru_cache(maxsize=64)
def _problem(target: Target, parameters: str) -> Problem:
    return target.rebuild(json.loads(parameters))


def forget_problems() -> None:
    """For a process that plans again, after a user's files or their data may have changed."""
    _problem.cache_clear()
