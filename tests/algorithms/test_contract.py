import pickle
import subprocess
import sys
from dataclasses import dataclass

import numpy as np
import pytest

from moo import algorithms, testing
from moo.algorithms import NSGA2
from moo.testing import CHECKS, check_algorithm

# The clause on other processes starts a Python for each algorithm. Here they share one, with a fork
# for each. test_examples.py and test_bridge.py call the clause itself.
HERE = [check for check in CHECKS if check is not testing.gives_the_same_bits_in_another_process]
ELSEWHERE = """
import os, pickle, sys
import numpy as np
from moo.kernels.mating import clone_rows
from moo.testing import _problem, _run
clone_rows(np.ones(1), 1)  # the first kernel sets numba up
for path in sys.argv[1:]:
    if os.fork() == 0:
        with open(path, "rb") as file:
            algorithm = pickle.load(file)
        with open(path, "wb") as file:
            pickle.dump(_run(algorithm, _problem(algorithm)), file)
        os._exit(0)
    assert os.wait()[1] == 0, path
"""


@pytest.mark.parametrize("check", HERE, ids=lambda check: check.__name__)
@pytest.mark.parametrize("name", algorithms.names())
def test_every_algorithm_keeps_the_contract(name, check):
    check(algorithms.get(name))


def test_every_algorithm_gives_the_same_bits_in_another_process(home):
    here = {}
    for name in algorithms.names():
        algorithm = algorithms.get(name)
        (home / name).write_bytes(pickle.dumps(algorithm))
        here[name] = testing._run(algorithm, testing._problem(algorithm))
    subprocess.run([sys.executable, "-c", ELSEWHERE, *here], check=True)
    there = {name: pickle.loads((home / name).read_bytes()) for name in here}
    assert [name for name in here if not testing._same(here[name], there[name])] == []


@dataclass(frozen=True)
class Unclipped(NSGA2):
    def mutate(self, X, search):
        return X + search.rng.normal(size=X.shape)


@dataclass(frozen=True)
class Unseeded(NSGA2):
    def mutate(self, X, search):
        return np.random.default_rng().permutation(super().mutate(X, search))


@dataclass(frozen=True)
class Unfiltered(NSGA2):
    def result(self, state, search):
        return state + type(state)(state.X, state.F + 1, state.violation)


@pytest.mark.parametrize(
    ("broken", "clause"),
    [
        (Unclipped, "stays_within_bounds"),
        (Unseeded, "depends_on_the_seed_alone"),
        (Unfiltered, "returns_true_nondominated_values"),
    ],
)
def test_the_contract_catches_a_broken_algorithm(broken, clause):
    with pytest.raises(AssertionError, match=clause):
        check_algorithm(broken)
