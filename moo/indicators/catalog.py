"""Every indicator by name: its formula, when it applies, and which way is better.

An entry of `INDICATORS` is all that a new one needs. The columns, the commands and the analysis
follow from it.
"""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import Literal

import moocore
import numpy as np
from numpy.typing import ArrayLike

from moo._support.arrays import Floats
from moo.core.preference import Beams
from moo.fronts import TrueFront
from moo.fronts.base import Region
from moo.indicators.spread import delta, has_quick_spacing, max_spread, spacing
from moo.indicators.volume import hypervolume, origin_volume
from moo.kernels.beams import veto_distance

# In objectives scaled so that the true front spans [0, 1].
NORMALISED_REFERENCE = 1.1
# Past this many objectives a hypervolume costs more than the generations between samples.
MAX_OBJECTIVES_FOR_VOLUME_CURVES = 4
# Some fronts need kilobytes for each point whose distance they measure.
_BLOCK_POINTS = 20_000

Need = Literal["set", "front", "true front", "front or point", "region", "one objective"]


@dataclass(frozen=True, eq=False)
class Yardstick:
    """What `score` measures a set against. Indicators that need a missing part are left out.

    Attributes:
        front: the true front, in minimised objectives, such as a problem's `front`.
        beams: the preference, from `Preference.beams`.
        reference_point: for `hv`, in the user's signs. Without it, `hv` is normalised by `front`.
        optimum: the best known value of a single objective, in the user's sign.
        signs: 1 for each minimised objective and −1 for each maximised one.
        exact: whether to compute in full what is otherwise estimated or left out for its cost:
            hypervolumes past five objectives, and the spacing of a very large set past eight.
    """

    front: TrueFront | None = None
    beams: Beams | None = None
    reference_point: Floats | None = None
    optimum: float | None = None
    signs: Floats | float = 1.0
    exact: bool = False


class Scoring:
    """What a formula is given: the minimised points `F`, and what several formulas share."""

    def __init__(self, F: ArrayLike, yardstick: Yardstick) -> None:
        self.F = np.ascontiguousarray(np.asarray(F, dtype=np.float64) * yardstick.signs)
        self.n_obj, self.yardstick = self.F.shape[1], yardstick

    def has(self, need: Need) -> bool:
        if self.n_obj == 1 or need == "one objective":
            return self.n_obj == 1 and need == "one objective"
        front = self.yardstick.front is not None
        if need == "front or point":
            return front or self.yardstick.reference_point is not None
        if need == "region":
            return front and self.yardstick.beams is not None
        return front or need == "set"

    @property
    def front(self) -> TrueFront:
        assert self.yardstick.front is not None, "the indicator must say that it needs a front"
        return self.yardstick.front

    @property
    def extent(self) -> dict[str, Floats]:
        return dict(zip(("ideal", "nadir"), self.front.extent, strict=True))

    @cached_property
    def distances(self) -> Floats:
        blocks = np.split(self.F, range(_BLOCK_POINTS, len(self.F), _BLOCK_POINTS))
        return np.concatenate([self.front.distance(block) for block in blocks])

    @cached_property
    def region(self) -> Region:
        assert self.yardstick.beams is not None, "the indicator must say that it needs a region"
        return self.front.region(self.yardstick.beams)


@dataclass(frozen=True)
class Indicator:
    """What an indicator measures, how, and which way is better.

    Attributes:
        meaning: a short definition. docs/indicators.md has the exact ones.
        lower_is_better: False if higher values are better.
        formula: gives the value for a set, or None where there is none.
        needs: "set" for only a set in several objectives; "front" for a front, which may be the
            pooled one; "true front" if it may not; "front or point" if a reference point will do
            too; "region" for a front and a preference; or "one objective".
        least_points: a smaller set has no value.
        costly: whether it is left out of a run's history past four objectives.
        depends_on_size: whether the number of points sways it. Comparisons then flag unequal sets.
    """

    meaning: str
    lower_is_better: bool = True
    _: KW_ONLY
    formula: Callable[[Scoring], float | None] | None = None
    needs: Need = "front"
    least_points: int = 1
    costly: bool = False
    depends_on_size: bool = True


def _hv(s: Scoring) -> float | None:
    exact = s.yardstick.exact
    if (point := s.yardstick.reference_point) is not None:
        return hypervolume(s.F, reference_point=point * s.yardstick.signs, exact=exact)
    ideal, nadir = s.front.extent
    scaled = (s.F - ideal) / np.where(nadir > ideal, nadir - ideal, 1)
    return hypervolume(scaled, reference_point=np.full(s.n_obj, NORMALISED_REFERENCE), exact=exact)


def _spacing(s: Scoring) -> float | None:
    return spacing(s.F) if s.yardstick.exact or has_quick_spacing(*s.F.shape) else None


