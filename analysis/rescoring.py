"""Indicators computed again from the stored fronts, with no new run."""

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

import moocore
import numpy as np
import pandas as pd

from moo import problems
from moo._support.arrays import Floats, Mask
from moo.core.parameters import call_with, former_values, per_objective
from moo.core.parameters import in_order as by_position
from moo.core.preference import Beams, Preference
from moo.errors import InputError
from moo.fronts import SampledFront, TrueFront
from moo.indicators import Yardstick, hypervolume_method
from moo.indicators.catalog import NORMALISED_REFERENCE, Scoring, measure, needing
from moo.subsets import farthest_first

from . import measures, rmetric
from .design_names import objectives_of, signs_of
from .samples import in_order, labelled
from .stats.summary import title_name
from .tables.paper_names import PaperNames, indicator_name
from .tables.wording import phrase

NEED_A_PREFERENCE = measures.REGIONAL
# These can be measured against the pooled front where no true one is known.
NEED_A_FRONT = (*needing("front", "front or point", "region"), "r_igd")
FROM_FRONTS = (*NEED_A_FRONT, *needing("set", "true front"), "r_hv")
# A front is stretched if one point is within this share of its range of the best in all objectives.
_NEAR_IDEAL = 0.01


class Rescored(NamedTuple):
    """The runs that `rescore` has scored again, with notes on how it scored them.

    Attributes:
        samples: the runs, in their order and with their index, with the columns `label` and
            `instance` and a column for each indicator that was computed. A volume also has one
            such as `hv_method`, which is `"exact"` or names the estimate.
        notes: sentences that a reader of the new values must be told, such as that a pooled front
            stood in for the true one. `comparison_tables` puts them under its tables.
    """

    samples: pd.DataFrame
    notes: list[str]


def rescore(
    runs: pd.DataFrame,
    fronts: pd.DataFrame,
    indicators: Sequence[str],
    *,
    reference_point: Any = None,
    preference: Preference | None = None,
    pooled: bool = False,
    only_absent: bool = False,
    exact: bool = False,
) -> Rescored:
    """Compute indicators again from the stored fronts, without repeating any run.

    Only the feasible points of runs on multi-objective instances are scored. Every other run
    keeps its stored value. An indicator that needs a preference is NaN where there is none.

    A built-in or pymoo problem's true front is rebuilt. A user's code is never run: there, where
    no front is known, and everywhere if `pooled`, the non-dominated set of all the instance's
    runs stands in for the front. Objectives are then scaled so that this set spans [0, 1], and
    adding runs changes the values. If it has over 2,000 points, `igd`, `igd_plus` and
    `epsilon_additive` measure from 2,000 that are spread evenly over it.

    For `r_hv` and `r_igd`, the k-th run of each contender, by seed, first loses the points that
    any of the k-th runs dominates.

    Args:
        runs: rows of `Results.runs`. The columns `run_id`, `n_obj`, `maximize`, `config` and
            `seed` are needed, and either `label` and `instance` or what `label_samples` needs.
        fronts: `Results.fronts`, of which the columns `run_id`, `f` and `violation` are needed.
        indicators: the names of the indicators to compute. One that fronts do not give, such as
            `best_f` or `cpu_seconds`, is left as it is.
        reference_point: the bound of `hv`, in the problem's own signs and units, as one number,
            one for each objective, or a dict by their names. The default is that of the runs. If
            they have none, objectives are scaled so that the front spans [0, 1], and the bound
            is 1.1.
        preference: replaces the preference of the runs, key by key. It may name the objectives.
        pooled: whether to score against the pooled non-dominated set even if a true front is known.
        only_absent: whether to score only the runs that have no value, such as those stored before
            the indicator existed. If that takes the pooled front, all the runs of their instance
            are scored against it, so that the values can be compared.
        exact: whether to compute `hv`, `hv_origin` and `r_hv` exactly past five objectives too.
            The time for that grows steeply with the objectives and the points. For `only_absent`,
            an estimate then counts as no value.

    Returns:
        A `Rescored`, which unpacks into the labelled runs with the new values, and the notes.

    Raises:
        InputError: if an indicator is unknown, or if `reference_point` or `preference` does not
            fit an instance.
    """
    samples = labelled(runs)[0].reset_index(drop=True)
    wanted = [name for name in map(measures.check_indicator, indicators) if name in FROM_FRONTS]
    columns = {name: measures.values(samples, name).copy() for name in wanted}
    methods = {name: measures.methods(samples, name) for name in wanted if name in measures.VOLUMES}
    for name in methods if exact else ():
        columns[name][measures.estimated(samples, name) & only_absent] = np.nan
    sets = point_sets(fronts[fronts["run_id"].isin(samples["run_id"])])
    against_pool, stretched = [], []
    for instance, same in samples[samples["n_obj"] > 1].groupby("instance"):
        same = same[same["run_id"].isin(sets.keys() & set(same["run_id"]))]
        due = {n: np.isnan(columns[n][same.index]) | (not only_absent) for n in wanted}
        if not any(rows.any() for rows in due.values()):
            continue
        scorer = _Scorer(same, sets, reference_point, preference, pooled, exact)
        for name, rows in due.items():
            columns[name][same.index[rows]] = found = scorer.values(name, rows)
            if not np.isnan(found).all() and scorer.needs_pool(name):
                columns[name][same.index[~rows]] = scorer.values(name, ~rows)
                rows = np.ones_like(rows)
                against_pool.append((name, str(instance)))
                stretched += [str(instance)] * scorer.is_stretched
            if name in methods:
                method = hypervolume_method(same["n_obj"].iloc[0], exact=exact)
                methods[name][same.index[rows]] = method
    for name, used in methods.items():
        columns[measures.method_column(name)] = np.where(
            np.isnan(columns[name]), np.array(None), used
        )
    notes = [
        *_pool_notes(against_pool, stretched, PaperNames.of(samples)),
        *_notes(wanted, reference_point, preference),
        *(phrase("{} is computed exactly.", title_name(name)) for name in methods if exact),
    ]
    return Rescored(samples.assign(**columns).set_axis(runs.index), notes)


