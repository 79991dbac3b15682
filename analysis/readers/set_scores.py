"""The indicators of point sets that come from no run of ours."""

from collections.abc import Mapping

import pandas as pd

from moo.indicators import Yardstick, hypervolume_method, score
from moo.indicators.catalog import NORMALISED_REFERENCE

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
            found["r_hv"] = rmetric.r_hv(best, yardstick.beams)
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
        header = ["set", *names]
        rows = [[name, *row] for name, row in zip(sets, texts, strict=True)]
    n_obj = next(iter(sets.values())).F.shape[1]
    return Table(
        f"Indicators in {n_obj} objective{'s' * (n_obj > 1)}"
        + (f", on {problem}" if problem else ""),
        header,
        rows,
        _notes(yardstick, n_obj) if n_obj > 1 else [],
        data=data.assign(set=list(sets))[["set", *names]],
    )


def _notes(yardstick: Yardstick, n_obj: int) -> list[str]:
    method = hypervolume_method(n_obj)
    if method is None:
        notes = [f"hv is not computed in {n_obj} objectives."]
    elif yardstick.reference_point is not None:
        notes = [f"hv ({method}) is up to {yardstick.reference_point.tolist()}."]
    elif yardstick.front:
        notes = [f"hv ({method}) is up to {NORMALISED_REFERENCE}, with the front scaled to [0, 1]."]
    else:
        notes = ["hv needs --reference-point, or a true front."]
    if not yardstick.front:
        notes.append("Distances need a true front, from --problem or --front.")
    return notes
