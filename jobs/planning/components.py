"""The values of `algorithm=` and `problem=`, each resolved once."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from moo._support.checks import checked
from moo.core.parameters import REQUIRED, hints_of, problem_key
from moo.core.problem import Problem
from moo.errors import InputError
from moo.pymoo_bridge.own_algorithm import ConfiguredPymoo

from ..objects.given import Given
from ..specs.resolve import Role, Target, is_direct, is_object, locate, pymoo_revision, unpacked
from .config_groups import Groups
from .request import SIZE_KEYS


@dataclass(frozen=True, eq=False)
class Choice:
    """`given` is the value as typed, and `name` what tables call it."""

    given: str
    name: str
    target: Target
    # The parameters that its YAML file sets.
    configured: dict[str, Any]
    _resolved: dict[str, tuple[Any, dict[str, Any]]] = field(default_factory=dict)
    # The keys that the object it stands for was made with. Only overrides win over them.
    made_with: dict[str, Any] = field(default_factory=dict)

    @cached_property
    def defaults(self) -> dict[str, Any]:
        return self.target.defaults()

    @cached_property
    def _source_revision(self) -> str | None:
        return self.target.source_revision()

    def revision(self, built: Any) -> str:
        # A default for `rng` gave such a problem other results, which must not be reused.
        drawing = "rng" if isinstance(built, Problem) and built.noisy else None
        bridged = isinstance(built, ConfiguredPymoo) or getattr(built, "pymoo_problem", None)
        pymoo = pymoo_revision() if bridged and self.target.bundle else None
        parts = (built.revision, self._source_revision, drawing, pymoo)
        return "+".join(str(part) for part in parts if part)

    def takes(self, parameter: str) -> bool:
        return parameter in self.defaults or parameter == "name"

    def resolve_keys(self, values: Mapping[str, Any]) -> tuple[Any, dict[str, Any]]:
        """`resolve` for those of a setting's config keys that are its own."""
        prefix = f"{self.target.role}."
        parameters = {
            name: value
            for key, value in values.items()
            if key.startswith(prefix)
            and (name := key.removeprefix(prefix)) in self.defaults
            and not (name in SIZE_KEYS and value is None)
        }
        key = repr(parameters)
        if key not in self._resolved:
            self._resolved[key] = self.resolve(parameters)
        return self._resolved[key]

    def resolve(self, values: Mapping[str, Any]) -> tuple[Any, dict[str, Any]]:
        """The object for these parameters, and its parameters as a run's `config` stores them."""
        if self.target.role == "algorithm":
            algorithm = self.target.build(dict(values))
            return algorithm, self._stored({key: getattr(algorithm, key) for key in self.defaults})
        hints = hints_of(self.target.load())
        parameters = {
            key: checked(problem_key(key), value, hints.get(key, Any))
            for key, value in values.items()
        }
        problem = self.target.build(parameters)
        optional = {key: value for key, value in self.defaults.items() if value is not REQUIRED}
        if self.target.is_builtin and "n_var" in optional:
            parameters["n_var"] = problem.n_var
        return problem, self._stored(optional | parameters)

    def _stored(self, parameters: dict[str, Any]) -> dict[str, Any]:
        """Without those that a later release added, while they change nothing: ids stay so."""
        former = self.target.former_values().items()
        return _storable({key: v for key, v in parameters.items() if (key, v) not in former})


def choose(role: Role, value: Any, groups: Groups, include: list[Path]) -> Choice:
    given = str(value)
    if is_object(given):
        raise InputError(
            f"{role}={given} stands for a Python object. Pass the object to moo.jobs.sweep again, "
            "in the notebook or script that defines it"
        )
    if is_direct(given):
        target = locate(role, given, groups.folders, include)
        return Choice(given, target.text, target, {})
    if "." in given and given not in groups.options(role):
        target = locate(role, given, groups.folders, include)
        return Choice(given, _builtin_name(role, given.replace(":", ".")), target, {})
    configured = groups.option(role, given)
    if not isinstance(configured.get("_target_"), str):
        raise InputError(f"{role}={given}: its YAML file needs a line `_target_: FILE.py:NAME`")
    target = locate(role, configured.pop("_target_"), groups.folders, include)
    return Choice(given, str(configured.pop("name", given)), target, configured)


def choose_object(role: Role, given: Given, groups: Groups, include: list[Path]) -> Choice:
    made_with = {f"{role}.{key}": value for key, value in given.parameters.items()}
    if isinstance(given.source, str):
        named = choose(role, given.source, groups, include)
        return replace(named, name=given.name, made_with=made_with)
    target = unpacked(role, given.name, given.source, include)
    return Choice(given.token, given.name, target, {}, made_with=made_with)


def _builtin_name(role: Role, dotted: str) -> str:
    *_, module, name = dotted.split(".")
    return module if role == "algorithm" and dotted.startswith("moo.") else name


def _storable(parameters: dict[str, Any]) -> dict[str, Any]:
    """Those that JSON can hold. Any other comes from the source, whose hash stands for it."""
    try:
        json.dumps(parameters, sort_keys=True)
    except TypeError:
        if len(parameters) == 1:
            return {}
        return {key: value for key, value in parameters.items() if _storable({key: value})}
    return parameters