def lacks(samples: pd.DataFrame, indicator: str) -> bool:
    """Whether some run has no stored value of `indicator`, but might get one from its front."""
    if indicator not in FROM_FRONTS:
        return False
    able = samples[measures.feasible(samples) & (samples["n_obj"] > 1)]
    return bool(np.isnan(measures.values(able, indicator)).any())


def point_sets(fronts: pd.DataFrame) -> dict[str, Floats]:
    """Each run's feasible objective vectors, in the user's signs."""
    fronts = fronts[fronts["violation"] == 0]
    points = fronts["f"].to_numpy()
    rows = fronts.groupby("run_id").indices
    return {
        str(run): np.concatenate(points[at], dtype=np.float64).reshape(len(at), -1)
        for run, at in rows.items()
    }


def pooled_front(sets: Sequence[Floats]) -> Floats:
    """The non-dominated points of minimised `sets`, in an order that does not depend on theirs."""
    points = np.concatenate(sets)
    return np.unique(points[moocore.is_nondominated(points)], axis=0)


def true_front(config: Mapping[str, Any]) -> TrueFront | None:
    """The front of a built-in or pymoo problem, in minimised objectives. None for a user's."""
    target = config["targets"]["problem"]
    parameters = {key: value for key, value in config["problem"].items() if key != "name"}
    if target.startswith("pymoo:"):
        from moo.pymoo_bridge import find_problem

        build = find_problem(target.removeprefix("pymoo:"))
    elif target.startswith("moo.problems.") and ":" not in target:
        build = problems.find(target.rpartition(".")[2])
    else:
        return None
    return call_with(build, former_values(build) | parameters, f"parameter of {target}").front


class _PooledFront(SampledFront):
    """Its points crowd where some runs gathered, so every nth of them would favour those runs."""

    def sample(self, count: int) -> Floats:
        if len(self.points) <= count:
            return self.points
        return self.points[farthest_first(self.points, count)]


