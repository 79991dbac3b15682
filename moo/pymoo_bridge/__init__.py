"""pymoo's algorithms and problems behind our interfaces. pymoo itself loads on first use.

Attributes:
    PREFIX: What precedes these names on the command line, `pymoo:`.

>>> import moo
>>> from moo.pymoo_bridge import find_algorithm, find_problem
>>> wfg4, nsga3 = find_problem("wfg4")(n_obj=3), find_algorithm("NSGA-III")(population=20)
>>> moo.minimize(wfg4, nsga3, generations=2).evaluations
60
"""

import re
import sys
from collections.abc import Callable
from importlib.util import find_spec
from typing import Any

from moo.core.algorithm import Algorithm
from moo.core.problem import Problem
from moo.errors import InputError, unknown
from moo.model.model import Model
from moo.pymoo_bridge.algorithms import ALGORITHMS, REFUSED
from moo.pymoo_bridge.own_algorithm import ConfiguredPymoo
from moo.pymoo_bridge.own_problem import as_model
from moo.pymoo_bridge.problems import PARAMETERS, factory
from moo.variables.types import Variable

__all__ = [
    "PREFIX",
    "algorithm_names",
    "find_algorithm",
    "find_problem",
    "from_pymoo",
    "problem_names",
]

PREFIX = "pymoo:"


def algorithm_names() -> list[str]:
    """List the algorithms that the bridge offers.

    Returns:
        Their names, without the prefix.
    """
    return list(ALGORITHMS)


def problem_names() -> list[str]:
    """List the problems that the bridge offers.

    Returns:
        Their names, without the prefix.
    """
    return list(PARAMETERS)


def find_algorithm(name: str) -> type[Algorithm]:
    """Look up one of pymoo's algorithms.

    Args:
        name: one of `algorithm_names()`. Spellings such as `NSGA-III` and `moea/d` work too.

    Returns:
        A subclass of `moo.Algorithm` that runs it.

    Raises:
        InputError: for an unknown name, for one of pymoo's that cannot be offered, or if pymoo is
            not installed.
    """
    if reason := REFUSED.get(plain_name(name)):
        raise InputError(f"algorithm={PREFIX}{name} is not offered: {reason}")
    return ALGORITHMS[_listed("algorithm", name, algorithm_names())]


def find_problem(name: str) -> Callable[..., Problem]:
    """Look up one of pymoo's problems.

    Args:
        name: one of `problem_names()`.

    Returns:
        The function that builds it as a `moo.Problem`. It takes `n_obj` if the problem is scalable.

    Raises:
        InputError: for an unknown name, or if pymoo is not installed.
    """
    return factory(_listed("problem", name, problem_names()))


def from_pymoo(problem: Any, variable: Variable | None = None) -> Model:
    """Turn your own pymoo problem into a model. Runs do this by themselves.

    Args:
        problem: an instance of pymoo's `Problem` or `ElementwiseProblem`.
        variable: the type of its array `x`, where pymoo cannot state it: `moo.Permutation(n)`.

    Returns:
        A model with the objectives f1, f2, …, and the outputs g1, …, h1, … and all else in `out`.

    Raises:
        InputError: if it declares no bounds, or a type that we lack.
    """
    if not is_pymoos("problem", type(problem)):
        raise InputError(f"problem={problem!r} must be an instance of pymoo's Problem")
    return as_model(problem, variable)


def is_pymoos(role: str, cls: Any) -> bool:
    """Whether it derives from pymoo's class for that role, "problem" or "algorithm"."""
    base = getattr(sys.modules.get(f"pymoo.core.{role}"), role.title(), ())
    return isinstance(cls, type) and issubclass(cls, base)


def adapted(value: Any) -> Any:
    """Ours for one of pymoo's problem or algorithm objects, and anything else as it is."""
    if is_pymoos("problem", type(value)):
        return as_model(value)
    return ConfiguredPymoo.of(value) if is_pymoos("algorithm", type(value)) else value


def _listed(kind: str, name: str, names: list[str]) -> str:
    spellings = {plain_name(listed): listed for listed in names}
    if plain_name(name) not in spellings:
        raise unknown(f"pymoo {kind}", name, names)
    if find_spec("pymoo") is None:
        raise InputError(
            f"{kind}=pymoo:{name} needs the extra moosweep[pymoo]. "
            "From the checkout: pip install '.[pymoo]'"
        )
    return spellings[plain_name(name)]


def plain_name(name: str) -> str:
    plain = re.sub(r"[-_/ ]", "", name.lower())
    return re.sub(r"(?:(?<=nsga)|(?<=moea))i{2,3}$", lambda roman: str(len(roman[0])), plain)
