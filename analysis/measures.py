"""Everything that runs can be compared by, and the order in which it puts them."""

import numpy as np
import pandas as pd

from moo._support.arrays import Floats, Mask
from moo.errors import unknown
from moo.indicators import INDICATORS, Indicator

# These depend on the other compared runs, so they are never stored.
R_METRICS = {
    "r_hv": Indicator("R-HV, the hypervolume around the preferred direction", False),
    "r_igd": Indicator("R-IGD, the IGD around the preferred direction"),
}
# An infeasible run has these too.
COSTS = {
    "cpu_seconds": Indicator("CPU time of the search"),
    "wall_seconds": Indicator("elapsed time of the search"),
    "evaluations": Indicator("objective evaluations spent"),
}
_SIZES = {"n_solutions": Indicator("the size of the returned set", False, depends_on_size=False)}
MEASURES = INDICATORS | R_METRICS | COSTS | _SIZES
# No table calls a value of these the best, for the reason that its heading gives.
WHY_UNRANKED = {
    "hv_origin": "which grows as a set gets worse",
    "n_solutions": "on which spacing and volumes depend",
}
UNRANKED = tuple(WHY_UNRANKED)


def check_indicator(name: str) -> str:
    if name not in MEASURES:
        raise unknown("indicator", name, MEASURES)
    return name


def lower_is_better(indicator: str, runs: pd.DataFrame) -> bool:
    """The direction of `indicator` for the runs of one instance."""
    if indicator == "best_f" and "maximize" in runs and len(runs):
        return not np.any(runs["maximize"].iloc[0])
    return MEASURES[check_indicator(indicator)].lower_is_better


def stopped_early(runs: pd.DataFrame) -> Mask:
    """Older and imported runs have no reason, and count as complete."""
    if "stopped" not in runs:
        return np.zeros(len(runs), dtype=bool)
    return (runs["stopped"].notna() & ~runs["stopped"].isin(["budget"])).to_numpy(dtype=bool)


def feasible(runs: pd.DataFrame) -> Mask:
    if "feasible" not in runs:
        return np.ones(len(runs), dtype=bool)
    return runs["feasible"].to_numpy(dtype=bool, na_value=True)


def values(runs: pd.DataFrame, indicator: str) -> Floats:
    """Each run's value, or NaN where it has none."""
    if indicator not in runs:
        return np.full(len(runs), np.nan)
    found = runs[indicator].to_numpy(dtype=np.float64, na_value=np.nan)
    return found if indicator in COSTS else np.where(feasible(runs), found, np.nan)


def standing(runs: pd.DataFrame, indicator: str) -> Floats:
    """A row (violation, loss) for each run of one instance. The lexicographically less is better.

    So an infeasible run comes behind every feasible one. Feasible runs with no value have no row.
    """
    loss = values(runs, indicator) * (1 if lower_is_better(indicator, runs) else -1)
    violation = np.zeros(len(runs))
    behind = ~feasible(runs) & (indicator not in COSTS)
    if behind.any():
        violation[behind] = runs["violation"].to_numpy(dtype=np.float64, na_value=np.inf)[behind]
        loss[behind] = np.inf
    return np.column_stack([violation, loss])[~np.isnan(loss)]


def places(rows: Floats) -> Floats:
    """Each row's place in lexicographic order, shared by equal rows.

    >>> places(np.array([[0.5, np.inf], [0, 2], [0, 1], [0, 2]]))
    array([2., 1., 0., 1.])
    """
    return np.unique(rows + 0.0, axis=0, return_inverse=True)[1].ravel().astype(np.float64)
