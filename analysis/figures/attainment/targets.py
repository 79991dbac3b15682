"""The share of target values that runs have reached, against the evaluations they have spent."""

import json
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from moo._support.arrays import Floats, Mask
from moo.errors import InputError
from moo.indicators.catalog import MAX_OBJECTIVES_FOR_VOLUME_CURVES

from ... import measures
from ...samples import in_order, is_imported, labelled
from ...stats.summary import SAMPLE, applicable
from ..curves import Series, begun_without
from ..scales import power_of_ten
from ..sets import split
from ..style import Cast, cast_of, measure_name, plural

# COCO's spacing. One objective can be solved far more exactly than a finite set covers a front.
TARGETS_A_DECADE, DECADES, DECADES_FOR_ONE_OBJECTIVE = 5, 4, 8
# A contender that is sampled this many times as often as another is seen to arrive earlier.
_UNLIKE_SAMPLING = 2
_NO_SERIES = np.empty(0), np.empty(0)


class TargetShares(NamedTuple):
    """The numbers behind `target_curves`.

    Attributes:
        shares: the steps of the curves, with the columns `label`, `evaluations` and `share`. A
            share holds from its evaluations to the next row's. A contender's last row is at the
            end of its longest run.
        hits: a row for each run and target, with the columns `instance`, `label`, `seed`, `target`
            and `evaluations`. The last is that of the first sample that was as good as the target,
            or infinite if none was.
        notes: sentences for a caption, which say what the targets are and what was left out.
    """

    shares: pd.DataFrame
    hits: pd.DataFrame
    notes: list[str]


def target_shares(
    runs: pd.DataFrame,
    history: pd.DataFrame,
    indicator: str,
    *,
    missing: pd.DataFrame | None = None,
    targets: Sequence[float] | None = None,
) -> TargetShares:
    """Work out the share of targets that each contender has reached, over all instances.

    All contenders have the same targets on an instance. They lie between the *best* value that any
    run reached there and the *start*, which is the worst contender's median first value. Each
    leaves a fraction of that gap, from 10^-0.2 down to 10^-4 in five steps a decade, or down to
    10^-8 for one objective. So adding runs can move them, unless you give `targets`.

    A target counts from the first sample that is as good, and stays reached, also after the run
    has ended. Every instance weighs the same, and so does every run of a contender within it. A
    run that failed or found nothing feasible reaches no target.

    Runs that were imported, or that did not sample the indicator on their way, are left out. So
    are instances on which no run has a value, or all began with the best. All curves are over the
    same instances: where contenders ran on different ones, as many pairs of a contender and an
    instance are kept as that allows. The notes name whatever is left out.

    Args:
        runs: rows of `Results.runs`, or a DataFrame with the columns `instance`, `label`, `run_id`
            and `seed`. The columns `n_obj`, `feasible`, `evaluations`, `stopped`, `config` and, for
            `best_f`, `maximize` are used if present.
        history: `Results.history`, of which the columns `run_id`, `evaluations`, `indicator` and
            `value` are needed.
        indicator: the name of an indicator that was sampled during the runs.
        missing: `Results.missing`, as for `compare`. Its failed runs count, and reach no target.
        targets: values of the indicator to take as the targets on every instance.

    Returns:
        A `TargetShares`. Its tables are empty if no run is left.

    Raises:
        InputError: if the indicator is unknown or has no better direction, or if `targets` is not
            a list of finite numbers.

    Source:
        The data profiles of Moré and Wild, SIAM J. Optim. 20, 2009, taken over many targets as in
        COCO's runtime distributions (Hansen et al., Optim. Methods Softw. 36, 2021).

    Examples:
        >>> runs = pd.DataFrame({"instance": "zdt1", "label": "a", "run_id": ["r"], "seed": 0})
        >>> history = pd.DataFrame({"evaluations": [100, 200], "value": [0.5, 0.05]})
        >>> history = history.assign(run_id="r", indicator="igd")
        >>> target_shares(runs, history, "igd", targets=[1, 0.1, 0.01]).shares.round(2)
          label  evaluations  share
        0     a        100.0   0.33
        1     a        200.0   0.67
    """
    if measures.check_indicator(indicator) in measures.UNRANKED:
        raise InputError(f"indicator={indicator}: no value of it is better, so it has no targets")
    given = None if targets is None else _checked(targets)
    everything, missing = labelled(runs, missing)
    samples = applicable(everything, indicator) if indicator in everything else everything
    unsampled = _unsampled(samples, history, indicator)
    counted, series = samples[~unsampled], _series(history, indicator)
    failed = missing[missing.failed.astype(bool) & missing.label.isin(counted.label)]
    failed = failed[failed.instance.isin(counted.instance)]
    counted = _on_common_instances(counted, failed)
    goals = {
        instance: found
        for instance, same in split(counted, "instance").items()
        if len(found := _targets(same, series, indicator) if given is None else given)
    }
    counted = counted[counted.instance.isin(goals)]
    failed = failed[failed.instance.isin(goals) & failed.label.isin(counted.label)]
    hits = _hits(counted, failed, series, goals, indicator)
    cast = cast_of(everything)
    notes = [
        *_on_targets(goals, given),
        *_on_runs(counted, failed, series, cast),
        *_on_left_out(everything, samples, unsampled, hits, measure_name(indicator), cast),
    ]
    return TargetShares(_shares(hits, counted, series), hits, notes)


