"""Tests and intervals on plain arrays."""

from math import comb
from typing import Literal

import numpy as np
from scipy import stats

from moo._support.arrays import Floats

Statistic = Literal["mean", "median"]
RESAMPLES = 9999
# Bounds the memory of a bootstrap.
_BATCH_VALUES = 2_000_000
_MAX_COUNTING_STEPS = 50_000_000


def rank_sum(losses: Floats, baseline: Floats) -> tuple[float, float]:
    """The two-sided p-value of Wilcoxon's rank-sum test, and Vargha and Delaney's A12.

    A12 is the chance that a run has a lower loss than one of the baseline, with ties as half.

    >>> rank_sum(np.array([1.0, 2.0, 3.0]), np.array([4.0, 5.0, 6.0]))
    (0.1, 1.0)
    """
    pooled = np.concatenate([losses, baseline])
    distinct = len(np.unique(pooled))
    if distinct == 1:
        return 1.0, 0.5
    test = stats.mannwhitneyu(baseline, losses)
    # Under ties SciPy approximates, and on a few distinct values rejects more often than α.
    exact = _tied_p(pooled, len(losses)) if distinct < len(pooled) else None
    return float(exact or test.pvalue), float(test.statistic / (len(losses) * len(baseline)))


def least_p(n: int, m: int) -> float:
    """The exact p-value of two samples that do not overlap."""
    return 2 / comb(n + m, n)


def holm(p: Floats) -> Floats:
    """Holm's adjusted p-values. A NaN stays one, and counts as no test.

    >>> holm(np.array([0.04, 0.01, np.nan]))
    array([0.04, 0.02,  nan])
    """
    order = np.argsort(p)[: np.count_nonzero(~np.isnan(p))]
    adjusted = np.full(len(p), np.nan)
    adjusted[order] = np.maximum.accumulate(p[order] * np.arange(len(order), 0, -1))
    return np.minimum(adjusted, 1)


def bootstrap_interval(
    values: Floats, statistic: Statistic = "mean", *, alpha: float = 0.05
) -> tuple[float, float]:
    """The percentile interval at level 1 − `alpha`, the same on every call.

    NaN for fewer than two values, or if one is infinite.
    """
    if len(values) < 2 or not np.isfinite(values).all():
        return np.nan, np.nan
    if np.ptp(values) == 0:
        return float(values[0]), float(values[0])
    low, high = stats.bootstrap(
        (np.sort(values),),
        getattr(np, statistic),
        n_resamples=RESAMPLES,
        batch=max(_BATCH_VALUES // len(values), 1),
        confidence_level=1 - alpha,
        method="percentile",
        rng=np.random.default_rng(0),
    ).confidence_interval
    return float(low), float(high)


def _tied_p(pooled: Floats, n: int) -> float | None:
    """The share of all splits with a rank sum as far from its mean as that of the first `n`.

    None where counting them would take long, which is past 50 runs a side.
    """
    total = len(pooled)
    scores = (2 * stats.rankdata(pooled)).astype(np.int64)
    scores -= scores.min()
    scores //= np.gcd.reduce(scores)
    observed = abs(total * scores[:n].sum() - n * scores.sum())
    n = min(n, total - n)
    sums = np.arange(n * scores.max() + 1)
    if total * n * len(sums) > _MAX_COUNTING_STEPS:
        return None
    # ways[k, s] counts the sets of k runs whose scores add up to s.
    ways = np.zeros((n + 1, len(sums)))
    ways[0, 0] = 1
    for score in scores:
        ways[1:, score:] += ways[:-1, : len(sums) - score]
    extreme = np.abs(total * sums - n * scores.sum()) >= observed
    return min(ways[n, extreme].sum() / ways[n].sum(), 1.0)
