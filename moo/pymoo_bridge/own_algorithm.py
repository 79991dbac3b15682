"""A pymoo algorithm that a user has configured, with its own operators, as a `moo.Algorithm`."""

import random
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from copy import deepcopy
from dataclasses import dataclass
from functools import partial
from traceback import walk_tb
from typing import Any, NamedTuple

import numpy as np

from moo._support.arrays import Floats
from moo.core.algorithm import Algorithm, population_size
from moo.core.parameters import parameter
from moo.core.population import Population
from moo.core.search import Search
from moo.errors import InputError
from moo.pymoo_bridge.driver import (
    end_if_stuck,
    evenly_spread,
    follow_forecast,
    horizon,
    most_solutions,
    quiet,
)
from moo.selection import nondominated
from moo.variables.types import ALL_TYPES

Evaluate = Callable[[Floats], tuple[Population, Floats, Floats]]
_TRIAL_STEPS = 3
_LIBRARIES = ("moo", "pymoo", "numpy", "scipy")


class State(NamedTuple):
    engine: Any
    # Ours. The engine may wrap it in one of its own.
    evaluator: Any


@dataclass(frozen=True, kw_only=True)
class ConfiguredPymoo(Algorithm):
    """Your own pymoo algorithm object. Each run works on a copy, with its own seed and budget."""

    min_objectives = 1
    variable_types = ALL_TYPES

    engine: Any = parameter(None, "pymoo's algorithm object, not yet run.")
    population: int = population_size(100, "Its `pop_size`.")
    solutions: int | None = most_solutions()

    @classmethod
    def of(cls, engine: Any) -> "ConfiguredPymoo":
        if engine.is_initialized:
            raise InputError(f"this {type(engine).__name__} has been run already: make a new one")
        return cls(engine=engine, population=_size_of(engine))

    def check(self, search: Search) -> None:
        """pymoo declares nothing of what an algorithm takes, so it is tried on made-up values."""
        super().check(search)
        if search.within and search.pymoo_problem:
            raise InputError(
                f"your {type(self.engine).__name__} reads the bounds and constraints of your pymoo "
                "problem, so within cannot reach it. Put the limits into the problem"
            )
        made_up = partial(_made_up, search)
        try:
            state = self._set_up(search, made_up)
            state.engine.callback = lambda _: None
            with _attached(state, search, made_up):
                for _ in range(_TRIAL_STEPS):
                    state.engine.next()
            state.evaluator.check_vtype(search)
        except Exception as error:
            # The user's own operators may need outputs that only the real problem gives.
            if isinstance(error, InputError) or not _passed_through_users_code(error):
                raise InputError(
                    f"pymoo's {type(self.engine).__name__}, as you have configured it, cannot run "
                    f"on this problem: {error or type(error).__name__}"
                ) from error

    def room_for_start(self, search: Search) -> int:
        """As many as it samples, which `pop_size` does not always say."""
        sampling = getattr(getattr(self.engine, "initialization", None), "sampling", None)
        if isinstance(sampling, np.ndarray):  # pymoo's Population is one too
            raise InputError(
                f"start would replace the points that this {type(self.engine).__name__} has as its "
                "own `sampling` or `x0`. Give them all in one place"
            )
        made_up, first = partial(_made_up, search), None
        with suppress(Exception):  # `check` has let it pass, so it needs the real problem
            state = self._set_up(search, made_up)
            with _attached(state, search, made_up):
                first = state.engine.infill()
        return self.population if first is None else len(first)

    def start(self, search: Search) -> State:
        state = self._set_up(search, search.evaluate_with_constraints)
        state.evaluator.admits_known = True  # not before: some evaluate points that they then drop
        return self.step(state, search)

    def step(self, state: State, search: Search) -> State:
        engine, number = state.engine, state.engine.n_gen
        follow_forecast(engine, search)
        with _attached(state, search, search.evaluate_with_constraints):
            engine.next()
            while engine.n_gen == number and not search.budget.exhausted:
                engine.next()
            if engine.n_gen == number:  # the budget has cut the generation short
                engine._set_optimum()
                engine.generator = None  # which cannot be pickled
        if engine.termination.force_termination:
            end_if_stuck(search)
        return state

    def result(self, state: State, search: Search) -> Population:
        found = _evaluated(state.engine.opt) or _evaluated(state.engine.pop)
        X, F, violation = (np.array(column) for column in zip(*found, strict=True))
        front = nondominated(Population(X, F, violation))
        if self.solutions is None or len(front) <= self.solutions:
            return front
        return front[evenly_spread(front.F, self.solutions)]

    def _set_up(self, search: Search, evaluate: Evaluate) -> State:
        from moo.pymoo_bridge.evaluator import SearchEvaluator

        engine = deepcopy(self.engine)
        if resized := self.population != _size_of(engine):
            if getattr(engine, "n_offsprings", None) == getattr(engine, "pop_size", 0):
                engine.n_offsprings = self.population
            engine.pop_size = self.population
        engine.evaluator = SearchEvaluator(engine, search)
        state = State(engine, engine.evaluator)
        with _attached(state, search, evaluate):
            engine.setup(
                engine.problem,
                termination=horizon(search, _count(engine, "n_offsprings") or self.population),
                seed=search.seed,
                save_history=False,
            )
        for options in (getattr(engine, name, None) for name in ("options", "opts")):
            if isinstance(options, dict) and "seed" in options:
                options["seed"] = np.nan  # CMA-ES then leaves the generator alone. 0 is the time
        if resized and engine.pop_size != self.population:
            raise InputError(
                f"population={self.population} cannot change its own {engine.pop_size}"
            )
        return state