def _checked(targets: Sequence[float]) -> Floats:
    try:
        values = np.array(targets, dtype=np.float64, ndmin=1)
    except (TypeError, ValueError):
        values = np.empty(0)
    if values.ndim > 1 or not values.size or not np.isfinite(values).all():
        raise InputError(f"targets={targets!r}: expected a list of finite numbers")
    return values


def _series(history: pd.DataFrame, indicator: str) -> dict[str, Series]:
    own = history[history.indicator == indicator].dropna(subset=["evaluations", "value"])
    own = own.sort_values("evaluations", kind="stable")
    spent, values = own.evaluations.to_numpy(np.float64), own.value.to_numpy(np.float64)
    found = {str(run): (spent[at], values[at]) for run, at in own.groupby("run_id").indices.items()}
    return defaultdict(lambda: _NO_SERIES, found)


def _unsampled(samples: pd.DataFrame, history: pd.DataFrame, indicator: str) -> Mask:
    """The runs whose way is unknown. One with nothing feasible has no samples, but is known."""
    feasible = measures.feasible(samples)
    unknown = feasible & ~samples.run_id.isin(history.run_id.unique())
    unknown |= samples.run_id.isin(begun_without(history, indicator))
    if "n_obj" in samples and measures.MEASURES[indicator].costly:
        unknown |= samples.n_obj > MAX_OBJECTIVES_FOR_VOLUME_CURVES
    if "config" in samples:
        unknown |= samples.config.isin(
            config
            for config in samples.config.unique()
            if json.loads(config).get("sample_every") == 0 or is_imported(config)
        )
    # Where all the runs that got anywhere are unknown, the others alone would mislead.
    for keys in (SAMPLE, ["instance"]):
        groups = samples[keys].assign(lost=unknown, seen=feasible & ~unknown).groupby(keys)
        unknown |= groups.lost.transform("any") & ~groups.seen.transform("any")
    return unknown.to_numpy(dtype=bool)


def _on_common_instances(runs: pd.DataFrame, failed: pd.DataFrame) -> pd.DataFrame:
    """The largest block in which every contender ran on every instance, with rivals if any meet."""
    if runs.empty:
        return runs
    ran: dict[str, set[str]] = defaultdict(set)
    for instance, label in [*runs[SAMPLE].to_numpy(), *failed[SAMPLE].to_numpy()]:
        ran[label].add(instance)
    choices: set[frozenset[str]] = set()
    for instances in ran.values():
        choices |= {frozenset(instances), *(other & instances for other in choices)}
    blocks = [
        (in_order(instances), [label for label in ran if instances <= ran[label]])
        for instances in choices
        if instances
    ]
    kept, labels = max(
        sorted(blocks), key=lambda b: (len(b[1]) > 1, len(b[0]) * len(b[1]), len(b[1]))
    )
    return runs[runs.instance.isin(kept) & runs.label.isin(labels)]


def _sign(indicator: str, runs: pd.DataFrame) -> int:
    return 1 if measures.lower_is_better(indicator, runs) else -1


def _targets(instance: pd.DataFrame, series: dict[str, Series], indicator: str) -> Floats:
    """From the easiest to the hardest. There are none if nothing tells the runs apart."""
    sign, firsts, best = _sign(indicator, instance), defaultdict(list), np.inf
    for label, run in zip(instance.label, instance.run_id, strict=True):
        losses = sign * series[run][1]
        if len(losses := losses[np.isfinite(losses)]):
            firsts[label].append(losses[0])
            best = min(best, losses.min())
    start = max(map(np.median, firsts.values()), default=best)
    # Where the start is the best, all that is left to tell is who did not begin there.
    if not firsts or sum(own.count(best) for own in firsts.values()) == len(instance):
        return np.empty(0)
    single = "n_obj" in instance and instance.n_obj.iloc[0] == 1
    steps = np.arange(TARGETS_A_DECADE * (DECADES_FOR_ONE_OBJECTIVE if single else DECADES)) + 1
    return sign * (best + (start - best) * 10.0 ** (-steps / TARGETS_A_DECADE))


