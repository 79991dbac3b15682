"""Kernels call a built-in problem's functions directly, one row at a time."""

from functools import partial
from inspect import signature

import numpy as np
import pytest
from numba.extending import is_jitted

from moo import problems
from moo.fronts import Sphere
from moo.problems.dtlz import dtlz_problem

BUILT = {name: problems.get(name) for name in problems.names()}
# A kernel has no `rng` to give to a noisy problem.
DIRECT = {name: each for name, each in BUILT.items() if each.n_obj > 1 and not each.noisy}
SCALABLE = [name for name in DIRECT if "n_obj" in signature(problems.find(name)).parameters]
DIRECT |= {f"{name}-9": problems.get(name, n_obj=9) for name in SCALABLE}


def functions_of(problem):
    return filter(None, (problem.objectives, problem.inequalities, problem.equalities))


@pytest.mark.parametrize("name", DIRECT)
def test_each_function_is_a_kernel_with_at_most_a_vector_of_constants(name):
    for function in functions_of(DIRECT[name]):
        if isinstance(function, partial):
            assert not function.args and list(function.keywords) == ["constants"]
            constants = function.keywords["constants"]
            assert constants.dtype == np.float64 and constants.ndim == 1
            assert constants.flags.c_contiguous
            function = function.func
        assert is_jitted(function)


@pytest.mark.parametrize("name", DIRECT)
def test_a_row_gives_the_same_bits_alone_as_in_a_batch(name):
    problem = DIRECT[name]
    X = np.random.default_rng(0).uniform(problem.lower, problem.upper, (67, problem.n_var))
    X[0], X[1] = problem.lower, problem.upper
    given = X.copy()
    for function in functions_of(problem):
        batch = function(X)
        assert batch.dtype == np.float64 and batch.ndim == 2 and batch.flags.c_contiguous
        assert b"".join(function(x[None]).tobytes() for x in X) == batch.tobytes()
        assert function(X[:0]).shape == (0, batch.shape[1])
        assert np.array_equal(X, given) and not np.shares_memory(X, batch)


def test_dtlz_problem_takes_a_plain_function_of_the_number_of_objectives():
    problem = dtlz_problem(lambda X, n_obj: X[:, :n_obj] + n_obj, Sphere, 3, None, 4)
    assert problem.evaluate(np.zeros((1, 6)))[0].tolist() == [[3, 3, 3]]
    assert problem.n_var == 6
