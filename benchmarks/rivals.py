"""Each of our baselines, and the same algorithm with the same settings in other libraries.

pymoo, Platypus and pymoors get our compiled objectives, so that only the algorithms differ. pygmo
has its own in C++.
"""

import random
from collections.abc import Callable
from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np
import platypus
import pygmo
import pymoors
from pymoo.algorithms.moo import age2, gde3, moead, nsga3, rnsga2, rnsga3, rvea, sms
from pymoo.core.problem import Problem
from pymoo.decomposition.pbi import PBI
from pymoo.decomposition.tchebicheff import Tchebicheff
from pymoo.functions.standard.pruning_cd import calc_pcd
from pymoo.operators.crossover.sbx import SBX
from pymoo.operators.mutation.pm import PM
from pymoo.operators.sampling.rnd import FloatRandomSampling
from pymoo.operators.selection.rnd import RandomSelection
from pymoo.operators.survival.rank_and_crowding import RankAndCrowding
from pymoo.optimize import minimize

import moo
from moo._support.arrays import Floats
from moo.directions import reference_directions

INSTANCES = [(problem, n_obj) for problem in ("dtlz2", "wfg4") for n_obj in (3, 8)]
# Where ours has another default than its peer, it takes the peer's value.
VARIANTS: dict[str, tuple[str, dict[str, Any]]] = {
    "nsga3": ("nsga3", {}),
    "rvea": ("rvea", {}),
    "gde3": ("gde3", {}),
    "rnsga2": ("rnsga2", {"normalization": "front"}),
    "rnsga3": ("rnsga3", {}),
    "agemoea2": ("agemoea2", {}),
    "smsemoa": ("smsemoa", {"offset": 10}),
    "ibea": ("ibea", {}),
    "ibea hypervolume": ("ibea", {"indicator": "hypervolume"}),
    "moead": ("moead", {}),
    "moead pbi": ("moead", {"decomposition": "pbi"}),
    "moead de": ("moead", {"variation": "de"}),
    "moead de pbi": ("moead", {"variation": "de", "decomposition": "pbi"}),
}


class Task(NamedTuple):
    variant: str
    problem: str
    n_obj: int
    population: int
    generations: int

    @property
    def evaluations(self) -> int:
        return self.population * (self.generations + 1)

    @property
    def algorithm(self) -> Any:
        name, parameters = VARIANTS.get(self.variant, (self.variant, {}))
        # The peers' operators keep within the bounds, where clipping would find the front's rim.
        return moo.algorithms.get(name, population=self.population, repair="reflect", **parameters)

    @property
    def built(self) -> moo.Problem:
        return _problem(self.problem, self.n_obj)

    @property
    def directions(self) -> Floats:
        return reference_directions(self.n_obj, self.population, exact=True).copy()

    @property
    def reference_points(self) -> Floats:
        beams = self.built.preference.beams(self.built.signs)
        return beams.aspiration + 0.5 * beams.span

    def objectives(self, X: Floats) -> Floats:
        return self.built.objectives(np.ascontiguousarray(X, dtype=np.float64))


@cache
def _problem(name: str, n_obj: int) -> moo.Problem:
    return moo.problems.get(name, n_obj=n_obj)


def ours(task: Task, seed: int) -> moo.Result:
    return moo.minimize(task.built, task.algorithm, evaluations=task.evaluations, seed=seed)


def _reflected(X: Floats, lower: Floats, upper: Floats) -> Floats:
    return (2 * X.clip(lower, upper) - X).clip(lower, upper)


def with_pymoo(task: Task, seed: int, *, one_by_one: bool = True) -> Floats:
    """Unless `one_by_one`, as in the papers, SMS-EMOA and GDE3 cut a whole generation at once."""

    class Compiled(Problem):
        def _evaluate(self, X: Floats, out: dict[str, Any], **_: Any) -> None:
            out["F"] = task.objectives(X)

    built, mine, size = task.built, task.algorithm, task.population
    problem = Compiled(built.n_var, built.n_obj, xl=built.lower, xu=built.upper)
    name = VARIANTS[task.variant][0]
    if name == "gde3":
        theirs = gde3.GDE3(
            size,
            # pymoo's compiled form of this pruning crashes the process.
            survival=RankAndCrowding(crowding_func=calc_pcd if one_by_one else "cd"),
            CR=mine.crossover_rate,
            F=mine.scale_factor,
            gamma=None,
            sampling=FloatRandomSampling(),
            de_repair=lambda X, _, lower, upper, **__: _reflected(X, lower, upper),
        )
    else:
        operators = {
            "crossover": SBX(prob=1.0, eta=mine.crossover_eta),
            "mutation": PM(prob=1.0, prob_var=1 / built.n_var, eta=mine.mutation_eta),
        }
        theirs = _pymoo_algorithm(name, task, one_by_one)(**operators)
    return minimize(problem, theirs, ("n_eval", task.evaluations), seed=seed).pop.get("F")


def _pymoo_algorithm(name: str, task: Task, one_by_one: bool) -> Callable[..., Any]:
    mine, n_obj = task.algorithm, task.n_obj
    if name == "moead":
        cost = PBI(mine.penalty) if mine.decomposition == "pbi" else Tchebicheff()
        return partial(moead.MOEAD, task.directions, mine.neighbours, cost, 1.0)
    common = {"pop_size": task.population, "eliminate_duplicates": False}
    if name == "rnsga3":
        bundle = reference_directions(n_obj, task.population - n_obj, exact=True).copy()
        survival = rnsga3.AspirationPointSurvival(task.reference_points, bundle, mine.mu)
        return partial(nsga3.NSGA3, None, survival=survival, **common)
    steady_state = {"n_offsprings": 1, "selection": RandomSelection()} if one_by_one else {}
    return {
        "nsga3": partial(nsga3.NSGA3, task.directions, **common),
        "rvea": partial(rvea.RVEA, task.directions, **common),
        "rnsga2": partial(rnsga2.RNSGA2, task.reference_points, **common),
        "agemoea2": partial(age2.AGEMOEA2, **common),
        "smsemoa": partial(sms.SMSEMOA, **steady_state, **common),
    }[name]