def _best_f(s: Scoring) -> float:
    return float(np.ravel(s.yardstick.signs)[0] * s.F.min())


def _optimum_gap(s: Scoring) -> float | None:
    optimum, sign = s.yardstick.optimum, np.ravel(s.yardstick.signs)[0]
    return None if optimum is None else s.F.min() - sign * optimum


INDICATORS = {
    "front_distance": Indicator(
        "mean distance to the true front (γ)",
        formula=lambda s: s.distances.mean(),
        depends_on_size=False,
    ),
    "gd": Indicator(
        "root mean square distance to the true front",
        formula=lambda s: np.sqrt(np.mean(s.distances**2)),
        depends_on_size=False,
    ),
    "sphere_excess": Indicator(
        "mean of Σf² − 1, on spherical fronts",
        formula=lambda s: (s.F**2).sum(axis=1).mean() - 1 if s.front.spherical else None,
        needs="true front",
        depends_on_size=False,
    ),
    "spacing": Indicator(
        "deviation of the distances to the nearest neighbour",
        formula=_spacing,
        needs="set",
        least_points=2,
    ),
    "max_spread": Indicator(
        "share of the true front's range that is spanned",
        lower_is_better=False,
        formula=lambda s: max_spread(s.F, **s.extent),
    ),
    "delta": Indicator(
        "unevenness along a two-objective front (Δ)",
        formula=lambda s: delta(s.F, **s.extent) if s.n_obj == 2 else None,
        least_points=2,
    ),
    "hv": Indicator(
        "hypervolume", lower_is_better=False, formula=_hv, needs="front or point", costly=True
    ),
    "igd": Indicator(
        "mean distance from the true front to the set",
        formula=lambda s: moocore.igd(s.F, s.front.reference),
    ),
    "igd_plus": Indicator(
        "IGD counting only the objectives in which a solution is worse",
        formula=lambda s: moocore.igd_plus(s.F, s.front.reference),
    ),
    "epsilon_additive": Indicator(
        "least gain in every objective with which the set would cover the front (ε)",
        formula=lambda s: moocore.epsilon_additive(s.F, s.front.reference),
    ),
    "hv_origin": Indicator(
        "the PISA paper's volume of the boxes [0, f]",
        lower_is_better=False,
        formula=lambda s: origin_volume(s.F, exact=s.yardstick.exact),
        needs="true front",
        costly=True,
    ),
    "region_share": Indicator(
        "share of solutions within the veto of a true middle point",
        lower_is_better=False,
        formula=lambda s: (veto_distance(s.F, s.region.middles, s.region.veto) < 1).mean(),
        needs="region",
        depends_on_size=False,
    ),
    "region_igd_plus": Indicator(
        "IGD⁺ from the preferred region of the true front",
        formula=lambda s: moocore.igd_plus(s.F, s.region.sample),
        needs="region",
    ),
    "best_f": Indicator(
        "best feasible objective; higher is better if it is maximised",
        formula=_best_f,
        needs="one objective",
        depends_on_size=False,
    ),
    "optimum_gap": Indicator(
        "how far best_f falls short of the known optimum",
        formula=_optimum_gap,
        needs="one objective",
        depends_on_size=False,
    ),
}


def needing(*needs: Need) -> tuple[str, ...]:
    """The names of the indicators with one of these needs."""
    return tuple(name for name, indicator in INDICATORS.items() if indicator.needs in needs)


def measure(name: str, scoring: Scoring) -> float | None:
    """One indicator, or None where it does not apply."""
    indicator = INDICATORS[name]
    assert indicator.formula is not None, f"{name} has no formula"
    if not scoring.has(indicator.needs) or len(scoring.F) < indicator.least_points:
        return None
    return indicator.formula(scoring)


def score(
    F: ArrayLike, yardstick: Yardstick | None = None, *, along_run: bool = False
) -> dict[str, float]:
    """Compute all indicators that apply to a set of feasible points.

    Args:
        F: objectives in the user's signs, with a row for each point.
        yardstick: the true front, preference, reference point or optimum, where they are known.
        along_run: leave out hypervolumes past four objectives, where they are costly.

    Returns:
        The values by name, and nothing for an empty set. docs/indicators.md defines them.

    >>> score([[0, 1], [1, 0]], Yardstick(reference_point=np.array([2, 2])))
    {'spacing': 0.0, 'hv': 3.0}
    """
    if not np.size(F):
        return {}
    scoring = Scoring(F, yardstick or Yardstick())
    thrifty = along_run and scoring.n_obj > MAX_OBJECTIVES_FOR_VOLUME_CURVES
    names = (name for name, each in INDICATORS.items() if not (thrifty and each.costly))
    return {name: float(value) for name in names if (value := measure(name, scoring)) is not None}
