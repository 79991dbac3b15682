"""The folder in which users' code runs: a replica of theirs, which no other run sees.

It starts as links, which cost next to nothing and serve a function that only reads. Just before
the first write or the first program, they give way to copies.
"""

import itertools
import os
import shutil
import threading
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from moo.errors import remark

from . import replica
from .audit import listening, unheard
from .replica import LINK, Frozen, Stamp
from .scratch import scratch_folder

_STARTING = ("subprocess.Popen", "os.system", "os.posix_spawn", "os.fork", "os.chdir")
_ALTERING = (
    *("os.mkdir", "os.remove", "os.rename", "os.rmdir", "os.truncate", "os.chmod", "os.utime"),
    *("os.link", "os.symlink", "shutil.rmtree", "sqlite3.connect"),
)
_launches = itertools.count()


class Layout(NamedTuple):
    """What another process needs to know to make a working folder like this one."""

    # Where the sweep was launched.
    origin: Path
    copying: bool = False
    # Files that runs write, and that are therefore copied whatever their size or place.
    written: frozenset[Path] = frozenset()
    # What takes the place of `origin` on this node.
    stand_in: Path | None = None


class WorkingFolder:
    def __init__(self, layout: Layout, base: Path | None = None) -> None:
        self.layout, self._origin = layout, layout.stand_in or layout.origin
        self._given_base = base
        self._folders = {self._origin}
        self._frozen: dict[Path, Frozen] = {}
        self._entries: replica.Entries = {}
        self._built_for: tuple[int, ...] | None = None
        # The paths that this run has written, and whether it has written or started anything.
        self._met: set[str] = set()
        self._stirred = False
        self._thread: int | None = None
        self._lock = threading.RLock()

    @cached_property
    def base(self) -> Path:
        """Processes that work for this one have their replicas beside it."""
        return self._given_base or scratch_folder() / str(next(_launches)) / "own"

    @cached_property
    def _root(self) -> str:
        return f"{self.base}/root"

    def private(self, real: Path) -> Path:
        return Path(f"{self._root}{real}")

    def real(self, text: str | Path) -> str:
        """A path, or text with paths in it, as the user knows them."""
        return str(text).replace(self._root, "")

    def add(self, folder: Path, frozen: Mapping[Path, Frozen]) -> None:
        """Stand in for `folder` too, and hold the `frozen` files whatever the disk has."""
        if frozen or folder not in self._folders:
            self._folders.add(folder)
            self._frozen |= frozen
            origin = self.layout.origin
            for path in (path for path in frozen if path.is_relative_to(origin)):
                self._frozen[self._origin / path.relative_to(origin)] = frozen[path]
            if self._built_for is not None:
                self._build(in_use=True)

    def copy(self, written: Iterable[Path] = ()) -> None:
        """From now on, hold copies in place of links."""
        self._stirred = True
        layout = self.layout._replace(copying=True, written=self.layout.written.union(written))
        if layout != self.layout:
            self.layout = layout
            if self._built_for is not None:
                self._build(in_use=True)

    @contextmanager
    def entered(self) -> Iterator[None]:
        if self._thread is not None:
            yield
            return
        if self._built_for is None:
            self._build(in_use=False)
        outside = Path.cwd()
        os.chdir(self.private(self._origin))
        self._thread = threading.get_ident()
        try:
            with listening(dict.fromkeys(("open", *_STARTING, *_ALTERING), self._hear)):
                yield
        finally:
            self._thread = None
            os.chdir(outside)

    def is_left_behind(self) -> bool:
        """Whether the process has since moved to another folder than the one this stands for."""
        return self._thread is None and Path.cwd() != self._origin

    def changes(self) -> replica.Entries:
        return replica.changes(self.base) if self.may_have_changed() else {}

    def linked_files(self) -> dict[Path, Stamp]:
        """Those that are too large to be copied, so that a program would write the real ones."""
        links = (Path(real) for real, kind in self._entries.items() if kind == LINK)
        near = (path for path in links if any(map(path.is_relative_to, self._folders)))
        return {path: Stamp.of(path) for path in near if path.is_file()}

    def tidy(self, keep_in: Path | None, others: Iterable[Path] = ()) -> None:
        """After a run: move what it left, here and in the replicas `others`, to `keep_in`.

        The next run finds the folder as this one did.
        """
        bases = list(others)
        if self.may_have_changed():
            bases.insert(0, self.base)
            self._built_for = None
        self._met.clear()
        self._stirred = False
        for base in bases:
            if keep_in is not None:
                self._keep(base, keep_in)
            if base.name != self.base.name:  # its process is gone
                shutil.rmtree(base, ignore_errors=True)

    def remove(self) -> None:
        if "base" in vars(self):
            shutil.rmtree(self.base.parent, ignore_errors=True)

    def _keep(self, base: Path, destination: Path) -> None:
        left = [
            Path(real) for real, kind in replica.changes(base).items() if kind != replica.FOLDER
        ]
        if not left or not destination.parents[1].is_dir():  # a node may not see the results
            return
        top = os.path.commonpath([self._origin, *(path.parent for path in left)])
        names = (f"{destination}{'' if n == 1 else f'-{n}'}" for n in itertools.count(1))
        unused = next(place for place in map(Path, names) if not place.exists())
        try:
            for path in left:
                place = unused / path.relative_to(top)
                place.parent.mkdir(parents=True, exist_ok=True)
                shutil.move(f"{base}/root{path}", place)
        except OSError as error:
            remark(f"files that a run left could not be kept: {error.strerror or error}")

    def may_have_changed(self) -> bool:
        built = self._built_for
        return built is not None and (
            (self.layout.copying and self._stirred) or built != self._times()
        )

    def _times(self) -> tuple[int, ...]:
        """A folder's time changes with its listing, so a new file on either side shows."""
        places = (self._origin, self.private(self._origin))
        return tuple(place.stat().st_mtime_ns if place.exists() else 0 for place in places)

    def _build(self, *, in_use: bool) -> None:
        with self._lock, unheard():
            copied = self.layout.written if self.layout.copying else None
            self._entries = replica.survey(self._folders, self._frozen, copied)
            replica.build(self.base, self._entries, self._frozen, in_use=in_use)
            self._built_for = self._times()

    def _hear(self, event: str, arguments: tuple[Any, ...]) -> None:
        self._stirred |= event != "open" or bool(arguments[2] & os.O_ACCMODE)
        if event in _STARTING:
            if threading.get_ident() == self._thread:
                self.copy()
            return
        named = arguments[: 1 if event == "open" else 2]
        for name in (os.fsdecode(x) for x in named if isinstance(x, str | bytes | os.PathLike)):
            flags = arguments[2] if event == "open" else os.O_WRONLY
            if (flags & os.O_ACCMODE or self._met) and "__pycache__" not in name:
                with suppress(OSError, ValueError):  # the call itself will say what is wrong
                    self._before_use(name, flags, opening=event == "open")

    def _before_use(self, name: str, flags: int, *, opening: bool) -> None:
        path = os.path.abspath(name)  # noqa: PTH100 (links must stay as they are)
        again, writing = path in self._met, bool(flags & os.O_ACCMODE)
        real = Path(self.real(path))
        if not path.startswith(self._root):
            if writing and flags & os.O_TRUNC and self.is_shared(real):
                self._met.add(path)
            elif again and not writing:  # it reads back what it wrote beside its own file
                if self.layout.copying:
                    remark(_shared_file(real))
                self.copy()
            if again and writing and flags & os.O_TRUNC and self.layout.copying:
                remark(_shared_file(real))
        elif writing and not again:
            self._met.add(path)
            if flags & os.O_APPEND and name == path and self._share_log(real):
                return
            self.copy()
            reached = os.path.realpath(path if opening else Path(path).parent)
            if not reached.startswith(self._root):  # through a link that the limits left
                self.copy([real if real.is_file() else real.parent])

    def is_shared(self, real: Path) -> bool:
        theirs = threading.get_ident() == self._thread and str(os.getpid()) not in real.name
        return theirs and any(map(real.is_relative_to, self._folders))

    def _share_log(self, real: Path) -> bool:
        """A log that is appended to by its full path, as beside `__file__`, stays the real one."""
        place = self.private(real)
        untouched = not place.exists() or self._entries.get(str(real)) == Stamp.of(place)
        if (
            not (untouched or place.is_symlink())
            or real in self._frozen
            or not real.parent.is_dir()
        ):
            return False
        if place.resolve() != real.resolve():
            with unheard():
                place.unlink(missing_ok=True)
                place.symlink_to(real)
        return True


def _shared_file(path: Path) -> str:
    return (
        f"your code rewrites {path} by its full path, so runs can read one another's. Name it "
        "relative to the current folder or to __file__, where each run has a copy of its own"
    )


_current: list[WorkingFolder] = []


def working_folder() -> WorkingFolder:
    """This process's. Unless `start_anew` was told otherwise, it stands in for the current one."""
    if not _current:
        _current.append(WorkingFolder(Layout(Path.cwd())))
    return _current[0]


def start_anew(layout: Layout | None = None, base: Path | None = None) -> None:
    while _current:
        _current.pop().remove()
    if layout is not None:
        _current.append(WorkingFolder(layout, base))
