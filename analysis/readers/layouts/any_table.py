"""The rules for anybody's table: which rows are solutions, and which columns are objectives."""

import re

import numpy as np

from moo._support.arrays import Floats, Mask
from moo.errors import InputError

from .. import column_names as usual
from ..column_names import plain
from ..delimited import counts_from
from ..number_formats import is_value
from ..opening.cells import Cells

_FAILED = (
    r"(trialstate\.)?(fail(ed|ure)?|error(ed)?|crash(ed)?|pruned|running|waiting|pending|queued"
    r"|abandoned|aborted|cancell?ed|killed|timed?[ _]?out|early[ _]?stopped|invalid)"
)
_NO, _YES = r"false|no|f|n|0(\.0*)?", r"true|yes|t|y|1(\.0*)?"
_FLAGS = {"feasible": _NO, "feas": _NO, "isfeasible": _NO, "infeasible": _YES}
_SOURCE_NAMES = ("algorithm", "algo", "method", "optimizer", "solver", "problem", "instance")
_DATE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}.*|([0-9]+ days? )?[0-9]+:[0-9]{2}:[0-9]{2}.*")
# With no header, more columns than this may well be variables and then objectives.
_SURELY_OBJECTIVES = 3


def named(cells: Cells, wanted: tuple[str, ...]) -> list[int]:
    wanted = tuple(map(plain, wanted))
    return [j for j, name in enumerate(cells.names) if plain(name) in wanted]


def without_rows(cells: Cells, dropped: Mask, what: str, notes: list[str]) -> Cells:
    if not dropped.any():
        return cells
    if dropped.all():
        raise InputError(f"it has only {what}")
    notes.append(
        f"{what} are left out: {dropped.sum():,} of {len(cells):,}, "
        f"the first on {cells.place(int(dropped.argmax()))}"
    )
    return cells.where(~dropped)


def without_failures(cells: Cells, notes: list[str]) -> Cells:
    failed = np.zeros(len(cells), dtype=bool)
    for j in named(cells, usual.STATE_NAMES):
        failed |= cells.matches(j, _FAILED)
    for j in _flags(cells, ("success", "succeeded")):
        failed |= ~cells.matches(j, _YES)
    return without_rows(cells, failed, "trials that failed or did not finish", notes)


def violations(cells: Cells, objectives: list[int]) -> tuple[Floats, list[int]]:
    """Of each row, and the column that gives them. A row that is only marked infeasible gets 1."""
    for j in (j for j in named(cells, usual.VIOLATION_NAMES) if j not in objectives):
        violation = cells.numbers([j])[:, 0]
        for row in np.flatnonzero(violation < 0)[:1]:
            raise InputError(
                f"{cells.place(row)}: the violation {violation[row]} must be 0 or more"
            )
        return violation, [j]
    for j in (j for j in _flags(cells, tuple(_FLAGS)) if j not in objectives):
        for row in np.flatnonzero(cells.matches(j, ""))[:1]:
            raise InputError(f"{cells.place(row)} has nothing under {cells.names[j]}")
        return cells.matches(j, _FLAGS[plain(cells.names[j])]).astype(np.float64), [j]
    for j in named(cells, usual.STATE_NAMES):
        if (infeasible := cells.matches(j, "infeasible")).any():
            return infeasible.astype(np.float64), [j]
    return np.zeros(len(cells)), []


def mixed_sources(cells: Cells, notes: list[str]) -> list[int]:
    """The columns that name several algorithms or problems, whose points must not be pooled."""
    worded = (j for j in named(cells, _SOURCE_NAMES) if not cells.holds_numbers(j))
    found = [j for j in worded if len(cells.labels(j)[1]) > 1]
    if found:
        notes.append(
            f"each value of {cells.titles(found)} has sets of its own. `moo import` gives all "
            "sets one algorithm and one problem, so split the file for that"
        )
    return found


def numbered_objectives(cells: Cells) -> list[int]:
    """f1, f2, … in the order of their numbers."""
    matches = map(usual.OBJECTIVE.fullmatch, cells.names)
    numbered = [(int(match[1]), j) for j, match in enumerate(matches) if match]
    if len(dict(numbered)) < len(numbered):
        raise InputError("two columns name the same objective. Choose by number, with --columns")
    return [j for _, j in sorted(numbered)]