def _normalize(found: list[Any]) -> None:
    """Platypus's IBEA would otherwise stop once all of its members agree in an objective."""
    F = np.array([each.objectives[:] for each in found])
    least, spans = F.min(axis=0), np.maximum(np.ptp(F, axis=0), 1e-12)
    for each, row in zip(found, (F - least) / spans, strict=True):
        each.normalized_objectives = row.tolist()


platypus.core.normalize = _normalize


class _EpsilonFitness(platypus.FitnessEvaluator):
    """Platypus has IBEA's fitness, but only the hypervolume to put in it."""

    def calculate_indicator(self, one: Any, other: Any) -> float:
        return max(map(float.__sub__, one.normalized_objectives, other.normalized_objectives))


class _ReflectedDifference(platypus.Variator):
    """The step of MOEA/D-DE with CR = 1. Platypus's own clips, and starts from a third member."""

    def __init__(self, task: Task) -> None:
        super().__init__(3)
        self.built, self.factor = task.built, task.algorithm.scale_factor

    def evolve(self, parents: list[Any]) -> list[Any]:
        own, one, other = (np.array(parent.variables[:]) for parent in parents)
        child = platypus.Solution(parents[0].problem)
        step = own + self.factor * (one - other)
        child.variables[:] = _reflected(step, self.built.lower, self.built.upper).tolist()
        return [child]


def _pbi_of_unit_weights(found: Any, ideal: list[float], weights: list[float], theta: float) -> Any:
    """Platypus's distance from a direction is right only if the weights have a length of 1."""
    return platypus.pbi(found, ideal, np.array(weights) / np.linalg.norm(weights), theta)


def with_platypus(task: Task, seed: int) -> Floats:
    random.seed(seed)
    built, mine = task.built, task.algorithm
    problem = platypus.Problem(
        built.n_var, built.n_obj, function=lambda x: task.objectives([x[:]])[0].tolist()
    )
    problem.types[:] = list(map(platypus.Real, built.lower.tolist(), built.upper.tolist()))
    mutation = platypus.PM(1, mine.mutation_eta)  # one variable on average
    if task.variant.startswith("ibea"):
        by_volume = mine.indicator == "hypervolume"
        fitness = platypus.HypervolumeFitnessEvaluator if by_volume else _EpsilonFitness
        variator = platypus.GAOperator(platypus.SBX(1.0, mine.crossover_eta), mutation)
        theirs = platypus.IBEA(
            problem, task.population, fitness_evaluator=fitness(mine.kappa), variator=variator
        )
    else:
        theirs = platypus.MOEAD(
            problem,
            mine.neighbours,
            variator=platypus.GAOperator(_ReflectedDifference(task), mutation),
            delta=0.9,
            eta=2,
            weight_generator=lambda _: task.directions.tolist(),
            scalarizing_function=(
                partial(_pbi_of_unit_weights, theta=mine.penalty)
                if mine.decomposition == "pbi"
                else partial(platypus.chebyshev, min_weight=1e-6)
            ),
        )
    theirs.run(task.evaluations)
    return np.array([found.objectives[:] for found in theirs.population])


def with_pymoors(task: Task, seed: int) -> None:
    """It has only one box for all variables, so it searches the unit cube."""
    built, directions = task.built, task.directions
    make = {
        "nsga3": partial(pymoors.Nsga3, reference_points=directions),
        "rvea": partial(pymoors.Revea, reference_points=directions, alpha=2.0, frequency=0.1),
        "rnsga2": partial(pymoors.Rnsga2, reference_points=task.reference_points, epsilon=0.001),
        "ibea hypervolume": partial(
            pymoors.Ibea, reference_points=3 * built.front.extent[1], kappa=0.05
        ),
    }[task.variant]
    make(
        sampler=pymoors.RandomSamplingFloat(min=0.0, max=1.0),
        crossover=pymoors.SimulatedBinaryCrossover(distribution_index=task.algorithm.crossover_eta),
        mutation=pymoors.GaussianMutation(gene_mutation_rate=1 / built.n_var, sigma=0.05),
        fitness_fn=lambda X: task.objectives(X * built.upper),
        constraints_fn=pymoors.Constraints(lower_bound=0.0, upper_bound=1.0),
        num_vars=built.n_var,
        population_size=task.population,
        num_offsprings=task.population,
        num_iterations=task.generations,
        mutation_rate=1.0,
        crossover_rate=1.0,
        verbose=False,
        seed=seed,
    ).run()


def with_pygmo(task: Task, seed: int) -> None:
    """Its MOEA/D, which has differential evolution alone. No lattice has 156 points."""
    n_var, n_obj = task.built.n_var, task.n_obj
    if task.problem == "dtlz2":
        problem = pygmo.dtlz(2, n_var, n_obj)
    else:
        problem = pygmo.wfg(4, n_var, n_obj, 2 * (n_obj - 1))
    theirs = pygmo.moead(
        task.generations,
        "grid" if n_obj == 3 else "low discrepancy",
        "bi" if task.variant.endswith("pbi") else "tchebycheff",
        seed=seed,
    )
    pygmo.algorithm(theirs).evolve(pygmo.population(problem, task.population, seed=seed))
