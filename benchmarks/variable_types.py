"""NSGA-II on switches, tours and mixed variables against pymoo's, and a portfolio with `repair`.

python benchmarks/variable_types.py
"""

import sys
from collections.abc import Callable
from statistics import median
from time import process_time
from typing import Any, NamedTuple

import measure
import moocore
import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core import mixed, variable
from pymoo.core.problem import Problem
from pymoo.operators.crossover.ox import OrderCrossover
from pymoo.operators.crossover.pntx import TwoPointCrossover
from pymoo.operators.crossover.ux import UniformCrossover
from pymoo.operators.mutation.bitflip import BitflipMutation
from pymoo.operators.mutation.inversion import InversionMutation
from pymoo.operators.sampling.rnd import BinaryRandomSampling, PermutationRandomSampling
from pymoo.optimize import minimize
from scipy import optimize, stats

import moo

SEEDS, POPULATION, EVALUATIONS = range(10), 100, 25_000
Outputs = dict[str, np.ndarray]


class Case(NamedTuple):
    """Both sides call `simulate`. It gives f1 and f2 to minimise, and may give g ≤ 0."""

    name: str
    simulate: Callable[..., Outputs]
    variables: dict[str, Any]
    # The arguments of pymoo's problem, and of its NSGA-II for each choice of operators.
    declared: dict[str, Any]
    operators: dict[str, dict[str, Any]]


def knapsack(items: int) -> Case:
    """Profits and weights from 10 to 100, and room for half the weight."""
    first, second, weights = np.random.default_rng(items).integers(10, 101, (3, items)) * 1.0

    def simulate(x: np.ndarray) -> Outputs:
        return {"f1": -(x @ first), "f2": -(x @ second), "g": x @ weights / weights.sum() - 0.5}

    shared = {"sampling": BinaryRandomSampling(), "mutation": BitflipMutation()}
    return Case(
        f"knapsack of {items}",
        simulate,
        {"x": moo.Binary(items)},
        {"n_var": items, "xl": 0, "xu": 1, "vtype": bool, "n_ieq_constr": 1},
        {
            "two-point": shared | {"crossover": TwoPointCrossover()},
            "uniform": shared | {"crossover": UniformCrossover()},
            "uniform, by rank": shared | {"crossover": UniformCrossover()},
        },
    )


def tour(cities: int) -> Case:
    """Each objective is the tour's length on its own random map."""
    maps = np.random.default_rng(cities).random((2, cities, 1, 2))
    first, second = np.linalg.norm(maps - maps.swapaxes(1, 2), axis=3)

    def simulate(x: np.ndarray) -> Outputs:
        legs = x, np.roll(x, 1, axis=1)
        return {"f1": first[legs].sum(axis=1), "f2": second[legs].sum(axis=1)}

    operators = {
        "sampling": PermutationRandomSampling(),
        "crossover": OrderCrossover(),
        "mutation": InversionMutation(),
    }
    declared = {"n_var": cities, "xl": 0, "xu": cities - 1, "vtype": int}
    return Case(
        f"tour of {cities}",
        simulate,
        {"x": moo.Permutation(cities)},
        declared,
        {"order": operators},
    )


def cantilever(segments: int = 5) -> Case:
    """Each segment of the beam has a height, a count of plates, a material and maybe a brace."""
    names = ["aluminium", "steel", "timber", "titanium"]
    density, modulus, strength = np.array(
        [[2700, 7850, 500, 4500], [70e9, 210e9, 11e9, 114e9], [160e6, 355e6, 30e6, 800e6]]
    )
    arms, load = np.arange(segments, 0, -1.0), 20e3

    def simulate(**x: np.ndarray) -> Outputs:
        height, plates, material, brace = (
            np.column_stack([x[f"{kind}{i}"] for i in range(segments)]) for kind in "hpmb"
        )
        which, width = np.searchsorted(names, material), 0.005 * plates
        inertia = width * height**3 / 12 * (1 + 0.6 * brace)
        sag = load * (arms**3 - (arms - 1) ** 3) / (3 * modulus[which] * inertia)
        return {
            "f1": (density[which] * width * height + 12 * brace).sum(axis=1),
            "f2": np.log(sag.sum(axis=1)),
            "g": (load * arms * height / (2 * inertia) / strength[which]).max(axis=1) - 1,
        }

    ours, theirs = {}, {}
    for i in range(segments):
        ours[f"h{i}"], theirs[f"h{i}"] = moo.Real(0.05, 0.5), variable.Real(bounds=(0.05, 0.5))
        ours[f"p{i}"], theirs[f"p{i}"] = moo.Integer(1, 20), variable.Integer(bounds=(1, 20))
        ours[f"m{i}"], theirs[f"m{i}"] = moo.Choice(names), variable.Choice(options=names)
        ours[f"b{i}"], theirs[f"b{i}"] = moo.Binary(), variable.Binary()
    distinct = {"eliminate_duplicates": mixed.MixedVariableDuplicateElimination()}
    operators = distinct | {
        "sampling": mixed.MixedVariableSampling(),
        "mating": mixed.MixedVariableMating(**distinct),
    }
    declared = {"vars": theirs, "n_ieq_constr": 1}
    return Case("mixed cantilever", simulate, ours, declared, {"mixed": operators})


