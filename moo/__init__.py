"""Multi-objective optimization on compiled kernels.

>>> import moo
>>> moo.minimize("zdt1", "nsga2", generations=50, seed=1).F.shape[1]
2
"""

from typing import TYPE_CHECKING

from moo._support.lazy import lazy_names
from moo._support.moved import keep_old_paths

__version__ = "0.1.0"

__all__ = [
    "Algorithm",
    "Binary",
    "Choice",
    "GeneticAlgorithm",
    "InputError",
    "InputWarning",
    "Integer",
    "Model",
    "Permutation",
    "Population",
    "Preference",
    "Problem",
    "Real",
    "Result",
    "Search",
    "Snapshot",
    "algorithms",
    "archives",
    "directions",
    "fronts",
    "indicators",
    "isomap",
    "minimize",
    "parameter",
    "problems",
    "pymoo_bridge",
    "selection",
    "testing",
]

if TYPE_CHECKING:
    from moo import (
        algorithms,
        archives,
        directions,
        fronts,
        indicators,
        isomap,
        problems,
        pymoo_bridge,
        selection,
        testing,
    )
    from moo.algorithms._shared.genetic import GeneticAlgorithm
    from moo.core.algorithm import Algorithm
    from moo.core.parameters import parameter
    from moo.core.population import Population
    from moo.core.preference import Preference
    from moo.core.problem import Problem
    from moo.core.search import Search
    from moo.errors import InputError, InputWarning
    from moo.model.model import Model
    from moo.optimize import minimize
    from moo.run import Result
    from moo.variables.types import Binary, Choice, Integer, Permutation, Real
    from moo.watching.snapshot import Snapshot
else:
    __getattr__, __dir__ = lazy_names(
        __name__,
        {
            "Algorithm": "core.algorithm",
            "GeneticAlgorithm": "algorithms._shared.genetic",
            "InputError": "errors",
            "InputWarning": "errors",
            "Model": "model.model",
            "Population": "core.population",
            "Preference": "core.preference",
            "Problem": "core.problem",
            "Result": "run",
            "Search": "core.search",
            "Snapshot": "watching.snapshot",
            "minimize": "optimize",
            "parameter": "core.parameters",
            **dict.fromkeys(
                ("Binary", "Choice", "Integer", "Permutation", "Real"), "variables.types"
            ),
        },
    )

keep_old_paths()
