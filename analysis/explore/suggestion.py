"""The design that `moo explore` marks and `moo export --suggested` picks."""

import json
from typing import Any, NamedTuple

import numpy as np

from moo._support.arrays import Floats, Indices
from moo.core.preference import Preference
from moo.evaluation.within import kept_by, stored_limits
from moo.kernels.beams import achievement

from ..design_names import objectives_of, variables_of
from ..designs import Solutions


class Suggestion(NamedTuple):
    row: int
    # Completes "It is …".
    reason: str


def suggestions(best: Solutions, asked: Preference | None = None) -> list[Suggestion]:
    """Of some non-dominated designs, the middle point of each beam, or else the best compromise.

    The beams are those `asked` for, or else those of the latest command that had any.
    """
    F, names = best.minimised(), objectives_of(best.described_by)
    given = asked and asked.by_position(names).beams(best.signs)
    found: dict[int, str] = {}
    wishes = [(given, None)] if given else _latest_wishes(best)
    for beams, within in wishes:
        rows, scope = _candidates(best, within)
        for hoped, accepted in zip(beams.aspiration, beams.reservation, strict=True):
            row = rows[achievement(F[rows], hoped, accepted - hoped).argmin()]
            found.setdefault(
                int(row),
                f"the middle point between the aspiration {_point(hoped * best.signs)} and the "
                f"reservation {_point(accepted * best.signs)}{scope}",
            )
    return [Suggestion(*each) for each in found.items()] or [_compromise(F)]


def _compromise(F: Floats) -> Suggestion:
    if F.shape[1] == 1:
        return Suggestion(0, "the best design")
    spans = np.ptp(F, axis=0)
    values = achievement(F, F.min(axis=0), np.where(spans > 0, spans, 1.0))
    return Suggestion(
        int(values.argmin()),
        "the best compromise: its worst objective is the nearest to the best value, as a share "
        "of that objective's range",
    )


def _latest_wishes(best: Solutions) -> list[tuple[Any, dict[str, Any] | None]]:
    """The beams and the `within` of each setting. A refinement thus outranks what it refines."""
    runs = best.runs
    configs = {text: json.loads(text) for text in runs["config"].unique()}
    runs = runs[[bool(configs[text]["preference"]) for text in runs["config"]]]
    if runs.empty or len(best.signs) == 1:
        return []
    command = runs.loc[runs["finished_at"].idxmax(), "command"]
    latest = [configs[text] for text in runs.loc[runs["command"] == command, "config"].unique()]
    return [(Preference(**c["preference"]).beams(best.signs), c.get("within")) for c in latest]


def _candidates(best: Solutions, within: dict[str, Any] | None) -> tuple[Indices, str]:
    """The rows to choose from, and what to say of that."""
    everything = np.arange(len(best))
    if within is None:
        return everything, ""
    limits = stored_limits(within, variables_of(best.described_by))
    if (inside := kept_by(limits, best.by_name(), len(best))).any():
        return everything[inside], ", within the limits of that run"
    return everything, ". It breaks the limits of that run, as every non-dominated design does"


def _point(values: Floats) -> str:
    return f"({', '.join(f'{value + 0.0:.6g}' for value in values)})"
