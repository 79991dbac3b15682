"""Ranks across instances: Friedman's test, then Nemenyi's (Demšar, JMLR 7, 2006)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import stats

from moo._support.arrays import Floats
from moo.core.parameters import checked

from .. import measures
from ..samples import in_order, labelled
from .summary import applicable

PERMUTATIONS = 9999


@dataclass(frozen=True, eq=False)
class Ranking:
    """Rank 1 is the best. A critical-difference diagram draws `mean_ranks` and `groups`."""

    # Instances by contenders.
    ranks: pd.DataFrame
    # By contender, the best first.
    mean_ranks: pd.Series
    # Friedman's χ², corrected for ties, and its p-value by permutation.
    statistic: float
    p_value: float
    alpha: float
    critical_difference: float
    # Nemenyi's p-values, contenders by contenders.
    pairwise: pd.DataFrame
    # Instances on which some contender has no result.
    left_out: tuple[str, ...] = ()

    @property
    def significant(self) -> bool:
        return self.p_value <= self.alpha

    @property
    def groups(self) -> list[tuple[str, ...]]:
        """The longest runs of two or more contenders that cannot be told apart.

        That is all of them, unless Friedman's test rejects.
        """
        labels, means = list(self.mean_ranks.index), self.mean_ranks.to_numpy()
        reach = self.critical_difference if self.significant else np.inf
        ends = np.searchsorted(means, means + reach, side="right")
        return [
            tuple(labels[start:end])
            for start, end in enumerate(ends)
            if end - start > 1 and (start == 0 or end > ends[start - 1])
        ]


def rank(runs: pd.DataFrame, indicator: str, *, alpha: float = 0.05) -> Ranking | None:
    """Rank the contenders on each instance by their median run, and test the ranks.

    None unless two or more contenders all have results on two or more instances.
    """
    samples = applicable(labelled(runs)[0], measures.check_indicator(indicator))
    rows = {}
    for instance, same in samples.groupby("instance"):
        medians = {
            label: np.median(standing, axis=0)
            for label, sample in same.groupby("label")
            if len(standing := measures.standing(sample, indicator))
        }
        places = measures.places(np.array(list(medians.values())))
        rows[str(instance)] = dict(zip(medians, places, strict=True))
    losses = pd.DataFrame.from_dict(rows, orient="index")
    losses = losses.loc[in_order(losses.index), in_order(losses.columns)]
    return friedman(losses, alpha=alpha) if min(losses.dropna().shape) > 1 else None


def friedman(losses: pd.DataFrame, *, alpha: float = 0.05) -> Ranking:
    """The tests on a table of instances by contenders, in which lower is better."""
    alpha = checked("alpha", alpha, float, above=0, at_most=0.5)
    complete = losses.notna().all(axis=1)
    ranks = losses[complete].rank(axis=1)
    instances, contenders = ranks.shape
    means = ranks.mean().sort_values(kind="stable")
    centred = ranks.to_numpy() - (contenders + 1) / 2
    scale = (contenders - 1) / max((centred**2).sum(), np.finfo(float).tiny ** 0.5)

    def statistic(*columns: Floats, axis: int) -> Floats:
        return scale * sum(column.sum(axis=axis) ** 2 for column in columns)

    # On a few instances the χ² approximation rejects more often than α.
    test = stats.permutation_test(
        centred.T,
        statistic,
        permutation_type="samples",
        alternative="greater",
        n_resamples=PERMUTATIONS,
        batch=1000,
        rng=np.random.default_rng(0),
    )
    error = np.sqrt(contenders * (contenders + 1) / (12 * instances))
    ranges = stats.studentized_range(contenders, np.inf)
    gaps = np.abs(means.to_numpy()[:, None] - means.to_numpy())
    return Ranking(
        ranks=ranks,
        mean_ranks=means,
        statistic=float(test.statistic),
        p_value=float(test.pvalue),
        alpha=alpha,
        critical_difference=float(ranges.isf(alpha) * error),
        pairwise=pd.DataFrame(ranges.sf(gaps / error), index=means.index, columns=means.index),
        left_out=tuple(losses.index[~complete]),
    )
