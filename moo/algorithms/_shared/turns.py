"""The loop of the algorithms that breed, evaluate and place one child at a time.

Such an algorithm keeps a generation's arrays in a tuple, its arena, and writes two kernels:

- `mate(arena, turn, seed, parents)` writes the variables of the parents into rows of `parents`.
- `place(arena, turn, x, f, v, seed)` offers the arena a child, which is one row of each array.

The loop runs in Python, or wholly compiled if the problem is. The bits are the same either way.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numba import typeof, types
from numba.core.errors import NumbaError

from moo._support.arrays import Floats, Indices
from moo.algorithms._shared.differential import trials_of
from moo.algorithms._shared.genetic import GeneticAlgorithm
from moo.algorithms._shared.steady_state import copy_row
from moo.core.population import Population
from moo.core.search import Search
from moo.evaluation.direct.addresses import MATRIX, VECTOR, caller, located
from moo.evaluation.direct.problem import DirectProblem, evaluate_directly
from moo.kernels import borrowing
from moo.kernels.randomness import draw_seed, draw_seeds
from moo.kernels.variation import cross_one, mutate_one, write_trials

# What comes before mutation. These take one, two and three parents.
NO_CROSSOVER, SBX, DIFFERENTIAL = range(3)
# A slower evaluation gains nothing from the compiled loop, which Ctrl-C and `seconds` cannot end.
SLOW_SECONDS = 1e-3

_call = caller(types.none)


class Kernels(NamedTuple):
    mate: Callable[..., None]
    place: Callable[..., None]
    crossover: int


class _Operators(NamedTuple):
    crossover: int
    # The probability and η of SBX, or F and CR.
    settings: tuple[float, float]
    mutation_rate: float
    mutation_eta: float
    reflect: bool
    lower: Floats
    upper: Floats


def take_turns(
    algorithm: GeneticAlgorithm, kernels: Kernels, new_arena: Callable[[], Any], search: Search
) -> Any:
    """The arena after `population` children, or as many as the budget has left."""
    count = algorithm.population
    # SBX has two children, each nearer one parent. Either may be the one that is kept.
    twins = search.rng.integers(2, size=count) if kernels.crossover == SBX else np.zeros(count, int)
    if _can_stay_compiled(algorithm, search):
        before, arena = search.rng.bit_generator.state, new_arena()
        if _in_one_kernel(algorithm, kernels, arena, twins, search):
            return arena
        search.rng.bit_generator.state = before
    arena, parents = new_arena(), np.empty((3, search.n_var))
    for turn, twin in enumerate(twins.tolist()):
        seed = draw_seed(search.rng) if kernels.crossover != NO_CROSSOVER else 0
        kernels.mate(arena, turn, seed, parents)
        x = _crossed(algorithm, kernels.crossover, parents, twin, search)
        child = search.evaluate(algorithm.mutate(x, search))
        if not len(child):
            break
        kernels.place(arena, turn, child.X, child.F, child.violation, draw_seed(search.rng))
    return arena


def _crossed(algorithm: Any, crossover: int, parents: Floats, twin: int, search: Search) -> Floats:
    x, mate = parents[:1], parents[1:2]
    if crossover == SBX:
        return algorithm.recombine(x, mate, search, twins=True)[twin : twin + 1]
    if crossover == DIFFERENTIAL:
        return search.genes.crossed(trials_of(algorithm, x, parents, search), x, mate, search.rng)
    return x.copy()


def _can_stay_compiled(algorithm: GeneticAlgorithm, search: Search) -> bool:
    cls, budget = type(algorithm), search.budget
    return (
        cls.recombine is GeneticAlgorithm.recombine
        and cls.mutate is GeneticAlgorithm.mutate
        and budget.stopwatch.elapsed() < SLOW_SECONDS * budget.evaluations
        and search.direct is not None
    )


def _in_one_kernel(
    algorithm: Any, kernels: Kernels, arena: Any, twins: Indices, search: Search
) -> bool:
    """False if the problem's function has failed. The loop in Python can say on which design."""
    count, problem = search.budget.affords(len(twins)), search.direct
    assert problem is not None
    if kernels.crossover == DIFFERENTIAL:
        settings = algorithm.scale_factor, algorithm.crossover_rate
    else:
        settings = algorithm.crossover_probability, algorithm.crossover_eta
    operators = _Operators(
        kernels.crossover,
        settings,
        float(algorithm.mutation_rate(search)),
        algorithm.mutation_eta,
        algorithm.repair == "reflect",
        search.lower,
        search.upper,
    )
    # As the loop in Python draws them: to mate, to cross, to mutate and to place.
    draws = 2 if kernels.crossover == NO_CROSSOVER else 4
    seeds = draw_seeds(search.rng, (count, draws))
    if type(arena) not in _addresses:
        _addresses[type(arena)] = _located(kernels, arena, operators, problem)
    born = np.empty((count, search.n_var)), np.empty((count, search.n_obj)), np.empty(count)
    room = np.empty((3, search.n_var)), np.empty((1, len(problem.least)))
    try:
        _turns(_addresses[type(arena)], arena, operators, problem, twins, seeds, *born, *room)
    except NumbaError:  # ours does not compile, which is no fault of the problem
        raise
    except Exception:
        return False
    search.book(Population(*born))
    return True


# By the class of an arena, the addresses of its `mate` and `place`, and of `_breed`.
_addresses: dict[type, tuple[int, ...]] = {}


def _located(kernels: Kernels, arena: Any, *for_breeding: Any) -> tuple[int, ...]:
    """By address, the operators are compiled once, and not into each algorithm's loop."""
    first, number, child = (typeof(arena), types.int64), types.int64, (MATRIX, MATRIX, VECTOR)
    breeding = *map(typeof, for_breeding), MATRIX, number, number, number, *child, MATRIX
    found = (
        located(kernels.mate, *first, number, MATRIX),
        located(kernels.place, *first, *child, number),
        located(_breed, *breeding),
    )
    return tuple(each[0] for each in found if each)


@borrowing
def _turns(
    addresses: tuple[int, ...],
    arena: Any,
    operators: _Operators,
    problem: DirectProblem,
    twins: Indices,
    seeds: Indices,
    X: Floats,
    F: Floats,
    V: Floats,
    parents: Floats,
    scratch: Floats,
) -> None:
    """Write each turn's child into a row of `X`, `F` and `V`."""
    mate, place, breed = addresses
    for turn in range(len(seeds)):
        child = X[turn : turn + 1], F[turn : turn + 1], V[turn : turn + 1]
        _call(mate, (arena, turn, seeds[turn, 0], parents))
        chance = twins[turn], seeds[turn, 1], seeds[turn, -2]
        _call(breed, (operators, problem, parents, *chance, *child, scratch))
        _call(place, (arena, turn, *child, seeds[turn, -1]))


@borrowing
def _breed(
    operators: _Operators,
    problem: DirectProblem,
    parents: Floats,
    twin: int,
    crossing: int,
    mutating: int,
    x: Floats,
    f: Floats,
    v: Floats,
    scratch: Floats,
) -> None:
    """Write a child of `parents` into `x`, `f` and `v`."""
    crossover, (first, second), rate, eta, reflect, lower, upper = operators
    if crossover == SBX:
        cross_one(parents, twin, lower, upper, first, second, reflect, crossing, x[0])
    elif crossover == DIFFERENTIAL:
        write_trials(parents, parents, lower, upper, first, second, reflect, crossing, x)
    else:
        copy_row(parents, 0, x, 0)
    mutate_one(x[0], lower, upper, rate, eta, reflect, mutating)
    evaluate_directly(problem, x, f, v, scratch)
