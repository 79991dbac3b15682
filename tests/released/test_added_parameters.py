"""A later release gives NSGA-II and ZDT1 a parameter each. The released folder must not notice."""

import json
import shutil
from dataclasses import dataclass
from pathlib import Path

import pytest
from sweeps import QUIET

import moo
from moo.algorithms import nsga2
from moo.analysis import label_samples
from moo.analysis.rescoring import true_front
from moo.fronts import SampledFront
from moo.jobs import load
from moo.jobs.specs.spec import forget_problems
from moo.problems import problem_function, variable_count, zdt

SWEEP = ("run", "problem=zdt1", "seed=0,1", "population=8", "generations=12", "out=folder", *QUIET)
RELEASED_NSGA2, RELEASED_ZDT1 = nsga2.NSGA2, zdt.zdt1


@pytest.fixture(params=[1.0, 0.5], ids=["the default is the old value", "it is another"])
def later_release(request, home, monkeypatch):
    @dataclass(frozen=True, kw_only=True)
    class NSGA2(RELEASED_NSGA2):
        shrink: float = moo.parameter(request.param, "Scales the mutants.", formerly=1)

        def mutate(self, X, search):
            return super().mutate(X, search) * self.shrink

    @problem_function
    def zdt1(
        n_var: int = variable_count(30),
        scale: float = moo.parameter(request.param, "Scales the objectives.", formerly=1),
    ):
        base = RELEASED_ZDT1(n_var)
        front = SampledFront(base.front.sample(9) * scale)
        return moo.Problem(
            lambda X: base.objectives(X) * scale,
            *(base.lower, base.upper, 2),
            front=front,
            preference=base.preference,
        )

    monkeypatch.setattr(nsga2, "NSGA2", NSGA2)
    monkeypatch.setattr(zdt, "zdt1", zdt1)
    monkeypatch.setitem(moo.problems._factories(), "zdt1", zdt1)
    shutil.copytree(Path(__file__).with_name("format_1"), home, dirs_exist_ok=True)
    yield () if request.param == 1 else ("algorithm.shrink=1", "problem.scale=1")
    forget_problems()


def names():
    runs = label_samples(load("folder").runs)
    return {run.run_id: [run.label, run.instance] for run in runs.itertuples()}


def test_at_the_former_value_a_run_keeps_its_id_and_its_results(later_release, moo_here):
    assert "2 done before, 0 to do" in moo_here(*SWEEP, *later_release).err
    assert moo_here(*SWEEP, *later_release, "out=again").status == 0
    again, before = load("again"), load("folder")
    stored = before.fronts[before.fronts["run_id"].isin(again.runs["run_id"])]
    assert sorted(map(list, again.fronts["f"])) == sorted(map(list, stored["f"]))
    assert true_front(json.loads(again.runs["config"][0])).extent[1].tolist() == [1, 1]


def test_another_value_is_another_run_and_renames_no_earlier_one(later_release, moo_here):
    released = json.loads(Path("expected.json").read_text())["names"]
    for key in ("algorithm.shrink=0.9", "problem.scale=2"):
        assert "0 done before, 2 to do" in moo_here(*SWEEP, *later_release, key).err
    now = names()
    assert {run: now.pop(run) for run in released} == released
    assert {tuple(name) for name in now.values()} == {
        ("nsga2 mutation_eta=20 shrink=0.9", "zdt1 n_obj=2"),
        ("nsga2 mutation_eta=20", "zdt1 n_obj=2 scale=2"),
    }
    # An import cannot tell which of the two problems it belongs to.
    words = ("import", "rival.csv", "--run-column", "run", "--algorithm", "other")
    words += ("--problem", "zdt1", "--out", "folder")
    assert "--set scale=" in moo_here(*words).err
    assert moo_here(*words, "--set", "scale=1").status == 0
    assert {instance for label, instance in names().values() if label == "other"} == {
        "zdt1 n_obj=2"
    }
