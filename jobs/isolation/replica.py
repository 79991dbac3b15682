"""A private stand-in for some of a user's folders, made of links and copies.

The stand-in for `/a/b` is `BASE/a/b`, so relative paths lead where they did.
"""

import os
import pickle
import shutil
from collections import deque
from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from .scratch import PREFIX

# Beyond these, files and subfolders are linked: nearer folders and smaller files come first.
MAX_ENTRIES = 2000
MAX_COPIED_BYTES = 100 * 2**20
# How far up `../` still finds what the real folders hold.
LEVELS_ABOVE = 3
_NEVER_COPIED = (".git", "__pycache__", "node_modules", PREFIX)
# A folder with one of these is a Python environment or a results folder.
_MARKS_OF_NEVER_COPIED = ("pyvenv.cfg", "conda-meta", ".state/writer.lock")
_SYSTEM_FOLDERS = ("/proc", "/sys", "/dev", "/run", "/etc")
_MANIFEST = "manifest.pickle"


class Stamp(NamedTuple):
    size: int
    modified_ns: int

    @classmethod
    def of(cls, path: str | Path) -> "Stamp":
        status = os.stat(path)  # noqa: PTH116
        return cls(status.st_size, status.st_mtime_ns)


class Frozen(NamedTuple):
    """A file as it was when the sweep was planned."""

    data: bytes
    mode: int
    modified_ns: int


FOLDER, LINK = "folder", "link"
# By real path. Strings, since a survey of `Path`s would take several times as long.
Entries = dict[str, Stamp | str]


def survey(
    folders: Collection[Path], frozen: Mapping[Path, Frozen], copied: Collection[Path] | None
) -> Entries:
    """What a replica should hold. With `copied=None` it links all that is not `frozen`.

    Otherwise it copies `folders` as far as the limits allow, and the files `copied` in any case.
    """
    entries: Entries = {}
    holders = {*folders, *(path.parent for path in (*frozen, *(copied or ())))}
    near = {up for holder in holders for up in (holder, *holder.parents[:-1][:LEVELS_ABOVE])}
    for folder in near:
        entries |= {entry.path: LINK for entry in _listed(folder)}
    if copied is not None:
        entries |= _within_limits(folders)
        for path in copied:
            with suppress(OSError):
                entries[str(path)] = Stamp.of(path) if path.is_file() else FOLDER
    entries |= {str(path): Stamp(len(file.data), file.modified_ns) for path, file in frozen.items()}
    entries |= {str(up): FOLDER for holder in holders for up in (holder, *holder.parents)}
    del entries["/"]
    return entries


def build(base: Path, wanted: Entries, frozen: Mapping[Path, Frozen], *, in_use: bool) -> None:
    """Make `base` hold `wanted`. While it is `in_use`, what a run has made or changed stays."""
    root = f"{base}/root"
    Path(root).mkdir(parents=True, exist_ok=True)
    held, before = _holdings(root), _manifest(base) if in_use else {}
    present = set(held)
    for real, kind in sorted(held.items(), reverse=True):
        replaceable = kind != FOLDER and kind == before.get(real) and real in wanted
        if kind != wanted.get(real) and (replaceable or not in_use):
            place = Path(root + real)
            shutil.rmtree(place, ignore_errors=True) if kind == FOLDER else place.unlink()
            del held[real]
    removed_by_the_run = before.keys() - present
    for real in sorted(wanted.keys() - held.keys() - removed_by_the_run):
        with suppress(OSError):  # such as a file that is gone, or not ours to read
            before[real] = _create(Path(root + real), Path(real), wanted[real], frozen)
    (base / _MANIFEST).write_bytes(pickle.dumps(before if in_use else held | before))


def changes(base: Path) -> Entries:
    """The files and folders that were made or changed in a replica since it was built."""
    built = _manifest(base)
    held = _holdings(f"{base}/root") if built else {}
    return {real: kind for real, kind in held.items() if kind not in (LINK, built.get(real))}


def strip(base: Path) -> None:
    """Remove the copies that are as they were built. `changes` then gives the same as before."""
    built = _manifest(base)
    for real, kind in _holdings(f"{base}/root").items():
        if isinstance(kind, Stamp) and kind == built.get(real):
            Path(f"{base}/root{real}").unlink()


def _within_limits(folders: Collection[Path]) -> Entries:
    entries: Entries = {}
    files: dict[str, Stamp] = {}
    pending = deque(sorted(map(str, folders)))
    while pending:
        folder = pending.popleft()
        listed = _listed(folder)
        if Path(folder) not in folders and len(entries) + len(listed) > MAX_ENTRIES:
            continue
        entries[folder] = FOLDER
        for entry in listed:
            entries.setdefault(entry.path, LINK)
            with suppress(OSError):
                if entry.is_file():
                    files[entry.path] = Stamp.of(entry.path)
                elif entry.is_dir() and Path(entry) not in folders and _is_copied(entry):
                    pending.append(entry.path)
    room = MAX_COPIED_BYTES
    for path in sorted(files, key=files.__getitem__)[:MAX_ENTRIES]:
        if (room := room - files[path].size) >= 0:
            entries[path] = files[path]
    return entries


def _is_copied(folder: os.DirEntry[str]) -> bool:
    marks = (Path(folder, mark) for mark in _MARKS_OF_NEVER_COPIED)
    # A sweep may be launched from the root of a container, or from the home folder.
    if folder.path in _SYSTEM_FOLDERS or folder.path == f"{Path.home()}/.{folder.name[1:]}":
        return False
    return not folder.name.startswith(_NEVER_COPIED) and not any(map(Path.exists, marks))


def _create(
    place: Path, real: Path, kind: Stamp | str, frozen: Mapping[Path, Frozen]
) -> Stamp | str:
    if kind == FOLDER:
        place.mkdir()
    elif kind == LINK:
        place.symlink_to(real)
    elif real in frozen:
        place.write_bytes(frozen[real].data)
        place.chmod(frozen[real].mode)
        os.utime(place, ns=(frozen[real].modified_ns,) * 2)
    else:
        shutil.copy2(real, place)
    return kind if isinstance(kind, str) else Stamp.of(place)


def _holdings(root: str) -> Entries:
    def walk(folder: str) -> Iterator[tuple[str, Stamp | str]]:
        for entry in _listed(folder):
            real = entry.path[len(root) :]
            if entry.is_symlink():
                yield real, LINK
            elif not entry.is_dir():
                yield real, Stamp.of(entry.path)
            elif entry.name != "__pycache__":
                yield real, FOLDER
                yield from walk(entry.path)

    return dict(walk(root))


def _listed(folder: str | Path) -> list[os.DirEntry[str]]:
    try:
        return sorted(os.scandir(folder), key=lambda entry: entry.name)
    except OSError:
        return []


def _manifest(base: Path) -> Entries:
    try:
        return dict(pickle.loads((base / _MANIFEST).read_bytes()))
    except (OSError, EOFError, pickle.UnpicklingError):
        return {}
