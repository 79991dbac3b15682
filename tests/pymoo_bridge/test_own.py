"""Users' own pymoo problems and algorithms, against pymoo's own `minimize`."""

import pickle
import warnings

import cloudpickle
import numpy as np
import pytest
from models import mixed
from moocore import is_nondominated
from pymoo.algorithms.moo.gde3 import GDE3
from pymoo.algorithms.moo.moead import MOEAD
from pymoo.algorithms.moo.mopso_cd import MOPSO_CD
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.algorithms.moo.rvea import RVEA
from pymoo.algorithms.soo.nonconvex.cmaes import CMAES
from pymoo.algorithms.soo.nonconvex.de import DE
from pymoo.constraints.as_penalty import ConstraintsAsPenalty
from pymoo.constraints.eps import AdaptiveEpsilonConstraintHandling
from pymoo.core import variable
from pymoo.core.mixed import (
    MixedVariableDuplicateElimination,
    MixedVariableMating,
    MixedVariableSampling,
)
from pymoo.core.mutation import Mutation
from pymoo.core.problem import ElementwiseProblem, Problem
from pymoo.core.repair import Repair
from pymoo.operators.crossover.ox import OrderCrossover
from pymoo.operators.crossover.ux import UX
from pymoo.operators.mutation.bitflip import BitflipMutation
from pymoo.operators.mutation.inversion import InversionMutation
from pymoo.operators.sampling.rnd import BinaryRandomSampling, PermutationRandomSampling
from pymoo.operators.survival.rank_and_crowding import RankAndCrowding
from pymoo.optimize import minimize
from pymoo.problems.functional import FunctionalProblem

import moo
from moo.pymoo_bridge import adapted, from_pymoo
from moo.run import Run
from moo.setting import Setting

DIRECTIONS = np.linspace([0, 1], [1, 0], 12)


class Bracket(ElementwiseProblem):
    def __init__(self, constrained=True):
        super().__init__(n_var=3, n_obj=2, n_ieq_constr=2 * constrained, xl=0.0, xu=1.0)
        self.calls = 0

    def _evaluate(self, x, out, *args, **kwargs):
        self.calls += 1
        out["F"], out["depth"] = [x[0], 1 - x[0] + x[1] + x[2]], 2 * x[1]
        if self.n_ieq_constr:
            out["G"] = [0.2 - x[0], 100 * (x[2] - 0.3)]


class Batched(Problem):
    def __init__(self):
        super().__init__(n_var=2, n_obj=2, n_eq_constr=1, xl=0, xu=[4, 90], vtype=int)
        self.calls = 0

    def _evaluate(self, X, out, *args, **kwargs):
        assert X.dtype.kind == "i"
        self.calls += len(X)
        out["F"], out["H"] = X * 1.0, X.sum(axis=1) - 4

    def _calc_pareto_front(self):
        return np.array([[n, 4 - n] for n in range(5)])


class Mixed(ElementwiseProblem):
    def __init__(self, **options):
        declared = {
            "on": variable.Binary(),
            "mode": variable.Choice(options=["slow", "fast"]),
            "n": variable.Integer(bounds=(0, 5)),
            "z": variable.Real(bounds=(0, 1)),
        }
        super().__init__(vars=declared, n_obj=2, **options)

    def _evaluate(self, x, out, *args, **kwargs):
        def values(x):
            waste = abs(x["n"] - 3) + (x["mode"] != "fast") + (not x["on"])
            return [x["z"] + waste, 1 - x["z"] + waste]

        out["F"] = values(x) if self.elementwise else np.array([values(each) for each in x])


class Tour(ElementwiseProblem):
    def __init__(self):
        super().__init__(n_var=7, n_obj=2, xl=0, xu=6, vtype=int)
        self.places, self.home = np.random.default_rng(0).random((2, 7)), 3

    def _evaluate(self, x, out, *args, **kwargs):
        assert sorted(x) == list(range(7))
        out["F"] = np.abs(np.diff(self.places[:, x])).sum(axis=1)


