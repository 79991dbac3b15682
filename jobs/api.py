"""Launching a sweep from Python."""

import json
import os
import sys
from collections.abc import Iterable, Mapping
from numbers import Number
from pathlib import Path
from typing import Any

from moo.analysis.results import Results
from moo.core.preference import Preference
from moo.errors import InputError

from .launch import launch
from .objects.given import Given, given, same_name
from .planning.overrides import SCALAR_KEYS, SECTIONS, TEXT_KEYS, literal
from .planning.plan import make_plan
from .start.tokens import start_word
from .storage.loading import load_plan


def sweep(
    *overrides: str, config_dir: str | os.PathLike[str] | None = None, **keys: Any
) -> Results:
    """Run every combination of some algorithms, problems and seeds, as `moo run` does.

    Runs are stored in the results folder `out`, and those that it holds already are not repeated.
    By default they run on Ray and are mirrored to MLflow; `backend="serial"` and
    `tracking="none"` do without. Ctrl-C saves the finished runs, and is then raised. Failed runs
    raise nothing: see `failures` and `missing` in the result. docs/sweeps.md lists the keys.

    Args:
        *overrides: overrides as on the command line, such as `"algorithm.epsilon=0.01,0.02"`.
        config_dir: a folder that adds your own options to the config groups, as `--config-dir`
            does. The default is `conf/` in the current folder, if there is one.
        **keys: config keys with Python values. A list or a range sweeps a key that takes no
            vectors, such as `algorithm`, `problem`, `n_obj` or `seed`. A dict or a `Preference`
            sets the keys under its name. `problem` and `algorithm` also take objects, or a dict
            of them by name: see docs/notebooks.md. `start` takes all that it does in
            `moo.minimize`, and a list of paths, arrays, DataFrames and None sweeps it.

    Returns:
        The `Results` of the runs that this sweep asked for, including those that were done
        before. `load` gives the whole folder.

    Raises:
        InputError: if a key or a value is bad, if an object cannot be hashed, or if `out` cannot be
            written or is in use by another sweep.
        SystemExit: with `backend="slurm"`, if the job is about to end. Its code is the exit
            status that docs/slurm.md gives.

    Examples:
        results = sweep(
            "algorithm.epsilon=0.01,0.02", algorithm="pisa", n_obj=[3, 5], seed=range(30)
        )
        results.runs.groupby("variant")["igd_plus"].median()
    """
    caller = sys._getframe(1)
    variables = {**caller.f_globals, **caller.f_locals}
    objects: dict[str, dict[str, Any]] = {"algorithm": {}, "problem": {}}
    for role in objects.keys() & keys.keys():
        keys[role] = _with_tokens(role, keys[role], variables, objects[role])
    if "start" in keys:
        word, objects["start"] = start_word(keys.pop("start"), variables)
        overrides = (*overrides, word)
    words = [*overrides, *(word for key, value in keys.items() for word in _words(key, value))]
    launched = launch(make_plan(words, None if config_dir is None else Path(config_dir), objects))
    return load_plan(launched.folder, launched.manifest)


def _with_tokens(role: str, value: Any, variables: dict[str, Any], found: dict[str, Given]) -> Any:
    """`value` with a token in place of each object, which is put in `found`."""

    def token(item: Any, name: str | None = None) -> Any:
        if name is None and not _is_object(item):
            return item
        new = given(role, item, variables, name)
        if isinstance(new.source, str) and not new.parameters and name is None:
            return new.name
        if found.setdefault(new.token, new) != new:
            raise same_name(role, new.name)
        return new.token

    if isinstance(value, Mapping):
        has_objects = any(map(_is_object, value.values()))
        return [token(item, name) for name, item in value.items()] if has_objects else value
    if _is_object(value):
        return [token(value)]
    is_list = isinstance(value, Iterable) and not isinstance(value, str)
    return list(map(token, value)) if is_list else value


def _is_object(value: Any) -> bool:
    is_data = isinstance(value, Iterable | os.PathLike | Number | None) or hasattr(value, "tolist")
    return callable(value) or not is_data


def _words(key: str, value: Any) -> list[str]:
    if isinstance(value, Preference):
        value = {name: item for name, item in vars(value).items() if item is not None}
    if isinstance(value, Mapping) and key in SECTIONS:
        return [word for name, item in value.items() for word in _words(f"{key}.{name}", item)]
    if isinstance(value, str | os.PathLike) or (key in TEXT_KEYS and value is not None):
        return [f"{key}={value}"]
    if isinstance(value, range):
        return [f"{key}=range({value.start},{value.stop},{value.step})"]
    if key in SCALAR_KEYS and isinstance(value, Iterable):
        return [f"{key}={','.join(_literal(key, item) for item in value)}"]
    return [f"{key}={_literal(key, value)}"]


def _literal(key: str, value: Any) -> str:
    def plain(item: Any) -> Any:
        if isinstance(item, os.PathLike):
            return os.fspath(item)
        if hasattr(item, "tolist"):
            return item.tolist()
        if isinstance(item, Mapping):
            return dict(item)
        raise InputError(
            f"{key}={item!r} is not a config value. Only `problem` and `algorithm` take objects"
        )

    return literal(json.loads(json.dumps(value, default=plain)))
