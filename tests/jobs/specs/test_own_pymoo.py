"""Users' own pymoo problems and algorithms in a sweep, from a file and as objects."""

import json
import os
import runpy
from importlib import metadata

import numpy as np
import pytest
from sweeps import QUIET

import moo
from moo.jobs import sweep

THEIRS = """
import os
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import ElementwiseProblem
from pymoo.operators.mutation.pm import PM

class Bracket(ElementwiseProblem):
    def __init__(self, least: float = 0.2, **kwargs):
        super().__init__(n_var=2, n_obj=2, n_ieq_constr=1, xl=0.0, xu=1.0, **kwargs)
        self.least = least

    def _evaluate(self, x, out, *args, **kwargs):
        out["F"], out["G"] = [x[0], 1 - x[0] + x[1]], [self.least - x[0]]
        out["process"] = os.getpid()

def make():
    return Bracket(0.5)

bracket, gentle = Bracket(0.5), NSGA2(pop_size=8, mutation=PM(eta=50))
"""
SMALL = (*QUIET, "generations=3", "out=out")


@pytest.fixture
def theirs(home):
    (home / "theirs.py").write_text(THEIRS)
    return runpy.run_path("theirs.py")


@pytest.mark.parametrize("in_file", [True, False])
@pytest.mark.parametrize("name", ["bracket", "Bracket", "make"])
def test_they_give_the_bits_of_minimize(theirs, name, in_file):
    problem, algorithm = (f"theirs.py:{n}" if in_file else theirs[n] for n in (name, "gentle"))
    keys = ["problem.least=0.5"] if name == "Bracket" else []
    results = sweep(*SMALL, *keys, problem=problem, algorithm=algorithm, seed=[0, 1])
    last = results.runs.set_index("seed").loc[1]
    alone = moo.minimize(theirs["bracket"], theirs["gentle"], generations=3, seed=1)
    front = results.fronts[results.fronts["run_id"] == last["run_id"]]
    assert np.array_equal(np.stack(front["f"]), alone.F)
    assert set(results.designs()["process"]) == {os.getpid()}
    for revision in json.loads(last["config"])["revisions"].values():
        assert revision.endswith(f"+pymoo {metadata.version('pymoo')}")


def test_an_algorithms_class_takes_a_population(theirs):
    runs = sweep(*SMALL, problem="zdt1", algorithm=theirs["NSGA2"], population=[6, 8]).runs
    assert sorted(runs["evaluations"]) == [24, 32]


def test_a_misspelt_key_does_not_vanish_into_kwargs(theirs):
    with pytest.raises(moo.InputError, match=r"Did you mean 'problem\.least'"):
        sweep(*SMALL, "problem.leest=0.5", problem="theirs.py:Bracket")
