"""What a script has set up before `moo.minimize` goes on working in its forks."""

import os
import random
import subprocess
import sys
import time

import numpy as np
import pytest

import moo

SHORT = {"population": 10, "generations": 2}
POOLS = """
import multiprocessing.pool, concurrent.futures as futures
import joblib, moo, numba, numpy as np

@numba.njit(parallel=True)
def doubled(X):
    return X + X

uses = {
    "numba": doubled,
    "joblib": lambda X: joblib.Parallel(2)(joblib.delayed(np.sqrt)(x) for x in X),
}
kinds = multiprocessing.pool.Pool, multiprocessing.pool.ThreadPool
for kind in (*kinds, futures.ProcessPoolExecutor, futures.ThreadPoolExecutor):
    uses[kind.__name__] = lambda X, pool=kind(2): list(pool.map(np.sqrt, X))
for name, function in uses.items():
    problem = moo.Problem(function, [0, 0], [1, 1], 2)
    before, forked, after = (
        moo.minimize(problem, population=8, generations=1, **options).F
        for options in ({}, {"cores": 2, "evaluation_timeout": 60}, {})
    )
    print(name, np.array_equal(before, forked) and np.array_equal(before, after))
"""


def pointwise(function):
    return moo.Problem(function, [0, 0], [1, 1], 2, vectorized=False)


def test_pools_that_have_already_worked_do_not_hang(home):
    (home / "pools.py").write_text(POOLS)
    done = subprocess.run([sys.executable, "pools.py"], capture_output=True, text=True, timeout=300)
    assert done.stdout.split()[1::2] == ["True"] * 6, done.stdout + done.stderr


@pytest.mark.parametrize("options", [{"errors": "skip"}, {"cores": 2}])
def test_an_open_log_gets_each_line_once(home, options):
    with (home / "log").open("w") as log:
        log.write("header\n")
        moo.minimize(pointwise(lambda x: log.write("call\n") and x), **SHORT, **options)
        log.write("footer\n")
    assert (home / "log").read_text().split() == ["header", *["call"] * 30, "footer"]


def test_skip_leaves_seeded_noise_as_it_is():
    def run(**options):
        random.seed(1)
        np.random.seed(1)
        noisy = pointwise(lambda x: x + random.random() + np.random.random())
        return moo.minimize(noisy, **SHORT, **options).F

    assert np.array_equal(run(), run(errors="skip"))


def test_the_fork_after_a_crash_draws_new_numbers(home):
    def simulate(x):
        with (home / "drawn").open("a") as log:
            print(random.random(), np.random.random(), file=log)
        return os._exit(1) if x[0] > 0.7 else x

    assert moo.minimize(pointwise(simulate), errors="skip", **SHORT).invalid_evaluations > 1
    drawn = (home / "drawn").read_text().split()
    assert len(set(drawn)) == len(drawn)


@pytest.mark.filterwarnings("ignore:your code rewrites")
def test_cores_take_turns_with_a_file_that_is_named_by_its_full_path(home):
    def simulate(a):
        (home / "in.txt").write_text(repr(a))
        time.sleep(0.01)
        return {"echo": float((home / "in.txt").read_text()), "rest": 1 - a}

    model = moo.Model(simulate, {"a": moo.Real(0, 1)}, {"echo": "min", "rest": "min"})
    designs = moo.minimize(model, cores=3, **SHORT).designs()
    assert len(designs) == 10 and designs["echo"].equals(designs["a"])
