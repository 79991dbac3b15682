"""Which runs form one sample, and what to call it.

An *instance* is a task: a problem with its parameters, preference and reference point, and its
budget where one algorithm ran at several. A *label* names a contender. The runs that share both
are one sample, and always share a `setting_id`.
"""

import json
import re
import shlex
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import pandas as pd

HASH_DIGITS = 8
# The target of an algorithm whose runs `moo import` brought in.
IMPORTED = "imported"
# Every config has these. Any other key is there only if it was set, and tells contenders apart.
_USUAL_KEYS = frozenset(
    {"algorithm", "problem", "targets", "revisions", "preference", "reference_point"}
    | {"generations", "evaluations", "sample_every"}
)
_LONGEST_PATH = 24


@dataclass(eq=False)
class _Setting:
    id: str
    algorithm: str
    problem: str
    # Each maps a key to the text of its value.
    method: dict[str, str]
    task: dict[str, str]
    budget: str
    evaluations: float
    # Settings that one command launched as one contender.
    family: tuple[str, str]
    # Where its first designs came from, as the command named it.
    start: str
    instance: str = ""
    label: str = ""


def label_samples(runs: pd.DataFrame) -> pd.DataFrame:
    """Name the contender and the problem instance that each run belongs to.

    An instance is a problem with its parameters, preference and reference point, and its budget
    where one algorithm ran at several. A label names a contender, which is an algorithm with its
    parameters. The runs that share both form one sample. Names spell out only what differs among
    `runs`, as in `pisa sbx=false` or `zdt1 n_obj=2 veto=0.2`, so adding runs can change them.

    `summarize`, `compare` and the figures label their runs themselves, but keep these two columns
    where they find both. So you can call this first and then rename the contenders.

    Args:
        runs: rows of `Results.runs`. The columns `setting_id`, `algorithm`, `problem`, `n_obj`
            and `config` are needed. `evaluations`, `command` and `variant` are used if present.

    Returns:
        A copy of `runs` with the columns `label` and `instance`, which replace any it had.
    """
    return label_with_missing(runs, None)[0]


