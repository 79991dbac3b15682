"""A file or a results folder as the known designs of a problem."""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from moo._support.arrays import Floats
from moo.core.problem import Problem
from moo.errors import InputError
from moo.setting import Setting
from moo.start.admission import Known, blamed
from moo.start.table import Table

from .._support.console import say
from .candidates import Traits
from .paths import exists, expanded

Reader = Callable[[Problem, Traits], tuple[Table, str | None]]


def reader_of(path: Path) -> Reader:
    """A folder is read once, for however many problems. Both readers load pandas."""
    from .files import file_table
    from .folders import best_table, stored_solutions

    if not exists(path):
        raise InputError("there is no such file or folder")
    return (
        partial(best_table, stored_solutions(path)) if path.is_dir() else partial(file_table, path)
    )


def known_from(reader: Reader, problem: Problem, wanted: Traits) -> Known:
    table, origin = reader(problem, {"n_obj": problem.n_obj, **wanted})
    return Known.of(table, problem, origin)


def designs_at(given: Any, setting: Setting, problem_name: str | None) -> Floats:
    """For `moo.minimize`."""
    if not os.fspath(given):
        raise InputError("start='' names no file or folder")
    source, path = f"start={os.fspath(given)}", expanded(given)
    with blamed(source):
        known = known_from(reader_of(path), setting.problem, {"name": problem_name})
        X = known.fitted(setting)
    if known.origin:
        say(f"{source}: {known.account(len(X))}")
    return X
