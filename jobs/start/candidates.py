"""Choosing among the sets of designs in one source: its sheets, or the problems that it holds."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from moo.errors import InputError
from moo.start.table import Table

# What is known of a problem, by "name", "n_obj", "parameters" and "revision".
Traits = Mapping[str, Any]
_TELLING = ("name", "n_obj", "parameters", "revision")


class Candidate(NamedTuple):
    title: str
    traits: Traits
    # Why its variables are not the problem's, if they are not.
    mismatch: str | None
    # Gives the designs, and the words that say where they come from.
    read: Callable[[], tuple[Table, str | None]]


def chosen(candidates: Sequence[Candidate], wanted: Traits, advice: str) -> Candidate:
    """The one whose variables match. Of several, the one that is most like the problem."""
    fitting = [each for each in candidates if each.mismatch is None]
    if not fitting:
        reasons = [f"{each.title}: {each.mismatch}" for each in candidates[:5]]
        raise InputError(f"nothing in it has the problem's variables. {'; '.join(reasons)}")
    for trait in (trait for trait in _TELLING if trait in wanted):
        fitting = [each for each in fitting if each.traits.get(trait) == wanted[trait]] or fitting
    if len(fitting) > 1:
        titles = "; ".join(each.title for each in fitting[:10])
        raise InputError(
            f"{len(fitting)} sets of designs in it fit the problem: {titles}. {advice}"
        )
    return fitting[0]
