"""Copying what lies beside a folder's tables into another folder."""

import os
import shutil
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from ..._support.files import writing_to
from ..folder import Folder


def copy_side_files(source: Folder, target: Folder, done: set[str]) -> None:
    """Plans, starting designs, checkpoints and the runs' own files. The target has `done`."""
    # Of two plans of one command, or two checkpoints of one run, the later one holds.
    for path, copy in _pairs(source, target, "plans/*.json", "checkpoints/*.ckpt"):
        with suppress(FileNotFoundError):  # a sweep may be running there
            is_later = not copy.exists() or copy.stat().st_mtime_ns < path.stat().st_mtime_ns
            if is_later and path.stem not in done:
                _copy_file(path, copy, target)
    for path, copy in _pairs(source, target, "starts/*.npy"):
        if not copy.exists():
            _copy_file(path, copy, target)
    # The files of a run go with its row, so those of an attempt that failed here give way.
    for path, copy in _pairs(source, target, "files/*"):
        if path.is_dir() and not (copy.exists() and path.name in done):
            _copy_folder(path, copy, target)


def _pairs(source: Folder, target: Folder, *patterns: str) -> Iterator[tuple[Path, Path]]:
    for pattern in patterns:
        for path in source.path.glob(pattern):
            yield path, target.path / path.relative_to(source.path)


def _copy_file(path: Path, copy: Path, target: Folder) -> None:
    status = path.stat()
    target.write(copy, path.read_bytes())
    with suppress(OSError):
        os.utime(copy, ns=(status.st_atime_ns, status.st_mtime_ns))


def _copy_folder(path: Path, copy: Path, target: Folder) -> None:
    draft = target.state / "merging-files"
    with writing_to(target.shown(copy)):
        shutil.rmtree(draft, ignore_errors=True)
        shutil.copytree(path, draft, symlinks=True)
        target.check_lock()
        shutil.rmtree(copy, ignore_errors=True)
        copy.parent.mkdir(exist_ok=True)
        draft.rename(copy)
