"""From whatever was given as `start` to the designs that a setting begins from."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np

from moo._support.arrays import Floats
from moo._support.lazy import from_platform
from moo.errors import InputError, remark
from moo.pymoo_bridge.driver import evenly_spread
from moo.setting import Setting
from moo.start.encoding import encoded
from moo.start.objects import table_of
from moo.start.table import Table


class Known(NamedTuple):
    """Distinct, valid designs of one problem, in the order in which they were given."""

    X: Floats
    # As in `Table`.
    F: Floats | None
    # Where they come from, if their owner should be told.
    origin: str | None = None

    @classmethod
    def of(cls, table: Table, setting: Setting, origin: str | None = None) -> "Known":
        X = encoded(table, setting.problem)
        rows = np.sort(np.unique(X, axis=0, return_index=True)[1])
        if setting.limits and not (inside := setting.limits.admits(X[rows])).all():
            if not inside.any():
                raise InputError("none of its designs keeps the limits of within on the variables")
            outside = f"{np.count_nonzero(~inside)} of the {len(rows)} designs of start"
            remark(f"within leaves out {outside}, for their variables")
            rows = rows[inside]
        return cls(X[rows], None if table.F is None else table.F[rows], origin)

    def fitted(self, setting: Setting) -> Floats:
        """All of them, or as many of a front as the first population holds."""
        algorithm, count = setting.algorithm, len(self.X)
        room = algorithm.room_for_start(setting.search(seed=0))
        if room < 1:
            raise InputError(f"{type(algorithm).__name__} cannot begin from known designs")
        limit = f"the first population holds {room}. Raise population"
        if setting.evaluations is not None and setting.evaluations < room:
            room, limit = setting.evaluations, f"evaluations={setting.evaluations}. Raise that"
        if count <= room:
            return self.X
        if self.F is None:
            raise InputError(
                f"it has {count} designs, but {limit}, or give fewer. Of a results folder or a "
                "Result, an evenly spread subset is taken"
            )
        return self.X[np.sort(evenly_spread(self.F, room))]

    def account(self, taken: int) -> str:
        some = f"{taken} evenly spread of the " if taken < len(self.X) else ""
        return (
            f"took {some}{len(self.X)} design{'s' * (len(self.X) > 1)} {self.origin or ''}".strip()
        )


def designs_for(setting: Setting, given: Any, problem_name: str | None) -> Floats:
    """The argument `start` of `moo.minimize`."""
    if isinstance(given, str | os.PathLike) or is_results(given):
        return from_platform("start.sources").designs_at(given, setting, problem_name)
    with blamed("start"):
        known = Known.of(table_of(given, setting.problem), setting)
        X = known.fitted(setting)
    if len(X) < len(known.X):
        remark(f"start: {known.account(len(X))}, as no more fit")
    return X


def is_results(given: Any) -> bool:
    """Whether it is what `sweep` and `load` return, whose class lies in a layer above."""
    return type(given).__module__ == "moo.analysis.results"


@contextmanager
def blamed(source: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
