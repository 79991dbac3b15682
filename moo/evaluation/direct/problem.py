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
from moo.core.violation import total_violation
from moo.evaluation.direct.addresses import MATRIX, VECTOR, caller, located
from moo.kernels import kernel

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
        constants = function.keywords.get("constants")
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
    return found and (found[0], np.empty(0))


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


@kernel
def evaluate_directly(problem: DirectProblem, x: Floats, f: Floats, scratch: Floats) -> float:
    """The violation of the one row of `x`, whose objectives go to `f`.

    `scratch` is one row as wide as the problem's variables.
    """
    G = H = scratch[:, :0].copy()
    for role in range(3):
        address, constants = problem.addresses[role], problem.constants[role]
        if not address:
            continue
        for j in range(scratch.shape[1]):  # each time, as a function may write into its input
            value = x[0, problem.genes[j]] if problem.genes[j] >= 0 else problem.least[j]
            if problem.whole[j]:
                value = min(max(np.rint(value), problem.least[j]), problem.most[j]) + 0.0
            scratch[0, j] = value
        if len(constants):
            values = _call(address, (scratch, constants))
        else:
            values = _call(address, (scratch,))
        if len(values) != 1 or (role == 0 and values.shape[1] != f.shape[1]):
            raise ValueError("a function returned the wrong shape")
        if role == 0:
            for j in range(f.shape[1]):
                f[0, j] = values[0, j]
        elif role == 1:
            G = values.copy()
        else:
            H = values
    return total_violation(f, G, H, problem.signs, problem.tolerance)[0][0]
