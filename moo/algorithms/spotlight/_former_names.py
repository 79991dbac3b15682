"""The names and parts that this package had in 0.1.0, for users' programs and checkpoints."""

import inspect
import sys
from collections.abc import Iterable
from functools import wraps
from typing import Any

import numpy as np

from moo._support.arrays import Floats
from moo.algorithms.spotlight import front_model, schedule
from moo.algorithms.spotlight.front_model import FrontSample, LocalCoordinates, across
from moo.algorithms.spotlight.geometry.clusters import nearest_rows
from moo.kernels.dominance import nondominated_rows
from moo.kernels.sorting import sort_columns

MAX_RECORDS = 2000

# Today's name of a class, function, constant, member or argument, and its former one.
FORMERLY = {
    "CreditAssignment": "Credit",
    "EVALUATIONS_PER_SUBPROBLEM": "EVALUATIONS_PER_SEAT",
    "FEWEST_SUBPROBLEMS": "FEWEST_SEATS",
    "FrontSample": "Chart",
    "LocalCoordinates": "Frame",
    "MOST_SUBPROBLEMS": "MOST_SEATS",
    "ReferenceSet": "Aim",
    "SAMPLES_PER_REFERENCE": "SAMPLES_PER_SCOUT",
    "SMOOTHED_SHARE_MOVING": "GUIDED_MOVING",
    "SMOOTHED_SHARE_RESTING": "GUIDED_RESTING",
    "SMOOTHINGS": "BLURS",
    "Subproblems": "Spot",
    "apply_operators": "apply_moves",
    "approach_references": "approach_aim",
    "assign_incumbents": "fill_seats",
    "attained": "held",
    "by_beam": "spots",
    "coefficients": "tastes",
    "coordinates": "frame",
    "filled": "seat",
    "front_sample": "chart",
    "incumbent_violation": "held",
    "incumbents": "holders",
    "n_subproblems": "seats",
    "next_placement": "next_aim",
    "observations": "sights",
    "operators": "moves",
    "place_references": "aim",
    "placements": "aims",
    "reference_points": "targets",
    "references": "aim",
    "references_on_front": "aims_on_front",
    "settling_references": "settle_aims",
    "smoothed": "guides",
    "smoothings": "blurs",
    "survey_references": "survey_aim",
    "update_incumbents": "contest_seats",
    "updated": "contest",
}


def keep_former_names(algorithm: Any) -> None:
    """Add the former names to the package of `algorithm`, and let subclasses override by them."""
    package = vars(sys.modules[algorithm.__module__])
    package |= {"PATIENCE": 10, "REACH": 0.5}
    for name in ("DRIFT", "LAST_SETTLING", "PERIODS", "Phase", "SETTLINGS"):
        package[name] = getattr(schedule, name)
    vars(front_model).update(MAX_RECORDS=MAX_RECORDS, MAX_TRACED_OBJECTIVES=3, ROUGH=0.02)
    for method in (_extended, _reachable):
        setattr(FrontSample, method.__name__[1:], method)
    for name, module in list(sys.modules.items()):
        if f"{name}.".startswith(f"{algorithm.__module__}."):
            _add_former_names(module, name)

    def adopt_overrides(cls: Any, **options: Any) -> None:
        super(algorithm, cls).__init_subclass__(**options)
        for name, former in FORMERLY.items():
            if name in vars(algorithm) and former in vars(cls):
                setattr(cls, name, vars(cls)[former])

    algorithm.__init_subclass__ = classmethod(adopt_overrides)


def _extended(
    self: FrontSample, frame: LocalCoordinates, hits: Floats, targets: Floats, reach: float
) -> FrontSample:
    """A target, new or old, is missed as long as no hit is within `reach` of it."""
    hits = np.concatenate([hits, self.hits])[:MAX_RECORDS]
    hits = hits[nondominated_rows(hits, np.zeros(len(hits)), sort_columns(hits))]
    tried = np.concatenate([targets, self.misses])
    gaps = nearest_rows(across(frame.local(tried)), across(frame.local(hits)))[1]
    return FrontSample(hits, tried[gaps > reach][:MAX_RECORDS])


def _reachable(self: FrontSample, frame: LocalCoordinates, Z: Floats) -> Floats:
    """The rows that are nearer to a hit than to a miss."""
    if not len(self.misses):
        return Z
    hit, miss = (nearest_rows(across(Z), across(frame.local(F)))[1] for F in self)
    return Z[hit <= miss]


def _add_former_names(owner: Any, home: str) -> None:
    for name, member in list(vars(owner).items()):
        function, adapted = getattr(member, "__func__", member), member
        if inspect.isclass(member) and member.__module__ == home:
            _add_former_names(member, home)
        elif name in ("__new__", "_replace"):  # of a named tuple
            adapted = _with_former_keywords(member, owner._fields)
        elif name[0] != "_" and callable(function) and function.__module__ == home:
            adapted = _with_former_keywords(member, inspect.signature(function).parameters)
        if (name in FORMERLY or adapted is not member) and not inspect.ismodule(member):
            setattr(owner, FORMERLY.get(name, name), adapted)


def _with_former_keywords(member: Any, keywords: Iterable[str]) -> Any:
    today = {FORMERLY[keyword]: keyword for keyword in keywords if keyword in FORMERLY}
    function = getattr(member, "__func__", member)

    @wraps(function, updated=())
    def call(*given: Any, **named: Any) -> Any:
        if not named:
            return function(*given)
        return function(*given, **{today.get(key, key): value for key, value in named.items()})

    if not today:
        return member
    return call if function is member else type(member)(call)  # a class or static method again
