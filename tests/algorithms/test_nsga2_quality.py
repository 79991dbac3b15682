"""Our NSGA-II against pygmo's, at equal settings and budgets."""

import numpy as np
import pytest
from scipy import stats

import moo
from moo import problems
from moo.algorithms import NSGA2
from moo.indicators import Yardstick, score

pygmo = pytest.importorskip("pygmo")

POPULATION, GENERATIONS, SEEDS = 48, 150, range(15)


def is_worse(ours, theirs):
    return stats.mannwhitneyu(ours, theirs, alternative="greater").pvalue < 0.05


@pytest.mark.parametrize(
    ("name", "twin"),
    [("zdt1", pygmo.zdt(1, 30)), ("dtlz2", pygmo.dtlz(2, 12, 3))],
    ids=["zdt1", "dtlz2"],
)
def test_igd_plus_is_no_worse_than_pygmos(name, twin):
    problem = problems.get(name)

    def theirs(seed):
        nsga2 = pygmo.nsga2(GENERATIONS, cr=0.9, eta_c=15, m=1 / problem.n_var, eta_m=20, seed=seed)
        final = pygmo.algorithm(nsga2).evolve(pygmo.population(twin, POPULATION, seed=seed))
        return score(np.array(final.get_f()), Yardstick(problem.front))["igd_plus"]

    def ours(seed, generations=GENERATIONS):
        nsga2 = NSGA2(population=POPULATION, crossover_probability=0.9)
        return moo.minimize(problem, nsga2, generations=generations, seed=seed).indicators[
            "igd_plus"
        ]

    baseline = [theirs(seed) for seed in SEEDS]
    assert not is_worse([ours(seed) for seed in SEEDS], baseline)
    # The sample is large enough to notice a handicap.
    assert is_worse([ours(seed, GENERATIONS // 5) for seed in SEEDS], baseline)
