"""A user's own pymoo problem, as a `moo.Model`."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from moo.errors import InputError, remark
from moo.model.model import Model
from moo.variables.legend import numbered
from moo.variables.types import Binary, Choice, Integer, Real, Variable


def as_model(theirs: Any, variable: Variable | None = None) -> Model:
    from pymoo.core.problem import LoopedElementwiseEvaluation

    named = getattr(theirs, "vars", None)
    if variable is not None and (named or getattr(variable, "size", None) != theirs.n_var):
        raise InputError(f"variable={variable!r} must stand for an array of n_var={theirs.n_var}")
    if named:
        variables = {name: _of_mixed(name, declared) for name, declared in named.items()}
    else:
        variables = {"x": variable or _of_array(theirs)}
    # A runner of the user's own spreads a batch over cores, so it must be given whole batches.
    looped = theirs.elementwise and type(theirs.elementwise_runner) is LoopedElementwiseEvaluation
    front = _own_front(theirs)
    model = Model(
        _Evaluation(theirs, vectorized=not looped),
        variables,
        dict.fromkeys(numbered("f", theirs.n_obj), "min"),
        {
            **dict.fromkeys(numbered("g", theirs.n_ieq_constr), (None, 0)),
            **dict.fromkeys(numbered("h", theirs.n_eq_constr), (0, 0)),
        },
        vectorized=not looped,
        front=front if theirs.n_obj > 1 else None,
        optimum=float(front.min()) if front is not None and theirs.n_obj == 1 else None,
    )
    # Its author has scaled the constraints for pymoo, which takes them as they are.
    model.unscaled_constraints, model.pymoo_problem = None, theirs
    return model


@dataclass(frozen=True, eq=False)
class _Evaluation:
    problem: Any
    vectorized: bool

    def __call__(self, /, **variables: Any) -> dict[str, Any]:
        theirs, points = self.problem, self._points(variables)
        # Asked for no values by name, pymoo does not fill in those that were never set. Its
        # wrappers of a problem count on that filling, though.
        plain = type(theirs).do.__module__ == "pymoo.core.problem"
        out = theirs.evaluate(
            points, return_values_of=[] if plain else None, return_as_dictionary=True
        )
        outputs: dict[str, Any] = {}
        for key, count in (
            ("F", theirs.n_obj),
            ("G", theirs.n_ieq_constr),
            ("H", theirs.n_eq_constr),
        ):
            if count and key not in out:
                raise InputError(f"{type(theirs).__name__}._evaluate did not set out[{key!r}]")
            columns = np.transpose(out.pop(key, ()))
            outputs |= zip(numbered(key.lower(), count), columns, strict=False)
        outputs |= {key: values for key, values in out.items() if key not in outputs}
        return outputs if self.vectorized else {key: v[0] for key, v in outputs.items()}

    def _points(self, variables: dict[str, Any]) -> Any:
        if not getattr(self.problem, "vars", None):
            return np.atleast_2d(variables["x"])
        if not self.vectorized:
            return np.array([variables])
        rows = zip(*(column.tolist() for column in variables.values()), strict=True)
        return np.array([dict(zip(variables, row, strict=True)) for row in rows])


def _of_mixed(name: str, declared: Any) -> Variable:
    from pymoo.core import variable

    if isinstance(declared, variable.Choice):
        return Choice(declared.options)
    if isinstance(declared, variable.Binary):
        return Binary()
    if isinstance(declared, variable.Real | variable.Integer):
        return (Real if isinstance(declared, variable.Real) else Integer)(*declared.bounds)
    raise InputError(f"variable {name!r} is {declared!r}, which is none of pymoo's four types")


def _of_array(theirs: Any) -> Variable:
    name, n_var = type(theirs).__name__, theirs.n_var
    kind = np.dtype(theirs.vtype or float).kind
    if kind == "b":
        return Binary(n_var)
    if n_var < 1 or not theirs.has_bounds() or kind not in "iuf":
        raise InputError(
            f"the pymoo problem {name} must declare n_var, xl and xu, with a vtype of float, int "
            "or bool; or else vars"
        )
    lower, upper = (np.broadcast_to(side, n_var) for side in (theirs.xl, theirs.xu))
    if kind == "f":
        return Real(lower.tolist(), upper.tolist())
    if n_var > 3 and (lower == 0).all() and np.isin(upper, (n_var - 1, n_var)).all():
        remark(
            f"moosweep's algorithms vary each integer of {name} by itself. If they are an order, "
            f"say so with moo.pymoo_bridge.from_pymoo(problem, moo.Permutation({n_var}))"
        )
    return Integer(np.ceil(lower).tolist(), np.floor(upper).tolist())


def _own_front(theirs: Any) -> Any:
    """Only one that the user has written, since pymoo's own may be downloaded."""
    if type(theirs)._calc_pareto_front.__module__.startswith("pymoo."):
        return None
    try:
        front = theirs._calc_pareto_front()
    except Exception as error:  # it may want arguments, and pymoo would have run without it
        remark(f"{type(theirs).__name__} is scored without its Pareto front, which gave: {error}")
        return None
    return None if front is None else np.atleast_2d(front)