class Theirs(Problem):
    def __init__(self, case: Case) -> None:
        super().__init__(n_obj=2, **case.declared)
        self.case = case

    def _evaluate(self, X: Any, out: dict[str, Any], *_: Any, **__: Any) -> None:
        by_name = "vars" in self.case.declared
        x = {name: np.array([each[name] for each in X]) for name in X[0]} if by_name else {"x": X}
        outputs = self.case.simulate(**x)
        out["F"], out["G"] = np.column_stack([outputs["f1"], outputs["f2"]]), outputs.get("g")


def as_model(case: Case) -> moo.Model:
    return moo.Model(
        case.simulate,
        case.variables,
        {"f1": "min", "f2": "min"},
        {"g": (None, 0)} if "n_ieq_constr" in case.declared else None,
        vectorized=True,
    )


def our_front(case: Case, seed: int) -> np.ndarray:
    result = moo.minimize(as_model(case), population=POPULATION, evaluations=EVALUATIONS, seed=seed)
    assert result.feasible
    return result.F


def their_front(case: Case, operators: str, seed: int) -> np.ndarray:
    algorithm = NSGA2(POPULATION, **case.operators[operators])
    if operators.endswith("by rank"):  # as in the paper, and in ours. pymoo's default is dominance
        algorithm.tournament_type = "comp_by_rank_and_crowding"
    result = minimize(Theirs(case), algorithm, ("n_eval", EVALUATIONS), seed=seed)
    assert result.algorithm.evaluator.n_eval == EVALUATIONS
    return result.F


def volume(F: np.ndarray, extent: np.ndarray) -> float:
    """With the objectives scaled to the range of `extent`, and a reference point of 1.1."""
    return moocore.hypervolume((F - extent.min(axis=0)) / np.ptp(extent, axis=0), ref=[1.1, 1.1])


def meets_targets(case: Case) -> bool:
    our_front(case, 0)  # compiles the kernels
    fronts: dict[str, list[np.ndarray]] = {side: [] for side in ("ours", *case.operators)}
    seconds: dict[str, list[float]] = {side: [] for side in fronts}
    for seed in SEEDS:
        for side in fronts:
            began = process_time()
            F = our_front(case, seed) if side == "ours" else their_front(case, side, seed)
            seconds[side].append(process_time() - began)
            fronts[side].append(F)
    pooled = np.concatenate([F for found in fronts.values() for F in found])
    volumes = {side: [volume(F, pooled) for F in found] for side, found in fronts.items()}
    met = True
    for side in fronts:
        print(f"{case.name}, {side}: hv {median(volumes[side]):.4f}, {median(seconds[side]):.3f} s")
    for side in case.operators:
        p = stats.mannwhitneyu(volumes["ours"], volumes[side], alternative="less").pvalue
        met &= measure.report(f"p that ours is worse than {side}", p, at_least=0.05)
        speed_up = median(seconds[side]) / median(seconds["ours"])
        met &= measure.report(f"speed-up over {side}", speed_up, at_least=10)
    return met


def portfolio_shares(assets: int = 10) -> list[float]:
    """Risk against gain, with weights that sum to 1: each run's share of the exact hypervolume."""
    rng = np.random.default_rng(4)
    gain, loadings = rng.uniform(0.02, 0.15, assets), 0.05 * rng.normal(size=(assets, assets))
    covariance = loadings @ loadings.T + np.diag((1.5 * gain) ** 2)

    def simulate(weights: np.ndarray) -> Outputs:
        variance = ((weights @ covariance) * weights).sum(axis=1)
        return {"risk": np.sqrt(variance), "gain": weights @ gain}

    def best_weights(appetite: float) -> np.ndarray:
        return optimize.minimize(
            lambda w: w @ covariance @ w - appetite * w @ gain,
            np.full(assets, 1 / assets),
            bounds=[(0, 1)] * assets,
            constraints={"type": "eq", "fun": lambda w: w.sum() - 1},
            tol=1e-12,
        ).x

    model = moo.Model(
        simulate,
        {"weights": moo.Real(0, 1, size=assets)},
        {"risk": "min", "gain": "max"},
        repair=lambda weights: {"weights": weights / weights.sum(axis=1, keepdims=True)},
        vectorized=True,
    )
    optimal = np.array([best_weights(each) for each in (0, *np.geomspace(0.005, 20, 150))])
    exact = model.evaluate(optimal)[0] * model.signs
    fronts = [moo.minimize(model, evaluations=EVALUATIONS, seed=seed).F for seed in SEEDS]
    return [volume(F * model.signs, exact) / volume(exact, exact) for F in fronts]


def main() -> int:
    met = [meets_targets(case) for case in (knapsack(100), knapsack(500), tour(50), cantilever())]
    shares = portfolio_shares()
    print(f"portfolio: median {median(shares):.4f}")
    met.append(measure.report("portfolio, the worst seed", min(shares), at_least=0.97))
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())
