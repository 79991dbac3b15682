"""Spotlight against four rivals on switches, a tour and mixed variables.

python benchmarks/spotlight_types.py

Rivals, set sizes and scores are those of the RE problems in spotlight_suites.py. The beam runs from
the best to the worst values on the front of a long run of NSGA-II.
"""

from itertools import product

# First, as it limits the threads of the libraries below.
import measure  # noqa: F401  # isort: skip

import numpy as np
import pandas as pd
from spotlight_suites import INDICATORS, RIVALS, scored, verdict
from variable_types import Case, as_model, cantilever, knapsack, tour

import moo

SEEDS = range(9100, 9115)
SIZES = {500: 20, 2000: 50, 20_000: 100}


def algorithm(name: str, size: int) -> moo.Algorithm:
    own = {
        "pisa": {"active": size // 5},
        "rnsga2": {"normalization": "beam", "epsilon": 0.3 / size, "beam_position": 0},
        "rnsga3": {"mu": 0.2, "beam_position": None},
    }
    shared = {"population": size, "solutions": size, "repair": "reflect"}
    return moo.algorithms.get(name, **shared, **own.get(name, {}))


def cells(case: Case) -> pd.DataFrame:
    model = as_model(case)
    front = moo.minimize(model, evaluations=50_000).F
    preference = moo.Preference(front.min(axis=0).tolist(), front.max(axis=0).tolist())
    contenders = [("spotlight", False), *product(RIVALS, (False, True))]
    rows, sets = [], {}
    for (name, archive), (budget, size), seed in product(contenders, SIZES.items(), SEEDS):
        options = {"evaluations": budget, "seed": seed, "archive": archive}
        result = moo.minimize(model, algorithm(name, size), preference=preference, **options)
        sets[run_id := str(len(rows))] = result.F[result.violation == 0]
        rows.append((run_id, name, archive, budget, seed, np.nan))
    columns = ["run_id", "algorithm", "archive", "budget", "seed", "region_igd_plus"]
    beams = preference.beams(np.ones(2))
    assert beams is not None
    groups = scored(pd.DataFrame(rows, columns=columns), sets, beams, pooled=True).groupby("budget")
    return pd.concat({name: groups.apply(verdict, name) for name in INDICATORS})


if __name__ == "__main__":
    table = pd.concat({case.name: cells(case) for case in (knapsack(50), tour(20), cantilever())})
    print(table.to_string(float_format="{:.4g}".format))
