"""pymoo's real-valued problems, as functions that return a `moo.Problem`."""

from collections.abc import Callable
from functools import cache, partial
from inspect import Parameter, Signature
from typing import Any

import numpy as np

from moo._support.arrays import Floats
from moo._support.checks import checked
from moo._support.limits import MAX_VARIABLES
from moo.core.parameters import parameter
from moo.core.problem import Problem
from moo.errors import InputError
from moo.problems import objective_count, problem_function, variable_count
from moo.pymoo_bridge.fronts import front_and_preference


def _numbered(family: str, last: int) -> str:
    return " ".join(f"{family}{number}" for number in range(1, last + 1))


_DTLZ = (
    f"{_numbered('dtlz', 7)} inverted_dtlz1 sdtlz1 convex_dtlz2 convex_dtlz4 c1dtlz1 c1dtlz3 "
    "c2dtlz2 c3dtlz1 c3dtlz4 dc1dtlz1 dc1dtlz3 dc2dtlz1 dc2dtlz3 dc3dtlz1 dc3dtlz3"
)
_ZCAT = {"complicated_pareto_set": False, "level": 1, "bias": False, "imbalance": False}
# Later rows win. An n_var of None stands for the usual size at that number of objectives.
_FAMILIES: list[tuple[str, dict[str, Any]]] = [
    ("bnh carside kursawe osy srn tnk truss2d welded_beam", {}),
    (f"cantilevered_beam himmelblau pressure_vessel {_numbered('g', 24)}", {}),
    ("ackley griewank rastrigin rosenbrock schwefel zakharov", {"n_var": 2}),
    (f"sphere zdt4 zdt6 {_numbered('df', 14)}", {"n_var": 10}),
    ("zdt1 zdt2 zdt3", {"n_var": 30}),
    (_numbered("ctp", 8), {"n_var": 2}),
    (_numbered("dascmop", 9), {"difficulty": 1}),
    (_numbered("mw", 14), {"n_var": 15}),
    (f"mw4 mw8 mw14 {_DTLZ}", {"n_obj": 3, "n_var": None}),
    (_numbered("wfg", 9), {"n_obj": 3, "n_var": None, "k": None}),
    (_numbered("zcat", 20), {"n_obj": 2, "n_var": 30, **_ZCAT}),
]
PARAMETERS = {name: defaults for names, defaults in _FAMILIES for name in names.split()}

_DECLARED: dict[str, Callable[[Any], Any]] = {
    "n_obj": objective_count,
    "n_var": partial(
        variable_count,
        meaning="The number of variables. Where it may be unset, it then grows with n_obj.",
    ),
    "k": partial(
        parameter,
        meaning="The number of position variables. If unset, it is 2 (n_obj − 1), and at least 4.",
        at_least=4,
        at_most=MAX_VARIABLES,
    ),
    "difficulty": partial(
        parameter,
        meaning="Which of the suite's difficulty triplets applies.",
        at_least=1,
        at_most=16,
    ),
    "level": partial(
        parameter, meaning="Which of the suite's distance functions applies.", at_least=1, at_most=6
    ),
    "complicated_pareto_set": partial(parameter, meaning="Whether the Pareto set is curved."),
    "bias": partial(parameter, meaning="Whether the distance variables are biased."),
    "imbalance": partial(parameter, meaning="Whether the objectives differ in difficulty."),
}
_PYMOO_NAMES = {"inverted_dtlz1": "dtlz1^-1"}


@cache
def factory(name: str) -> Callable[..., Problem]:
    def build(*values: Any) -> Problem:
        return _wrap(name, _with_sizes(name, dict(zip(PARAMETERS[name], values, strict=True))))

    build.__name__ = build.__qualname__ = name
    build.__doc__ = f"pymoo's {name}."
    build.__signature__ = Signature(  # type: ignore[attr-defined]
        [
            Parameter(
                key,
                Parameter.POSITIONAL_OR_KEYWORD,
                default=_DECLARED[key](default),
                annotation=int | None if default is None else type(default),
            )
            for key, default in PARAMETERS[name].items()
        ]
    )
    return problem_function(build)


def _with_sizes(name: str, given: dict[str, Any]) -> dict[str, Any]:
    """Fill in the sizes that depend on n_obj."""
    options = {key: value for key, value in given.items() if value is not None}
    if "n_obj" in options:
        position = options["n_obj"] - 1
        if "k" in given:
            position = options.setdefault("k", max(4, 2 * position))
        n_var = options.setdefault("n_var", position + _distance_variables(name))
        checked("problem.n_var", n_var, int, at_least=position + 1)
    return options


def _distance_variables(name: str) -> int:
    if name.startswith("mw"):
        return 13
    if name.startswith("wfg") or name == "dtlz7":
        return 20
    return 5 if name.endswith("dtlz1") or name == "c3dtlz4" else 10


def _wrap(name: str, options: dict[str, Any]) -> Problem:
    from pymoo.problems import get_problem

    # The DAS-CMOP problems do not agree on a name for their one parameter.
    positional = [options.pop("difficulty")] if "difficulty" in options else []
    try:
        theirs = get_problem(_PYMOO_NAMES.get(name, name), *positional, **options)
    except ValueError as error:
        settings = ", ".join(f"{key}={value}" for key, value in options.items())
        raise InputError(f"problem=pymoo:{name} refuses {settings}: {error}") from None
    front, preference = front_and_preference(name, theirs)
    optimum = theirs.pareto_front() if theirs.n_obj == 1 else None
    return Problem(
        partial(_values, theirs, "F"),
        theirs.xl,
        theirs.xu,
        theirs.n_obj,
        inequalities=partial(_values, theirs, "G") if theirs.n_ieq_constr else None,
        equalities=partial(_values, theirs, "H") if theirs.n_eq_constr else None,
        front=front,
        preference=preference,
        optimum=None if optimum is None else float(optimum.item()),
    )


def _values(theirs: Any, key: str, X: Floats) -> Floats:
    # A division by zero gives an invalid point, which the run counts.
    with np.errstate(all="ignore"):
        return theirs.evaluate(X, return_values_of=[key])