def label_with_missing(
    runs: pd.DataFrame, missing: pd.DataFrame | None
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Label the finished and the missing runs together, so that their names agree."""
    if missing is None or missing.empty:
        missing = pd.DataFrame({"setting_id": pd.Series(dtype=str), "failed": False})
    found: dict[str, _Setting] = {}
    for frame in (runs, missing):
        for row in frame.drop_duplicates("setting_id").to_dict("records"):
            found.setdefault(row["setting_id"], _read(row))
    settings = sorted(found.values(), key=lambda setting: setting.id)
    ours = {setting.algorithm for setting in settings if setting.method["source"] != IMPORTED}
    for setting in settings:
        if setting.method["source"] == IMPORTED and setting.algorithm in ours:
            setting.algorithm += f" ({IMPORTED})"
    if len({setting.start for setting in settings}) > 1:
        for setting in settings:
            setting.algorithm += f" start={setting.start}" if setting.start else ""
    for same_problem in _grouped(settings, lambda setting: setting.problem):
        _name_instances(same_problem)
    for same_algorithm in _grouped(settings, lambda setting: setting.algorithm):
        _name_contenders(same_algorithm)
    for clash in _grouped(settings, lambda setting: (setting.instance, setting.label)):
        for setting in clash if len(clash) > 1 else []:
            setting.label += f" setting={setting.id}"
    labels = {setting.id: setting.label for setting in settings}
    tasks = {setting.id: setting.instance for setting in settings}
    finished, absent = (
        frame.assign(label=frame["setting_id"].map(labels), instance=frame["setting_id"].map(tasks))
        for frame in (runs, missing)
    )
    return finished, absent


def labelled(
    runs: pd.DataFrame, missing: pd.DataFrame | None = None
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """As `label_with_missing`, but names that the frames carry already are kept."""
    names = ["instance", "label"]
    if missing is None or missing.empty:
        missing = pd.DataFrame(columns=[*names, "failed"])
    if all(name in frame for name in names for frame in (runs, missing)):
        return runs, missing
    return label_with_missing(runs, missing)


def problem_instances(runs: pd.DataFrame) -> pd.Series:
    """Each run's instance, without the preference, the reference point and the budget.

    Those steer or score a search, but do not change what a design is worth.
    """
    problems: dict[str, dict[str, dict[str, str]]] = defaultdict(dict)
    for row in runs.drop_duplicates("setting_id").to_dict("records"):
        setting, given = _read(row), json.loads(row["config"])["problem"]
        code = {key: setting.task[key] for key in ("source", "revision")}
        problems[setting.problem][setting.id] = code | {
            f"problem.{key}" if key in code else key: _text(value)
            for key, value in given.items()
            if key not in ("name", "n_obj")
        }
    names: dict[str, str] = {}
    for problem, tasks in problems.items():
        keys = _differing(list(tasks.values()))
        names |= {setting: _spelt(problem, task, keys) for setting, task in tasks.items()}
    return runs["setting_id"].map(names)


def is_imported(config: str) -> bool:
    return bool(json.loads(config)["targets"]["algorithm"] == IMPORTED)


def in_order(names: Iterable[str]) -> list[str]:
    """The distinct names, with the numbers in them sorted by value.

    >>> in_order(["f10", "f2", "f2"])
    ['f2', 'f10']
    """

    def key(name: str) -> tuple[list[Any], str]:
        parts = re.split(r"([0-9]+(?:\.[0-9]+)?(?:e-?[0-9]+)?)", name)
        return [float(part) if i % 2 else part for i, part in enumerate(parts)], name

    return sorted(set(names), key=key)


def _read(row: dict[Any, Any]) -> _Setting:
    config = json.loads(row["config"])
    method, task = (
        {key: _text(value) for key, value in config[part].items() if key != "name"}
        | {
            "source": _text(config.get("targets", {}).get(part)),
            "revision": _revision(config.get("revisions", {}).get(part)),
        }
        for part in ("algorithm", "problem")
    )
    method["sample_every"] = _text(config.get("sample_every"))
    task.pop("n_obj", None)
    for key in ("aspiration", "reservation", "veto"):
        task[key] = _text(_shortest((config.get("preference") or {}).get(key)))
    task["reference_point"] = _text(_shortest(config.get("reference_point")))
    limits = [f"{key}={config[key]}" for key in ("evaluations", "generations") if config.get(key)]
    optional = {key: v for key, v in config.items() if key not in _USUAL_KEYS and v is not None}
    if not limits and "seconds" in optional:  # time is then the budget, and else only a cap on it
        limits = [f"seconds={_text(optional.pop('seconds'))}"]
    if start := optional.pop("start", None):  # its source names it, and this tells two alike apart
        optional["start_id"] = start
    if within := optional.pop("within", None):  # it sets the task, as a preference does
        task["within"] = "{" + ",".join(f"{name}:{_text(v)}" for name, v in within.items()) + "}"
    method |= {key: _brief(value) for key, value in optional.items()}
    evaluations = row.get("evaluations", float("nan"))
    return _Setting(
        id=row["setting_id"],
        algorithm=row["algorithm"],
        problem=row["problem"] + (f" n_obj={row['n_obj']}" if row["n_obj"] > 1 else ""),
        method=method,
        task=task,
        budget=limits[0] if limits else "budget=unknown",
        evaluations=float("inf") if pd.isna(evaluations) else float(evaluations),
        family=(_whole_sweep(str(row.get("command"))), str(row.get("variant"))),
        start=(_start_name(str(row.get("variant"))) or _brief(start)) if start else "",
    )


def _whole_sweep(command: str) -> str:
    """The parts of a sweep count as one command."""
    if "part=" in command:
        with suppress(ValueError):
            words = shlex.split(command)
            return " ".join(word for word in words if not word.startswith(("part=", "out=")))
    return command


def _start_name(variant: str) -> str:
    found = re.search(r"(?:^|, )start=(.+)", variant)
    name = found[1] if found else ""
    return name if len(name) <= _LONGEST_PATH else name.rstrip("/").rpartition("/")[2]


def _name_instances(settings: list[_Setting]) -> None:
    keys = _differing([setting.task for setting in settings])
    for same_task in _grouped(settings, lambda setting: _spelt("", setting.task, keys)):
        swept = [
            setting
            for same in _grouped(same_task, lambda s: (s.algorithm, *sorted(s.method.items())))
            if len({setting.budget for setting in same}) > 1
            for setting in same
        ]
        for setting in same_task:
            setting.instance = _spelt(setting.problem, setting.task, keys)
            if swept:
                setting.instance += f" {_nearest_budget(setting, swept)}"


def _nearest_budget(setting: _Setting, swept: list[_Setting]) -> str:
    """A budget outside the sweep joins the nearest one in it, and an unknown one the largest."""
    if any(other.budget == setting.budget for other in swept):
        return setting.budget
    spent = min(setting.evaluations, max(other.evaluations for other in swept), 1e15)
    return min(swept, key=lambda other: abs(other.evaluations - spent)).budget


def _name_contenders(settings: list[_Setting]) -> None:
    rivals = _grouped(settings, lambda setting: setting.instance)
    keys = sorted({key for same in rivals for key in _differing([s.method for s in same])})
    for family in _grouped(settings, lambda setting: setting.family):
        # What a command tunes to each instance is part of one contender.
        tuned = _differing([setting.method for setting in family])
        for setting in family:
            fixed = [key for key in keys if key not in tuned]
            setting.label = _spelt(setting.algorithm, setting.method, fixed)
    for same in rivals:
        uses = Counter(setting.label for setting in same)
        for setting in same:
            if uses[setting.label] > 1:
                setting.label = _spelt(setting.algorithm, setting.method, keys)
    # Alone on its instance, a setting needs a longer name only to join its like elsewhere.
    contested = {setting.label for same in rivals if len(same) > 1 for setting in same}
    for setting in settings:
        if setting.label not in contested:
            setting.label = setting.algorithm


def _grouped(settings: list[_Setting], key: Callable[[_Setting], Hashable]) -> list[list[_Setting]]:
    groups = defaultdict(list)
    for setting in settings:
        groups[key(setting)].append(setting)
    return list(groups.values())


def _differing(values: list[dict[str, str]]) -> list[str]:
    keys = {key for value in values for key in value}
    return sorted(key for key in keys if len({value.get(key) for value in values}) > 1)


def _spelt(name: str, values: dict[str, str], keys: list[str]) -> str:
    """A run lacks a parameter that came later and has its former value, so it keeps its name."""
    return " ".join([name, *(f"{key}={values[key]}" for key in keys if key in values)])


def _text(value: Any) -> str:
    """A value as it is typed on the command line."""
    if isinstance(value, list):
        return f"[{','.join(map(_text, value))}]"
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return value if isinstance(value, str) else json.dumps(value, separators=(",", ":"))


def _brief(value: Any) -> str:
    """Data, such as the designs of `start`, goes by the beginning of its digest."""
    if isinstance(value, dict) and "digest" in value:
        return str(value["digest"])[:HASH_DIGITS]
    return _text(value)


def _shortest(value: Any) -> Any:
    """One beam without its outer brackets, and a constant vector as its scalar."""
    if not isinstance(value, list) or not value:
        return value
    if all(item == value[0] for item in value):
        return _shortest(value[0])
    return value


def _revision(revision: Any) -> str:
    return re.sub(r"[0-9a-f]{12,}", lambda digest: digest[0][:HASH_DIGITS], _text(revision))
