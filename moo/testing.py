"""The contract that every algorithm must keep, ours and yours.

    from moo.testing import check_algorithm

    def test_contract():
        check_algorithm(MyAlgorithm())

Attributes:
    CHECKS: The clauses, as functions of an algorithm, for a test with a line for each.
"""

import pickle
import subprocess
import sys
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import cloudpickle
import moocore
import numpy as np

from moo._support.arrays import Floats
from moo.core.algorithm import Algorithm
from moo.core.preference import Preference
from moo.core.problem import Problem
from moo.run import Result, Run
from moo.setting import Setting

__all__ = ["CHECKS", "check_algorithm"]

LOWER, UPPER = np.array([-2.0, 0.0, 1.0, -30.0]), np.array([3.0, 0.5, 2.0, 10.0])
GENERATIONS = 12


def check_algorithm(algorithm: Algorithm | type[Algorithm]) -> None:
    """Test an algorithm against the contract that the built-in ones keep.

    The clauses cover bounds, budgets, repeatability, checkpoints, constraints and invalid values.

    Args:
        algorithm: an instance, or a class to be built with its defaults.

    Raises:
        AssertionError: naming the first clause that it breaks.
    """
    instance = algorithm() if isinstance(algorithm, type) else algorithm
    for check in CHECKS:
        try:
            check(instance)
        except Exception as error:
            raise AssertionError(f"{check.__name__}: {error}") from error


def stays_within_bounds(algorithm: Algorithm) -> None:
    seen: list[Floats] = []
    result = _run(algorithm, _problem(algorithm, seen))
    for X in (*seen, result.X):
        assert ((X >= LOWER) & (X <= UPPER)).all(), "a point lies outside the bounds"


def keeps_to_the_budget(algorithm: Algorithm) -> None:
    for budget in (1, algorithm.population + 1, 7 * algorithm.population + 3):
        seen: list[Floats] = []
        result = _run(algorithm, _problem(algorithm, seen), evaluations=budget)
        assert sum(map(len, seen)) == result.evaluations == budget, f"missed a budget of {budget}"
        assert len(result.F), f"returned nothing on a budget of {budget}"


def returns_true_nondominated_values(algorithm: Algorithm) -> None:
    problem = _problem(algorithm)
    result = _run(algorithm, problem)
    assert len(result.F), "returned nothing"
    assert np.array_equal(problem.evaluate(result.X)[0], result.F), "F does not belong to X"
    assert _nondominated(result.F), "returned a dominated point"


def returns_at_most_solutions(algorithm: Algorithm) -> None:
    if hasattr(algorithm, "solutions"):
        limited: Any = {"solutions": 7}
        result = _run(replace(algorithm, **limited), _problem(algorithm))
        assert 1 <= len(result.F) <= 7, f"returned {len(result.F)} points with solutions=7"


def improves_on_its_start(algorithm: Algorithm) -> None:
    problem = _problem(algorithm)
    start = _run(algorithm, problem, evaluations=10)
    end = _run(algorithm, problem, evaluations=40 * max(algorithm.population, 50))
    assert _excess(end.X).mean() < _excess(start.X).mean() / 2, "did not get nearer the optimum"


def depends_on_the_seed_alone(algorithm: Algorithm) -> None:
    problem = _problem(algorithm)
    first = _run(algorithm, problem)
    assert _same(first, _run(algorithm, problem)), "one seed gave two results"
    assert not _same(first, _run(algorithm, problem, seed=2)), "two seeds gave one result"


def gives_the_same_bits_in_another_process(algorithm: Algorithm) -> None:
    program = (
        "import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer)\n"
        "from moo.testing import _problem, _run\n"
        "out, sys.stdout = sys.stdout.buffer, sys.stderr\n"
        "algorithm = pickle.load(sys.stdin.buffer)\n"
        "pickle.dump(_run(algorithm, _problem(algorithm)), out)"
    )
    sent = pickle.dumps(sys.path) + _pickle_by_value(algorithm)
    child = subprocess.run([sys.executable, "-c", program], input=sent, capture_output=True)
    assert child.returncode == 0, child.stderr.decode()
    there = pickle.loads(child.stdout)
    assert _same(there, _run(algorithm, _problem(algorithm))), "another process gave other bits"


def resumes_from_a_pickled_state(algorithm: Algorithm) -> None:
    problem = _problem(algorithm)
    setting = Setting(problem, algorithm, generations=GENERATIONS, sample_every=0)
    run = Run(setting, seed=1)
    while not run.finished:
        run.advance(5)
        run = Run(setting, 1, pickle.loads(cloudpickle.dumps(run.checkpoint())))
    assert _same(run.result(), _run(algorithm, problem)), "a resumed run gave other bits"


