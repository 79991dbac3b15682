"""pymoo's SBX and polynomial mutation, for a model's types. Importing this loads pymoo."""

from typing import Any

import numpy as np
from pymoo.core.sampling import Sampling
from pymoo.operators.crossover.sbx import SBX
from pymoo.operators.mutation.pm import PM

from moo._support.arrays import Floats
from moo.variables.genes import Genes


class TypedSampling(Sampling):
    def __init__(self, genes: Genes) -> None:
        super().__init__()
        self.genes = genes

    def _do(self, problem: Any, count: int, *_: Any, random_state: Any, **__: Any) -> Floats:
        X = random_state.uniform(problem.xl, problem.xu, (count, problem.n_var))
        return self.genes.drawn(X)


class TypedCrossover(SBX):
    def __init__(self, genes: Genes, **options: Any) -> None:
        super().__init__(**options)
        self.genes = genes

    def _do(self, problem: Any, X: Floats, *args: Any, random_state: Any, **options: Any) -> Floats:
        """The parents have the shape (2, matings, n_var), and the children 1 or 2 such layers."""
        children = super()._do(problem, X, *args, random_state=random_state, **options)
        twins = children.swapaxes(0, 1).reshape(-1, X.shape[2]).astype(np.float64, order="C")
        self.genes.crossed(twins, X[0], X[1], random_state)
        return twins.reshape(-1, len(children), X.shape[2]).swapaxes(0, 1)


class TypedMutation(PM):
    def __init__(self, genes: Genes, **options: Any) -> None:
        super().__init__(**options)
        self.genes = genes

    def _do(self, problem: Any, X: Floats, *args: Any, random_state: Any, **options: Any) -> Floats:
        mutants = super()._do(problem, X, *args, random_state=random_state, **options)
        return self.genes.mutated(np.ascontiguousarray(mutants), X, random_state, renew=False)
