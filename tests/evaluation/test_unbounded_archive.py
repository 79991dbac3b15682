"""`archive=true`: the best of all that a run has evaluated, from the same search."""

import json
import pickle

import moocore
import numpy as np
import pytest
from sweeps import BRIEF, table

import moo
from moo import algorithms
from moo.core.population import Population
from moo.run import Run
from moo.setting import Setting
from moo.subsets import best_subset


def recorded(name, n_obj, seen):
    plain = moo.problems.get(name, n_obj=n_obj)

    def objectives(X):
        seen.append(plain.evaluate(X))
        return seen[-1][0].copy()

    return moo.Problem(
        objectives, plain.lower, plain.upper, n_obj, plain.inequalities, preference=plain.preference
    )


def rows_of(F):
    return set(map(tuple, F))


@pytest.mark.parametrize(
    "name", [name for name in algorithms.names() if algorithms.find(name).max_objectives > 1]
)
def test_the_search_is_unchanged_and_the_result_is_from_its_front(name):
    without, seen = [], []
    moo.minimize(recorded("dtlz2", 3, without), name, evaluations=600)
    result = moo.minimize(recorded("dtlz2", 3, seen), name, evaluations=600, archive=True)
    F = np.concatenate([each[0] for each in seen])
    assert np.array_equal(F, np.concatenate([each[0] for each in without]))
    assert len(result.F) and rows_of(result.F) <= rows_of(moocore.filter_dominated(F))
    assert np.array_equal(moo.problems.dtlz2().objectives(result.X), result.F)


def test_it_holds_every_feasible_non_dominated_point():
    seen = []
    result = moo.minimize(
        recorded("c2_dtlz2", 4, seen), "nsga2", evaluations=9000, archive=True, solutions=10**5
    )
    feasible = np.concatenate([F[(G <= 0).all(axis=1)] for F, G, _ in seen])
    assert len(result.F) > 500 and rows_of(result.F) == rows_of(moocore.filter_dominated(feasible))


def test_its_choice_beats_the_last_population():
    own, best = (moo.minimize("dtlz2", "nsga2", archive=each) for each in (False, True))
    assert len(own.F) == len(best.F) == 100
    assert best.indicators["igd_plus"] < 0.8 * own.indicators["igd_plus"]
    assert best.history[-1].indicators == best.indicators


@pytest.mark.parametrize("name", ["rnsga2", "lbs_nsga2", "pisa"])
def test_it_keeps_to_the_preferred_region(name):
    result = moo.minimize("dtlz2", name, evaluations=20_000, archive=True, solutions=30)
    assert len(result.F) == 30 and result.indicators["region_share"] > 0.9


def test_a_checkpoint_carries_it():
    setting = Setting(moo.problems.dtlz2(), algorithms.get("nsga2"), generations=50, archive=40)
    whole, run = Run(setting, 1), Run(setting, 1)
    whole.advance()
    while not run.finished:
        run.advance(7)
        run = Run(setting, 1, pickle.loads(pickle.dumps(run.checkpoint())))
    assert np.array_equal(run.result().X, whole.result().X)


def test_the_choice_is_the_greedy_one_and_ignores_units():
    F = np.random.default_rng(0).dirichlet(np.ones(3), 60) ** 0.5
    unit = (F - F.min(axis=0)) / np.quantile(F - F.min(axis=0), 0.95, axis=0)
    chosen = [unit.sum(axis=1).argmin()]
    while len(chosen) < 10:
        chosen.append(np.argmin([moocore.igd_plus(unit[[*chosen, i]], unit) for i in range(60)]))
    front = Population(np.arange(60)[:, None], F * [1e-30, 1, 1e30], np.zeros(60))
    assert list(best_subset(front, 10).X[:, 0]) == sorted(chosen)


def test_a_sweep_tells_runs_with_it_from_those_without(moo_here):
    words = "problem=zdt1", "algorithm=nsga2,spea2", "generations=40", "solutions=12", "out=o"
    assert moo_here("run", *words, "archive=false,true", *BRIEF).status == 0
    runs = table("o")
    runs["archive"] = [json.loads(config).get("archive", 0) for config in runs["config"]]
    sizes = runs.set_index(["algorithm", "archive"])["n_solutions"]
    assert sizes["nsga2", 0] > 12 == sizes["nsga2", 12] == sizes["spea2", 12]
    assert moo_here("run", *words, *BRIEF).status == 0 and len(table("o")) == 4
    assert "4 the same" in moo_here("verify", "o").out


@pytest.mark.parametrize(
    ("options", "message"),
    [({"archive": "yes"}, "archive='yes'"), ({"archive": True, "solutions": 0}, "solutions=0")],
)
def test_bad_values_are_refused(options, message):
    with pytest.raises(moo.InputError, match=message):
        moo.minimize("zdt1", "nsga2", **options)
