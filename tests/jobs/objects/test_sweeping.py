"""Objects passed to `sweep`, from this process and from a real Jupyter kernel."""

import json
import os
import shlex
import sys
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from multiprocessing.pool import ThreadPool
from pathlib import Path

import numpy as np
import pytest
from jupyter_client.manager import KernelManager
from pymoo.core.problem import ElementwiseProblem
from pymoo.parallelization import StarmapParallelization
from sweeps import QUIET

import moo
from moo.algorithms import NSGA2, PISA
from moo.jobs import sweep

SMALL = (*QUIET, "generations=2", "population=8", "out=out")

PROBLEM = """
import enum
from dataclasses import dataclass
import numpy as np
import moo, moo.jobs
import rig

class Metal(enum.Enum):
    STEEL, BRASS = 1.0, 2.0

def bend(X):
    with open("load.txt") as file:
        load = float(file.read())
    stiffness = sum(metal.value for metal in Metal if metal.name in {"STEEL", "BRASS"})
    return np.column_stack([X[:, 0], load * rig.deflection(X, LENGTH) / stiffness])

LENGTH = 2.0
beam = moo.Problem(bend, [0, 0], [1, 1], 2)

@dataclass
class State:
    inner: object
    metal: Metal

@dataclass(frozen=True)
class Wrapped(moo.algorithms.NSGA2):
    def start(self, search):
        return State(super().start(search), Metal.STEEL)
    def step(self, state, search):
        assert type(state) is State and state.metal is Metal.STEEL
        return State(super().step(state.inner, search), state.metal)
    def result(self, state, search):
        return super().result(state.inner, search)

def study(**keys):
    keys = dict(generations=4, include="load.txt", backend="serial", tracking="none") | keys
    results = moo.jobs.sweep(problem=beam, algorithm=Wrapped(population=8), out="out", **keys)
    alone = moo.minimize(beam, Wrapped(population=8), generations=4)
    assert np.array_equal(np.stack(results.fronts.f), alone.F), results.failures.error.tolist()
"""


@contextmanager
def kernel(folder, hash_seed):
    """Gives a function that runs a cell, and returns what it wrote."""
    manager = KernelManager(ip="127.0.0.1", connection_file=str(folder / "kernel.json"))
    env = {"PYTHONHASHSEED": str(hash_seed), "IPYTHONDIR": str(folder / ".ipython")}
    manager.start_kernel(cwd=folder, env=os.environ | env)
    client = manager.client()

    def run(cell):
        messages = []
        reply = client.execute_interactive(cell, timeout=240, output_hook=messages.append)
        assert reply["content"]["status"] == "ok", "\n".join(reply["content"]["traceback"])
        return "".join(message["content"].get("text", "") for message in messages)

    try:
        client.start_channels()
        client.wait_for_ready(timeout=240)
        yield run
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)


def test_a_notebook_repeats_only_what_an_edit_has_changed(home, moo_here):
    (home / "rig.py").write_text("def deflection(X, length): return length - X[:, 0] + X[:, 1]")
    (home / "load.txt").write_text("3")
    with kernel(home, hash_seed=1) as run:
        run(PROBLEM)
        assert "1 to do" in run("study(backend='ray', checkpoint_every=1)")
        assert "0 to do" in run("study()")
        assert "1 to do" in run("LENGTH = 3.0\nstudy()")
        assert "1 to do" in run("rig.deflection = lambda X, length: length - X[:, 0]\nstudy()")
    with kernel(home, hash_seed=2) as run:
        run("unrelated = 1")
        run(f"# A comment moves every line.\n{PROBLEM}")
        assert "0 to do" in run("alias = beam\nstudy()")
        (home / "load.txt").write_text("4")
        assert "1 to do" in run("study()")
        run(PROBLEM.replace("/ stiffness", "* stiffness"))
        assert "1 to do" in run("study()")

    status = moo_here("status", "out").out
    assert "5 done" in status
    assert "call moo.jobs.sweep again" in status
    command = shlex.split(status[status.index("moo run") :].splitlines()[0], comments=True)
    assert "stands for a Python object" in moo_here(*command[1:]).err
    assert "was a Python object" in moo_here("verify", "out").out


def line(X, slope=1.0):
    return np.column_stack([X[:, 0], slope * (1 - X[:, 0]) + X[:, 1]])


def sloped(slope: float = 1.0):
    return moo.Problem(partial(line, slope=slope), [0, 0], [1, 1], 2)


@dataclass(frozen=True)
class Mine(NSGA2):
    jump: float = 0.1


def ids(*words, **keys):
    return sorted(sweep(*SMALL, *words, **keys).runs["run_id"])


def test_objects_are_named_by_their_variable_their_function_or_a_dict(home):
    problem, steep = sloped(), sloped(5.0)
    runs = sweep(*SMALL, problem=[problem, steep, sloped, "zdt1"]).runs
    assert sorted(runs["problem"]) == ["line", "sloped", "steep", "zdt1"]
    runs = sweep(*SMALL, problem={"träger 1": problem, "base": "zdt1"}).runs
    assert sorted(runs["problem"]) == ["base", "träger 1"]
    zdt1 = sloped(3.0)
    for alike in ([sloped(1.0), sloped(2.0)], ["zdt1", zdt1]):
        with pytest.raises(moo.InputError, match="two different problems are both called"):
            sweep(*SMALL, problem=alike)


