"""Ranks across instances: Friedman's test, then Nemenyi's (Demšar, JMLR 7, 2006)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import stats

from moo._support.arrays import Floats
from moo._support.checks import checked

from .. import measures
from ..samples import in_order, labelled
from .summary import applicable

PERMUTATIONS = 9999


@dataclass(frozen=True, eq=False)
class Ranking:
    """The ranks of contenders across instances, with Friedman's and Nemenyi's tests of them.

    `rank` and `friedman` return one. Rank 1 is the best, and tied contenders share the mean of
    their ranks. `figures.critical_difference_diagram` draws `mean_ranks` and `groups`.

    Attributes:
        ranks: the ranks, with a row for each instance and a column for each contender.
        mean_ranks: each contender's mean rank, indexed by label, with the best first.
        statistic: Friedman's χ², corrected for ties.
        p_value: the p-value of `statistic`, by permutation.
        alpha: the significance level.
        critical_difference: the gap between two mean ranks past which Nemenyi's test tells them
            apart at `alpha`.
        pairwise: Nemenyi's p-values, with a row and a column for each contender.
        left_out: the instances that are not ranked, because some contender has no result there.
    """

    ranks: pd.DataFrame
    mean_ranks: pd.Series
    statistic: float
    p_value: float
    alpha: float
    critical_difference: float
    pairwise: pd.DataFrame
    left_out: tuple[str, ...] = ()

    @property
    def significant(self) -> bool:
        """Whether Friedman's test finds a difference among the contenders.

        Returns:
            True if `p_value` is at most `alpha`.
        """
        return self.p_value <= self.alpha

    @property
    def groups(self) -> list[tuple[str, ...]]:
        """The largest groups of two or more contenders that the tests cannot tell apart.

        A group's mean ranks lie within the critical difference of each other, and groups may
        overlap. Unless Friedman's test rejects, all contenders form one group.

        Returns:
            A tuple of labels for each group. Groups and labels are in order of mean rank.
        """
        labels, means = list(self.mean_ranks.index), self.mean_ranks.to_numpy()
        reach = self.critical_difference if self.significant else np.inf
        ends = np.searchsorted(means, means + reach, side="right")
        return [
            tuple(labels[start:end])
            for start, end in enumerate(ends)
            if end - start > 1 and (start == 0 or end > ends[start - 1])
        ]


def rank(
    runs: pd.DataFrame,
    indicator: str,
    *,
    alpha: float = 0.05,
    better: measures.Better | None = None,
) -> Ranking | None:
    """Rank the contenders on each instance by their median run, and test the mean ranks.

    A run with nothing feasible ranks behind every feasible run, by its violation. An instance on
    which some contender has no result is left out. The tests are those of `friedman`.

    Args:
        runs: the runs, with the same columns as for `compare`.
        indicator: the name of the indicator to rank by, as for `summarize`.
        alpha: the significance level, above 0 and at most 0.5.
        better: the direction of an indicator of your own, as for `summarize`.

    Returns:
        A `Ranking`, or None unless there are two or more contenders and all of them have results
        on the same two or more instances.

    Raises:
        InputError: if `summarize` would refuse the indicator or `better`, or if there is a ranking
            to test and `alpha` is out of range.

    Source:
        Demšar, JMLR 7, 2006.

    Examples:
        >>> runs = pd.DataFrame(
        ...     [("zdt1", "a", 0.6), ("zdt1", "b", 0.8), ("zdt2", "a", 0.3), ("zdt2", "b", 0.5)],
        ...     columns=["instance", "label", "hv"],
        ... )
        >>> rank(runs, "hv").mean_ranks.to_dict()
        {'b': 1.0, 'a': 2.0}
    """
    samples = applicable(labelled(runs)[0], measures.check_indicator(indicator, runs, better))
    rows = {}
    for instance, same in samples.groupby("instance"):
        medians = {
            label: np.median(standing, axis=0)
            for label, sample in same.groupby("label")
            if len(standing := measures.standing(sample, indicator, better))
        }
        places = measures.places(np.array(list(medians.values())))
        rows[str(instance)] = dict(zip(medians, places, strict=True))
    losses = pd.DataFrame.from_dict(rows, orient="index")
    losses = losses.loc[in_order(losses.index), in_order(losses.columns)]
    return friedman(losses, alpha=alpha) if min(losses.dropna().shape) > 1 else None


def friedman(losses: pd.DataFrame, *, alpha: float = 0.05) -> Ranking:
    """Apply Friedman's and Nemenyi's tests to a table of losses, with a row for each instance.

    Friedman's p-value is found by permutation, because the χ² approximation rejects too often on
    a few instances. It is exact if there are at most 9,999 permutations, and otherwise comes from
    that many random ones with a fixed seed.

    Args:
        losses: a row for each instance and a column for each contender, where lower is better. A
            row with a NaN is left out. At least two complete rows and two columns are needed.
        alpha: the significance level, above 0 and at most 0.5.

    Returns:
        A `Ranking` of the columns.

    Raises:
        InputError: if `alpha` is out of range.

    Source:
        Demšar, JMLR 7, 2006. The p-values come from `scipy.stats.permutation_test` and
        `scipy.stats.studentized_range`.

    Examples:
        >>> ranking = friedman(pd.DataFrame({"a": [1, 1, 1], "b": [2, 2, 2], "c": [3, 3, 3]}))
        >>> ranking.statistic, round(ranking.p_value, 3)
        (6.0, 0.028)
        >>> ranking.groups
        [('a', 'b'), ('b', 'c')]
    """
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
        list(centred.T),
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
