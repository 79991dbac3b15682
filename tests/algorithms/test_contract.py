from dataclasses import dataclass

import numpy as np
import pytest

from moo import algorithms
from moo.algorithms import NSGA2
from moo.testing import CHECKS, check_algorithm


@pytest.mark.parametrize("check", CHECKS, ids=lambda check: check.__name__)
@pytest.mark.parametrize("name", algorithms.names())
def test_every_algorithm_keeps_the_contract(name, check):
    check(algorithms.get(name))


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
