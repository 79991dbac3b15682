"""Every algorithm that the bridge offers by name, against pymoo itself and against the contract."""

import inspect
import pkgutil
import warnings
from importlib import import_module

import numpy as np
import pytest
from models import mixed
from pymoo.algorithms import moo as pymoos
from pymoo.algorithms.moo.age import AGEMOEA
from pymoo.algorithms.moo.age2 import AGEMOEA2
from pymoo.algorithms.moo.cmopso import CMOPSO
from pymoo.algorithms.moo.ctaea import CTAEA
from pymoo.algorithms.moo.gde3 import GDE3, GDE3MNN, GDE3PCD, GDE32NN
from pymoo.algorithms.moo.moead import MOEAD, ParallelMOEAD
from pymoo.algorithms.moo.mopso_cd import MOPSO_CD
from pymoo.algorithms.moo.nsde import NSDE
from pymoo.algorithms.moo.nsder import NSDER
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.algorithms.moo.omni import OmniOptimizer
from pymoo.algorithms.moo.rnsga2 import RNSGA2
from pymoo.algorithms.moo.rnsga3 import RNSGA3
from pymoo.algorithms.moo.rvea import RVEA
from pymoo.algorithms.moo.sms import SMSEMOA
from pymoo.algorithms.moo.spea2 import SPEA2, SPEA2Survival
from pymoo.algorithms.moo.unsga3 import UNSGA3
from pymoo.core.algorithm import Algorithm
from pymoo.problems import get_problem
from pymoo.util.ref_dirs import get_reference_directions

import moo
from moo import InputError, testing
from moo.pymoo_bridge import algorithm_names, find_algorithm, find_problem
from moo.pymoo_bridge.algorithms import REFUSED

DIRECTIONS = get_reference_directions("das-dennis", 3, n_partitions=4)
CENTRE = np.full((1, 3), 0.5)
NATIVE = {
    "nsga2": lambda: NSGA2(pop_size=15),
    "nsga3": lambda: NSGA3(DIRECTIONS),
    "moead": lambda: MOEAD(DIRECTIONS),
    "rvea": lambda: RVEA(DIRECTIONS),
    "smsemoa": lambda: SMSEMOA(pop_size=15),
    "rnsga2": lambda: RNSGA2(CENTRE, pop_size=15),
    "rnsga3": lambda: RNSGA3(CENTRE, pop_per_ref_point=15),
    "parallel_moead": lambda: ParallelMOEAD(DIRECTIONS),
    "unsga3": lambda: UNSGA3(DIRECTIONS),
    "ctaea": lambda: CTAEA(DIRECTIONS),
    "spea2": lambda: SPEA2(15, survival=SPEA2Survival(normalize=True)),
    "agemoea": lambda: AGEMOEA(15),
    "agemoea2": lambda: AGEMOEA2(15),
    "omni": lambda: OmniOptimizer(15),
    "nsde": lambda: NSDE(15),
    "gde3": lambda: GDE3(15),
    "nsder": lambda: NSDER(DIRECTIONS),
    "cmopso": lambda: CMOPSO(15),
    "mopso_cd": lambda: MOPSO_CD(15),
}
# Our name and parameters, and the same in pymoo's words.
VARIANTS = [
    ("gde3", {"crowding": "mnn"}, lambda: GDE3MNN(15)),
    ("gde3", {"crowding": "2nn"}, lambda: GDE32NN(15)),
    ("gde3", {"crowding": "pcd"}, lambda: GDE3PCD(15)),
    (
        "nsde",
        {"donor": "ranked", "differences": 2, "crossover": "exp", "crossover_rate": 0.9}
        | {"least_weight": 0.3, "most_weight": 1.2, "jitter": 0.1, "out_of_bounds": "midway"},
        lambda: NSDE(15, None, "DE/ranked/2/exp", 0.9, (0.3, 1.2), 0.1, "midway"),
    ),
    ("spea2", {"normalize": False}, lambda: SPEA2(15, survival=SPEA2Survival())),
    (
        "omni",
        {"delta": 0.1, "variable_crowding": False},
        lambda: OmniOptimizer(15, 0.1, True, False),
    ),
    (
        "parallel_moead",
        {"neighbours": 4, "neighbour_mating": 0.5},
        lambda: ParallelMOEAD(DIRECTIONS, n_neighbors=4, prob_neighbor_mating=0.5),
    ),
    (
        "cmopso",
        {"max_velocity": 0.4, "elites": 3, "initial_velocity": "zero", "mutation_share": 0.1},
        lambda: CMOPSO(15, 0.4, 3, "zero", 0.1),
    ),
    (
        "mopso_cd",
        {"inertia": 0.4, "cognitive": 1, "social": 1.5, "max_velocity": 0.1, "archive_size": 9},
        lambda: MOPSO_CD(15, 0.4, 1, 1.5, 0.1, 9),
    ),
]
UNCONSTRAINED = ("moead", "parallel_moead", "mopso_cd")
NUMERIC = ("nsde", "gde3", "nsder", "cmopso", "mopso_cd")
CONSTRAINED = (testing.puts_feasibility_first, testing.finishes_with_nothing_feasible)
SLOW = (testing.gives_the_same_bits_in_another_process, testing.improves_on_its_start)


