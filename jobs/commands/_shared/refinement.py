"""The words of a `moo run` that goes on with a stored problem, found without running its code.

A run's config names a user's file but not its folder, so the run's command is read again.
"""

import json
import re
import shlex
from collections.abc import Iterator
from contextlib import chdir, suppress
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from moo.analysis.designs import Solutions
from moo.analysis.explore.page import Refinement
from moo.analysis.samples import is_imported
from moo.errors import InputError

from ...planning.config_groups import Groups, open_groups
from ...planning.overrides import TEXT_KEYS, literal
from ...planning.request import LAUNCH_KEYS, OBJECTS_NOTE, Request, read_request
from ...specs.resolve import is_object
from ...storage.folder import Folder
from ...storage.manifest import Manifest

# How the earlier sweep was launched suits the next one too, apart from these.
_NOT_CARRIED = {"out", "part", "indicators", "description"}
_CARRIED_TERMS = ("seconds", "patience", "errors", "evaluation_timeout")
_USUAL_EVALUATIONS, _USUAL_POPULATION = 10_000, 100
# A small budget must not go on the first population alone.
_FEWEST_GENERATIONS, _SMALLEST_POPULATION = 5, 10


class _Source(NamedTuple):
    """How a command names the problem, in the folder `origin`."""

    origin: Path
    words: list[str]
    # The keys `problem.X` that were set. The other parameters have their defaults.
    parameters: set[str]


def refinement(best: Solutions, folder: Folder, plans: list[Manifest]) -> Refinement:
    """After the model of the latest run, with its budget. `plans` are the folder's."""
    if len(best.signs) == 1:
        return Refinement(None, "Spotlight needs two objectives or more.")
    runs = best.runs.assign(ours=[not is_imported(config) for config in best.runs["config"]])
    run = runs.sort_values(["ours", "finished_at"]).iloc[-1]
    config = json.loads(run["config"])
    target, parameters = config["targets"]["problem"], dict(config["problem"])
    source = next(_sources(plans, run["setting_id"], target), None)
    is_builtin, lost = target.startswith(("moo.", "pymoo:")), source is None
    if source is None:
        keys = {f"problem.{key}" for key in parameters}
        source = _Source(Path.cwd(), [f"problem={_given(target)}"], keys)
    words = ["algorithm=spotlight", *source.words]
    words += [f"n_obj={parameters.pop('n_obj')}"] if "n_obj" in parameters else []
    words += [
        _word(f"problem.{key}", value)
        for key, value in parameters.items()
        if f"problem.{key}" in source.parameters
    ]
    words += _budget(config, runs[runs["setting_id"] == run["setting_id"]])
    words += [_word(key, config[key]) for key in _CARRIED_TERMS if key in config]
    out = _from(source.origin, folder.path.resolve())
    words += [f"start={out}"] * bool(run["ours"]) + [_word("out", out)]
    if is_object(target):
        name = target[1:-1] if target[1:-1].isidentifier() else "problem"
        words = [word for word in words if not word.startswith(("problem=", "--"))]
        return Refinement(words, "Call it in the notebook or script that has the problem.", name)
    notes = []
    if not (is_builtin and Path(out).is_absolute()):
        notes.append(f"Give the command in the folder {source.origin}.")
    if lost and not is_builtin:
        notes.append(f"The problem {target} was not found there, so first mend its path.")
    if not run["ours"]:
        notes.append("Imported points have no variables, so this run starts from random ones.")
    return Refinement(words, " ".join(notes))


def _sources(plans: list[Manifest], setting_id: str, target: str) -> Iterator[_Source]:
    """From each command that asked for the setting: where it was given, or else here."""
    for plan in reversed(plans):
        if any(setting["setting_id"] == setting_id for setting in plan.settings):
            for origin in dict.fromkeys([Path(plan.origin or Path.cwd()), Path.cwd()]):
                source = None
                with suppress(InputError, OSError, ValueError), chdir(origin):
                    source = _source(plan.command, plan.config_dir, target)
                yield from [source] if source else []


