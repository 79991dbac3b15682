"""The files of one command, read so that their objectives agree in order and in direction."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from moo._support.arrays import Floats
from moo.errors import InputError

from .column_names import are_names
from .layouts import jmetal
from .opening.containers import naming
from .opening.limits import MAX_ROWS
from .point_files import PointSet, Reading, Source, aligned, read_sources


@dataclass(eq=False)
class FileGroup:
    reading: Reading
    # The names of the objectives, and the problem or the file that they come from.
    objectives: Sequence[str] = ()
    owner: object = None
    sources: list[tuple[Path, Source]] = field(default_factory=list)
    # The files that each note is about.
    _notes: dict[str, dict[Path, None]] = field(default_factory=dict)

    def read(self, paths: Sequence[Path]) -> None:
        paths = list({path.resolve(): path for path in paths}.values())
        # A pattern such as *.tsv catches all that jMetal wrote.
        others = {path: why for path in paths if (why := jmetal.other_content(path.name))}
        if len(others) < len(paths):
            for path, why in others.items():
                self.note(path, f"skipped, as {why}")
                paths.remove(path)
        points = 0
        for path in paths:
            for source in self._sources(path, self.reading):
                self.sources.append((path, source))
                points += sum(len(each.F) for each in source.sets)
            if points > MAX_ROWS:
                raise InputError(
                    f"the files up to {path} have more than {MAX_ROWS:,} points together, which "
                    "is the limit of one command. Give fewer at a time"
                )

    def front(self, path: Path, signs: Floats, negated: bool) -> Floats:
        """The feasible, non-dominated points of all its sets, in the user's signs."""
        reading = replace(self.reading, blank_lines="ignore", borrowed=True)
        try:
            sources = self._sources(path, reading)
        except InputError as error:
            if reading.decimal is None or "does not fit the decimal" not in str(error):
                raise
            sources = self._sources(path, replace(reading, decimal=None))
        sets = [each for source in sources for each in self._signed(path, source, signs, negated)]
        F = np.concatenate([each.F[each.violation == 0] for each in sets])
        if not len(F):
            raise InputError(f"--front {path} has no feasible point")
        best = PointSet("", F, np.zeros(len(F))).nondominated(signs).F
        if len(best) < (count := sum(len(each.F) for each in sets)):
            kinds = "dominated" if len(F) == count else "infeasible or dominated"
            self.note(
                path,
                f"{kinds} points are dropped from the front: {count - len(best):,} of {count:,}",
            )
        return best

    def stated_signs(self) -> Floats:
        """−1 for each objective that some file says is maximised."""
        directions = zip(*(source.directions for _, source in self.sources), strict=True)
        return np.array([-1.0 if "max" in each else 1.0 for each in directions])

    def sets(
        self, signs: Floats, negated: bool, *, snapshots: bool = True
    ) -> list[tuple[Path, PointSet]]:
        """In the user's signs. `negated` says that the files hold each maximised objective so."""
        found = []
        for path, source in self.sources:
            sets = self._signed(path, source, signs, negated)
            if source.snapshots and not snapshots:
                sets = [each for each in sets if each.name not in source.snapshots]
                self.note(
                    path,
                    "entries whose NFE rises show one run as it goes on, so only its last is "
                    "taken. --blank-lines split takes each entry as a run",
                )
            found += [(path, each) for each in sets]
        return found

    def note(self, path: Path, text: str) -> None:
        self._notes.setdefault(text, {})[path] = None

    def take_notes(self) -> list[str]:
        """Those that are new. What is said of thirty files is said once."""
        notes, self._notes = self._notes, {}
        return [
            f"{next(iter(paths))}{f' and {len(paths) - 1} more' * (len(paths) > 1)}: {text}"
            for text, paths in notes.items()
        ]

    def _sources(self, path: Path, reading: Reading) -> list[Source]:
        notes: list[str] = []
        sources = read_sources(path.expanduser(), replace(reading, expected=self.objectives), notes)
        names = sources[0].objectives
        # Later files are matched to the first that has names.
        has_first_names = are_names(names) and not are_names(self.objectives)
        if self.owner is None or (has_first_names and len(names) == len(self.objectives)):
            self.objectives, self.owner = names, path
        with naming(path):
            sources = [aligned(source, self.objectives, self.owner, notes) for source in sources]
        for note in notes:
            self.note(path, note)
        return sources

    def _signed(self, path: Path, source: Source, signs: Floats, negated: bool) -> list[PointSet]:
        stated = np.array([direction == "max" for direction in source.directions])
        titles = np.array(
            [name or f"objective {j + 1}" for j, name in enumerate(source.objectives)]
        )
        if (wrong := titles[stated & (signs > 0)]).size:
            raise InputError(
                f"{path} says that {', '.join(wrong)} is maximised, but here it is minimised. "
                "--maximize, or else the problem, must agree with the file"
            )
        open_question = (signs < 0) & ~stated
        if negated:
            flips = np.where(open_question, -1.0, 1.0)
            return [each._replace(F=each.F * flips + 0.0) for each in source.sets]
        # Bare numbers that are all negative suggest a tool that only minimises, such as pymoo.
        is_negative = all((each.F[:, open_question] < 0).all() for each in source.sets)
        minimises = "min" in np.array(source.directions, dtype=object)[open_question]
        if open_question.any() and (minimises or (is_negative and not any(source.objectives))):
            self.note(
                path,
                f"{', '.join(titles[open_question])} is maximised, and is taken as it stands. If "
                f"{source.tool or 'its tool'} minimised its negative, give --negated",
            )
        return source.sets