def is_undisturbed_by_sampling(algorithm: Algorithm) -> None:
    problem = _problem(algorithm)
    sampled = _run(algorithm, problem, sample_every=1)
    assert _same(sampled, _run(algorithm, problem)), "result() changed the state or drew numbers"


def puts_feasibility_first(algorithm: Algorithm) -> None:
    problem = _problem(algorithm, inequalities=lambda X: 0.6 - _unit(X)[:, -1])
    result = _run(algorithm, problem, generations=3 * GENERATIONS)
    assert result.feasible, "returned no feasible point, though 40% of the box is feasible"
    assert (_unit(result.X)[:, -1] >= 0.6).all(), "returned an infeasible point as feasible"


def finishes_with_nothing_feasible(algorithm: Algorithm) -> None:
    result = _run(algorithm, _problem(algorithm, inequalities=lambda X: 1 + _unit(X)[:, 0]))
    assert len(result.F), "returned no least violating point"
    assert (result.violation >= 1).all(), "reported too small a violation"


def survives_invalid_values(algorithm: Algorithm) -> None:
    problem = _problem(algorithm)
    valid = problem.objectives
    problem.objectives = lambda X: np.where(_unit(X)[:, -1:] < 0.45, np.nan, valid(X))
    result = _run(algorithm, problem)
    assert result.feasible, "returned no valid point"
    assert np.array_equal(problem.objectives(result.X), result.F), "returned an invalid point"
    problem.objectives = lambda X: np.full((len(X), problem.n_obj), np.inf)
    assert not len(_run(algorithm, problem).F), "returned an invalid point"


def survives_flat_objectives(algorithm: Algorithm) -> None:
    problem = _problem(algorithm)
    problem.objectives = lambda X: np.ones((len(X), problem.n_obj))
    result = _run(algorithm, problem)
    assert len(result.X), "returned nothing"
    assert np.isfinite(result.X).all(), "returned variables that are not finite"


CHECKS: list[Callable[[Algorithm], None]] = [
    stays_within_bounds,
    keeps_to_the_budget,
    returns_true_nondominated_values,
    returns_at_most_solutions,
    improves_on_its_start,
    depends_on_the_seed_alone,
    gives_the_same_bits_in_another_process,
    resumes_from_a_pickled_state,
    is_undisturbed_by_sampling,
    puts_feasibility_first,
    finishes_with_nothing_feasible,
    survives_invalid_values,
    survives_flat_objectives,
]


def _unit(X: Floats) -> Floats:
    return (X - LOWER) / (UPPER - LOWER)


def _excess(X: Floats) -> Floats:
    return ((_unit(X)[:, 1:] - [0.9, 0.1, 0.5]) ** 2).sum(axis=1)


def _problem(algorithm: Algorithm, seen: list[Floats] | None = None, **options: Any) -> Problem:
    """A line for a front, in a lopsided box. `seen` collects every batch that is evaluated."""
    n_obj = max(algorithm.min_objectives, min(algorithm.max_objectives, 2))

    def objectives(X: Floats) -> Floats:
        if seen is not None:
            seen.append(X)
        along = _unit(X)[:, 0]
        base = [along, *[1 - along] * (n_obj - 1)] if n_obj > 1 else [0 * along]
        return np.column_stack(base) + _excess(X)[:, None]

    return Problem(objectives, LOWER, UPPER, n_obj, preference=Preference(0, 1), **options)


def _run(algorithm: Algorithm, problem: Problem, seed: int = 1, **options: Any) -> Result:
    options = {"generations": GENERATIONS, "sample_every": 0} | options
    run = Run(Setting(problem, algorithm, **options), seed)
    run.advance()
    return run.result()


def _same(a: Result, b: Result) -> bool:
    return np.array_equal(a.X, b.X) and np.array_equal(a.F, b.F)


def _nondominated(F: Floats) -> bool:
    if F.shape[1] == 1:
        return bool((F.min() == F).all())
    return bool(moocore.is_nondominated(F, keep_weakly=True).all())


def _pickle_by_value(algorithm: Algorithm) -> bytes:
    """Send a user's class along, as the other process may be unable to import its module."""
    module = sys.modules.get(type(algorithm).__module__)
    if module is None or module.__name__.startswith("moo."):
        return bytes(cloudpickle.dumps(algorithm))
    cloudpickle.register_pickle_by_value(module)
    try:
        return bytes(cloudpickle.dumps(algorithm))
    finally:
        cloudpickle.unregister_pickle_by_value(module)
