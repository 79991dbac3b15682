"""How often `compare` finds a difference between samples from one distribution.

Each trial is a whole comparison, of four algorithms on four problems.
"""

import sys

import measure
import numpy as np
import pandas as pd
from scipy import stats

from moo.analysis import compare
from moo.analysis.stats import friedman as ranks
from moo.analysis.stats import significance

ALPHA, TRIALS = 0.05, 500
CELLS = pd.MultiIndex.from_product(
    [list("pqrs"), list("abcd"), range(15)], names=["instance", "label", "seed"]
).to_frame(index=False)
DISTRIBUTIONS = {
    "skewed": lambda rng: rng.lognormal(size=len(CELLS)),
    "heavily tied": lambda rng: rng.poisson(size=len(CELLS)),
}


def main() -> int:
    # No test reads the intervals, and a permutation test holds its level with few resamples.
    significance.RESAMPLES, ranks.PERMUTATIONS = 9, 999
    # What a test exactly at its level stays under in 99 runs of this script out of 100.
    limit = stats.binom.ppf(0.99, TRIALS, ALPHA) / TRIALS
    met = []
    for name, draw in DISTRIBUTIONS.items():
        rng = np.random.default_rng(0)
        found = [compare(CELLS.assign(gd=draw(rng)), "gd", alpha=ALPHA) for _ in range(TRIALS)]
        raw = np.mean([(result.cells["p"] <= ALPHA).any() for result in found])
        holm = np.mean([result.tally[["better", "worse"]].any(axis=None) for result in found])
        friedman = np.mean(
            [bool(result.ranking and result.ranking.significant) for result in found]
        )
        print(f"       {name}, any uncorrected test: {raw:.3g}")
        met.append(measure.report(f"{name}, any + or −", float(holm), at_most=limit))
        met.append(measure.report(f"{name}, Friedman", float(friedman), at_most=limit))
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())