class _Scorer:
    """Scores the feasible runs of one instance."""

    def __init__(
        self,
        runs: pd.DataFrame,
        sets: Mapping[str, Floats],
        reference_point: Any,
        preference: Preference | None,
        pooled: bool,
        exact: bool,
    ) -> None:
        first = runs.iloc[0]
        config, signs = json.loads(first["config"]), signs_of(first)
        self.runs, self._config, self._pooled, self._exact = runs, config, pooled, exact
        self.sets = [sets[run] * signs for run in runs["run_id"]]
        point = config.get("reference_point") if reference_point is None else reference_point
        names = objectives_of(first)
        try:
            if point is not None:
                point = by_position("reference_point", point, names)
                point = per_objective("reference_point", point, len(signs)) * signs
            stored = Preference(**(config.get("preference") or {}))
            self.beams = (preference or Preference()).by_position(names).beams(signs, stored)
        except InputError as error:
            raise InputError(f"{first['instance']}: {error}") from None
        self.reference_point = point

    @cached_property
    def front(self) -> TrueFront | None:
        return None if self._pooled else true_front(self._config)

    def needs_pool(self, name: str) -> bool:
        has_own_point = name in needing("front or point") and self.reference_point is not None
        return name in NEED_A_FRONT and not has_own_point and self.front is None

    def values(self, name: str, rows: Mask) -> Floats:
        """Of the chosen runs. All the runs make up the pool."""
        if not rows.any() or (name in NEED_A_PREFERENCE and self.beams is None):
            return np.full(rows.sum(), np.nan)
        if self.needs_pool(name):
            sets, yardstick = self._against_pool
        else:
            front = None if name in needing("set") else self.front
            sets, yardstick = self.sets, Yardstick(front, self.beams, self.reference_point)
        yardstick = replace(yardstick, exact=self._exact)
        if name in measures.R_METRICS:
            sets = list(self._screened(sets))
        found = [_measure(name, sets[row], yardstick) for row in np.flatnonzero(rows)]
        return np.array(found, dtype=np.float64)

    @cached_property
    def is_stretched(self) -> bool:
        """Whether the pooled front has arms so long that its knee is lost in their scale."""
        gaps, span = self._pool - self._pool.min(axis=0), np.ptp(self._pool, axis=0)
        return len(gaps) > 1 and bool((gaps <= _NEAR_IDEAL * span).all(axis=1).any())

    @cached_property
    def _pool(self) -> Floats:
        return pooled_front(self.sets)

    @cached_property
    def _against_pool(self) -> tuple[list[Floats], Yardstick]:
        """All is scaled so that the pooled front spans [0, 1], as a user's units may differ."""
        pool = self._pool
        ideal, span = pool.min(axis=0), np.ptp(pool, axis=0)
        # Where the pool is flat, as when one point beats all others, the runs give the scale.
        span = np.where(span > 0, span, np.ptp(np.concatenate(self.sets), axis=0))
        span = np.where(span > 0, span, 1)
        beams = self.beams and Beams(
            (self.beams.aspiration - ideal) / span,
            (self.beams.reservation - ideal) / span,
            self.beams.veto / span,
        )
        sets = [(F - ideal) / span for F in self.sets]
        return sets, Yardstick(_PooledFront((pool - ideal) / span), beams)

    def _screened(self, sets: list[Floats]) -> Iterator[Floats]:
        """The R-metrics compare one set of each algorithm: here, the k-th run of each, by seed."""
        order = self.runs.reset_index(drop=True).sort_values(["seed", "run_id"])
        contenders = [list(same.index) for _, same in order.groupby("label")]
        screened: dict[int, Floats] = {}
        for k in range(max(map(len, contenders))):
            rivals = [rows[k % len(rows)] for rows in contenders]
            for row, F in zip(rivals, rmetric.prescreen([sets[i] for i in rivals]), strict=True):
                screened.setdefault(row, F)
        return (screened[row] for row in range(len(sets)))


def _measure(name: str, F: Floats, yardstick: Yardstick) -> float | None:
    front, beams = yardstick.front, yardstick.beams
    if name == "r_hv" and beams:
        return rmetric.r_hv(F, beams, exact=yardstick.exact)
    if name == "r_igd" and beams and front:
        return rmetric.r_igd(F, beams, front)
    return measure(name, Scoring(F, yardstick))


def _pool_notes(
    scored: list[tuple[str, str]], stretched: list[str], names: PaperNames
) -> Iterator[str]:
    """`scored` pairs indicators with the instances on which they took the pool."""
    if not scored:
        return
    places = in_order(instance for _, instance in scored)
    is_everywhere = len(places) == len(names.instances) > 1
    yield phrase(
        "Scored against the pooled non-dominated set of the compared runs, scaled to [0, 1], "
        "and not a true front, on {}. Adding runs changes the figures.",
        "every instance" if is_everywhere else names.instance_list(places),
    )
    if any(name == "hv" for name, _ in scored):
        yield f"The reference point is {NORMALISED_REFERENCE} on that scale."
    if stretched:
        yield phrase(
            "Far-out solutions set the scale on {}, where one point is within {} of the best in "
            "every objective. Differences look small there (moo compare --reference-point "
            "confines {} to the part that matters).",
            names.instance_list(in_order(stretched)),
            f"{_NEAR_IDEAL:.0%}",
            indicator_name("hv"),
        )


def _notes(names: list[str], reference_point: Any, preference: Preference | None) -> list[str]:
    notes: list[str] = []
    if reference_point is not None:
        notes += [
            phrase(
                "{} is recomputed up to the reference point {}, unscaled.",
                title_name(name),
                reference_point,
            )
            for name in names
            if name in needing("front or point")
        ]
    given = [f"{k} {v}" for k, v in vars(preference or Preference()).items() if v is not None]
    if given and set(names) & set(NEED_A_PREFERENCE):
        notes.append(f"Recomputed for the preference with {', '.join(given)}.")
    if set(names) & set(measures.R_METRICS):
        notes.append(
            "Each run first loses the points that the matching run of another contender "
            "dominates. With none left, R-HV is 0 and R-IGD is infinite."
        )
    return notes
