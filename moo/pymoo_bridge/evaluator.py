"""How a user's pymoo algorithm sees a `Search`. Importing this loads pymoo."""

from typing import Any

import numpy as np
from pymoo.core import variable
from pymoo.core.evaluator import Evaluator
from pymoo.core.mixed import MixedVariableMating
from pymoo.core.problem import Problem

from moo._support.arrays import Floats
from moo.core.search import Search
from moo.core.violation import INVALID_OBJECTIVE
from moo.errors import InputError
from moo.variables.types import Binary, Choice, Integer, Permutation


class SearchEvaluator(Evaluator):
    """Sends each evaluation through the run's budget, wherever in the algorithm it is asked for."""

    # Whether known designs take the place of the points that it is offered.
    admits_known = False

    def __init__(self, engine: Any, search: Search) -> None:
        super().__init__()
        self.attached: Any = None
        # NumPy's kinds of the arrays that the algorithm has offered.
        self.kinds: set[str] = set()
        by_name = isinstance(getattr(engine, "mating", None), MixedVariableMating)
        self._box = None if search.pymoo_problem else _box(search, by_name)
        if by_name != hasattr(self.problem_for(search), "vars"):
            raise InputError("MixedVariableMating and a problem with `vars` need each other")

    def problem_for(self, search: Search) -> Any:
        """The user's own if it is pymoo's, since their operators may read its attributes."""
        return self._box or search.pymoo_problem

    def check_vtype(self, search: Search) -> None:
        """pymoo ignores `vtype`, but here it decides whether `x` is a mask, indices or floats."""
        if self._box is not None or "O" in self.kinds or "f" in self.kinds:
            return
        [declared] = search.genes.variables.values()
        made, fitting = (
            ("bool", Binary) if "b" in self.kinds else ("int", (Integer, Permutation, Binary))
        )
        if not isinstance(declared, fitting):
            raise InputError(
                f"its operators make {made}s, so the problem must declare vtype={made}"
            )

    def _eval(self, problem: Any, pop: Any, evaluate_values_of: Any, **_: Any) -> None:
        search, evaluate = self.attached
        known = search.known_points(len(pop) if self.admits_known else 0)
        for individual, genes in zip(pop, known, strict=False):
            individual.X = self._point(genes, individual.X, search)
        offered = pop.get("X")
        self.kinds.add(offered.dtype.kind)
        X = self._genes(offered, search)
        if (name := search.genes.invalid_variable(X)) is not None:
            raise InputError(
                f"its sampling, crossover or mutation does not suit the type of {name!r}"
            )
        if self._box is None:
            _check_integers(X, search)
        found, G, H = evaluate(X)
        for i, individual in enumerate(pop):
            if i < len(found):
                F, violation = found.F[i], found.violation[i]
                individual.data |= {k: column[i] for k, column in search.ledger.latest.items()}
                individual.set("moo", (found.X[i], F.copy(), violation))
                if self._box is not None and (found.X[i] != X[i]).any():
                    individual.X = _like(individual.X, found.X[i])
            else:  # past the budget. Some algorithms need a value for each point that they offer
                F, violation = np.full(search.n_obj, INVALID_OBJECTIVE), np.inf
            as_given = self._box is None and i < len(found) and G.size + H.size
            individual.G = G[i] if as_given else np.full(problem.n_ieq_constr, violation)
            individual.H = H[i] if as_given else np.zeros(problem.n_eq_constr)
            individual.F, individual.CV = F, np.array([violation])
            individual.evaluated.update(evaluate_values_of)

    def _point(self, genes: Floats, sampled: Any, search: Search) -> Any:
        """The reverse of `_genes`, for one design and in the form of a sampled point."""
        if self._box is None:
            genes = search.space.decode(genes[None])[0]
            if isinstance(sampled, dict):
                assert search.legend is not None
                return search.legend.each(genes[None])[0]
        point = _like(sampled, genes)
        # Whole numbers sampled for a real variable must not cut a known design short.
        return point if isinstance(point, dict) or (point == genes).all() else genes

    def _genes(self, X: Any, search: Search) -> Floats:
        if not hasattr(problem := self.problem_for(search), "vars"):
            columns = np.array(X, dtype=np.float64)
        elif self._box is not None:
            columns = np.array([[x[name] for name in problem.vars] for x in X], dtype=np.float64)
        else:
            assert search.legend is not None
            named = search.legend.variables.items()
            columns = np.column_stack([each.columns([x[name] for x in X]) for name, each in named])
        return columns if self._box is not None else search.space.encode(columns)


def _check_integers(X: Floats, search: Search) -> None:
    """Rounding would clip one that lies outside its bounds, and so evaluate another design."""
    lower, upper = search.genes.bounds()
    whole = np.array([issubclass(kind, Integer) for kind in search.genes.types()])
    for i, j in np.argwhere(whole & ((np.rint(X) < lower) | (np.rint(X) > upper))):
        raise InputError(
            f"it gives the value {X[i, j]:g} where the problem declares xl={lower[j]:g} and "
            f"xu={upper[j]:g}"
        )


def _like(point: Any, genes: Floats) -> Any:
    """Repaired genes in the form of the point that they came from."""
    if isinstance(point, dict):
        return {name: type(point[name])(genes[j]) for j, name in enumerate(sorted(point))}
    return genes.astype(point.dtype)


def _box(search: Search, by_name: bool) -> Problem:
    """pymoo sees one constraint, our total violation."""
    sizes = {"n_obj": search.n_obj, "n_ieq_constr": int(search.constrained)}
    for name, each in search.genes.variables.items():
        if isinstance(each, Permutation if by_name else Choice):
            needs = "operators on arrays" if by_name else "MixedVariableMating"
            raise InputError(f"the {type(each).__name__} {name!r} needs pymoo's {needs}")
    lower, upper = search.genes.bounds()
    if not by_name:
        return Problem(n_var=search.n_var, xl=lower, xu=upper, **sizes)
    declared = map(_declared, search.genes.types(), lower, upper)
    return Problem(vars={f"x{j:06}": each for j, each in enumerate(declared)}, **sizes)


def _declared(kind: type, lower: float, upper: float) -> variable.Variable:
    if issubclass(kind, Choice):
        return variable.Choice(options=list(range(int(upper) + 1)))
    if issubclass(kind, Integer):
        return variable.Integer(bounds=(int(lower), int(upper)))
    return variable.Binary() if issubclass(kind, Binary) else variable.Real(bounds=(lower, upper))
