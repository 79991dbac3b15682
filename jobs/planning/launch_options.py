"""How a sweep runs. None of this changes a result."""

import os
from dataclasses import dataclass
from pathlib import Path

from moo._support.checks import checked
from moo.errors import InputError, unknown
from moo.indicators import INDICATORS

from .config_groups import Groups
from .parts import Part
from .request import Request

_TABLE_COLUMNS = (*INDICATORS, "cpu_seconds", "wall_seconds", "n_solutions", "evaluations")
_NAMES = {"backend": ("ray", "serial", "slurm"), "tracking": ("mlflow", "none")}
# The option for which each key has a meaning, if that is not its group's first.
_MEANT_FOR = {"backend.margin": "slurm", "backend.checkpoint_seconds": "slurm"}
MAX_WORKERS = 4096
MAX_TIMEOUT = 10**8


@dataclass(frozen=True)
class LaunchOptions:
    out: Path
    backend: str
    address: str | None
    workers: int | None
    tracking: str
    tracking_uri: str | None
    timeout: float | None
    checkpoint_every: int | None
    cores: int
    indicators: list[str] | None
    cache: bool = False
    retry_failures: bool = False
    part: Part | None = None
    # For backend=slurm, in seconds.
    margin: float | None = None
    checkpoint_seconds: float | None = None

    @classmethod
    def of(cls, request: Request, groups: Groups) -> "LaunchOptions":
        backend, tracking = (_group(group, request, groups) for group in _NAMES)
        indicators = request.items("indicators")
        for name in indicators:
            if name not in _TABLE_COLUMNS:
                raise unknown("indicator", name, _TABLE_COLUMNS)
        address = checked("backend.address", backend.get("address"), str | None)
        # `ray job submit` names its cluster in the environment.
        address = address or os.environ.get("RAY_ADDRESS") or None
        cache, retries = (
            bool(checked(key, request.value(key), bool | None))
            for key in ("cache", "retry_failures")
        )
        if retries and not cache:
            raise InputError("retry_failures=true has no meaning without cache=true")
        part = None if request.value("part") is None else Part.parsed(request.value("part"))
        # The parts run at once, and a folder takes one writer.
        usual = f"results/{request.experiment}" + ("-part-{}-of-{}".format(*part) if part else "")
        margin, checkpoint_seconds = (
            checked(f"backend.{key}", backend.get(key), float | None, above=0, at_most=MAX_TIMEOUT)
            for key in ("margin", "checkpoint_seconds")
        )
        return cls(
            _lasting(str(request.value("out") or usual)),
            str(backend["name"]),
            None if address == "local" else address,
            checked(
                "backend.workers",
                backend.get("workers"),
                int | None,
                at_least=1,
                at_most=MAX_WORKERS,
            ),
            str(tracking["name"]),
            checked("tracking.uri", tracking.get("uri"), str | None),
            checked(
                "timeout", request.value("timeout"), float | None, above=0, at_most=MAX_TIMEOUT
            ),
            checked("checkpoint_every", request.value("checkpoint_every"), int | None, at_least=1),
            checked("cores", request.value("cores"), int, at_least=1, at_most=MAX_WORKERS),
            indicators or None,
            cache,
            retries,
            part,
            margin,
            checkpoint_seconds,
        )


def _lasting(out: str) -> Path:
    path = Path(out).expanduser()
    if {"runtime_resources", "working_dir_files"} <= set(path.resolve().parts):
        raise InputError(
            f"out={out} lies in Ray's copy of the working folder, which Ray deletes after the "
            "job. Give an absolute path"
        )
    return path


def _group(group: str, request: Request, groups: Groups) -> dict[str, object]:
    """The chosen option of `backend` or `tracking`, with single keys laid over it."""
    option = request.value(group)
    config = {} if option is None else groups.option(group, str(option))
    layers = (
        [request.overrides] if group in request.overrides else [request.preset, request.overrides]
    )
    for key in (key for layer in layers for key in layer if key.startswith(f"{group}.")):
        config[key.removeprefix(f"{group}.")] = request.value(key)
    name = config.setdefault("name", _NAMES[group][0])
    if name not in _NAMES[group]:
        raise unknown(f"{group}.name", name, _NAMES[group])
    for key in request.overrides:
        is_setting = key.startswith(f"{group}.") and key != f"{group}.name"
        if is_setting and name != _MEANT_FOR.get(key, _NAMES[group][0]):
            raise InputError(f"{key}={request.value(key)} has no meaning with {group}={name}")
    return config
