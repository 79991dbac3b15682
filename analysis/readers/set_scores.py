"""The indicators of point sets that come from no run of ours."""

from collections.abc import Mapping

import pandas as pd

from moo.indicators import Yardstick, hypervolume_method, score
from moo.indicators.catalog import NORMALISED_REFERENCE
from moo.indicators.spread import MAX_POINTS_WITH_NO_TREE, has_quick_spacing
from moo.indicators.volume import MAX_EXACT_OBJECTIVES

from .. import measures, rmetric
from ..tables.table import Table, number
from .point_files import PointSet

_DIGITS = 6
_COUNTS = {
    "points": "points read",
    "feasible": "points with no violation, which alone are scored",
    "nondominated": "feasible points that no other dominates",
}


def score_set(points: PointSet, yardstick: Yardstick) -> dict[str, float]:
    """The counts and every indicator that applies. The R-metrics screen the set by itself."""
    F = points.F[points.violation == 0]
    found: dict[str, float | None] = {"points": len(points.F), "feasible": len(F)}
    if len(F):
        (best,) = rmetric.prescreen([F * yardstick.signs])
        found |= {"nondominated": len(best), **score(F, yardstick)}
        if yardstick.beams and F.shape[1] > 1:
            found["r_hv"] = rmetric.r_hv(best, yardstick.beams, exact=yardstick.exact)
            if yardstick.front:
                found["r_igd"] = rmetric.r_igd(best, yardstick.beams, yardstick.front)
    return {name: value for name, value in found.items() if value is not None}


def score_table(sets: Mapping[str, PointSet], yardstick: Yardstick, problem: str | None) -> Table:
    """A row for each set; or, for one set, a row for each indicator."""
    data = pd.DataFrame([score_set(points, yardstick) for points in sets.values()])
    if data["feasible"].equals(data["points"]):
        data = data.drop(columns="feasible")
    meanings = _COUNTS | {name: measure.meaning for name, measure in measures.MEASURES.items()}
    names = [name for name in meanings if name in data]
    n_obj = next(iter(sets.values())).F.shape[1]
    method = hypervolume_method(n_obj, exact=yardstick.exact)
    volumes = [name for name in measures.VOLUMES if name in data]
    if method != "exact":
        meanings |= {name: f"estimate of {meanings[name]}" for name in volumes}
    texts = [
        [
            f"{row[n]:.0f}" if n in _COUNTS and pd.notna(row[n]) else number(row[n], _DIGITS)
            for n in names
        ]
        for row in data.to_dict("records")
    ]
    if len(sets) == 1:
        header = ["indicator", "value", "meaning"]
        rows = [[name, text, meanings[name]] for name, text in zip(names, texts[0], strict=True)]
    else:
        estimated = volumes if method != "exact" else []
        header = ["set", *(name + " (estimate)" * (name in estimated) for name in names)]
        rows = [[name, *row] for name, row in zip(sets, texts, strict=True)]
    notes = _notes(data, yardstick, n_obj, method) if n_obj > 1 else []
    data = data.assign(set=list(sets))[["set", *names]]
    # CSV has no notes.
    if volumes and n_obj > MAX_EXACT_OBJECTIVES:
        data["hv_method"] = method if method == "exact" else f"estimate: {method}"
    return Table(
        f"Indicators in {n_obj} objective{'s' * (n_obj > 1)}"
        + (f", on {problem}" if problem else ""),
        header,
        rows,
        notes,
        data=data,
    )


def _notes(data: pd.DataFrame, yardstick: Yardstick, n_obj: int, method: str | None) -> list[str]:
    if method is None:
        notes = [f"hv is not computed in {n_obj} objectives."]
    elif yardstick.reference_point is not None:
        notes = [f"hv ({method}) is up to {yardstick.reference_point.tolist()}."]
    elif yardstick.front:
        notes = [f"hv ({method}) is up to {NORMALISED_REFERENCE}, with the front scaled to [0, 1]."]
    else:
        notes = ["hv needs --reference-point, or a true front."]
    if method != "exact" and (volumes := [name for name in measures.VOLUMES if name in data]):
        notes.append(f"Estimated: {', '.join(volumes)}. --exact computes exact volumes.")
    scored = data.get("feasible", data["points"])
    if not yardstick.exact and not has_quick_spacing(scored.max(), n_obj):
        notes.append(
            f"In {n_obj} objectives, spacing is left out past {MAX_POINTS_WITH_NO_TREE:,} points, "
            "as its time grows with their square. --exact computes it."
        )
    if (data.get("nondominated", scored) < scored).any():
        notes.append("Each set is scored with its dominated points. `moo import` drops them.")
    if not yardstick.front:
        notes.append("Distances need a true front, from --problem or --front.")
    return notes
