"""What a command asks for: the preset and the overrides, as layers of axes."""

import shlex
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException

from moo.errors import InputError, unknown

from .._support.console import without_passwords
from .._support.hashing import digest
from ..specs.spec import OPTIONAL_KEYS
from .config_groups import Groups
from .overrides import Axes, axes_of, parse_overrides

CELL_KEYS = ("algorithm", "problem", "n_obj")
PREFERENCE_KEYS = ("preference.aspiration", "preference.reservation", "preference.veto")
# Short for the algorithm's parameters of these names, where it has them.
SIZE_KEYS = ("population", "solutions")
SETTING_KEYS = (
    *SIZE_KEYS,
    *("generations", "evaluations", "reference_point", "sample_every"),
    *PREFERENCE_KEYS,
    *OPTIONAL_KEYS,
    "start",
)
LAUNCH_KEYS = (
    *("out", "timeout", "checkpoint_every", "cores", "indicators", "description"),
    *("cache", "retry_failures", "part"),
    *("backend", "backend.name", "backend.address", "backend.workers"),
    *("backend.margin", "backend.checkpoint_seconds"),
    *("tracking", "tracking.name", "tracking.uri"),
)
_KEYS = (*CELL_KEYS, *SETTING_KEYS, *LAUNCH_KEYS, "experiment", "seed", "include")
# Ends a stored command that no shell could repeat.
OBJECTS_NOTE = "  # <…> is a Python object: to repeat this, call moo.jobs.sweep again"
_DEFAULT_CELL = {"algorithm": "nsga2", "problem": "dtlz2", "n_obj": None}


@dataclass(frozen=True)
class Layer:
    """Keys for the cells that match `when`. A file's top-level keys match every cell."""

    when: Axes
    axes: Axes

    def holds(self, cell: Mapping[str, Sequence[Any]]) -> bool:
        return all(any(name in wanted for name in cell[key]) for key, wanted in self.when.items())


@dataclass(frozen=True)
class Request:
    """Later ones win: each of `layers` that holds (the first is `preset`), then `overrides`."""

    experiment: str
    command: str
    layers: list[Layer]
    overrides: Axes

    @property
    def preset(self) -> Axes:
        return self.layers[0].axes

    def axis(self, key: str) -> list[Any]:
        return self.overrides.get(key) or self.preset.get(key) or [_DEFAULT_CELL.get(key)]

    def value(self, key: str) -> Any:
        """The one value of a key that cannot be swept."""
        values = self.axis(key)
        if len(values) > 1:
            raise InputError(f"{key}={','.join(map(str, values))} takes one value, not a sweep")
        if not is_interpolated(values[0]):
            return values[0]
        fixed = {k: v[0] for k, v in (self.preset | self.overrides).items() if len(v) == 1}
        return interpolate(key, fixed | {"experiment": self.experiment})

    def items(self, key: str) -> list[Any]:
        """The items of a list, which may be written `a,b` or `[a,b]`."""
        lists = [value if isinstance(value, list) else [value] for value in self.axis(key)]
        return [item for items in lists for item in items if item is not None]

    def layers_meant_for(self, role: str) -> list[Layer]:
        """Those written for the chosen algorithms or problems. Earlier ones may name others."""
        if role in self.overrides:
            return []
        choosing = [index for index, layer in enumerate(self.layers) if role in layer.axes]
        return self.layers[max(choosing, default=0) :]

    @property
    def key(self) -> str:
        """The same for two commands that differ only in how they launch."""
        asked = {key: axis for key, axis in self.overrides.items() if key not in LAUNCH_KEYS}
        return digest(self.experiment, repr(sorted(asked.items())))


def read_request(words: Sequence[str], groups: Groups, has_objects: bool = False) -> Request:
    overrides = _checked(parse_overrides(words, groups.options), "", _KEYS)
    [chosen] = overrides.pop("experiment", [None])
    if chosen is None and not overrides.keys() & {"algorithm", "problem"}:
        chosen = "demo"
    choices, experiment = {}, "sweep"
    if chosen is not None:
        choices["experiment"], experiment = groups.add_experiment(chosen)
    config = groups.compose(**choices)
    source = f" in experiment {experiment}"
    del config["cases"]  # Hydra keeps only the last file's
    preset = _checked(axes_of(config, groups.options), source, (*_KEYS, "cases"))
    for role in ("algorithm", "problem"):
        if f"{role}._target_" in preset:  # chosen in the experiment's `defaults` list
            preset[role] = preset.pop(f"{role}._target_")
    preset = {key: axis for key, axis in preset.items() if axis != [None]}
    files = groups.lineage(choices["experiment"]) if choices else []
    layers = [Layer({}, preset)]
    for file in files:
        layers += _layers(file, preset, groups, source)
    command = without_passwords(shlex.join(["moo", "run", *words]))
    if has_objects:
        command += OBJECTS_NOTE
    return Request(experiment, command, layers, overrides)


def is_parameter(key: str) -> bool:
    return key.startswith(("algorithm.", "problem."))


def is_interpolated(value: Any) -> bool:
    return isinstance(value, str) and "${" in value


def interpolate(key: str, values: Mapping[str, Any]) -> Any:
    """The value of `key` with its `${…}` filled in from the others."""
    config = OmegaConf.create()
    try:
        # Plain keys come last, so that `${algorithm}` is a name unless it has parameters.
        for name in sorted(values, key=lambda name: "." not in name):
            if "." in name or name not in config:
                OmegaConf.update(config, name, values[name])
        value = OmegaConf.select(config, key)
        return OmegaConf.to_container(value, resolve=True) if OmegaConf.is_config(value) else value
    except OmegaConfBaseException as error:
        raise InputError(f"{key}={values[key]}: {str(error).splitlines()[0]}") from None


def _checked(axes: Axes, source: str, known: Sequence[str]) -> Axes:
    if "problem.n_obj" in axes:
        axes["n_obj"] = axes.pop("problem.n_obj")
    for key in axes:
        if key not in known and not is_parameter(key):
            raise InputError(f"{unknown('key', key, known)}".replace(". ", f"{source}. ", 1))
    return axes


def _layers(file: dict[str, Any], preset: Axes, groups: Groups, source: str) -> list[Layer]:
    """A file's top-level keys, which thereby win over the cases it inherits, then its own cases."""
    cases = file.get("cases", [])
    if not isinstance(cases, list):
        raise InputError(f"cases={cases!r}{source} must be a list")
    own = axes_of({k: v for k, v in file.items() if k not in ("cases", "defaults")}, groups.options)
    top = Layer({}, {key: preset[key] for key in own if key in preset})
    return [top, *(_case(case, groups, source) for case in cases)]


def _case(case: Any, groups: Groups, source: str) -> Layer:
    parts = case.values() if isinstance(case, dict) and case.keys() == {"when", "set"} else [None]
    if not all(isinstance(part, dict) for part in parts):
        raise InputError(f"a case{source} must be {{when: {{…}}, set: {{…}}}}, not {case!r}")
    when = axes_of(case["when"], groups.options)
    for key in when.keys() - CELL_KEYS:
        raise unknown(f"key under `when`{source}:", key, CELL_KEYS)
    axes = axes_of(case["set"], groups.options)
    return Layer(when, _checked(axes, f" under `set`{source}", (*SETTING_KEYS, "skip")))
