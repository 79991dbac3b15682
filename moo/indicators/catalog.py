"""Every indicator by name: when it applies, and which way is better."""

from dataclasses import dataclass

import moocore
import numpy as np
from numpy.typing import ArrayLike

from moo._support.arrays import Floats
from moo.core.preference import Beams
from moo.fronts import TrueFront
from moo.indicators.spread import delta, max_spread, spacing
from moo.indicators.volume import hypervolume, origin_volume
from moo.kernels.beams import veto_distance

# In objectives scaled so that the true front spans [0, 1].
NORMALISED_REFERENCE = 1.1
# Past this many objectives a hypervolume costs more than the generations between samples.
MAX_OBJECTIVES_FOR_VOLUME_CURVES = 4


@dataclass(frozen=True)
class Indicator:
    """What an indicator measures, and which way is better.

    Attributes:
        meaning: a short definition. docs/indicators.md has the exact ones.
        lower_is_better: False if higher values are better.
    """

    meaning: str
    lower_is_better: bool = True


INDICATORS = {
    "front_distance": Indicator("mean distance to the true front (γ)"),
    "gd": Indicator("root mean square distance to the true front"),
    "sphere_excess": Indicator("mean of Σf² − 1, on spherical fronts"),
    "spacing": Indicator("deviation of the distances to the nearest neighbour"),
    "max_spread": Indicator("share of the true front's range that is spanned", False),
    "delta": Indicator("unevenness along a two-objective front (Δ)"),
    "hv": Indicator("hypervolume", False),
    "igd": Indicator("mean distance from the true front to the set"),
    "igd_plus": Indicator("IGD counting only the objectives in which a solution is worse"),
    "hv_origin": Indicator("the PISA paper's volume of the boxes [0, f]", False),
    "region_share": Indicator("share of solutions within the veto of a true middle point", False),
    "region_igd_plus": Indicator("IGD⁺ from the preferred region of the true front"),
    "best_f": Indicator("best feasible objective; higher is better if it is maximised"),
    "optimum_gap": Indicator("how far best_f falls short of the known optimum"),
}


@dataclass(frozen=True, eq=False)
class Yardstick:
    """What `score` measures a set against. Indicators that need a missing part are left out.

    Attributes:
        front: the true front, in minimised objectives, such as a problem's `front`.
        beams: the preference, from `Preference.beams`.
        reference_point: for `hv`, in the user's signs. Without it, `hv` is normalised by `front`.
        optimum: the best known value of a single objective, in the user's sign.
        signs: 1 for each minimised objective and −1 for each maximised one.
    """

    front: TrueFront | None = None
    beams: Beams | None = None
    reference_point: Floats | None = None
    optimum: float | None = None
    signs: Floats | float = 1.0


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
    yardstick = yardstick or Yardstick()
    if not np.size(F):
        return {}
    minimised = np.ascontiguousarray(np.asarray(F, dtype=np.float64) * yardstick.signs)
    n_obj = minimised.shape[1]
    if n_obj == 1:
        values = _single_objective(minimised, yardstick)
    else:
        values = {"spacing": spacing(minimised)}
        if yardstick.front is not None:
            values |= _against_front(minimised, yardstick.front)
            if yardstick.beams is not None:
                values |= _against_region(minimised, yardstick.front, yardstick.beams)
        if not along_run or n_obj <= MAX_OBJECTIVES_FOR_VOLUME_CURVES:
            values |= _volumes(minimised, yardstick)
    return {name: float(value) for name in INDICATORS if (value := values.get(name)) is not None}


def _single_objective(F: Floats, yardstick: Yardstick) -> dict[str, float | None]:
    sign, best = float(np.ravel(yardstick.signs)[0]), F.min()
    gap = None if yardstick.optimum is None else best - sign * yardstick.optimum
    return {"best_f": sign * best, "optimum_gap": gap}


def _against_front(F: Floats, front: TrueFront) -> dict[str, float | None]:
    distances, (ideal, nadir) = front.distance(F), front.extent
    return {
        "front_distance": distances.mean(),
        "gd": np.sqrt(np.mean(distances**2)),
        "sphere_excess": (F**2).sum(axis=1).mean() - 1 if front.spherical else None,
        "max_spread": max_spread(F, ideal=ideal, nadir=nadir),
        "delta": delta(F, ideal=ideal, nadir=nadir) if F.shape[1] == 2 else None,
        "igd": moocore.igd(F, front.reference),
        "igd_plus": moocore.igd_plus(F, front.reference),
    }


def _against_region(F: Floats, front: TrueFront, beams: Beams) -> dict[str, float | None]:
    region = front.region(beams)
    return {
        "region_share": (veto_distance(F, region.middles, region.veto) < 1).mean(),
        "region_igd_plus": moocore.igd_plus(F, region.sample),
    }


def _volumes(F: Floats, yardstick: Yardstick) -> dict[str, float | None]:
    values = {}
    if yardstick.front is not None:
        values["hv_origin"] = origin_volume(F)
    if yardstick.reference_point is not None:
        values["hv"] = hypervolume(F, reference_point=yardstick.reference_point * yardstick.signs)
    elif yardstick.front is not None:
        ideal, nadir = yardstick.front.extent
        scaled = (F - ideal) / np.where(nadir > ideal, nadir - ideal, 1)
        values["hv"] = hypervolume(
            scaled, reference_point=np.full(len(ideal), NORMALISED_REFERENCE)
        )
    return values
