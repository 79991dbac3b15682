"""A user's files, frozen when a sweep is planned, and the hash that stands for them."""

import os
import stat
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from .._support.hashing import digest
from .sources import imported_files, libraries_in, package_of, patched_in


@dataclass(frozen=True)
class Packed:
    """An object that takes the place of an entry file."""

    digest: str
    # A line for each module that it imports, so that it is bundled as a file would be.
    source: bytes
    # Its bytes may differ between two processes, so they are not hashed.
    payload: bytes = field(repr=False, compare=False)


# Files that a user's code is known to use, each with the names under which it is imported.
Uses = Mapping[Path, frozenset[str]]


@dataclass(frozen=True)
class Bundle:
    """Files are named relative to `root`, the folder of the script `entry` if there is one."""

    root: Path
    entry: str
    files: dict[str, bytes]
    digest: str
    # The file for each name that can be imported.
    modules: dict[str, str] = field(default_factory=dict)
    # Each file's permissions and time. They are not hashed.
    stats: dict[str, tuple[int, int]] = field(default_factory=dict)
    # The package that relative imports in `entry` refer to.
    package: str = ""
    # What else its files import, by top-level name.
    libraries: frozenset[str] = frozenset()
    # Whether it can keep state in a compiled module of its own, or on a library's module.
    hides_state: bool = False
    # Of a packed object. `entry` is then on no disk.
    payload: bytes = field(default=b"", repr=False)

    @property
    def paths(self) -> dict[str, Path]:
        """Where each of the files lies."""
        names = (name for name in self.files if not (self.payload and name == self.entry))
        return {name: Path(os.path.normpath(self.root / name)) for name in names}

    @property
    def entry_name(self) -> str:
        return f"moo_user_{self.digest}"

    @classmethod
    def of(
        cls,
        entry: Path,
        include: Sequence[Path] = (),
        uses: Uses | None = None,
        script: bool = True,
        packed: Packed | None = None,
    ) -> "Bundle":
        """`entry`, what it `uses`, and those of `include` that lie beside it.

        As a `script`, it also has the neighbours that it imports.
        """
        root, text = entry.parent, packed.source if packed else None
        files = imported_files(entry, text) if script else {entry.name: entry.read_bytes()}
        for path in include:
            if path.is_relative_to(root):
                files[path.relative_to(root).as_posix()] = path.read_bytes()
        modules = _importable(files) if script else {}
        beside, elsewhere = dict(files), []
        for path, names in sorted((uses or {}).items()):
            relative = os.path.relpath(path, root)
            data = files.setdefault(relative, path.read_bytes())
            modules |= dict.fromkeys(sorted(names), relative)
            if not data:
                continue  # such as an __init__.py, which decides no result
            if path.is_relative_to(root):
                beside[relative] = data
            else:  # by a name that stays when the project moves
                elsewhere.append((min(names, default=path.name), data))
        hashed = [*sorted(beside.items()), *sorted(elsewhere, key=lambda named: named[0])]
        on_disk = (name for name in files if not (packed and name == entry.name))
        stats = {name: Path(os.path.normpath(root / name)).stat() for name in on_disk}
        sources = [data for name, data in files.items() if name.endswith(".py")]
        own = {name.partition(".")[0] for name in modules}
        return cls(
            root,
            entry.name if script else "",
            files,
            digest(entry.name, *(part for named in hashed for part in named)),
            modules,
            {name: (stat.S_IMODE(s.st_mode), s.st_mtime_ns) for name, s in stats.items()},
            package_of(entry) if script and not packed else "",
            libraries_in(sources) - own,
            any(not file.endswith(".py") for file in modules.values())
            or bool(patched_in(sources) - own),
            packed.payload if packed else b"",
        )

    @classmethod
    def of_library(cls, name: str) -> "Bundle":
        """For a problem or an algorithm from an installed package, which every node must have."""
        return cls(Path.cwd(), "", {}, digest(name), libraries=frozenset([name]))


def _importable(files: Mapping[str, bytes]) -> dict[str, str]:
    # A package wins over a file of its name, as it does in Python.
    ordered = sorted((name for name in files if name.endswith(".py")), key=len)
    named = {name[:-3].removesuffix("/__init__").replace("/", "."): name for name in ordered}
    taken = {"moo", *sys.stdlib_module_names}
    return {name: file for name, file in named.items() if name.partition(".")[0] not in taken}
