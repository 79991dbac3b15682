"""What is tried once in the driver before runs fan out."""

from collections.abc import Iterable
from contextlib import suppress

import numpy as np

from moo.core.space import Space

from ..specs.spec import Spec
from .timeout import Timeout, deadline


def try_problems(specs: Iterable[Spec], timeout: float | None) -> None:
    """One trial evaluation of each problem that is not ours. A fault raises `InputError`."""
    for spec in {(spec.problem_target, spec.n_obj): spec for spec in specs}.values():
        target = spec.problem_target
        if target.is_builtin:
            continue
        problem = spec.build_problem()
        space = Space(problem)
        # A batch whose size matches no other dimension shows a transposed answer.
        rows = min({2, 3, 4} - {problem.n_obj, problem.n_var}) if problem.vectorized else 1
        X = np.random.default_rng(0).uniform(space.lower, space.upper, (rows, len(space.lower)))
        # If it is only slow, the runs themselves will report the timeout.
        blame = target.blamed("failed its trial evaluation")
        with suppress(Timeout), blame, target.active(), deadline(timeout):
            problem.evaluate(space.decode(X))
