"""The built-in algorithms: each is a module or a package, named as on the command line.

>>> from moo.algorithms import PISA, get
>>> get("pisa", active=40) == PISA(active=40)
True
"""

import inspect
import pkgutil
from importlib import import_module
from typing import TYPE_CHECKING, Any

from moo.core.algorithm import Algorithm
from moo.core.parameters import call_with
from moo.errors import unknown

__all__ = [
    "AGEMOEA2",
    "GDE3",
    "IBEA",
    "ICMOA",
    "INNIA",
    "KM",
    "MOEAD",
    "NNIA",
    "NPCA",
    "NSGA2",
    "NSGA3",
    "PAES",
    "PISA",
    "RNSGA2",
    "RNSGA3",
    "RVEA",
    "SAFF",
    "SMES",
    "SMSEMOA",
    "SPEA2",
    "SRES",
    "EpsMOEA",
    "LbsNSGA2",
    "Spotlight",
    "find",
    "get",
    "names",
]

if TYPE_CHECKING:
    from moo.algorithms.agemoea2 import AGEMOEA2
    from moo.algorithms.eps_moea import EpsMOEA
    from moo.algorithms.gde3 import GDE3
    from moo.algorithms.ibea import IBEA
    from moo.algorithms.icmoa import ICMOA
    from moo.algorithms.innia import INNIA
    from moo.algorithms.km import KM
    from moo.algorithms.lbs_nsga2 import LbsNSGA2
    from moo.algorithms.moead import MOEAD
    from moo.algorithms.nnia import NNIA
    from moo.algorithms.npca import NPCA
    from moo.algorithms.nsga2 import NSGA2
    from moo.algorithms.nsga3 import NSGA3
    from moo.algorithms.paes import PAES
    from moo.algorithms.pisa import PISA
    from moo.algorithms.rnsga2 import RNSGA2
    from moo.algorithms.rnsga3 import RNSGA3
    from moo.algorithms.rvea import RVEA
    from moo.algorithms.saff import SAFF
    from moo.algorithms.smes import SMES
    from moo.algorithms.smsemoa import SMSEMOA
    from moo.algorithms.spea2 import SPEA2
    from moo.algorithms.spotlight import Spotlight
    from moo.algorithms.sres import SRES


def names() -> list[str]:
    """List the built-in algorithms.

    Returns:
        Their names as on the command line, in alphabetical order.
    """
    return [module.name for module in pkgutil.iter_modules(__path__) if module.name[0] != "_"]


def find(name: str) -> type[Algorithm]:
    """Look up a built-in algorithm by name.

    Args:
        name: one of `names()`.

    Returns:
        Its class.

    Raises:
        InputError: for an unknown name, with the nearest known one.
    """
    if name not in names():
        raise unknown("algorithm", name, names())
    module = import_module(f"{__name__}.{name}")
    return next(
        member
        for _, member in inspect.getmembers(module, inspect.isclass)
        if issubclass(member, Algorithm) and member.__module__ == module.__name__
    )


def get(name: str, **parameters: Any) -> Algorithm:
    """Build a built-in algorithm by name.

    Args:
        name: one of `names()`.
        parameters: those that `moo list NAME` shows.

    Returns:
        The algorithm.

    Raises:
        InputError: for an unknown name or parameter, or a value out of range.
    """
    return call_with(find(name), parameters, f"parameter of {name}")


if not TYPE_CHECKING:  # or type checkers would accept any name

    def __getattr__(class_name: str) -> type[Algorithm]:
        for name in names():
            if name.replace("_", "") == class_name.lower() and class_name != name:
                return find(name)
        raise AttributeError(f"module {__name__!r} has no attribute {class_name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
