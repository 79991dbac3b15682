"""Finding out, with no simulation, whether an algorithm respects a model's types of variable."""

from copy import copy

import numpy as np

from moo.errors import collected_remarks
from moo.model.model import Model
from moo.run import Run
from moo.setting import Setting
from moo.variables.genes import InvalidGene

GENERATIONS = 2


def rehearse(setting: Setting) -> None:
    """Run a few generations on made-up objectives.

    Raises `InvalidGene` if the algorithm does arithmetic on a choice, a switch or a permutation.
    Any other fault is left for the real runs to report.
    """
    legend, rng = setting.problem.model_legend, np.random.default_rng(0)
    if legend is None or not setting.search(0).genes.unordered.any():
        return

    def made_up(**variables: np.ndarray) -> dict[str, np.ndarray]:
        rows = len(next(iter(variables.values())))
        return {name: rng.random(rows) for name in legend.objectives}

    trial = copy(setting)
    senses = dict.fromkeys(legend.objectives, "min")
    trial.problem = Model(made_up, legend.variables, senses, vectorized=True)
    trial.sample_every = 0
    try:
        with collected_remarks():
            Run(trial, seed=0).advance(GENERATIONS)
    except Exception as error:
        if isinstance(error, InvalidGene):
            raise
