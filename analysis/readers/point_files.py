"""The point sets in other tools' files.

`opening` turns a file into cells, `layouts` say what those mean, and this module makes the sets.
"""

import os
import re
from collections.abc import Iterator, Sequence
from contextlib import nullcontext, suppress
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath
from typing import NamedTuple

import moocore
import numpy as np

from moo._support.arrays import Floats, Indices
from moo.errors import InputError

from .ambiguities import check_commas, sets_at_gaps
from .column_names import RUN_NAMES, are_names, places_by_name
from .delimited import cut
from .layouts import any_table, jmetal, moea_framework, optuna_trials, pymoo_results
from .layouts.base import Direction, Layout, Reading
from .layouts.pandas_frames import with_header_of_numbers
from .opening.cells import SAMPLE, Cells
from .opening.containers import (
    Part,
    matching_parts,
    naming,
    only_part,
    open_parts,
    returning_memory,
)
from .opening.limits import check_size

__all__ = ["PointFile", "PointSet", "Reading", "Source", "read_points", "read_sources"]

# moocore compares no more.
MAX_OBJECTIVES = 255
_USUAL_PART = re.compile(r"(?i)(.*\.)?(f|objs|popobj|objectives|fvals?)")


class PointSet(NamedTuple):
    # Its value in the run column, or else its number from 1.
    name: str
    F: Floats
    violation: Floats
    # Whether `name` comes from a run column.
    named: bool = False

    def least_violating(self) -> "PointSet":
        """As in our own runs, only these are solutions."""
        kept = self.violation == self.violation.min()
        return self._replace(F=self.F[kept], violation=self.violation[kept])

    def nondominated(self, signs: Floats | float) -> "PointSet":
        """Equal points all stay. `signs` has −1 for each objective that is maximised."""
        kept = moocore.is_nondominated(self.F * signs, keep_weakly=True)
        return self._replace(F=self.F[kept], violation=self.violation[kept])


class PointFile(NamedTuple):
    sets: list[PointSet]
    # The names of the objectives, which are empty with no header.
    objectives: list[str]
    # Choices made in reading that its owner should hear of.
    notes: list[str]


@dataclass(frozen=True, eq=False)
class Source:
    """The sets of one file, sheet or array, and what it says of them."""

    sets: list[PointSet]
    objectives: list[str]
    # Of the values as they are stored, where the file or its tool settles that.
    directions: list[Direction | None]
    # Empty for anybody's table.
    tool: str
    # The names of the sets that only show a run on its way to a later set.
    snapshots: frozenset[str]

    def in_order(self, places: Sequence[int]) -> "Source":
        return replace(
            self,
            sets=[each._replace(F=each.F[:, places]) for each in self.sets],
            objectives=[self.objectives[j] for j in places],
            directions=[self.directions[j] for j in places],
        )


def read_points(path: str | os.PathLike[str], reading: Reading | None = None) -> PointFile:
    """The sets in a file, whose kind is told from its content.

    Whatever cannot be read in just one way raises `InputError`, with the line and the cause.
    """
    path, notes = Path(path).expanduser(), list[str]()
    sources = read_sources(path, reading or Reading(), notes)
    sets = [points for source in sources for points in source.sets]
    return PointFile(sets, sources[0].objectives, [f"{path}: {note}" for note in notes])


def read_sources(path: Path, reading: Reading, notes: list[str]) -> list[Source]:
    """One for each part that is read, all with their objectives in one order."""
    sources: list[Source] = []
    with naming(path), returning_memory():
        parts = open_parts(path)
        if not reading.part and (layout := pymoo_results.layout(parts, notes)):
            return [_source(layout, "", reading, notes)]
        chosen, rows = _chosen(parts, reading, notes), 0
        for part in chosen:
            with naming(part.name) if len(parts) > 1 else nullcontext():
                source = _source(_layout(part, reading, notes), part.name, reading, notes)
                if sources:
                    source = aligned(source, sources[0].objectives, chosen[0].name, notes)
            check_size(rows=(rows := rows + sum(len(points.F) for points in source.sets)))
            sources.append(_within(source, part.name) if len(chosen) > 1 else source)
    return sources


