"""From a request to checked specs. All bad input is found here, before any work starts."""

import json
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import product
from pathlib import Path
from typing import Any

from moo._support.checks import checked
from moo._support.limits import MAX_OBJECTIVES, MAX_RUNS
from moo.errors import InputError, unknown
from moo.setting import checked_seed

from ..objects.given import same_name
from ..specs import discovery, user_code
from ..specs.resolve import Role, is_direct
from ..specs.spec import Spec, forget_problems
from ..start.sweep import Starts
from .components import Choice, choose, choose_object
from .config_groups import Groups, open_groups
from .launch_options import LaunchOptions
from .make_spec import specify
from .overrides import Axes
from .request import SETTING_KEYS, SIZE_KEYS, Request, is_interpolated, is_parameter, read_request

_PER_SETTING = (*SETTING_KEYS, "skip")
# For each role a `Given`, and for "start" the designs, that each of its tokens stands for.
Objects = Mapping[str, Mapping[str, Any]]


@dataclass(frozen=True)
class Plan:
    """Every spec is run with every seed."""

    request: Request
    options: LaunchOptions
    specs: list[Spec]
    seeds: list[int]
    bundles: list[user_code.Bundle]
    # What it was made from.
    words: Sequence[str] = ()
    config_dir: Path | None = None
    objects: Objects = field(default_factory=dict)
    # What its settings begin from.
    starts: Starts = field(default_factory=Starts)
    # In one part of a sweep, some settings have one more seed. By `setting_id`.
    extra_seeds: Mapping[str, int] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.specs) * len(self.seeds) + len(self.extra_seeds)

    def seeds_of(self, spec: Spec) -> list[int]:
        extra = self.extra_seeds.get(spec.setting_id)
        return self.seeds if extra is None else [*self.seeds, extra]

    def own_part(self) -> "Plan":
        """Narrowed to `part`. Trial evaluations come first, since they can change run ids."""
        if self.options.part is None:
            return self
        seeds, extra = self.options.part.deal(self.specs, self.seeds)
        specs = [spec for spec in self.specs if seeds or spec.setting_id in extra]
        return replace(self, specs=specs, seeds=seeds, extra_seeds=extra)


def make_plan(
    words: Sequence[str], config_dir: Path | None = None, objects: Objects | None = None
) -> Plan:
    forget_problems()
    return _plan(words, config_dir, objects or {})


def replanned(plan: Plan) -> Plan:
    """The plan again, with all that has since been learned of what the user's code imports."""
    return _plan(plan.words, plan.config_dir, plan.objects)


def _plan(words: Sequence[str], config_dir: Path | None, objects: Objects) -> Plan:
    for _ in range(discovery.MAX_ROUNDS):
        with open_groups(config_dir) as groups:
            request = read_request(words, groups, any(objects.values()))
            options = LaunchOptions.of(request, groups)
            planner = _Planner(request, groups, objects)
        seeds = list(dict.fromkeys(map(checked_seed, request.axis("seed"))))
        starts = Starts(groups.folders, options.out, request.key, objects.get("start", {}))
        specs = planner.specs(len(seeds), starts)
        if not discovery.learn(planner.included_elsewhere):
            break
    _check_timeout(options.timeout, specs)
    return Plan(request, options, specs, seeds, planner.bundles, words, config_dir, objects, starts)


def _check_timeout(timeout: float | None, specs: list[Spec]) -> None:
    for spec in specs if timeout else ():
        if (seconds := json.loads(spec.config).get("seconds")) and seconds >= timeout:
            raise InputError(
                f"timeout={timeout:g} would fail a run before seconds={seconds:g} ends it with "
                "its solutions. Raise timeout, or leave it out"
            )


