"""What a layout is told, and what it tells."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

from moo._support.arrays import Floats, Indices

from ..ambiguities import BlankLines
from ..number_formats import Decimal
from ..opening.cells import Cells

Direction = Literal["min", "max"]


@dataclass(frozen=True)
class Reading:
    """What a file does not say of itself. A column is given by its name, or its number from 1."""

    # The objectives. By default those of the tool's layout, or else all that can be objectives.
    columns: Sequence[str] | None = None
    # Tells the runs apart. By default run_id, run, seed or set.
    run_column: str | None = None
    decimal: Decimal | None = None
    blank_lines: BlankLines | None = None
    # The first row holds names, though they look like numbers.
    header: bool = False
    # What a first row of whole numbers is. Unlike `header`, it leaves other files alone.
    whole_first_row: Literal["names", "point"] | None = None
    # The sheets, arrays or members to read, by a name or a shell's pattern.
    part: str | None = None
    # The objectives of the problem or of another file, which are taken if this file names them.
    expected: Sequence[str] = ()
    # The options were given for other files, so this one does without those that do not fit it.
    borrowed: bool = False


@dataclass(frozen=True, eq=False)
class Layout:
    """Whatever is left at its default is found by the rules for any table."""

    # Without the rows that are no solutions.
    cells: Cells
    tool: str = ""
    # The columns of the objectives, each with its name as a problem would have it.
    objectives: dict[int, str] = field(default_factory=dict)
    # Of the values as they are stored, by column.
    directions: dict[int, Direction] = field(default_factory=dict)
    violation: Floats | None = None
    # The set of each row, from 1; and the sets that only show a run on its way to a later one.
    sets: Indices | None = None
    snapshots: frozenset[int] = frozenset()