def aligned(source: Source, names: Sequence[str], owner: object, notes: list[str]) -> Source:
    """With its objectives in the order of `names`, which are those of `owner`."""
    if len(source.objectives) != len(names):
        raise InputError(
            f"it has {len(source.objectives)} objectives, but {owner} has {len(names)}"
        )
    own, wanted = ", ".join(source.objectives), ", ".join(names)
    places = places_by_name(source.objectives, names)
    if len(places) == len(names):
        if list(places.values()) != list(places):
            notes.append(f"its objectives are matched by name to those of {owner}: {wanted}")
        return source.in_order(list(places.values()))
    if any(place != j for j, place in places.items()):
        raise InputError(
            f"its objectives {own} are neither those of {owner}, {wanted}, nor in their order. "
            "Rename the columns, or choose them with --columns"
        )
    if are_names(source.objectives) and are_names(names):
        notes.append(f"its objectives {own} stand, in this order, for {wanted} of {owner}")
    return source


def _chosen(parts: list[Part], reading: Reading, notes: list[str]) -> list[Part]:
    if reading.part:
        with suppress(InputError) if reading.borrowed else nullcontext():
            return matching_parts(parts, reading.part)
    if not reading.columns:
        parts = [replace(part, doubt=part.doubt or _other_content(part)) for part in parts]
    usual = [part for part in parts if part.array and _USUAL_PART.fullmatch(part.name)]
    if len(usual) == 1:
        parts = [replace(part, doubt="" if part is usual[0] else "unusual") for part in parts]
    return [only_part(parts, notes, ", or take several as runs with a pattern, as in --part '*'")]


def _other_content(part: Part) -> str:
    reason = jmetal.other_content(part.name)
    return reason and f"by its name {reason}. To read it even so, give --columns"


def _layout(part: Part, reading: Reading, notes: list[str]) -> Layout:
    cells = part.load()
    if not isinstance(cells, Cells):
        if layout := moea_framework.layout(cells, reading, notes):
            return layout
        names = [*(reading.columns or ()), *reading.expected, reading.run_column or ""]
        cells = cut(cells, reading.decimal, {name for name in names if name[:1].isalpha()})
        cells = with_header_of_numbers(cells, reading, notes)
        if cells.delimiter == "," and not any(cells.names):
            rows = [*map(list, zip(*map(cells.sample, range(len(cells.names))), strict=True))]
            check_commas(rows, [*map(cells.place, range(len(cells))[:SAMPLE])], reading.decimal, [])
    if not reading.columns:
        pymoo_results.check_is_no_log(cells)
        # As in jMetal's summary of a study, and in MOEA Framework's file of metrics.
        has_values = {"IndicatorValue", "Hypervolume"} & set(cells.names)
        if has_values and not any_table.numbered_objectives(cells):
            raise InputError("it holds indicator values, and not points. `moo compare` takes those")
    cells = any_table.without_failures(cells, notes)
    found = jmetal.layout(part.name, cells) or optuna_trials.layout(cells, reading, notes)
    return found or Layout(cells)


