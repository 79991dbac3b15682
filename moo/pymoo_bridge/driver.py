"""Driving a pymoo algorithm by ask and tell, with our generator and our counting `evaluate`."""

import warnings
from abc import abstractmethod
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Any, ClassVar

import numpy as np

from moo._support.arrays import Floats, Indices
from moo.algorithms._shared.genetic import crossover_chance, crossover_index, mutation_index
from moo.core.algorithm import Algorithm
from moo.core.parameters import parameter
from moo.core.population import Population
from moo.core.search import Search
from moo.core.violation import INVALID_OBJECTIVE
from moo.directions import reference_directions
from moo.selection import nondominated
from moo.subsets import farthest_first
from moo.variables.types import ALL_TYPES

most_solutions = partial(
    parameter,
    None,
    "The most solutions that a run returns, as an evenly spread subset. It never affects the "
    "search. If unset, a run returns all non-dominated members.",
    at_least=1,
)


@dataclass(frozen=True, kw_only=True)
class DrivenAlgorithm(Algorithm):
    """The state is pymoo's own algorithm object, which each step changes in place."""

    solutions: int | None = most_solutions()

    @abstractmethod
    def build(self, search: Search, **operators: Any) -> Any:
        """pymoo's algorithm object, not yet set up."""

    def operators(self, search: Search) -> dict[str, Any]:
        """The arguments of pymoo's class that a family of algorithms shares."""
        return {}

    def directions(self, search: Search) -> Floats:
        return reference_directions(search.n_obj, self.population).copy()

    @classmethod
    def clips(cls, parameters: Mapping[str, Any]) -> bool:
        """Whether, with these parameters, a variable that leaves its bounds is put on them."""
        return False

    def check(self, search: Search) -> None:
        super().check(search)
        # This also keeps the import of pymoo out of a run's time.
        self._set_up(search)

    def start(self, search: Search) -> Any:
        return self.step(self._set_up(search), search)

    def step(self, state: Any, search: Search) -> Any:
        state.random_state = search.rng
        follow_forecast(state, search)
        with quiet():
            self.generation(state, search)
        return state

    def generation(self, engine: Any, search: Search) -> None:
        # pymoo offers nothing when it finds no child that differs from the population.
        asked = engine.ask()
        if not engine.is_initialized:
            asked = _with_known(asked, search.known_points(self.population))
        if asked is None or not len(asked):
            if search.genes.typed:
                end_if_stuck(search)
        elif len(children := evaluated(asked, search)):  # none if time is up
            self.tell(engine, children)

    def tell(self, engine: Any, children: Any) -> None:
        engine.tell(infills=children)

    def members(self, engine: Any) -> Any:
        """pymoo's individuals among which the answer lies."""
        return engine.pop

    def result(self, state: Any, search: Search) -> Population:
        X, F, violation = self.members(state).get("X", "F", "CV")
        front = nondominated(Population(X, F, violation.ravel()))
        if self.solutions is None or len(front) <= self.solutions:
            return front
        return front[self.choose(front.F, self.solutions, search)]

    def choose(self, F: Floats, count: int, search: Search) -> Indices:
        """The rows to return when there are more than `solutions`."""
        return evenly_spread(F, count)

    def constraint_count(self) -> int:
        """pymoo sees one constraint, our total violation, which also marks invalid points."""
        return 1

    def _set_up(self, search: Search) -> Any:
        from pymoo.config import Config

        Config.warnings["not_compiled"] = False
        from pymoo.core.problem import Problem

        engine = self.build(search, **self.operators(search))
        box = Problem(
            n_var=search.n_var,
            n_obj=search.n_obj,
            n_ieq_constr=self.constraint_count(),
            xl=search.lower,
            xu=search.upper,
        )
        # MOPSO-CD draws numbers here already.
        return engine.setup(box, termination=horizon(search, self.population), seed=search.rng)


@dataclass(frozen=True, kw_only=True)
class PymooAlgorithm(DrivenAlgorithm):
    """One that breeds by SBX and polynomial mutation, and so takes every type of variable."""

    variable_types = ALL_TYPES
    children_a_pair: ClassVar[int] = 2

    crossover_probability: float = crossover_chance(0.9)
    crossover_eta: float = crossover_index(15.0)
    mutation_probability: float | None = parameter(
        None,
        "The chance that a variable mutates. If unset, it is pymoo's min(0.5, 1 / n_var).",
        at_least=0,
        at_most=1,
    )
    mutation_eta: float = mutation_index(20.0)

    def operators(self, search: Search) -> dict[str, Any]:
        from moo.pymoo_bridge.operators import TypedCrossover, TypedMutation, TypedSampling

        genes = search.genes
        operators = {
            "crossover": TypedCrossover(
                genes,
                prob=self.crossover_probability,
                eta=self.crossover_eta,
                n_offsprings=self.children_a_pair,
            ),
            "mutation": TypedMutation(
                genes, prob_var=self.mutation_probability, eta=self.mutation_eta
            ),
        }
        if genes.typed:
            operators["sampling"] = TypedSampling(genes)
        return operators


@dataclass(frozen=True, kw_only=True)
class DirectedAlgorithm(PymooAlgorithm):
    """One with reference directions, for which pymoo has other defaults."""

    crossover_probability: float = crossover_chance(1.0)
    crossover_eta: float = crossover_index(30.0)


def _with_known(sampled: Any, known: Floats) -> Any:
    """`sampled` has lost its duplicates, so it may be the shorter of the two."""
    if not len(known):
        return sampled
    first = type(sampled).new(X=np.concatenate([known, sampled.get("X")[len(known) :]]))
    return first.set(n_gen=1, n_iter=1)


def horizon(search: Search, generation_size: int) -> Any:
    """Our budget ends the run, but RVEA schedules its penalty by pymoo's termination."""
    from pymoo.termination.max_gen import MaximumGenerationTermination

    limit = search.budget.limit
    last = -(-limit // generation_size) if search.budget.counts_evaluations else limit + 1
    return MaximumGenerationTermination(last)


def follow_forecast(engine: Any, search: Search) -> None:
    """The horizon of a run with no fixed budget moves as the run goes."""
    if search.budget.open_ended:
        engine.termination.n_max_gen = search.budget.limit + 1


def end_if_stuck(search: Search) -> None:
    """End the run with this step, as pymoo does when an algorithm has nothing more to offer."""
    if not search.budget.exhausted:
        search.budget.stop("stuck")


def evenly_spread(F: Floats, count: int) -> Indices:
    span = np.ptp(F, axis=0)
    return farthest_first(F / np.where(span > 0, span, 1), count)


def evaluated(asked: Any, search: Search) -> Any:
    """The first of pymoo's individuals, as many as the budget allows, with their values."""
    found = search.evaluate(asked.get("X"))
    asked = asked[: len(found)]
    for individual, *values in zip(asked, found.X, found.F, found.violation[:, None], strict=True):
        individual.X, individual.F, individual.CV = values
    return asked


def padded(individuals: Any, count: int) -> Any:
    """Filled up with invalid points, which lose to any other and are never returned."""
    if (lacking := count - len(individuals)) <= 0:
        return individuals
    first, population = individuals[0], type(individuals)
    fillers = population.new(
        X=np.tile(first.X, (lacking, 1)),
        F=np.full((lacking, len(first.F)), INVALID_OBJECTIVE),
        CV=np.full((lacking, 1), np.inf),
    )
    return population.merge(individuals, fillers)


@contextmanager
def quiet() -> Iterator[None]:
    """pymoo divides by zero ranges, and its NSGA-III switches all warnings off for good."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module=r"pymoo\.|numpy\.")
        yield