class StartAtHome(Repair):
    def _do(self, problem, X, **kwargs):
        return np.array([np.roll(x, -list(x).index(problem.home)) for x in X])


class Shallowest(RankAndCrowding):
    def _do(self, problem, pop, *args, n_survive, **kwargs):
        shallow = pop[(1 + pop.get("depth")).argsort()[: n_survive + 2]]
        return super()._do(problem, shallow, *args, n_survive=n_survive, **kwargs)


def touring(repair):
    operators = {"crossover": OrderCrossover(), "mutation": InversionMutation()}
    return NSGA2(10, PermutationRandomSampling(), repair=repair, **operators)


def switching():
    return NSGA2(10, BinaryRandomSampling(), crossover=UX(), mutation=BitflipMutation())


def mixing():
    distinct = {"eliminate_duplicates": MixedVariableDuplicateElimination()}
    return NSGA2(10, MixedVariableSampling(), mating=MixedVariableMating(**distinct), **distinct)


@pytest.mark.parametrize("algorithm", ["nsga2", "pymoo:nsga2", NSGA2(20), MOPSO_CD(20)])
@pytest.mark.parametrize("kind", [Bracket, Batched])
def test_each_point_is_evaluated_once_and_within_the_budget(kind, algorithm):
    problem = kind()
    result = moo.minimize(problem, algorithm, evaluations=333)
    assert problem.calls == result.evaluations == 333
    assert np.array_equal(problem.evaluate(result.X.astype(problem.vtype))[0], result.F)


def test_a_class_works_and_its_outputs_and_front_are_kept():
    designs = moo.minimize(Bracket, NSGA2, generations=2).designs()
    assert [*designs] == ["x", "f1", "f2", "g1", "g2", "depth", "violation"]
    assert designs["depth"].tolist() == [2 * x[1] for x in designs["x"]]
    assert moo.minimize(Batched, generations=20).indicators["igd"] == 0


@pytest.mark.parametrize("elementwise", [True, False])
def test_our_algorithms_solve_mixed_variables(elementwise):
    designs = moo.minimize(Mixed(elementwise=elementwise), generations=20).designs()
    assert designs[["on", "mode", "n"]].drop_duplicates().values.tolist() == [[True, "fast", 3]]


@pytest.mark.parametrize(
    ("problem", "algorithm"),
    [
        (Bracket(), NSGA2(12, n_offsprings=5)),
        (Bracket(), GDE3(12)),
        (Bracket(), NSGA2(12, survival=Shallowest())),
        (Bracket(False), RVEA(DIRECTIONS)),
        (Bracket(False), MOEAD(DIRECTIONS, 4)),
        (Mixed(), mixing()),
        (Tour(), touring(StartAtHome())),
    ],
)
def test_a_configured_algorithm_gives_pymoos_own_run_across_checkpoints(problem, algorithm):
    theirs = minimize(problem, algorithm, ("n_gen", 7), seed=5)
    with warnings.catch_warnings(action="ignore", category=moo.InputWarning):
        setting = Setting(adapted(problem), adapted(algorithm), generations=6)
    run = Run(setting, 5)
    while not run.finished:
        run.advance(2)
        run = Run(setting, 5, pickle.loads(cloudpickle.dumps(run.checkpoint())))
    assert {*map(tuple, run.result().F)} == {*map(tuple, theirs.F[is_nondominated(theirs.F)])}
    assert run.result().evaluations == theirs.algorithm.evaluator.n_eval
    assert not algorithm.is_initialized


class Jitter(Mutation):
    def _do(self, problem, X, **kwargs):
        return (X + np.random.normal(0, 0.1, X.shape)).clip(0, 1)


