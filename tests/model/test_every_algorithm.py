"""Each algorithm either solves a model with all five types, or refuses it."""

import pickle
from dataclasses import dataclass

import cloudpickle
import numpy as np
import pytest
from models import assert_outputs_belong, mixed

import moo
from moo import algorithms, pymoo_bridge
from moo.run import Run
from moo.selection import nondominated, random_rows
from moo.setting import Setting

NUMERIC = ["gde3", "km", "smes", "sres"]
TYPED = [name for name in algorithms.names() if name not in NUMERIC]
# pymoo's MOEA/Ds take no constraints. tests/pymoo_bridge has those that take only numbers.
BRIDGED = [
    name
    for name in pymoo_bridge.algorithm_names()
    if moo.Choice in pymoo_bridge.find_algorithm(name).variable_types and "moead" not in name
]


@dataclass(frozen=True)
class Breeder(moo.GeneticAlgorithm):
    def start(self, search):
        return nondominated(search.evaluate(search.random_points(self.population)))

    def step(self, state, search):
        parents = (random_rows(state.X, self.population, search.rng) for _ in range(2))
        children = self.mutate(self.recombine(*parents, search), search)
        return nondominated(state + search.evaluate(children))

    def result(self, state, search):
        return state


def assert_solves(algorithm, n_obj):
    # Of 110,000 combinations of the discrete variables, one wastes nothing.
    result = moo.minimize(mixed(n_obj), algorithm, evaluations=4000, population=30, seed=1)
    assert result.evaluations == 4000 and result.feasible
    assert_outputs_belong(designs := result.designs())
    assert designs["waste"].min() == 0


@pytest.mark.parametrize("name", TYPED)
def test_ours_find_the_best_value_of_each_type(name):
    assert_solves(name, min(algorithms.find(name).max_objectives, 2))


def test_so_does_a_users_genetic_algorithm():
    assert_solves(Breeder, 2)


@pytest.mark.parametrize("name", BRIDGED)
def test_pymoos_named_algorithms_make_valid_designs(name):
    result = moo.minimize(mixed(), f"pymoo:{name}", evaluations=400, population=20)
    first = moo.minimize(mixed(), f"pymoo:{name}", evaluations=20, population=20)
    assert_outputs_belong(designs := result.designs())
    assert designs["waste"].min() < first.designs()["waste"].min()


@pytest.mark.parametrize("name", NUMERIC)
def test_the_others_refuse_by_name_and_take_numbers(name):
    n_obj = algorithms.find(name).min_objectives
    with pytest.raises(moo.InputError, match="cannot vary the Choice 'material'"):
        moo.minimize(mixed(n_obj, lambda **_: pytest.fail("evaluated")), name)
    model = moo.Model(
        lambda size, count, only: dict.fromkeys("ab", np.log10(size) ** 2 + abs(count - 3)),
        {
            "size": moo.Real(1e-3, 1e5, log=True),
            "count": moo.Integer(0, 9),
            "only": moo.Choice([1]),
        },
        dict.fromkeys("ab"[:n_obj], "min"),
    )
    [best] = moo.minimize(model, name, evaluations=4000).designs().to_dict("records")
    assert best["count"] == 3 and best["size"] == pytest.approx(1, rel=0.1)


@pytest.mark.parametrize("name", [*TYPED, "pymoo:moead"])
@pytest.mark.parametrize("size", [2, 30])
def test_a_space_smaller_than_the_budget_is_searched_to_its_end(name, size):
    single = name in ("icmoa", "saff")
    model = moo.Model(
        lambda item: {"cost": item, "gain": item},
        {"item": moo.Choice(range(size))},
        {"cost": "min"} if single else {"cost": "min", "gain": "min"},
        preference=None if single else moo.Preference(0, size),
    )
    assert moo.minimize(model, name, evaluations=400, population=20).designs()["item"].tolist() == [
        0
    ]


def test_pymoo_stops_once_its_population_holds_every_design():
    model = moo.Model(
        lambda n: {"a": n, "b": -n}, {"n": moo.Integer(0, 3)}, {"a": "min", "b": "min"}
    )
    result = moo.minimize(model, "pymoo:nsga2", evaluations=1000, population=10)
    assert sorted(result.designs()["n"]) == [0, 1, 2, 3] and result.evaluations == 4


@pytest.mark.parametrize("name", ["nsga2", "paes", "spotlight"])
def test_a_checkpoint_keeps_outputs_units_and_recent_designs(name):
    def simulate(x):
        return {"a": x[:9].sum(), "b": x[5:].sum(), "spare": 0.5 - x.sum(), "bits": x}

    objectives, preference = {"a": "max", "b": "min"}, moo.Preference([9, 0], [0, 9])
    model = moo.Model(
        simulate, {"x": moo.Binary(40)}, objectives, {"spare": (0, None)}, preference=preference
    )
    setting = Setting(model, algorithms.get(name, population=10), generations=6)
    run, whole = Run(setting, 1), Run(setting, 1)
    whole.advance()
    while not run.finished:
        run.advance(2)
        run = Run(setting, 1, pickle.loads(cloudpickle.dumps(run.checkpoint())))
    assert run.result().designs().to_json() == whole.result().designs().to_json()
    assert run.result().violation.min() > 0 and len(run.result().outputs[0]) == 2


def test_arithmetic_on_a_choice_is_refused():
    @dataclass(frozen=True)
    class Blurring(Breeder):
        def mutate(self, X, search):
            return (X + search.rng.normal(0, 0.1, X.shape)).clip(search.lower, search.upper)

    with pytest.raises(moo.InputError, match=r"the Choice 'material' a value .*variable_types"):
        moo.minimize(mixed(), Blurring)