def _hits(
    runs: pd.DataFrame,
    failed: pd.DataFrame,
    series: dict[str, Series],
    goals: dict[str, Floats],
    indicator: str,
) -> pd.DataFrame:
    signs = {name: _sign(indicator, same) for name, same in split(runs, "instance").items()}
    rows = []
    for frame in (runs, failed):
        for run in frame.itertuples():
            (spent, values), sign = series[getattr(run, "run_id", "")], signs[run.instance]
            gains = np.maximum.accumulate(-sign * values)
            first = np.append(spent, np.inf)[gains.searchsorted(-sign * goals[run.instance])]
            key = run.instance, run.label, getattr(run, "seed", None)
            rows += [(*key, *hit) for hit in zip(goals[run.instance], first, strict=True)]
    return pd.DataFrame(rows, columns=[*SAMPLE, "seed", "target", "evaluations"])


def _shares(hits: pd.DataFrame, runs: pd.DataFrame, series: dict[str, Series]) -> pd.DataFrame:
    pairs = hits.groupby(SAMPLE).target.transform("size")
    weights = 1 / (pairs * hits.instance.nunique())
    rows = []
    for label in in_order(hits.label):
        own, sample = hits.label == label, runs[runs.label == label]
        steps = weights[own].groupby(hits.evaluations[own]).sum().drop(np.inf, errors="ignore")
        # A run with nothing feasible has no samples to tell how long it was.
        spent = [measures.values(sample, "evaluations"), *(series[r][0] for r in sample.run_id)]
        end = np.nanmax(np.concatenate([[0], *spent]))
        steps[end] = steps.get(end, 0.0)
        rows += [(label, x, min(share, 1.0)) for x, share in steps.sort_index().cumsum().items()]
    return pd.DataFrame(rows, columns=["label", "evaluations", "share"])


def _on_targets(goals: dict[str, Floats], given: Floats | None) -> Iterator[str]:
    if not goals:
        return
    if given is not None:
        yield f"The targets are {', '.join(f'{value:g}' for value in given)} on every instance."
        return
    counts = sorted({len(found) for found in goals.values()})
    ends = [power_of_ten(10 ** -(count / TARGETS_A_DECADE)) for count in counts]
    yield (
        f"Each instance has {' or '.join(map(str, counts))} targets, the same for all contenders. "
        "Of the gap from the worst contender's median first sample to the best value of any run, "
        f"the easiest leaves {10 ** (-1 / TARGETS_A_DECADE):.2f} and the hardest "
        f"{' or '.join(ends)}, with equal steps on a logarithmic scale between them."
    )


def _on_runs(
    runs: pd.DataFrame, failed: pd.DataFrame, series: dict[str, Series], cast: Cast
) -> Iterator[str]:
    if runs.empty:
        return
    yield "A target counts from the first sample that reaches it, and also after the run has ended."
    counts = {
        "failed": len(failed),
        "found nothing feasible": int((~measures.feasible(runs)).sum()),
    }
    if hopeless := [f"{plural(count, 'run')} that {why}" for why, count in counts.items() if count]:
        yield f"No target is reached by {' or by '.join(hopeless)}."
    if early := int(measures.stopped_early(runs).sum()):
        yield f"{plural(early, 'run')} stopped early."
    gaps = [
        np.median(np.diff(x)) if len(x := series[run][0]) > 1 else np.nan for run in runs.run_id
    ]
    usual = runs.assign(gap=gaps).groupby(SAMPLE).gap.median()
    coarse = usual[usual > _UNLIKE_SAMPLING * usual.groupby("instance").transform("min")]
    if len(coarse):
        yield (
            "Sampled less than half as often as a rival, and so seen to arrive later: "
            f"{cast.labels(coarse.index.get_level_values('label'))}."
        )


def _on_left_out(
    everything: pd.DataFrame,
    samples: pd.DataFrame,
    unsampled: Mask,
    hits: pd.DataFrame,
    indicator: str,
    cast: Cast,
) -> Iterator[str]:
    if unsampled.any():
        gone = samples[unsampled]
        lost = set(gone.instance) - set(samples.instance[~unsampled])
        gone = gone[~gone.instance.isin(lost)]
        parts = [f"all runs on {cast.instances(lost)}"] * bool(lost)
        parts += [f"{plural(len(gone), 'run')} of {cast.labels(gone.label)}"] * (len(gone) > 0)
        yield f"Left out, as {indicator} was not sampled during them: {'; '.join(parts)}."
    sampled = samples[~unsampled]
    if absent := set(everything.instance) - set(samples.instance):
        yield f"Left out, as {indicator} does not apply there: {cast.instances(absent)}."
    if instances := set(sampled.instance) - set(hits.instance):
        yield (
            "Left out, as a contender did not run there or no run made progress: "
            f"{cast.instances(instances)}."
        )
    if len(hits) and (labels := set(sampled.label) - set(hits.label)):
        yield f"Left out, as they did not run on all these instances: {cast.labels(labels)}."
