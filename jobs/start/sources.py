"""A file or a results folder as the known designs of a problem."""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from moo._support.arrays import Floats
from moo.errors import InputError
from moo.setting import Setting
from moo.start.admission import Known, blamed, is_results
from moo.start.objects import table_of
from moo.start.table import Table

from .._support.console import say
from .candidates import Traits
from .paths import exists, expanded

Reader = Callable[[Setting, Traits], tuple[Table, str | None]]


def reader_of(source: Any) -> Reader:
    """For a path, or an object. A folder is read once, for however many problems."""
    # Only now, since they load pandas and most sweeps have no start.
    from ..storage.loading import load
    from .files import file_table
    from .folders import best_table, stored_solutions

    if is_results(source):
        return partial(best_table, stored_solutions(source))
    if not isinstance(source, Path):
        return lambda setting, _: (table_of(source, setting.problem), None)
    if not exists(source):
        raise InputError("there is no such file or folder")
    if source.is_dir():
        return partial(best_table, stored_solutions(load(source, history=False)))
    return lambda setting, wanted: file_table(source, setting.problem, wanted)


def known_from(reader: Reader, setting: Setting, wanted: Traits) -> Known:
    table, origin = reader(setting, {"n_obj": setting.problem.n_obj, **wanted})
    return Known.of(table, setting, origin)


def designs_at(given: Any, setting: Setting, problem_name: str | None) -> Floats:
    """For `moo.minimize`, from a path or from `Results`."""
    if given == "":
        raise InputError("start='' names no file or folder")
    shown = "start" if is_results(given) else f"start={os.fspath(given)}"
    with blamed(shown):
        reader = reader_of(given if is_results(given) else expanded(given))
        known = known_from(reader, setting, {"name": problem_name})
        X = known.fitted(setting)
    if known.origin:
        say(f"{shown}: {known.account(len(X))}")
    return X