def _source(layout: Layout, name: str, reading: Reading, notes: list[str]) -> Source:
    cells = layout.cells
    check_size(rows=len(cells))
    runs = _given(layout, [reading.run_column] if reading.run_column else [], reading)
    given = _given(layout, reading.columns or [], reading)
    # The number of a column in other files may well lead to the wrong one here.
    if reading.borrowed and (layout.objectives or len(cells.names) == len(reading.expected)):
        runs = []
        given = given if set(given) <= set(layout.objectives or given) else []
    runs = runs or any_table.named(cells, RUN_NAMES)
    if not reading.borrowed:
        runs = [j for j in any_table.mixed_sources(cells, notes) if j not in runs] + runs
    objectives, guessed = (given, False) if given else _objectives(layout, runs, reading, notes)
    if len(objectives) > MAX_OBJECTIVES:
        raise InputError(
            f"it has {len(objectives):,} objectives, and the limit is {MAX_OBJECTIVES}. "
            "Each point must be a row. --columns chooses the objectives"
        )
    runs = [j for j in runs if j not in objectives]
    F = cells.numbers(objectives)
    violation, used = any_table.violations(cells, objectives)
    if layout.violation is not None:
        violation = violation + layout.violation
    if not given and not layout.objectives:
        notes += any_table.choice_note(cells, objectives, runs + used, guessed)
    elif not given and len(cells.names) > len(objectives):
        notes.append(
            f"it is read as {layout.tool} writes it, with the objectives {cells.titles(objectives)}"
        )
    if runs:
        groups, names = _runs(cells, runs)
    else:
        groups, names = _unnamed_sets(layout, PurePosixPath(name).suffix.lower(), reading, notes)
    order = np.argsort(groups, kind="stable")
    members = np.split(order, np.flatnonzero(np.diff(groups[order])) + 1)
    return Source(
        [
            PointSet(n, F[at], violation[at], bool(runs))
            for n, at in zip(names, members, strict=True)
        ],
        [layout.objectives.get(j, cells.names[j]) for j in objectives],
        [layout.directions.get(j) for j in objectives],
        layout.tool,
        frozenset(map(str, layout.snapshots)),
    )


def _given(layout: Layout, names: Sequence[str], reading: Reading) -> list[int]:
    """The columns that an option names, or none if it is meant for other files."""
    known = {name: j for j, name in layout.objectives.items()}
    try:
        found = [known[name] if name in known else layout.cells.find(name) for name in names]
    except InputError:
        if reading.borrowed:
            return []
        raise
    if len(set(found)) < len(found):
        raise InputError(f"--columns {','.join(names)} names a column twice")
    return found


def _objectives(
    layout: Layout, runs: list[int], reading: Reading, notes: list[str]
) -> tuple[list[int], bool]:
    """And whether they are a guess."""
    cells = layout.cells
    if layout.objectives:
        return [j for j in layout.objectives if j not in runs], False
    places = places_by_name(cells.names, reading.expected)
    if places and len(places) == len(reading.expected):
        return sorted(places.values()), False
    if numbered := any_table.numbered_objectives(cells):
        return numbered, False
    return any_table.guessed_objectives(cells, runs, notes), True


def _runs(cells: Cells, columns: list[int]) -> tuple[Indices, list[str]]:
    """The run of each row, and their names. Any one of several columns tells two runs apart."""
    codes, texts = zip(*map(cells.labels, columns), strict=True)
    for column, known in zip(codes, texts, strict=True):
        if "" in known:
            row = int((column == known.index("")).argmax())
            raise InputError(f"{cells.place(row)} does not say which run it belongs to")
    joint = np.ravel_multi_index(codes, [*map(len, texts)])
    _, firsts, groups = np.unique(joint, return_index=True, return_inverse=True)

    def parts_of_name(row: int) -> Iterator[str]:
        return (known[column[row]] for column, known in zip(codes, texts, strict=True))

    return firsts[groups], ["/".join(parts_of_name(row)) for row in np.sort(firsts)]


def _unnamed_sets(
    layout: Layout, suffix: str, reading: Reading, notes: list[str]
) -> tuple[Indices, list[str]]:
    sets = layout.cells.layers if layout.sets is None else layout.sets
    if sets is None:
        sets = sets_at_gaps(layout.cells, suffix, reading.blank_lines, notes)
    if sets is None:
        sets = np.ones(len(layout.cells), dtype=np.int64)
    return sets, [*map(str, np.unique(sets))]


def _within(source: Source, part: str) -> Source:
    """With the name of its part before those of its sets."""

    def full(name: str) -> str:
        return f"{part} {name}" if len(source.sets) > 1 or source.sets[0].named else part

    sets = [points._replace(name=full(points.name)) for points in source.sets]
    return replace(source, sets=sets, snapshots=frozenset(map(full, source.snapshots)))
