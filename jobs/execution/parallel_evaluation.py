"""A problem that evaluates each batch on several cores, for use outside a run."""

from moo._support.arrays import Floats
from moo._support.noise import Noise
from moo.core.problem import Problem
from moo.evaluation.scheduling.evaluator import Evaluator, Policy
from moo.evaluation.values import Values

from ..specs.spec import Spec
from .evaluating.pool import close_pool, pool_for

__all__ = ["ParallelProblem", "close_pool"]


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
        return self._spec.build_problem().constraints(X, noise)

    def evaluate(self, X: Floats, noise: Noise | None = None) -> tuple[Floats, Floats, Floats]:
        return self.evaluate_with_outputs(X, noise)[:3]

    def evaluate_with_outputs(self, X: Floats, noise: Noise | None = None) -> Values:
        crew = pool_for(self._spec, self._cores)
        evaluator = Evaluator(self._spec.build_problem(), Policy(), crew)
        if noise is None and self.noisy:
            noise = Noise.for_batch(len(X), self.vectorized)
        values = evaluator.values(X, range(len(X)), bool, noise)
        self.cpu_seconds += evaluator.cpu_seconds
        return values
