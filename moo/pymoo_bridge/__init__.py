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
from collections.abc import Callable
from importlib.util import find_spec

from moo.core.algorithm import Algorithm
from moo.core.problem import Problem
from moo.errors import InputError, unknown
from moo.pymoo_bridge.algorithms import ALGORITHMS
from moo.pymoo_bridge.problems import PARAMETERS, factory

__all__ = ["PREFIX", "algorithm_names", "find_algorithm", "find_problem", "problem_names"]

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
        InputError: for an unknown name, or if pymoo is not installed.
    """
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


def _listed(kind: str, name: str, names: list[str]) -> str:
    spellings = {_plain(listed): listed for listed in names}
    if _plain(name) not in spellings:
        raise unknown(f"pymoo {kind}", name, names)
    if find_spec("pymoo") is None:
        raise InputError(
            f"{kind}=pymoo:{name} needs the extra moosweep[pymoo]. "
            "From the checkout: pip install '.[pymoo]'"
        )
    return spellings[_plain(name)]


def _plain(name: str) -> str:
    plain = re.sub(r"[-_/ ]", "", name.lower())
    return re.sub(r"(?<=nsga)i{2,3}$", lambda roman: str(len(roman[0])), plain)