@pytest.mark.parametrize("algorithm", [NSGA2(10, mutation=Jitter()), NSGA3(DIRECTIONS)])
def test_the_seed_also_decides_stray_generators(algorithm):
    never = moo.Problem(lambda X: X[:, :2], [0] * 3, 1, 2, lambda X: np.ceil(9 * X[:, 2]) + 1)
    before, make = np.random.get_state()[1].tolist(), np.random.default_rng
    first, second = (moo.minimize(never, algorithm, generations=5).X for _ in range(2))
    assert np.array_equal(first, second)
    assert np.random.get_state()[1].tolist() == before and np.random.default_rng is make


def test_a_configured_algorithm_runs_our_problems():
    assert moo.minimize("zdt1", NSGA2(), population=10, generations=3).evaluations == 40
    model = moo.Model(
        lambda n, mode, on, z: dict(zip("ab", Mixed().evaluate([locals()])[0], strict=True)),
        {"n": moo.Integer(0, 5), "mode": moo.Choice(["slow", "fast"])}
        | {"on": moo.Binary(), "z": moo.Real(0.01, 1, log=True)},
        {"a": "min", "b": "min"},
        repair=lambda n: max(n, 4),
    )
    designs = moo.minimize(model, mixing(), generations=20).designs()
    assert designs[["on", "mode", "n"]].drop_duplicates().values.tolist() == [[True, "fast", 4]]


def test_pymoos_wrappers_and_cma_es_work_and_repeat():
    single = FunctionalProblem(2, np.sum, [lambda x: 0.5 - x[0]], xl=0, xu=1)
    for problem, algorithm in [
        (ConstraintsAsPenalty(single, penalty=100.0), CMAES()),
        (single, AdaptiveEpsilonConstraintHandling(DE(20))),
    ]:
        first, second = (moo.minimize(problem, algorithm, evaluations=600).F for _ in range(2))
        assert first == second == pytest.approx(0.5, abs=0.05)


def test_a_run_ends_when_its_algorithm_gives_up():
    flat = FunctionalProblem(2, lambda x: 0.0, xl=0, xu=1)
    assert moo.minimize(flat, CMAES(), generations=500).generations < 100


def test_a_tour_must_be_declared_for_our_algorithms():
    with pytest.warns(moo.InputWarning, match=r"moo.Permutation\(7\)"):
        from_pymoo(Tour())
    assert moo.minimize(from_pymoo(Tour(), moo.Permutation(7)), generations=5).feasible


class Forgetful(Bracket):
    def _evaluate(self, x, out, *args, **kwargs):
        out["F"], out["g"] = x[:2], [0, 0]


@pytest.mark.parametrize(
    ("problem", "algorithm", "message"),
    [
        (Forgetful(), "nsga2", r"Forgetful._evaluate did not set out\['G'\]"),
        (Problem(n_var=2, n_obj=2), "nsga2", "must declare n_var, xl and xu"),
        (Bracket(), MOEAD(DIRECTIONS), "does not support any constraints"),
        (Bracket(), MOEAD, "algorithm=MOEAD could not be built"),
        (Bracket(False), mixing(), "need each other"),
        (Mixed(), NSGA2(), "need each other"),
        (
            Problem(7, 2, xl=0, xu=3, vtype=int),
            touring(None),
            "where the problem declares xl=0 and xu=3",
        ),
        (Problem(7, 2, xl=0, xu=6), touring(None), "must declare vtype=int"),
        (Problem(7, 2, xl=0, xu=1, vtype=int), switching(), "must declare vtype=bool"),
        (mixed(), NSGA2(), "the Choice 'material' needs pymoo's MixedVariableMating"),
        (from_pymoo(Tour(), moo.Permutation(7)), NSGA2(), "does not suit the type of 'x'"),
    ],
)
def test_what_does_not_fit_is_refused_before_the_run(problem, algorithm, message):
    with pytest.raises(moo.InputError, match=message):
        moo.minimize(problem, algorithm)
    assert not getattr(problem, "calls", 0)
