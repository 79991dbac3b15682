"""One combination of a sweep's values, built, checked and hashed."""

import json
from collections.abc import Sequence
from functools import partial
from typing import Any

from moo.core.preference import Preference
from moo.indicators import Yardstick
from moo.setting import Setting, archive_size

from .._support.hashing import digest
from ..specs.spec import OPTIONAL_KEYS, Spec
from ..start.kept import as_bytes, config_entry
from ..start.paths import exists
from ..start.sweep import Starts
from .components import Choice
from .request import PREFERENCE_KEYS, SIZE_KEYS, interpolate, is_interpolated

# What NSGA-II gets through on a built-in problem. It places runs that only the clock ends.
_COST_PER_SECOND = 3e7


def specify(
    algorithm: Choice,
    problem: Choice,
    values: dict[str, Any],
    swept: Sequence[str],
    starts: Starts | None = None,
) -> Spec:
    """`values` has one value for each key that applies. The `swept` keys name the variant."""
    values = _interpolated(values)
    built_algorithm, algorithm_parameters = algorithm.resolve_keys(values)
    built_problem, problem_parameters = problem.resolve_keys(values)
    size = archive_size(values.get("archive"), built_algorithm, values.get("algorithm.solutions"))
    given = values | {"archive": size}
    optional: dict[str, Any] = {
        key: given[key] for key in OPTIONAL_KEYS if given.get(key) is not None
    }
    with algorithm.target.blamed("does not suit the sweep"):
        setting = Setting(
            built_problem,
            built_algorithm,
            generations=values.get("generations"),
            evaluations=values.get("evaluations"),
            preference=Preference(*map(values.get, PREFERENCE_KEYS)),
            sample_every=values.get("sample_every"),
            reference_point=values.get("reference_point"),
            **optional,
        )
    algorithm_name = str(values.get("algorithm.name") or algorithm.name)
    problem_name = str(values.get("problem.name") or problem.name)
    revisions = algorithm.revision(built_algorithm), problem.revision(built_problem)
    stored = {key: v for key in optional if (v := getattr(setting, key)) is not None}
    if values.get("start") is not None:
        as_stored = json.loads(json.dumps(problem_parameters))  # a tuple is a list there
        traits = {"name": problem_name, "parameters": as_stored, "revision": revisions[1]}
        setting.start = (starts or Starts()).designs(values["start"], setting, traits)
        stored["start"] = config_entry(setting.start)
        # The config has no path, so tables look for it here, at the end.
        swept = [*(key for key in swept if key != "start"), "start"]
    config = stored_config(
        setting.yardstick,
        algorithm=algorithm_parameters | {"name": algorithm_name},
        problem=problem_parameters | {"name": problem_name},
        targets=(algorithm.target.text, problem.target.text),
        revisions=revisions,
        generations=setting.generations,
        evaluations=setting.evaluations,
        sample_every=setting.sample_every,
        optional=stored,
    )
    return Spec(
        digest(config.encode()),
        algorithm_name,
        ", ".join(_variant(key, values[key]) for key in swept),
        problem_name,
        built_problem.n_obj,
        config,
        algorithm.target,
        problem.target,
        _cost(setting),
        None if setting.start is None else as_bytes(setting.start),
    )


def stored_config(
    yardstick: Yardstick,
    *,
    algorithm: dict[str, Any],
    problem: dict[str, Any],
    targets: tuple[str, str],
    revisions: tuple[str, str],
    generations: int | None = None,
    evaluations: int | None = None,
    sample_every: int | None = None,
    optional: dict[str, Any] | None = None,
) -> str:
    """The column `config`. Its hash names a setting, so a change here orphans stored runs."""
    beams, point, roles = yardstick.beams, yardstick.reference_point, ("algorithm", "problem")
    preference = beams and {
        "aspiration": (beams.aspiration * yardstick.signs + 0.0).tolist(),
        "reservation": (beams.reservation * yardstick.signs + 0.0).tolist(),
        "veto": beams.veto.tolist(),
    }
    config = {
        "algorithm": algorithm,
        "problem": problem,
        "generations": generations,
        "evaluations": evaluations,
        "preference": preference,
        "reference_point": None if point is None else point.tolist(),
        "sample_every": sample_every,
        "targets": dict(zip(roles, targets, strict=True)),
        "revisions": dict(zip(roles, revisions, strict=True)),
    }
    return json.dumps(config | (optional or {}), sort_keys=True)


def _interpolated(values: dict[str, Any]) -> dict[str, Any]:
    short = {size: values.get(f"algorithm.{size}") for size in SIZE_KEYS}
    known = values | short | {"n_obj": values.get("problem.n_obj")}
    keys = [key for key, v in values.items() if is_interpolated(v)]
    if "start" in keys and exists(values["start"]):
        keys.remove("start")
        del known["start"]
    return values | {key: interpolate(key, known) for key in keys}


def _variant(key: str, value: Any) -> str:
    short = key.removeprefix("algorithm.")
    text = partial(json.dumps, separators=(",", ":"), ensure_ascii=False)
    shown = value if isinstance(value, str) else text(value)
    return f"{short if short in SIZE_KEYS else key}={shown}"


def _cost(setting: Setting) -> float:
    """Evaluations × the work for each: varying its variables, and sorting its objectives."""
    population, problem = setting.algorithm.population, setting.problem
    if setting.seconds and not (setting.evaluations or setting.generations):
        return setting.seconds * _COST_PER_SECOND
    generations = setting.generations or setting.usual_generations
    evaluations = setting.evaluations or population * generations
    return evaluations * (problem.n_var + problem.n_obj * (4 + population / 100))