def guessed_objectives(cells: Cells, runs: list[int], notes: list[str]) -> list[int]:
    """All the columns that nothing speaks against."""
    others = [*runs, *cells.indexes, *named(cells, (*usual.VIOLATION_NAMES, *usual.STATE_NAMES))]
    others += _flags(cells, (*_FLAGS, "success", "succeeded"))
    left = [j for j in range(len(cells.names)) if j not in others and _may_be_objective(cells, j)]
    if not left:
        raise InputError("no column looks like an objective. Name them with --columns")
    # A count of steps, or of a network's parameters, may be the second objective.
    for j in (j for j in range(len(cells.names)) if len(left) == 1 and j not in left + others):
        if usual.is_work(cells.names[j]) or usual.PARAMETER.fullmatch(cells.names[j]):
            raise InputError(
                f"{cells.title(left[0])} looks like an objective, and {cells.names[j]} may be "
                "one too. Name them with --columns"
            )
    # A whole-numbered objective may count up too, so this needs a front to remain without it.
    if (
        len(left) > 2
        and left[0] == 0
        and _counts_rows(cells, 0)
        and _has_fractions(cells, left[1:])
    ):
        return left[1:]
    if len(left) > 2 and not runs and _has_fractions(cells, left):
        for j in (j for j in (left[0], left[-1]) if _counts_sets(cells, j)):
            notes.append(f"if {cells.title(j)} numbers the runs, give --run-column {j + 1}")
    return left


def choice_note(cells: Cells, objectives: list[int], used: list[int], guessed: bool) -> list[str]:
    """Which columns were taken, unless there was nothing to choose."""
    unused = [j for j in range(len(cells.names)) if j not in objectives + used]
    is_bare = not any(cells.names) and len(objectives) <= _SURELY_OBJECTIVES
    if is_bare and len(objectives) > 2 and _whole_sample(cells, 0):  # which may be an index
        is_bare = not _has_fractions(cells, objectives)
    if not unused and (is_bare or not guessed):
        return []
    taken = (
        cells.titles(objectives) if unused or any(cells.names) else f"all {len(objectives)} columns"
    )
    note = f"the objectives are taken to be {taken}"
    if unused:
        note += f"; columns left out: {cells.titles(unused)}"
    constraints = [j for j in unused if usual.CONSTRAINT.fullmatch(cells.names[j])]
    if constraints and not named(cells, (*usual.VIOLATION_NAMES, *_FLAGS)):
        note += ". Every point counts as feasible, since only a column `violation` says otherwise"
    return [f"{note}. --columns chooses others"]


def _flags(cells: Cells, names: tuple[str, ...]) -> list[int]:
    """The columns of these names that hold truth values, and not a share or a score."""
    found = named(cells, names)
    return [j for j in found if cells.matches(j, f"{_NO}|{_YES}|").all() and any(cells.sample(j))]


def _may_be_objective(cells: Cells, j: int) -> bool:
    name = cells.names[j]
    # Under a header, a column with no name is an index.
    if (any(cells.names) and not name) or _is_counter(cells, j) or _is_constraint(cells, j):
        return False
    if usual.VARIABLE.fullmatch(name) or usual.PARAMETER.fullmatch(name):
        return False
    first = cells.sample(j)[0]
    if is_value(first):
        return True
    if _DATE.fullmatch(first):
        return False
    # One word all the way down, such as the algorithm's name, tells no rows apart.
    is_remark = first[:1].isalpha() if first else not name
    return not is_remark or len(cells.labels(j)[1]) > 1


def _is_counter(cells: Cells, j: int) -> bool:
    """With fractions, NO is a gas and I a moment of inertia."""
    if not usual.is_counter(name := cells.names[j]):
        return False
    if plain(name).startswith(("crowding", "timestamp")) or not cells.holds_numbers(j):
        return True
    return bool(_whole_sample(cells.where(~cells.matches(j, "")), j)) or not any(cells.sample(j))


def _is_constraint(cells: Cells, j: int) -> bool:
    """They are numbered from 0 or 1, so a lone H2 is none."""
    if not usual.CONSTRAINT.fullmatch(cells.names[j]):
        return False
    letters = plain(cells.names[j]).rstrip("0123456789")
    return any(re.fullmatch(f"{letters}0*[01]", plain(name)) for name in cells.names)


def _whole_sample(cells: Cells, j: int) -> list[str]:
    """Empty unless all are whole numbers, however they are written."""
    try:
        values = [float(text.replace(",", ".")) for text in cells.sample(j)]
    except ValueError:
        return []
    return [f"{value:.0f}" for value in values] if all(map(float.is_integer, values)) else []


def _has_fractions(cells: Cells, columns: list[int]) -> bool:
    return not all(_whole_sample(cells, j) for j in columns)


def _counts_rows(cells: Cells, j: int) -> bool:
    """From 0 or 1, perhaps afresh in each set. Two such values in a row may be chance."""
    texts = _whole_sample(cells, j)
    stretches = np.split(texts, [i for i, text in enumerate(texts) if text == texts[0]][1:])
    return len(stretches[0]) > 2 and all(counts_from(each.tolist(), 0, 1) for each in stretches)


def _counts_sets(cells: Cells, j: int) -> bool:
    texts = _whole_sample(cells, j)
    distinct = [text for i, text in enumerate(texts) if i == 0 or text != texts[i - 1]]
    return 2 < 2 * len(distinct) <= len(texts) and counts_from(distinct, 0, 1)
