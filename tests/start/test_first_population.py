"""Known designs reach the first population of every algorithm, with their exact values."""

import pickle
from dataclasses import dataclass

import numpy as np
import pytest
from models import KNOWN, recorded
from pymoo.algorithms.moo.mopso_cd import MOPSO_CD
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.soo.nonconvex.cmaes import CMAES
from pymoo.algorithms.soo.nonconvex.de import DE
from pymoo.algorithms.soo.nonconvex.pso import PSO
from pymoo.core import variable
from pymoo.core.mixed import MixedVariableGA
from pymoo.core.problem import ElementwiseProblem

import moo
from moo import algorithms, pymoo_bridge
from moo.run import Run
from moo.selection import nondominated
from moo.setting import Setting

NAMES = [*algorithms.names(), *(f"pymoo:{name}" for name in pymoo_bridge.algorithm_names())]
# The last is a needle that no search would find, and that no grid holds.
ROWS = [[0.9, 3, 5, 0.7], [0.0123, 8, 5, 1 / 3]]


def haystack(n_obj):
    calls = []

    def simulate(size, count, fixed, share):
        calls.append([size, count, fixed, share])
        return dict.fromkeys("ab", -1 if calls[-1] == ROWS[-1] else 1 + size + share)

    variables = {
        "size": moo.Real(1e-4, 1, log=True),
        "count": moo.Integer(0, 9),
        "fixed": moo.Real(5, 5),
        "share": moo.Real(0, 1),
    }
    preference = moo.Preference(-1, 3) if n_obj > 1 else None
    objectives = dict.fromkeys("ab"[:n_obj], "min")
    return moo.Model(simulate, variables, objectives, preference=preference), calls


def objectives_for(name):
    return 2 if name.startswith("pymoo:") else min(algorithms.find(name).max_objectives, 2)


@pytest.mark.parametrize("name", NAMES)
def test_every_algorithm_evaluates_them_first_and_keeps_the_best(name):
    model, calls = haystack(objectives_for(name))
    result = moo.minimize(model, name, start=ROWS, population=12, generations=1)
    probes = 12 * 20 if name == "km" else 0  # of the constraints, at random points
    assert calls[probes : probes + 2] == ROWS
    assert ROWS[-1] in result.X.tolist()


@pytest.mark.parametrize("name", ["nsga2", "paes", "saff", "pymoo:nsga2"])
def test_all_five_types_arrive_as_they_were_given(name):
    model, calls = recorded(objectives_for(name))
    moo.minimize(model, name, start=KNOWN, population=8, generations=1)
    assert calls[:3] == KNOWN


def test_they_take_the_place_of_random_points_and_cost_no_more():
    (model, calls), (plain, plain_calls) = haystack(2), haystack(2)
    moo.minimize(model, start=[*ROWS, ROWS[0]], population=6, evaluations=6)
    moo.minimize(plain, population=6, evaluations=6)
    assert calls == ROWS + plain_calls[2:]


def test_saff_breeds_from_the_nearest_point_of_its_grid():
    model, calls = haystack(1)
    moo.minimize(model, "saff", start=ROWS, population=6, generations=1)
    assert calls[6] == pytest.approx(ROWS[-1], rel=1e-6)


@pytest.mark.parametrize(
    ("engine", "n_obj"), [(NSGA2(8), 2), (MOPSO_CD(8), 2), (DE(8), 1), (PSO(8), 1), (CMAES(), 1)]
)
def test_so_does_a_users_pymoo_algorithm(engine, n_obj):
    result = moo.minimize(haystack(n_obj)[0], engine, start=ROWS, generations=1)
    assert ROWS[-1] in result.X.tolist()


class Mixed(ElementwiseProblem):
    def __init__(self):
        mode, z = variable.Choice(options=["slow", "fast"]), variable.Real(bounds=(0, 1))
        super().__init__(vars={"mode": mode, "on": variable.Binary(), "z": z})
        self.calls = []

    def _evaluate(self, x, out):
        self.calls.append(dict(x))
        out["F"] = x["z"]


class Plain(ElementwiseProblem):
    def __init__(self):
        super().__init__(n_var=3, n_obj=2, xl=[0, 2, 0], xu=[1, 2, 1])
        self.calls = []

    def _evaluate(self, x, out):
        self.calls.append(x.tolist())
        out["F"] = x[::2]


@pytest.mark.parametrize(
    ("kind", "algorithm", "design"),
    [
        (Mixed, MixedVariableGA(6), {"mode": "fast", "on": True, "z": 0.3}),
        (Mixed, "icmoa", {"mode": "fast", "on": False, "z": 0.3}),
        (Plain, NSGA2(6), [0.1, 2, 0.3]),
    ],
)
def test_a_users_pymoo_problem_gets_them_in_its_own_form(kind, algorithm, design):
    problem = kind()
    moo.minimize(problem, algorithm, start=[design], population=6, generations=1)
    assert problem.calls[0] == design


@dataclass(frozen=True)
class Restarts(moo.Algorithm):
    def start(self, search):
        return search.evaluate(search.random_points(self.population))

    def step(self, state, search):
        return state + Restarts.start(self, search)

    def result(self, state, search):
        return nondominated(state)


def test_a_users_algorithm_draws_them_once_also_across_a_checkpoint():
    model, calls = haystack(2)
    setting = Setting(model, Restarts(population=4), generations=2)
    setting.start = np.array(ROWS)
    run = Run(setting, 0, pickle.loads(pickle.dumps(Run(setting, 0).checkpoint())))
    run.advance()
    assert [i for i, call in enumerate(calls) if call in ROWS] == [0, 1]
    assert run.result().X.tolist() == ROWS[-1:]


def test_one_that_leaves_them_out_fails():
    class Shrinking(Restarts):
        def start(self, search):
            return search.evaluate((search.random_points(4) + search.lower) / 2)

    with pytest.raises(moo.InputError, match="Shrinking left 2 of the 2 designs"):
        moo.minimize(haystack(2)[0], Shrinking(), start=ROWS)


class Roomless(Restarts):
    def room_for_start(self, search):
        return 0


@pytest.mark.parametrize(
    ("algorithm", "options", "message"),
    [
        ("nsga2", {"population": 2}, "it has 3 designs, but the first population holds 2"),
        ("nsga2", {"evaluations": 2}, "it has 3 designs, but evaluations=2"),
        (Roomless(), {}, "Roomless cannot begin from known designs"),
        (NSGA2(4, sampling=np.full((4, 3), -0.5).clip(0)), {}, "its own `sampling`"),
    ],
)
def test_what_does_not_fit_is_refused_before_any_work(algorithm, options, message):
    model, calls = haystack(2)
    with pytest.raises(moo.InputError, match=message):
        moo.minimize(model, algorithm, start=[*ROWS, [1, 1, 5, 1]], **options)
    assert calls == []


def test_moead_holds_only_as_many_as_it_has_directions():
    with pytest.raises(moo.InputError, match="holds 91"):
        moo.minimize("dtlz2", "pymoo:moead", start=np.linspace([0] * 12, [1] * 12, 92))


def test_the_front_of_a_result_is_thinned_evenly_with_a_warning():
    line = moo.Problem(lambda X: np.hstack([X, 1 - X]), [0], [1], 2)
    earlier = moo.minimize(line, start=np.linspace(0, 1, 9), evaluations=9)
    with pytest.warns(moo.InputWarning, match="took 3 evenly spread of the 9 designs"):
        later = moo.minimize(line, start=earlier, evaluations=3)
    assert sorted(later.X.ravel()) == [0, 0.5, 1]
