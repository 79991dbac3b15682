"""What failed, and what it takes to get the same runs again."""

import json
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import pandas as pd

from moo.evaluation.blame import without_design

from ..figures.sets import split
from ..figures.style import listed, plural
from ..results import Results
from ..samples import in_order
from ..stats.summary import SAMPLE
from ..tables.table import Table


class Cause(NamedTuple):
    error: str
    where: str
    traceback: str


def causes(results: Results) -> list[Cause]:
    """The errors of the runs that are still not done, the most common first."""
    last = results.failures.sort_values("failed_at").drop_duplicates("run_id", keep="last")
    last = last[~last.run_id.isin(results.runs.run_id)]
    last = last.assign(error=last.error.map(without_design))
    names = results.missing.set_index("run_id") if len(results.missing) else last[:0]
    found = []
    for error, same in sorted(split(last, "error").items(), key=lambda item: -len(item[1])):
        cells = [
            " on ".join(names.loc[run.run_id, ["label", "instance"]])
            if run.run_id in names.index
            else f"{run.algorithm} on {run.problem}"
            for run in same.itertuples()
        ]
        seeds = listed([str(seed) for seed in sorted(set(same.seed))])
        where = f"{plural(len(same), 'run')}: {listed(in_order(cells), '; ')}. Seeds: {seeds}."
        found.append(Cause(error, where, same.traceback.fillna("").iloc[0]))
    return found


def recovered(results: Results) -> int:
    """How many runs failed at first, and finished on a later attempt."""
    return int(results.runs.run_id.isin(results.failures.run_id).sum())


def commands_of(results: Results, planned: Sequence[str]) -> list[str]:
    made = results.runs.sort_values("finished_at").command.dropna()
    return list(dict.fromkeys([*made, *planned]))


def versions_table(runs: pd.DataFrame) -> Table:
    counts: Counter[tuple[str, str]] = Counter()
    for versions, count in runs.versions.value_counts().items():
        counts.update({(name, str(v)): count for name, v in json.loads(versions).items()})
    counts.update({("host", host): count for host, count in runs.host.value_counts().items()})
    rows = [[name, version, f"{count:,}"] for (name, version), count in sorted(counts.items())]
    return Table("What the runs were made with", ["name", "version", "runs"], rows, keys=2)


def settings_table(runs: pd.DataFrame) -> Table:
    rows = []
    for (instance, label), sample in runs.groupby(SAMPLE, sort=False):
        config = json.loads(sample.config.iloc[0])
        seeds = sorted(sample.seed)
        unbroken = len(seeds) > 2 and seeds == list(range(seeds[0], seeds[-1] + 1))
        shown = f"{seeds[0]} to {seeds[-1]}" if unbroken else ", ".join(map(str, seeds))
        rows.append([instance, label, shown, " ".join(_overrides(config))])
    header = ["instance", "algorithm", "seeds", "keys"]
    return Table("The settings of each sample", header, rows, keys=2)


def _overrides(config: dict[str, Any], prefix: str = "") -> Iterator[str]:
    for key, value in config.items():
        if key in ("name", "targets", "revisions") or value is None:
            continue
        if isinstance(value, dict) and not prefix:
            yield from _overrides(value, f"{key}.")
        else:
            yield f"{prefix}{key}={json.dumps(value, separators=(',', ':'), ensure_ascii=False)}"
