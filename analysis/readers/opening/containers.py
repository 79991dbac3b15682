"""The tables in a file, whose kind is told from its content and not from its name."""

import bz2
import csv
import gzip
import io
import lzma
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, Any

import numpy as np
import pyarrow as pa

from moo.errors import InputError, unknown

from ..number_formats import is_number
from . import arrays, matlab
from .cells import Cells
from .limits import check_size
from .lines import KINDS, Lines, decode
from .workbooks import ZIP, read_sheets

_UNPACKERS: dict[bytes, Callable[[IO[bytes]], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ\x00": lzma.open,
}
_BINARY = (ZIP, arrays.NPY, arrays.PARQUET, matlab.MATLAB, *_UNPACKERS)
# How other kinds of file start, and what to do about each.
_FOREIGN = {
    rb"\xd0\xcf\x11\xe0": "an .xls workbook, or one with a password. Save it as .xlsx or CSV",
    rb"\x80[\x02-\x05]": "a pickle, and opening one can run any code. Save the objectives from "
    "Python, as in numpy.save('front.npy', result.F)",
    rb"SQLite format": "a database. Of an Optuna study, save study.trials_dataframe().to_csv(...)",
    rb"\x89HDF|ARROW1": f"HDF5 or Feather. Save it as {KINDS}",
    rb"\x28\xb5\x2f\xfd|7z\xbc\xaf|Rar!": "packed with zstd, 7-Zip or RAR. Unpack it first",
    rb'\s*(\{\s*"|\[\s*[\[{])': f"JSON. Save it as {KINDS}",
}
_CHUNK = 1 << 22
# Lines of titles, names and comments that a text at the limit may have besides its rows.
_SPARE_LINES = 10_000
_MAX_DEPTH = 4


@dataclass(frozen=True, eq=False)
class Part:
    """A whole file, or one of its sheets, arrays or members."""

    name: str
    load: Callable[[], Lines | Cells]
    # Of a part that is an array, which need not be a table.
    array: Callable[[], np.ndarray] | None = None
    # Why it should not be taken unless it is asked for by name.
    doubt: str = ""


@contextmanager
def naming(source: object) -> Iterator[None]:
    """Put the name of a file, or of a part of one, before whatever is wrong with it."""
    try:
        yield
    except OSError as error:
        raise InputError(f"{source} cannot be read: {error.strerror or error}") from None
    except MemoryError:
        raise InputError(f"{source}: there is not enough memory to read it") from None
    except InputError as error:
        raise InputError(f"{source}: {error}") from None


@contextmanager
def returning_memory() -> Iterator[None]:
    """Arrow's own allocator would keep what reading took, and scoring could not have it."""
    usual = pa.default_memory_pool()
    pa.set_memory_pool(pa.system_memory_pool())
    try:
        yield
    finally:
        pa.set_memory_pool(usual)


def open_parts(path: Path) -> list[Part]:
    """At least one. They are cut into cells only when they are loaded."""
    with path.open("rb") as stream:
        return _parts(path.name, _read(stream), 0)


def matching_parts(parts: Sequence[Part], pattern: str) -> list[Part]:
    """Those of that name, or else those that fit it as a shell's pattern."""
    found = [part for part in parts if part.name == pattern] or [
        part
        for part in parts
        if fnmatchcase(part.name, pattern) or fnmatchcase(PurePosixPath(part.name).name, pattern)
    ]
    if not found:
        raise unknown("--part", pattern, [part.name for part in parts])
    return found


def only_part(parts: Sequence[Part], notes: list[str], advice: str = "") -> Part:
    """The one part that looks like a table."""
    likely = [part for part in parts if not part.doubt]
    if not likely:
        raise InputError(parts[0].doubt)
    if len(likely) > 1:
        names = ", ".join(part.name for part in likely[:10]) + ", …" * (len(likely) > 10)
        raise InputError(f"it has {len(likely)} parts: {names}. Choose with --part NAME{advice}")
    if len(parts) > 1:
        notes.append(f"{likely[0].name} is read, of its {len(parts)} parts. --part chooses another")
    return likely[0]


def _read(stream: IO[bytes]) -> bytes:
    """It stops at a limit, so that a small compressed file cannot fill the memory."""
    data, chunk = io.BytesIO(), stream.read(_CHUNK)
    if chunk.startswith(arrays.NPY):
        arrays.check_npy_size(chunk)
    is_text, lines, values = not chunk.startswith(_BINARY), 0, 0
    while chunk:
        if is_text:
            lines += chunk.count(b"\n") or chunk.count(b"\r")
            values += max(map(chunk.count, b",;|\t")) or len(chunk.split())
        check_size(rows=lines - _SPARE_LINES, values=values, size=data.tell() + len(chunk))
        data.write(chunk)
        chunk = stream.read(_CHUNK)
    return data.getvalue()


@contextmanager
def _unpacking() -> Iterator[None]:
    damage = EOFError, OSError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, tarfile.TarError
    try:
        yield
    except (*damage, RuntimeError) as error:  # the last for a password or an unknown method
        raise InputError(f"it cannot be unpacked: {error}") from None


def _unpacked(open_stream: Callable[[], Any]) -> bytes:
    with _unpacking(), open_stream() as stream:
        return _read(stream)


def _parts(name: str, data: bytes, depth: int) -> list[Part]:
    if depth > _MAX_DEPTH:
        raise InputError(f"it is packed more than {_MAX_DEPTH} times over. Unpack it first")
    for start, unpack in _UNPACKERS.items():
        if data.startswith(start):
            inner = re.sub(r"(?i)\.(gz|bz2|xz)$", "", name)
            return _parts(inner, _unpacked(partial(unpack, io.BytesIO(data))), depth + 1)
    if data.startswith(ZIP) or data[257:262] == b"ustar":
        return _archive(data, depth)
    if data.startswith(arrays.PARQUET):
        return [Part(name, partial(arrays.parquet_cells, data))]
    if data.startswith(arrays.NPY):
        return [_array(name, partial(arrays.read_npy, data))]
    # Version 4 has no mark of its own. Octave writes text under the same suffix.
    if (data.startswith(matlab.MATLAB) and b"MAT-file" in data[:30]) or _is_old_matlab(name, data):
        return _matrices(data)
    for pattern, advice in _FOREIGN.items():
        if re.match(pattern, data):
            raise InputError(f"it is {advice}")
    return [Part(name, lambda: Lines.of(decode(data)))]


def _is_old_matlab(name: str, data: bytes) -> bool:
    return name.lower().endswith(".mat") and b"\0\0" in data[:4]


def _archive(data: bytes, depth: int) -> list[Part]:
    members: dict[str, Callable[[], Any]]
    with _unpacking():
        if data.startswith(ZIP):
            zipped = zipfile.ZipFile(io.BytesIO(data))
            members = {name: partial(zipped.open, name) for name in zipped.namelist()}
        else:
            tar = tarfile.TarFile(fileobj=io.BytesIO(data))
            members = {each.name: partial(tar.extractfile, each) for each in tar if each.isfile()}
    if "[Content_Types].xml" in members:
        return _sheets(data)
    if "mimetype" in members and "content.xml" in members:
        raise InputError("it is an OpenDocument file. Save it as .xlsx or CSV")
    # Without folders, and what macOS adds to them.
    names = [name for name in members if not re.search(r"/$|(^|/)(\.[^./]|__MACOSX/)", name)]
    if not names:
        raise InputError("it is an empty archive")

    def inside(name: str) -> list[Part]:
        return _parts(name, _unpacked(members[name]), depth + 1)

    def part(name: str) -> Part:
        if name.endswith(".npy"):
            return _array(name[:-4], lambda: arrays.read_npy(_unpacked(members[name])))
        return Part(name, lambda: only_part(inside(name), []).load())

    return inside(names[0]) if len(names) == 1 and names[0][-4:] != ".npy" else [*map(part, names)]


def _array(name: str, read: Callable[[], np.ndarray]) -> Part:
    return Part(name, lambda: arrays.array_cells(read()), read)


def _matrices(data: bytes) -> list[Part]:
    matrices, has_objects = matlab.read_matrices(data)
    if not matrices:
        raise InputError(matlab.OBJECTS if has_objects else "it has no matrix of numbers")

    def part(name: str, matrix: np.ndarray) -> Part:
        # Beside objects, numbers are most often their settings or their metrics.
        doubt = matlab.OBJECTS * has_objects
        if len(matrices) > 1 and 1 in matrix.shape[:2]:
            doubt = doubt or f"it has only scalars and vectors. To read one, give --part {name}"
        return replace(_array(name, partial(matlab.with_runs_first, matrix)), doubt=doubt)

    return [part(name, matrix) for name, matrix in matrices.items()]


def _sheets(data: bytes) -> list[Part]:
    def part(title: str, rows: list[list[Any]]) -> Part:
        has_numbers = any(is_number(str(cell).strip()) for row in rows for cell in row)
        doubt = "" if has_numbers else "it has no rows of numbers"
        return Part(title, partial(_sheet_lines, rows), doubt=doubt)

    if not (sheets := read_sheets(data)):
        raise InputError("all its sheets are empty")
    return [part(title, rows) for title, rows in sheets.items()]


def _sheet_lines(rows: list[list[Any]]) -> Lines:
    """As text, since a sheet has the same titles, units and gaps as a file saved from it."""
    text = io.StringIO()
    # One column may hold whole lines, of a CSV file that Excel did not cut.
    is_cut = len(rows[0]) > 1
    csv.writer(text, delimiter="\t", lineterminator="\n").writerows(
        [" ".join(cell.split()) if isinstance(cell, str) else cell for cell in row] for row in rows
    )
    return replace(Lines.of(text.getvalue()), unit="row", delimiter="\t" if is_cut else None)