def _made_up(search: Search, X: Floats) -> tuple[Population, Floats, Floats]:
    F, none = search.rng.random((len(X), search.n_obj)), np.empty((len(X), 0))
    return Population(X, F, np.zeros(len(X))), none, none


def _passed_through_users_code(error: Exception) -> bool:
    modules = (frame.f_globals.get("__name__", "") for frame, _ in walk_tb(error.__traceback__))
    return any(name.partition(".")[0] not in _LIBRARIES for name in modules)


def _evaluated(individuals: Any) -> list[tuple[Floats, Floats, float]]:
    return [values for each in individuals if (values := each.get("moo")) is not None]


def _size_of(engine: Any) -> int:
    return max(_count(engine, "pop_size"), 2)


def _count(engine: Any, name: str) -> int:
    """0 if the algorithm has no such number."""
    value = getattr(engine, name, 0)
    value = getattr(value, "value", value)  # some are wrapped for pymoo's tuning
    return int(value) if isinstance(value, int | np.integer) else 0


@contextmanager
def _attached(state: State, search: Search, evaluate: Evaluate) -> Iterator[None]:
    """For one step, so that a checkpoint holds neither the problem nor the search."""
    engine, evaluator = state
    engine.problem, evaluator.attached = evaluator.problem_for(search), (search, evaluate)
    try:
        with quiet(), _stray_generators_seeded(search.rng):
            yield
    finally:
        engine.problem = evaluator.attached = None


@contextmanager
def _stray_generators_seeded(rng: np.random.Generator) -> Iterator[None]:
    """Users' operators often draw from the global generators, and some of pymoo's from new ones."""
    numpys, pythons, make = np.random.get_state(), random.getstate(), np.random.default_rng
    seed = int(rng.integers(2**32))
    np.random.seed(seed)
    random.seed(seed)

    def make_seeded(seed: Any = None) -> np.random.Generator:
        return make(rng.integers(2**63) if seed is None else seed)

    np.random.default_rng = make_seeded
    try:
        yield
    finally:
        np.random.default_rng = make
        np.random.set_state(numpys)
        random.setstate(pythons)