class _Planner:
    def __init__(self, request: Request, groups: Groups, objects: Objects) -> None:
        self.request, self._objects = request, objects
        self._include = _included_files(request, groups.folders)
        self.algorithms = self._choose("algorithm", groups)
        self.problems = self._choose("problem", groups)
        digests = {choice.target.bundle for choice in self.algorithms + self.problems}
        self.bundles = [user_code.installed(found).bundle for found in digests if found]
        roots = [bundle.root for bundle in self.bundles if bundle.files]
        # A file in a bundle's folder belongs to that bundle, and any other to all.
        self.included_elsewhere = [
            p for p in self._include if not any(map(p.is_relative_to, roots))
        ]
        if self._include and not roots:
            raise InputError(f"include={self._include[0]} needs a FILE.py of yours in the sweep")

    def specs(self, n_seeds: int, starts: Starts) -> list[Spec]:
        cells, total = [], 0
        for algorithm, problem, n_obj in self._cells():
            axes = self._axes(algorithm, problem, n_obj)
            if axes.pop("skip", [False]) == [False]:
                cells.append((algorithm, problem, axes))
                total += n_seeds * math.prod(map(len, axes.values()))
        if total > MAX_RUNS:
            raise InputError(f"the sweep has {total:,} runs, past the limit of {MAX_RUNS:,}")
        if not cells:
            raise InputError(f"experiment={self.request.experiment} skips all that was asked for")
        specs: dict[str, Spec] = {}
        for algorithm, problem, axes in cells:
            swept = [key for key, axis in axes.items() if len(axis) > 1]
            for key in _telling_apart(algorithm, self.algorithms) + _telling_apart(
                problem, self.problems
            ):
                swept += [key] if key in axes and key not in swept else []
            for combination in product(*axes.values()):
                values = dict(zip(axes, combination, strict=True))
                try:
                    spec = specify(algorithm, problem, values, swept, starts)
                except InputError as error:
                    raise InputError(f"{error} [{algorithm.name} on {problem.name}]") from None
                specs.setdefault(spec.setting_id, spec)
        return list(specs.values())

    def _choose(self, role: Role, groups: Groups) -> list[Choice]:
        request, objects = self.request, self._objects.get(role, {})
        given = dict.fromkeys(map(str, request.axis(role)))
        chosen = [
            choose_object(role, objects[value], groups, self._include)
            if value in objects
            else choose(role, value, groups, self._include)
            for value in given
        ]
        for value, choice in zip(given, chosen, strict=True):
            if value in objects and any(_is_namesake(choice, other) for other in chosen):
                raise same_name(role, choice.name)
        known = [*given, *(each.name for each in objects.values()), *groups.options(role)]
        for choice in chosen:
            _check_parameters(role, [f"{role}.{key}" for key in choice.configured], [choice])
        _check_parameters(role, list(request.overrides), chosen)
        for layer in request.layers_meant_for(role):
            _check_parameters(role, list(layer.axes), chosen)
            for name in map(str, layer.when.get(role, ())):
                if name not in known and not is_direct(name):
                    raise unknown(f"{role} under `when`:", name, groups.options(role))
        return chosen

    def _cells(self) -> Iterator[tuple[Choice, Choice, int | None]]:
        counts = dict.fromkeys(
            checked("n_obj", n_obj, int | None, at_least=1, at_most=MAX_OBJECTIVES)
            for n_obj in self.request.axis("n_obj")
        )
        for problem in self.problems:
            own = (
                None
                if "n_obj" in self.request.overrides
                else problem.made_with.get("problem.n_obj")
            )
            for n_obj in [own] if own or not problem.takes("n_obj") else counts:
                for algorithm in self.algorithms:
                    yield algorithm, problem, n_obj

    def _axes(self, algorithm: Choice, problem: Choice, n_obj: int | None) -> Axes:
        """The keys that apply to one cell, after all layers."""
        request, roles = self.request, {"algorithm": algorithm, "problem": problem}
        axes = {f"{role}.{k}": [v] for role in roles for k, v in roles[role].configured.items()}
        if n_obj is not None:
            axes["problem.n_obj"] = [n_obj]
        cell: dict[str, list[Any]] = {role: [c.given, c.name] for role, c in roles.items()}
        if any("n_obj" in layer.when for layer in request.layers):
            base = {
                key: axis[0] for key, axis in (axes | request.preset | request.overrides).items()
            }
            cell["n_obj"] = [n_obj or problem.resolve_keys(base)[0].n_obj]
        holding = [layer.axes for layer in request.layers if layer.holds(cell)]
        made_with = (algorithm.made_with | problem.made_with).items()
        made = {key: [value] for key, value in made_with if key != "problem.n_obj"}
        solutions: Axes = {}
        for layer in (*holding, made, request.overrides):
            if "generations" in layer and "evaluations" not in layer:
                axes.pop("evaluations", None)  # or an earlier layer's budget would still rule
            for key, axis in sorted(layer.items(), key=lambda item: is_parameter(item[0])):
                if key in SIZE_KEYS:
                    _check_sizes(key, axis)
                    key = f"algorithm.{key}"
                role, _, parameter = key.partition(".")
                if roles[role].takes(parameter) if is_parameter(key) else key in _PER_SETTING:
                    axes[key] = axis
                elif key == "algorithm.solutions":
                    solutions[key] = axis
        # An archive has a size even where the algorithm has no such parameter.
        return axes | solutions if any(axes.get("archive", ())) else axes


def _is_namesake(choice: Choice, other: Choice) -> bool:
    return choice.name == other.name and choice.target != other.target


def _telling_apart(choice: Choice, chosen: list[Choice]) -> list[str]:
    """The keys in which it differs from another object of its class."""
    others = [other.made_with for other in chosen if other.name == choice.name]
    keys = (key for key in choice.made_with if key != "problem.n_obj")
    return [key for key in keys if any(o.get(key, ...) != choice.made_with[key] for o in others)]


def _check_parameters(role: Role, keys: list[str], chosen: list[Choice]) -> None:
    for key in keys:
        owner, _, parameter = key.partition(".")
        if owner == role and parameter and not any(choice.takes(parameter) for choice in chosen):
            known = {f"{role}.{name}" for choice in chosen for name in choice.defaults}
            names = ", ".join(choice.name for choice in chosen)
            raise InputError(f"{role}={names}: {unknown('key', key, known)}")


def _check_sizes(key: str, axis: list[Any]) -> None:
    for size in axis:
        if not is_interpolated(size):
            checked(key, size, int | None, at_least=1)


def _included_files(request: Request, folders: list[Path]) -> list[Path]:
    files: list[Path] = []
    for item in request.items("include"):
        places = [folder / Path(str(item)).expanduser() for folder in (Path.cwd(), *folders)]
        path = next((place.resolve() for place in places if place.exists()), None)
        if path is None:
            raise InputError(f"include={item}: there is no such file or folder")
        found = [path] if path.is_file() else sorted(path.rglob("*"))
        files += [file for file in found if file.is_file() and "__pycache__" not in file.parts]
    return files
