"""A model under `moo run`."""

from pathlib import Path

import models
import pytest
from sweeps import QUIET

import moo
from moo.jobs import load

EXTRA = """
from dataclasses import dataclass

def thinner(thickness, rng):
    return max(0.001, thickness * rng.uniform(0.9, 1))

repaired = mixed(repair=thinner)
misspelt = moo.Model(simulate, VARIABLES, {"mas": "min", "stiffness": "max"})

@dataclass(frozen=True)
class Blurring(moo.algorithms.NSGA2):
    def mutate(self, X, search):
        return (X + search.rng.normal(0, 0.1, X.shape)).clip(search.lower, search.upper)

@dataclass(frozen=True)
class Gentle(moo.algorithms.NSGA2):
    mutation_eta: float = 50.0
"""
SHORT = ("population=12", "generations=4", "out=o", *QUIET)


@pytest.fixture(autouse=True)
def plate(home):
    (home / "plate.py").write_text(Path(models.__file__).read_text() + EXTRA)


@pytest.mark.parametrize("split", [(), ("cores=2", "checkpoint_every=2")])
def test_a_sweep_stores_the_designs_of_minimize(moo_here, split):
    words = "problem=plate.py:repaired", "algorithm=plate.py:Gentle", *split
    assert moo_here("run", *words, *SHORT).status == 0
    stored = load("o").designs()
    models.assert_outputs_belong(stored)
    model = models.mixed(repair=lambda thickness, rng: max(0.001, thickness * rng.uniform(0.9, 1)))
    algorithm = moo.algorithms.NSGA2(population=12, mutation_eta=50)
    direct = moo.minimize(model, algorithm, generations=4).designs()
    assert stored[direct.columns].to_json(double_precision=15) == direct.to_json(
        double_precision=15
    )
    assert moo_here("verify", "o").status == 0


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["problem=plate.py:misspelt"], "objective 'mas' is not among"),
        (["problem=plate.py:mixed", "n_obj=1", "algorithm=icmoa,sres"], "SRES cannot vary"),
        (["problem=plate.py:mixed", "algorithm=nsga2,plate.py:Blurring"], "Choice 'material'"),
    ],
)
def test_a_slip_stops_the_sweep_before_any_run(moo_here, words, message):
    done = moo_here("run", *words, *SHORT)
    assert done.status == 2 and message in done.err and "Traceback" not in done.err
    assert not Path("o").exists()


def test_list_shows_the_variables_and_objectives(moo_here):
    shown = " ".join(moo_here("list", "plate.py:repaired").out.split())
    assert "ribs Integer(lower=2, upper=12" in shown and "stiffness max" in shown
