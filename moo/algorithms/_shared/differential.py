"""The variation of differential evolution, which GDE3 and MOEA/D share."""

from functools import partial
from typing import Any

import numpy as np

from moo._support.arrays import Floats
from moo.core.parameters import parameter
from moo.core.search import Search
from moo.kernels.randomness import draw_seed
from moo.kernels.variation import write_trials

scale_factor = partial(
    parameter,
    meaning="F, the factor on the difference of two members in differential evolution.",
    above=0,
    at_most=2,
)
crossover_rate = partial(
    parameter,
    meaning="CR, the chance that differential evolution changes a variable. One always changes.",
    at_least=0,
    at_most=1,
)


def trials_of(algorithm: Any, X: Floats, donors: Floats, search: Search) -> Floats:
    """A trial for each row of `X`, from three adjacent rows of `donors`: a + F · (b − c).

    `algorithm` gives `scale_factor`, `crossover_rate` and `repair`.
    """
    rates = algorithm.scale_factor, algorithm.crossover_rate
    reflect, seed = algorithm.repair == "reflect", draw_seed(search.rng)
    trials = np.empty(X.shape)
    write_trials(X, donors, search.lower, search.upper, *rates, reflect, seed, trials)
    return trials