def _source(command: str, config_dir: str | None, target: str) -> _Source | None:
    words = shlex.split(command.removesuffix(OBJECTS_NOTE))[2:]
    with open_groups(Path(config_dir) if config_dir else None) as groups:
        request, usual = read_request(words, groups), read_request(["algorithm=spotlight"], groups)
        names = (_naming(str(given), target, groups) for given in request.axis("problem"))
        if (given := next(filter(None, names), None)) is None:
            return None
    words = [f"problem={given}", *([f"--config-dir={config_dir}"] if config_dir else [])]
    if included := [_located(str(item), groups) or item for item in request.items("include")]:
        words.append(_word("include", included))
    keys = {key for axes in (request.overrides, *(c.axes for c in request.layers)) for key in axes}
    return _Source(Path.cwd(), [*words, *_launch_words(request, usual)], keys)


def _naming(given: str, target: str, groups: Groups) -> str | None:
    """What to give as `problem=` now, if the value `given` stood for `target`."""
    if given in groups.options("problem"):
        code = str(groups.option("problem", given).get("_target_"))
        return _given(given) if _naming_code(code, target, groups) else None
    return _naming_code(given, target, groups)


def _naming_code(given: str, target: str, groups: Groups) -> str | None:
    if is_object(given) or is_object(target):
        return target if given == target else None
    if ".py:" not in target:
        return target if target in (given, given.replace(":", ".")) else None
    file, _, name = given.rpartition(":")
    if ".py:" not in given:
        module, _, name = given.replace(":", ".").rpartition(".")
        file = f"{module}.py"
    path = _located(file, groups)
    same = path and f"{Path(path).resolve().name}:{name}" == target
    return _given(f"{path}:{name}") if same else None


def _located(file: str, groups: Groups) -> str | None:
    """From the current folder, although an experiment's file may have had it as its neighbour."""
    places = (folder / Path(file).expanduser() for folder in (Path.cwd(), *groups.folders))
    return next((_from(Path.cwd(), place) for place in places if place.exists()), None)


def _launch_words(request: Request, usual: Request) -> Iterator[str]:
    for key in (key for key in LAUNCH_KEYS if key not in _NOT_CARRIED):
        group = key.partition(".")[0]
        overruled = group in request.overrides and key not in request.overrides
        if not overruled and request.value(key) not in (None, usual.value(key)):
            yield _word(key, request.value(key))


def _budget(config: dict[str, Any], runs: pd.DataFrame) -> list[str]:
    """In evaluations, since a generation of another algorithm is another size."""
    evaluations = config["evaluations"]
    if config["generations"]:  # some runs may have stopped early
        batches = (config["generations"] + 1) / (
            runs["generations"].fillna(config["generations"]) + 1
        )
        evaluations = round((runs["evaluations"] * batches).max())
    elif not evaluations and config.keys() & {"seconds", "patience"}:
        return []
    evaluations = evaluations or _USUAL_EVALUATIONS
    population = max(evaluations // _FEWEST_GENERATIONS, _SMALLEST_POPULATION)
    smaller = [f"population={population}"] * (population < _USUAL_POPULATION)
    return [f"evaluations={evaluations}", *smaller]


def _word(key: str, value: Any) -> str:
    if isinstance(value, str):
        value = re.sub(r"(\\*)\$\{", r"\1\1\\${", value)  # or it would be filled in
    if key in TEXT_KEYS:
        is_plain = value != "null" and value[:1] not in "'\""
        return f"{key}={value}" if is_plain else f"{key}='{value}'"
    return f"{key}={literal(value, bare=True)}"


def _given(name: str) -> str:
    return literal(name, bare=True)


def _from(origin: Path, path: Path) -> str:
    """Relative where that is short, so that the command survives a move of the project."""
    if not path.is_relative_to(origin):
        return str(path)
    text = str(path.relative_to(origin))
    return f"./{text}" if text == "null" or text.startswith("~") else text
