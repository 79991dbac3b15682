"""The numeric matrices of a MATLAB file, through SciPy."""

import io
import struct
import warnings
import zlib
from collections.abc import Iterator
from typing import Any

import numpy as np

from moo.errors import InputError

from .limits import MAX_VALUES, TooLarge, check_size

MATLAB = b"MATLAB "
_HEADER_BYTES = 128
_COMPRESSED = 15
# How the header ends, in either byte order.
_VERSION_7_3 = (b"\x00\x02IM", b"\x02\x00MI")
OBJECTS = (
    "it holds MATLAB objects, which only MATLAB can open. Save the objectives there as a plain "
    "matrix. For a result of PlatEMO: F = result{end}.objs; save('front.mat', 'F')"
)


def read_matrices(data: bytes) -> tuple[dict[str, np.ndarray], bool]:
    """By name, with those inside structs and cells; and whether the file has objects too."""
    from scipy.io import loadmat

    if data.startswith(b"MATLAB 7.3") or data[_HEADER_BYTES - 4 : _HEADER_BYTES] in _VERSION_7_3:
        raise InputError(
            "it is a MATLAB file of version 7.3, which is HDF5. Save the matrix of objectives "
            "again in the usual version, as in save('front.mat', 'F', '-v7')"
        )
    try:
        if data.startswith(MATLAB) and (size := _unpacked_size(data)) > 9 * MAX_VALUES:
            check_size(values=size // 8)
        with warnings.catch_warnings(action="ignore"):  # of what it cannot read
            variables = loadmat(io.BytesIO(data))
    except (TooLarge, MemoryError):
        raise
    except Exception as error:  # a damaged file raises whatever its readers meet
        raise InputError(f"it is not a valid MATLAB file: {error}") from None
    found = dict(
        leaf
        for name, value in variables.items()
        if name[:2] != "__"
        for leaf in _leaves(name, value)
    )
    matrices = {name: value for name, value in found.items() if value is not None}
    return matrices, len(matrices) < len(found)


def with_runs_first(array: np.ndarray) -> np.ndarray:
    """MATLAB stacks matrices along the last axis, and NumPy along the first."""
    if array.ndim != 3:
        return array
    first, middle, last = array.shape
    if (middle < first) == (last < middle):
        raise InputError(
            f"an array of size {first}×{middle}×{last} does not show which axis counts the runs. "
            "Save the runs as a cell array of matrices"
        )
    return np.moveaxis(array, 2, 0) if middle < first else array


def _leaves(name: str, value: Any) -> Iterator[tuple[str, np.ndarray | None]]:
    """Named as in MATLAB. None stands for an object."""
    from scipy.io.matlab import MatlabObject, MatlabOpaque

    if isinstance(value, MatlabObject | MatlabOpaque):
        yield name, None
    elif not isinstance(value, np.ndarray):
        return
    elif value.dtype.names:
        for k, element in enumerate(value.ravel(order="F"), start=1):
            for field in value.dtype.names:
                yield from _leaves(name + f"({k})" * (value.size > 1) + f".{field}", element[field])
    elif value.dtype == object:
        for k, element in enumerate(value.ravel(order="F"), start=1):
            yield from _leaves(f"{name}{{{k}}}", element)
    elif value.dtype.kind in "fiu" and value.size:
        yield name, value


def _unpacked_size(data: bytes) -> int:
    """Each variable starts with its type and its size, also within a compressed one."""
    tag = struct.Struct("<II" if data[_HEADER_BYTES - 2 : _HEADER_BYTES] == b"IM" else ">II")
    at, total = _HEADER_BYTES, 0
    while at + tag.size <= len(data):
        kind, size = tag.unpack_from(data, at)
        start, at = at + tag.size, at + tag.size + size
        if kind == _COMPRESSED:
            _, size = tag.unpack(
                zlib.decompressobj().decompress(data[start : start + 1024], tag.size)
            )
        total += size
    return total
