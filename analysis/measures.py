"""Everything that runs can be compared by, and the order in which it puts them."""

from typing import Literal

import numpy as np
import pandas as pd

from moo._support.arrays import Floats, Mask
from moo._support.checks import checked
from moo.errors import InputError, unknown
from moo.indicators import INDICATORS, Indicator, hypervolume_method
from moo.indicators.catalog import needing

Better = Literal["lower", "higher"]

# These depend on the other compared runs, so they are never stored.
R_METRICS = {
    "r_hv": Indicator("the hypervolume around the preferred direction", False),
    "r_igd": Indicator("the IGD around the preferred direction"),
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
# These reward a set for covering the whole front, and those for covering the preferred region.
WHOLE_FRONT = ("hv", "igd", "igd_plus", "epsilon_additive", "max_spread", "delta")
REGIONAL = (*needing("region"), *R_METRICS)
# Past five objectives these are estimates, unless they were asked to be exact.
VOLUMES = ("hv", "hv_origin", "r_hv")
# Columns that the statistics read as facts about a run, and so cannot be a user's indicator.
RUN_TRAITS = ("config", "feasible", "maximize", "n_obj", "stopped", "variables")


def check_indicator(
    name: str, runs: pd.DataFrame | None = None, better: Better | None = None
) -> str:
    """One of ours, or else a column of numbers in `runs` whose direction is known."""
    if name not in MEASURES:
        # A likeness to one of our names means nothing in a user's own table. Nor does it where a
        # prefix makes another quantity of ours, as NHV is, with the other direction.
        is_variant = key_of(name) not in MEASURES and key_of(name).endswith(tuple(MEASURES))
        if runs is None or ("config" in runs and name not in runs and not is_variant):
            raise unknown("indicator", name, MEASURES)
        numbers = [str(c) for c in runs.iloc[:0].select_dtypes("number") if c not in RUN_TRAITS]
        if name not in numbers:
            raise InputError(
                f"unknown indicator {name!r}. The columns to compare by are: {', '.join(numbers)}"
            )
    lower_is_better(name, better=better)
    return name


def key_of(name: str) -> str:
    """A name as we would spell it, so that ours are also known as papers print them.

    >>> key_of("IGD+"), key_of("R-HV")
    ('igd_plus', 'r_hv')
    """
    return str(name).lower().translate(str.maketrans({"+": "_plus", "⁺": "_plus", "-": "_"}))


def lower_is_better(
    indicator: str, runs: pd.DataFrame | None = None, better: Better | None = None
) -> bool:
    """The direction of `indicator` for the runs of one instance. It is never guessed.

    `better` gives it where we do not know it, and must agree with us where we do.
    """
    given = None if checked("better", better, Better | None) is None else better == "lower"
    measure = MEASURES.get(key_of(indicator))
    if measure is None and given is None:
        raise InputError(
            f"indicator={indicator} is not one of ours, so say which values are better: "
            "--better lower or --better higher (in Python, better='lower' or better='higher')"
        )
    known = measure.lower_is_better if measure else given
    if measure is MEASURES["best_f"]:
        if runs is None or runs.empty or "maximize" not in runs:
            return given is not False
        known = not np.any(runs["maximize"].iloc[0])
    if given not in (None, known):
        raise InputError(
            f"better={better} contradicts {indicator}, of which {'lower' if known else 'higher'} "
            "values are better. If yours is another quantity, give it another name"
        )
    return bool(known)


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


def method_column(volume: str) -> str:
    """Says how each run's volume was computed. Only that of `hv` is stored."""
    return f"{volume}_method"


def methods(runs: pd.DataFrame, volume: str) -> np.ndarray:
    """How each run's volume was computed. Of a user's own table that is not known, and so None."""
    found = np.full(len(runs), None)
    if "config" in runs and "n_obj" in runs:
        for n_obj in runs["n_obj"].unique():
            found[runs["n_obj"] == n_obj] = hypervolume_method(n_obj)
    if (said := runs.get(method_column(volume))) is not None:
        found = np.where(said.isna(), found, said)
    return np.where(np.isnan(values(runs, volume)), np.array(None), found)


def estimated(runs: pd.DataFrame, indicator: str) -> Mask:
    """Whether each run's value is an estimate."""
    used = methods(runs, indicator) if indicator in VOLUMES else np.full(len(runs), None)
    return pd.notna(used) & (used != "exact")


def standing(runs: pd.DataFrame, indicator: str, better: Better | None = None) -> Floats:
    """A row (violation, loss) for each run of one instance. The lexicographically less is better.

    So an infeasible run comes behind every feasible one. Feasible runs with no value have no row.
    """
    loss = values(runs, indicator) * (1 if lower_is_better(indicator, runs, better) else -1)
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
