"""A problem as kernels evaluate it: one point at a time, to the bits that `Search` would give."""

from functools import partial
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numba
import numpy as np
from numba.core.errors import NumbaError

from moo._support.arrays import Floats, Indices
from moo.core.problem import Problem
from moo.core.space import Space
from moo.core.violation import write_violation
from moo.evaluation.direct.addresses import MATRIX, VECTOR, caller, located
from moo.kernels import borrowing, kernel

_call = caller(MATRIX)
_METHODS = ("evaluate", "constraints", "_call", "_answer")
# For each function that has needed one, its adapters by the type of its argument.
_adapters: WeakKeyDictionary[Any, dict[Any, Any]] = WeakKeyDictionary()


class DirectProblem(NamedTuple):
    """Each function maps a matrix of one row, and its constants if it has any, to such a matrix."""

    # Of the objectives, inequalities and equalities. One that the problem lacks is at 0.
    addresses: tuple[int, ...]
    constants: tuple[Floats, ...]
    signs: Floats
    tolerance: float
    # Of each of the problem's variables: its gene or −1, whether it is whole, and its bounds.
    genes: Indices
    whole: Indices
    least: Floats
    most: Floats
    no_constraints: Floats = np.empty((1, 0))


def direct_problem(problem: Problem, space: Space) -> DirectProblem | None:
    """None unless numba has compiled all of its functions, and nothing else has a say."""
    if any(getattr(getattr(problem, name), "__func__", None) is not getattr(Problem, name)
           for name in _METHODS):  # fmt: skip
        return None
    entries = []
    for function in (problem.objectives, problem.inequalities, problem.equalities):
        try:
            entry = (0, np.empty(0)) if function is None else _entry(function, problem.vectorized)
        except NumbaError:  # it returns what numba cannot make an array of
            entry = None
        if entry is None:
            return None
        entries.append(entry)
    free, whole, least, most = space.layout
    genes = np.where(free, free.cumsum() - 1, -1)
    addresses, constants = zip(*entries, strict=True)
    return DirectProblem(
        addresses, constants, problem.signs, problem.tolerance, genes, whole + 0, least, most
    )


def _entry(function: Any, vectorized: bool) -> tuple[int, Floats] | None:
    if type(function) is partial and vectorized and not function.args:
        constants: Any = function.keywords.get("constants")
        if len(function.keywords) > 1 or not _is_vector(constants):
            return None
        found = located(function.func, MATRIX, VECTOR)
        return (found[0], constants) if found and found[1] == MATRIX else None
    argument = MATRIX if vectorized else VECTOR
    found = located(function, argument)
    if found and (argument, found[1]) != (MATRIX, MATRIX):
        adapters = _adapters.setdefault(function, {})
        if argument not in adapters:
            adapters[argument] = _adapter(*found, vectorized)
        found = located(adapters[argument], MATRIX)
    return (found[0], np.empty(0)) if found else None


def _is_vector(constants: Any) -> bool:
    return (
        type(constants) is np.ndarray and constants.size > 0 and numba.typeof(constants) == VECTOR
    )


def _adapter(address: int, returned: Any, vectorized: bool) -> Any:
    """It calls by address, or the compiler could change the function's last bits."""
    call, part = caller(returned), slice(None) if vectorized else 0

    def adapter(X: Floats) -> Floats:
        values = np.asarray(call(address, (X[part],)))
        row = np.empty((1, values.size))
        for j, value in enumerate(values.flat):
            row[0, j] = value
        return row

    return numba.njit(adapter)


@borrowing
def evaluate_directly(
    problem: DirectProblem, x: Floats, f: Floats, v: Floats, scratch: Floats
) -> None:
    """Write the objectives and the violation of the one row of `x` into `f` and `v`.

    `scratch` is one row as wide as the problem's variables.
    """
    objectives, inequalities, equalities = problem.addresses
    _decode(problem, x, scratch)
    _write_objectives(objectives, problem.constants[0], scratch, f)
    if inequalities or equalities:
        _write_constrained(problem, x, f, v, scratch)
    else:
        write_violation(
            f, problem.no_constraints, problem.no_constraints, problem.signs, problem.tolerance, v
        )


@borrowing
def _decode(problem: DirectProblem, x: Floats, scratch: Floats) -> None:
    """Before each call, as a function may write into its input."""
    for j in range(scratch.shape[1]):
        value = x[0, np.uint64(problem.genes[j])] if problem.genes[j] >= 0 else problem.least[j]
        if problem.whole[j]:
            value = min(max(np.rint(value), problem.least[j]), problem.most[j]) + 0.0
        scratch[0, j] = value


@kernel
def _values(address: int, constants: Floats, X: Floats) -> Floats:
    if not address:
        return np.empty((1, 0))
    values = _call(address, (X, constants)) if len(constants) else _call(address, (X,))
    if len(values) != 1:
        raise ValueError("a function returned the wrong number of rows")
    return values


@kernel
def _write_objectives(address: int, constants: Floats, X: Floats, f: Floats) -> None:
    values = _values(address, constants, X)
    if values.shape[1] != f.shape[1]:
        raise ValueError("the problem returned the wrong number of objectives")
    for j in range(f.shape[1]):
        f[0, j] = values[0, j]


@kernel
def _write_constrained(
    problem: DirectProblem, x: Floats, f: Floats, v: Floats, scratch: Floats
) -> None:
    _decode(problem, x, scratch)
    G = _values(problem.addresses[1], problem.constants[1], scratch).copy()
    _decode(problem, x, scratch)
    H = _values(problem.addresses[2], problem.constants[2], scratch).copy()
    write_violation(f, G, H, problem.signs, problem.tolerance, v)
