"""Spotlight against an ideal set and against its rivals, from folders of results.

python benchmarks/spotlight.py DIR [DIR ...]

Any results with runs of spotlight give the table. Those of the presets `spotlight` and
`spotlight_band` are also held to their targets, and those of `spotlight_ablation` give its table.
"""

import json
import sys

# First, as it limits the threads of the libraries below.
from measure import report  # isort: skip

import moocore
import numpy as np
import pandas as pd
from sklearn.cluster import KMeans
from spotlight_suites import ALPHA, RIVALS

from moo import Preference
from moo.algorithms import Spotlight
from moo.analysis.rescoring import true_front
from moo.analysis.samples import in_order, label_samples
from moo.analysis.stats.significance import holm, rank_sum
from moo.core.parameters import former_values
from moo.jobs import load
from moo.kernels.beams import veto_distance

# Far more than the indicator's own sample, which the centres would otherwise learn by heart.
CLUSTERED_POINTS = 16_000
CELLS, SEEDS = 12, 30
LEAST_SHARE = 0.9


def ideal_igd_plus(config: dict) -> float:
    """`region_igd_plus` of the k-means centres of the true region.

    The centres are not moved onto the front, so on a concave one no real set is quite as good.
    """
    front = true_front(config)
    beams = Preference(**config["preference"]).beams(np.ones(len(front.extent[0])))
    middles, vetoes, reference = front.region(beams)
    parts = []
    for beam, (middle, veto) in enumerate(zip(middles, vetoes, strict=True)):
        part = front.sample_within(middle - veto, middle + veto, CLUSTERED_POINTS)
        parts.append(part[veto_distance(part, middles[:beam], vetoes[:beam]) >= 1])
    clusters = KMeans(config["algorithm"]["solutions"], n_init=1, random_state=0)
    return moocore.igd_plus(clusters.fit(np.concatenate(parts)).cluster_centers_, reference)


def unscaled(runs: pd.DataFrame, fronts: pd.DataFrame) -> pd.DataFrame:
    """The runs on `scaled_dtlz2` again, with each objective divided by its range.

    In the problem's own units, the distances of the last objective hide all others.
    """
    runs, sets = runs[runs["problem"] == "scaled_dtlz2"], fronts.groupby("run_id")["f"]
    rows = []
    for row in runs.to_dict("records"):
        config = json.loads(row["config"])
        ranges = true_front(config).extent[1]
        config["preference"] = {
            key: (v / ranges).tolist() for key, v in config["preference"].items()
        }
        config["problem"]["ratio"] = 1.0
        front, F = true_front(config), np.stack(sets.get_group(row["run_id"])) / ranges
        region = front.region(Preference(**config["preference"]).beams(np.ones(len(ranges))))
        row["config"], row["instance"] = json.dumps(config), f"{row['instance']}, unscaled"
        row["region_igd_plus"] = moocore.igd_plus(F, region.sample)
        row["front_distance"] = front.distance(F).mean()
        rows.append(row)
    return pd.DataFrame(rows)


def summarise(runs: pd.DataFrame) -> pd.DataFrame:
    """A row for each instance and algorithm, which has the better of its `archive` settings."""
    rows = {}
    for instance in in_order(runs["instance"]):
        same = runs[runs["instance"] == instance].fillna({"region_igd_plus": np.inf})
        best = {
            name: min(
                (each for _, each in own.groupby("label")),
                key=lambda each: each["region_igd_plus"].median(),
            )
            for name, own in same.groupby("algorithm")
        }
        ours, rivals = best["spotlight"], [name for name in RIVALS if name in best]
        ideal = ideal_igd_plus(json.loads(ours["config"].iloc[0]))
        losses = {name: each["region_igd_plus"].to_numpy() for name, each in best.items()}
        p = holm(np.array([rank_sum(losses["spotlight"], losses[name])[0] for name in rivals]))
        for name, p_holm in zip(["spotlight", *rivals], [np.nan, *p], strict=True):
            shares = best[name]["region_share"].fillna(0)
            rows[instance, name] = {
                "runs": len(shares),
                "ratio": np.median(losses[name]) / ideal,
                "p_holm": p_holm,
                "least_share": shares.min(),
                "arrived": (shares >= LEAST_SHARE).sum(),
                "distance": best[name]["front_distance"].median(),
                # Without an archive, which takes most of the time of a run that has one.
                "seconds": same[same["algorithm"] == name]
                .groupby("label")["cpu_seconds"]
                .median()
                .min(),
            }
    return pd.DataFrame(rows).T.rename_axis(["instance", "algorithm"])


def dtlz_targets(cells: pd.DataFrame) -> list[bool]:
    ours, pisa = (cells.xs(name, level="algorithm") for name in ("spotlight", "pisa"))
    costs = ours["seconds"] / pisa["seconds"]
    return [
        report(f"cells with {SEEDS} seeds", (ours["runs"] >= SEEDS).sum(), at_least=CELLS),
        report("least region_share of any run", ours["least_share"].min(), at_least=1),
        report("worst median region_igd_plus ÷ ideal", ours["ratio"].max(), at_most=1.05),
        report("worst median CPU time ÷ PISA's", costs.max(), at_most=3),
    ]


def band_targets(cells: pd.DataFrame) -> list[bool]:
    arrived = cells.xs("spotlight", level="algorithm")["arrived"].sum()
    return [report(f"runs of {SEEDS} that reach the region", arrived, at_least=27)]


def ablation(runs: pd.DataFrame) -> pd.DataFrame:
    """Each variant's median `region_igd_plus` ÷ that of the defaults. A * is significant."""

    def variant(config: str) -> str:
        given, usual = former_values(Spotlight) | json.loads(config)["algorithm"], vars(Spotlight())
        switches = [key for key in usual if key not in ("population", "solutions", "repair")]
        return " ".join(f"{key}={given[key]}" for key in switches if given[key] != usual[key])

    names = [
        variant(row.config) if row.algorithm == "spotlight" else row.algorithm
        for row in runs.itertuples()
    ]
    groups = runs["region_igd_plus"].fillna(np.inf).groupby([pd.Series(names), runs["instance"]])
    losses, marks = {key: each.to_numpy() for key, each in groups}, {}
    for (name, instance), values in losses.items():
        usual = losses["", instance]
        differs = rank_sum(values, usual)[0] <= ALPHA
        marks[name, instance] = f"{np.median(values) / np.median(usual):.2f}{'*' * differs}"
    return pd.Series(marks).unstack()


def read(folders: list[str]) -> pd.DataFrame:
    results = [load(folder, history=False) for folder in folders]
    runs = pd.concat([each.runs for each in results]).drop_duplicates("run_id", ignore_index=True)
    runs, fronts = label_samples(runs), pd.concat([each.fronts for each in results])
    return pd.concat([runs, unscaled(runs, fronts)], ignore_index=True)


def main(folders: list[str]) -> int:
    runs = read(folders)
    experiments = set(runs["experiment"])
    if experiments == {"spotlight_ablation"}:
        print(ablation(runs).to_string())
        return 0
    cells = summarise(runs)
    print(cells.to_string(float_format="{:.4g}".format, na_rep=""))
    for name, targets in {"spotlight": dtlz_targets, "spotlight_band": band_targets}.items():
        if experiments == {name}:
            return int(not all(targets(cells)))
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
