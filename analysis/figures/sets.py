"""What goes into a figure: runs in panel order, the median run, and what that run aimed at."""

import json
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from moo._support.arrays import Floats
from moo.core.preference import Beams, Preference
from moo.errors import InputError
from moo.fronts import TrueFront

from .. import measures
from ..design_names import own_objectives, signs_of
from ..rescoring import point_sets, true_front
from ..samples import in_order, labelled
from ..stats.comparison import compare
from ..stats.summary import sorted_cells

# The first of these that an instance has picks its median runs.
RANKED_BY = ("region_igd_plus", "igd_plus", "hv", "best_f", "spacing")


class Aim(NamedTuple):
    """`front` and `beams` are in minimised objectives. `signs` turns them into the user's."""

    signs: Floats
    front: TrueFront | None
    beams: Beams | None
    # Of the objectives, if the problem gives them any.
    names: list[str] | None = None


def ordered(runs: pd.DataFrame) -> pd.DataFrame:
    """The labelled runs, by instance, contender and seed."""
    return sorted_cells(labelled(runs)[0].sort_values("seed"))


def split(frame: pd.DataFrame, column: str) -> dict[Any, pd.DataFrame]:
    """The rows for each value of `column`, in order of appearance."""
    return dict(iter(frame.groupby(column, sort=False)))


def rivalled(samples: pd.DataFrame) -> pd.DataFrame:
    """The runs on the instances that have two or more contenders."""
    return samples[samples.groupby("instance")["label"].transform("nunique") > 1]


def baseline_of(samples: pd.DataFrame, name: str | None = None) -> str:
    """The label that `name` stands for, or else the first of those on the most instances."""
    labels = in_order(samples.label)
    if name is None:
        return max(labels, key=samples.groupby("label").instance.nunique().__getitem__)
    if name in labels:
        return name
    # `compare` knows the short forms of a label, and refuses one that fits none.
    return compare(samples.assign(evaluations=0), "evaluations", name).baseline


def names_of(run: Any) -> list[str] | None:
    return own_objectives({"objectives": getattr(run, "objectives", None)})


def aim_of(run: Any) -> Aim:
    """From a row of `runs`. A user's code is never run, so their problems have no front here."""
    config, signs = json.loads(run.config), signs_of(run)
    try:
        front = true_front(config)
    except InputError:  # stored by an installation with other problems
        front = None
    beams = Preference(**(config.get("preference") or {})).beams(signs)
    return Aim(signs, front, beams, names_of(run))


def feasible_sets(samples: pd.DataFrame, fronts: pd.DataFrame) -> dict[str, Floats]:
    return point_sets(fronts[fronts["run_id"].isin(samples["run_id"])])


def median_runs(runs: pd.DataFrame) -> pd.DataFrame:
    """The median run of each sample, or the worse of the middle two. Infeasible runs rank last."""
    samples, chosen = ordered(runs), []
    for instance in split(samples, "instance").values():
        known = [name for name in RANKED_BY if not np.isnan(measures.values(instance, name)).all()]
        indicator = (known or RANKED_BY)[0]
        sign = 1 if measures.lower_is_better(indicator, instance) else -1
        for sample in split(instance, "label").values():
            loss = sign * measures.values(sample, indicator)
            order = np.lexsort((loss, measures.values(sample.assign(feasible=True), "violation")))
            chosen.append(sample.index[order[len(order) // 2]])
    return samples.loc[chosen]