def replace_unseeded_generators(monkeypatch, stand_in):
    make = np.random.default_rng
    monkeypatch.setattr(
        np.random, "default_rng", lambda seed=None: stand_in if seed is None else make(seed)
    )


def test_each_of_pymoos_algorithms_is_offered_or_refused():
    offered = {type(make()) for make in (*NATIVE.values(), *(make for *_, make in VARIANTS))}
    assert list(NATIVE) == algorithm_names()
    left = set()
    for found in pkgutil.walk_packages(pymoos.__path__, f"{pymoos.__name__}."):
        name = found.name.rpartition(".")[2]
        if name not in REFUSED:
            classes = inspect.getmembers(import_module(found.name), inspect.isclass)
            own = {c for _, c in classes if issubclass(c, Algorithm) and c.__module__ == found.name}
            assert own and own <= offered, found.name
        else:
            left.add(name)
    assert left == set(REFUSED)


@pytest.mark.parametrize(
    ("name", "parameters", "make"),
    [*((name, {}, make) for name, make in NATIVE.items()), *VARIANTS],
)
def test_a_seed_gives_the_run_that_pymoo_itself_would(name, parameters, make, capsys, monkeypatch):
    filters, native = list(warnings.filters), make()
    algorithm = find_algorithm(name)(population=native.pop_size, **parameters)
    ours = moo.minimize(find_problem("dtlz2")(), algorithm, generations=5, seed=3)
    assert warnings.filters == filters
    assert capsys.readouterr() == ("", "")
    native.setup(get_problem("dtlz2", n_var=12), termination=("n_gen", 6), seed=3)
    # MOPSO-CD evaluates a swarm here, and throws it away.
    wasted = native.evaluator.n_eval
    replace_unseeded_generators(monkeypatch, native.random_state)
    theirs = native.run()
    assert ours.evaluations == native.evaluator.n_eval - wasted
    members = theirs.opt if name == "mopso_cd" else theirs.pop
    assert set(map(tuple, ours.X)) <= set(map(tuple, members.get("X")))


@pytest.mark.parametrize("name", algorithm_names())
def test_the_contract(name, monkeypatch):
    replace_unseeded_generators(monkeypatch, "an unseeded generator, which nothing may draw from")
    algorithm = find_algorithm(name)(population=6)
    for check in testing.CHECKS:
        if name in UNCONSTRAINED and check in CONSTRAINED:
            with pytest.raises(InputError, match=f":{name} cannot handle a problem with constr"):
                check(algorithm)
        # All share one driver, so one of them stands for the rest in the slow clauses.
        elif name == "rnsga3" or check not in SLOW:
            check(algorithm)


def test_an_overfull_archive_of_mopso_is_cut_by_the_seed_also_after_a_pause():
    algorithm = find_algorithm("mopso_cd")(population=8, archive_size=3)
    testing.resumes_from_a_pickled_state(algorithm)


@pytest.mark.parametrize("name", ["ctaea", "agemoea2", "parallel_moead", "gde3", "mopso_cd"])
def test_a_space_with_fewer_designs_than_the_population_is_solved(name):
    model = moo.Model(
        lambda n: {"a": n, "b": abs(n - 1)}, {"n": moo.Integer(0, 3)}, {"a": "min", "b": "min"}
    )
    result = moo.minimize(model, f"pymoo:{name}", population=10, generations=3)
    assert set(result.designs()["n"]) == {0, 1}


@pytest.mark.parametrize("crowding", ["pcd", "2nn"])
def test_crowding_survives_fronts_of_few_distinct_points(crowding):
    nsde = find_algorithm("nsde")(population=5, crowding=crowding)
    assert moo.minimize("dtlz2", nsde, n_obj=8, generations=20).evaluations == 105
    testing.survives_flat_objectives(nsde)


@pytest.mark.parametrize("name", NUMERIC)
def test_those_that_search_numbers_refuse_other_types(name):
    with pytest.raises(InputError, match="cannot vary the Choice 'material'"):
        moo.minimize(mixed(2, lambda **_: pytest.fail("evaluated")), f"pymoo:{name}")


@pytest.mark.parametrize(
    ("name", "parameters", "message"),
    [
        ("gde3", {"population": 5, "differences": 2}, "population=5 must be at least 6"),
        ("nsde", {"least_weight": 2}, "least_weight=2.0 must be at most algorithm.most_weight=1"),
        ("omni", {"objective_crowding": False, "variable_crowding": False}, "=false needs"),
    ],
)
def test_parameters_that_do_not_fit_together_are_refused(name, parameters, message):
    with pytest.raises(InputError, match=message):
        find_algorithm(name)(**parameters)


@pytest.mark.parametrize(
    ("name", "reason"), [("D-NSGA-II", "change"), ("kgb", "change"), ("PI-NSGA-II", "a person")]
)
def test_what_cannot_be_offered_is_refused_with_the_reason(name, reason):
    with pytest.raises(InputError, match=f"pymoo:{name} is not offered: .*{reason}"):
        find_algorithm(name)


def test_the_papers_spellings_work():
    spelt = ("AGE-MOEA", "AGE-MOEA-II", "U-NSGA-III", "C-TAEA", "MOPSO-CD", "NSDE-R")
    names = ("agemoea", "agemoea2", "unsga3", "ctaea", "mopso_cd", "nsder")
    assert list(map(find_algorithm, spelt)) == list(map(find_algorithm, names))
