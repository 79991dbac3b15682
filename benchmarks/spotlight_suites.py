"""Spotlight against four rivals on WFG, constrained DTLZ, MW and RE, from a folder of results.

moo run experiment=spotlight_suites out=DIR      # also spotlight_re_500, _2000 and _20000
python benchmarks/spotlight_suites.py DIR [CSV]

A cell is a problem, a number of objectives and a budget. CSV gets the figures of every cell.
"""

import json
import sys
from collections.abc import Sequence

# First, as it limits the threads of the libraries below.
from measure import report  # isort: skip

import moocore
import numpy as np
import pandas as pd

from moo import Preference
from moo._support.arrays import Floats
from moo.analysis.rescoring import point_sets, pooled_front, true_front
from moo.analysis.rmetric import prescreen, r_hv
from moo.analysis.stats.significance import holm, rank_sum
from moo.core.preference import Beams
from moo.fronts.base import REFERENCE_POINTS
from moo.jobs import load
from moo.kernels.beams import middle_points, veto_distance
from moo.subsets import farthest_first

RIVALS = ["pisa", "lbs_nsga2", "rnsga2", "rnsga3"]
# As the presets list them. All other problems are held out.
TUNED_ON = {
    *("wfg1", "wfg2", "wfg8", "wfg9", "c2_dtlz2", "pymoo:c1dtlz3", "pymoo:dc2dtlz1"),
    *("pymoo:mw1", "pymoo:mw3", "pymoo:mw6", "pymoo:mw8"),
    *("re21", "re23", "re25", "re32", "re34", "re36", "re41", "re61"),
}
CELL = ["problem", "n_obj", "budget"]
# A sign that makes each indicator a loss.
INDICATORS = {"region_igd_plus": 1, "r_hv": -1}
ALPHA, MARGIN, LEAST_WON = 0.05, 0.1, 0.75


def pooled_region(sets: Sequence[Floats], beams: Beams) -> Floats:
    """An even sample of the best that any run found in the region, in units of the beam."""
    front = pooled_front(sets)
    middles = middle_points(front, beams.aspiration, beams.span)
    region = front[veto_distance(front, middles, beams.veto) < 1] / beams.span
    return region[farthest_first(region, REFERENCE_POINTS)]


def scored(runs: pd.DataFrame, sets: dict[str, Floats], beams: Beams, pooled: bool) -> pd.DataFrame:
    """The runs of one problem with both indicators. Nothing feasible is the worst score."""
    n_obj = beams.span.shape[1]
    found = {run: sets.get(run, np.empty((0, n_obj))) for run in runs["run_id"]}
    distances = runs["region_igd_plus"].fillna(np.inf).tolist()
    if pooled:
        region = pooled_region(list(found.values()), beams)
        distances = [
            moocore.igd_plus(F / beams.span, region) if len(F) else np.inf for F in found.values()
        ]
    volumes = {}
    for _, same in runs.groupby(["budget", "seed"])["run_id"]:
        given = [found[run] for run in same]
        screened = prescreen(given) if any(map(len, given)) else given
        volumes |= {run: r_hv(F, beams) for run, F in zip(same, screened, strict=True)}
    return runs.assign(region_igd_plus=distances, r_hv=runs["run_id"].map(volumes))


def verdict(cell: pd.DataFrame, indicator: str) -> pd.Series:
    """Each rival counts with the better median of its runs with and without an archive."""
    sign = INDICATORS[indicator]
    losses = {
        str(name): min(
            (sign * each[indicator].to_numpy() for _, each in runs.groupby("archive")),
            key=lambda values: (np.median(values), values.mean()),
        )
        for name, runs in cell.groupby("algorithm")
    }
    p, ahead = np.array([rank_sum(losses["spotlight"], losses[name]) for name in RIVALS]).T
    medians = {name: np.median(losses[name]) for name in ["spotlight", *RIVALS]}
    best = min(RIVALS, key=medians.__getitem__)
    differs = holm(p) <= ALPHA
    return pd.Series(
        {name: abs(median) for name, median in medians.items()}
        | {
            "best_rival": best,
            "won": (differs & (ahead > 0.5)).all(),
            "lost": (differs & (ahead < 0.5)).any(),
            "ratio": abs(medians["spotlight"] / medians[best]) if medians[best] else np.nan,
            "far_behind": medians["spotlight"] > medians[best] + MARGIN * abs(medians[best]),
        }
    )


def read(folder: str) -> pd.DataFrame:
    results = load(folder, history=False)
    configs, sets = results.runs["config"].map(json.loads), point_sets(results.fronts)
    runs = results.runs.assign(
        budget=[config["evaluations"] for config in configs],
        archive=[bool(config.get("archive")) for config in configs],
    )
    parts = []
    for _, same in runs.groupby(["problem", "n_obj"]):
        config = json.loads(same["config"].iloc[0])
        beams = Preference(**config["preference"]).beams(np.ones(same["n_obj"].iloc[0]))
        assert beams is not None
        parts.append(scored(same, sets, beams, pooled=true_front(config) is None))
    return pd.concat(parts)


def main(folder: str, csv: str | None = None) -> int:
    runs = read(folder)
    runs["half"] = np.where(runs["problem"].isin(TUNED_ON), "tuning", "held out")
    groups = runs.groupby(["half", *CELL])
    cells = pd.concat(
        {name: groups.apply(verdict, name) for name in INDICATORS}, names=["indicator"]
    )
    print(cells.to_string(float_format="{:.4g}".format))
    if csv:
        cells.to_csv(csv)
    met = []
    for (name, half), part in cells.groupby(["indicator", "half"]):
        won, lost = part["won"].sum(), part["lost"].sum()
        print(f"{name}, {half}: of {len(part)} cells it wins {won} and loses {lost}")
        met += [
            report("  share of the cells won", won / len(part), at_least=LEAST_WON),
            report("  cells over 10% behind the best", part["far_behind"].sum(), at_most=0),
        ]
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
