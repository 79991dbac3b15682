"""Spotlight against an ideal set and against its rivals, from folders of results.

python benchmarks/spotlight.py DIR [DIR ...]

Any results with runs of spotlight give the table. Those of `experiment=spotlight` are also held to
the targets.
"""

import json
import sys

# First, as it limits the threads of the libraries below.
from measure import report  # isort: skip

import moocore
import numpy as np
import pandas as pd
from sklearn.cluster import KMeans

from moo import Preference
from moo.analysis.published import quotes
from moo.analysis.rescoring import true_front
from moo.analysis.samples import in_order, label_samples
from moo.analysis.stats.comparison import compare
from moo.jobs import load
from moo.kernels.beams import veto_distance

RIVALS = ["pisa", "lbs_nsga2", "pymoo:rnsga2", "pymoo:rnsga3"]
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
    """A row for each instance and contender. A verdict is about the rival."""
    ours = runs[runs["algorithm"] == "spotlight"].drop_duplicates("instance")
    ideals = {row.instance: ideal_igd_plus(json.loads(row.config)) for row in ours.itertuples()}
    runs = runs.assign(ratio=runs["region_igd_plus"] / runs["instance"].map(ideals))
    cells = runs.groupby(["instance", "label"]).agg(
        runs=("seed", "size"),
        solutions=("n_solutions", "median"),
        ratio=("ratio", "median"),
        share=("region_share", "median"),
        least_share=("region_share", "min"),
        astray=("region_share", lambda shares: (shares < LEAST_SHARE).sum()),
        distance=("front_distance", "median"),
        seconds=("cpu_seconds", "median"),
    )
    if "spotlight" in set(runs["label"]):
        tests = compare(runs, "region_igd_plus", "spotlight", statistic="median").cells
        cells = cells.join(tests.set_index(["instance", "label"])[["p_holm", "verdict"]])
    return cells.loc[in_order(runs["instance"])]


def targets(cells: pd.DataFrame) -> list[bool]:
    ours = cells.xs("spotlight", level="label")
    quoted = pd.Series(
        {
            f"{quote.problem} n_obj={quote.n_obj}": quote.value
            for quote in quotes("pisa_dtlz")
            if (quote.algorithm, quote.indicator, quote.statistic)
            == ("pisa", "front_distance", "mean")
        }
    )
    beaten = (cells["verdict"] == "worse").unstack(fill_value=False)
    beaten = beaten.reindex(columns=RIVALS, fill_value=False).all(axis=1)
    seconds = cells["seconds"].unstack().reindex(columns=["spotlight", "pymoo:rnsga3"])
    speedup = (seconds["pymoo:rnsga3"] / seconds["spotlight"]).min(skipna=False)
    return [
        report(f"cells with {SEEDS} seeds", (ours["runs"] >= SEEDS).sum(), at_least=CELLS),
        report("least region_share of any run", ours["least_share"].min(), at_least=LEAST_SHARE),
        report("worst median region_igd_plus ÷ ideal", ours["ratio"].max(), at_most=1.15),
        report(
            "worst median front_distance ÷ the GD quoted for PISA",
            (ours["distance"] / quoted).max(),
            at_most=0.1,
        ),
        report("cells where it beats all four rivals", beaten.sum(), at_least=CELLS - 1),
        report("least speed-up over R-NSGA-III", speedup, at_least=10),
    ]


def read(folders: list[str]) -> pd.DataFrame:
    results = [load(folder, history=False) for folder in folders]
    runs = pd.concat([each.runs for each in results]).drop_duplicates("run_id", ignore_index=True)
    runs, fronts = label_samples(runs), pd.concat([each.fronts for each in results])
    return pd.concat([runs, unscaled(runs, fronts)], ignore_index=True)


def main(folders: list[str]) -> int:
    runs = read(folders)
    cells = summarise(runs)
    print(cells.to_string(float_format="{:.4g}".format, na_rep=""))
    return int(set(runs["experiment"]) == {"spotlight"} and not all(targets(cells)))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