def test_a_function_that_builds_the_problem_takes_keys(home):
    runs = sweep(*SMALL, "problem.slope=1,2", problem=sloped).runs
    assert [json.loads(config)["problem"]["slope"] for config in runs["config"]] == [1.0, 2.0]
    with pytest.raises(moo.InputError, match=r"problem\.slope='steep' must be a finite number"):
        sweep(*SMALL, "problem.slope=steep", problem=sloped)


def test_built_in_objects_give_the_ids_of_their_names(home):
    by_name = ids("algorithm=pisa", "algorithm.active=4,20", "problem=dtlz2", "n_obj=5")
    problem = moo.problems.dtlz2(n_obj=5)
    runs = sweep(*SMALL, algorithm=[PISA(active=4), PISA], problem=problem).runs
    assert sorted(runs["run_id"]) == by_name
    assert set(moo.analysis.label_samples(runs)["label"]) == {"pisa active=4", "pisa active=20"}
    assert ids(problem=moo.problems.zdt1(n_var=4)) == ids("problem=zdt1", "problem.n_var=4")
    problem.upper[0] = 0.5
    assert not set(ids(algorithm=PISA, problem=problem)) & set(by_name)


def test_instances_of_an_own_algorithm_are_its_class_with_keys(home):
    runs = sweep(*SMALL, algorithm=[Mine(), Mine(jump=0.2)], problem="zdt1").runs
    assert set(moo.analysis.label_samples(runs)["label"]) == {"Mine jump=0.1", "Mine jump=0.2"}
    assert sorted(runs["run_id"]) == ids("algorithm.jump=0.1,0.2", algorithm=Mine, problem="zdt1")


def test_each_run_meets_the_object_as_it_was_and_leaves_it_alone(home):
    calls = [None]

    def counting(X):
        calls.append(None)
        return line(X) + len(calls)

    fronts = sweep(*SMALL, problem=moo.Problem(counting, [0, 0], [1, 1], 2), seed=[0, 1]).fronts
    assert calls == [None]
    alone = moo.minimize(
        moo.Problem(counting, [0, 0], [1, 1], 2), NSGA2(population=8), generations=2, seed=1
    )
    assert alone.F.tolist() in [np.stack(run["f"]).tolist() for _, run in fronts.groupby("run_id")]


def test_runs_of_a_model_without_state_stay_in_this_process(home):
    def telling(width, metal):
        return {"mass": width, "cost": len(metal) / width, "process": os.getpid()}

    variables = {"width": moo.Real(1, 2), "metal": moo.Choice(["steel", "tin"])}
    model = moo.Model(telling, variables, {"mass": "min", "cost": "min"}, {"cost": (None, 4)})
    results = sweep(*SMALL, problem=model, seed=[0, 1])
    assert set(results.designs()["process"]) == {os.getpid()}
    moo.minimize(model, generations=2).designs()
    assert ids(problem=model, seed=[0, 1]) == sorted(results.runs["run_id"])


def test_a_module_that_a_function_imports_is_hashed_by_its_file(home):
    def importing(X):
        return line(X, __import__("late_helper").SLOPE)

    problem, found = moo.Problem(importing, [0, 0], [1, 1], 2), []
    for slope in (1, 2, 1):
        Path("late_helper.py").write_text(f"SLOPE = {slope}")
        found += ids(problem=problem)
    assert found[0] == found[2] != found[1]


def test_such_a_module_is_refused_if_it_may_have_been_set_in_memory(home, monkeypatch):
    Path("settings.py").write_text("TABLE = {'slope': 1}")
    monkeypatch.syspath_prepend(home)
    cell = {"__name__": "cell"}
    exec("from settings import TABLE\ndef f(X):\n import settings\n return X", cell)
    try:
        with pytest.raises(moo.InputError, match="imports settings in its body"):
            sweep(*SMALL, problem=moo.Problem(cell["f"], [0, 0], [1, 1], 2))
    finally:
        del sys.modules["settings"]


def test_a_pymoo_problem_leaves_its_pool_behind(home):
    class Pooled(ElementwiseProblem):
        def _evaluate(self, x, out):
            out["F"] = x

    with ThreadPool(1) as pool:
        runner = StarmapParallelization(pool.starmap)
        problem = Pooled(n_var=2, n_obj=2, xl=0, xu=1, elementwise_runner=runner)
        assert len(ids(problem=problem)) == 1


def test_a_fault_is_reported_with_its_function_before_any_run(home):
    def broken(X):
        return X[:, 7]

    with pytest.raises(moo.InputError, match=r"problem=<broken> failed .*IndexError.*broken, line"):
        sweep(*SMALL, problem=moo.Problem(broken, [0, 0], [1, 1], 2))
    with pytest.raises(moo.InputError, match=r"must be a moo\.Algorithm"):
        sweep(*SMALL, algorithm=line)
    assert not Path("out").exists()
