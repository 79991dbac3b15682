"""Files that have types: Parquet, and NumPy's arrays."""

import io
import math
from collections.abc import Collection
from contextlib import suppress

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from moo.errors import InputError

from .cells import Cells
from .limits import check_size

NPY = np.lib.format.MAGIC_PREFIX
PARQUET = b"PAR1"


def read_parquet(data: bytes, without: Collection[str] = ()) -> pa.Table:
    import pyarrow.parquet as pq

    try:
        file = pq.ParquetFile(pa.BufferReader(data))
        names = [name for name in file.schema_arrow.names if name not in without]
        groups = map(file.metadata.row_group, range(file.num_row_groups))
        chunks = [group.column(j) for group in groups for j in range(group.num_columns)]
        chunks = [chunk for chunk in chunks if chunk.path_in_schema.split(".")[0] not in without]
        check_size(
            rows=file.metadata.num_rows,
            values=sum(chunk.num_values for chunk in chunks),
            size=sum(chunk.total_uncompressed_size for chunk in chunks),
        )
        return file.read(names if without else None, use_threads=False)
    except MemoryError:
        raise
    except (pa.ArrowException, OSError) as error:
        raise InputError(f"it is not valid Parquet: {error}") from None


def parquet_cells(data: bytes) -> Cells:
    import pyarrow.parquet as pq

    # In a `fronts` table of ours, each row holds whole vectors.
    is_fronts = False
    with suppress(pa.ArrowException, OSError, KeyError):
        kind = pq.read_schema(pa.BufferReader(data)).field("f").type
        is_fronts = hasattr(kind, "value_field")
    table = read_parquet(data, ("format_version", *("x", "design") * is_fronts))
    if not table.num_rows:
        raise InputError("it has no rows")
    indexes = (table.schema.pandas_metadata or {}).get("index_columns", [])
    names, columns = [], []
    for name, chunks in zip(table.column_names, table.columns, strict=True):
        column = chunks.combine_chunks()
        if name == "f" and is_fronts:
            objectives = _spread(column)
            names += [f"f{j}" for j in range(len(objectives))]
            columns += objectives
        elif not name.startswith("__index_level_"):
            names.append(name)
            is_coded = pa.types.is_dictionary(column.type)
            columns.append(column.dictionary_decode() if is_coded else column)
    declared = [j for j, name in enumerate(names) if name in indexes]
    return Cells(names, columns, np.arange(table.num_rows) + 1, indexes=declared)


def _spread(vectors: pa.Array) -> list[pa.Array]:
    sizes = pc.list_value_length(vectors).fill_null(0).to_numpy()
    for row in np.flatnonzero(sizes != sizes[0])[:1]:
        raise InputError(f"row {row + 1} does not have as many objectives as the first")
    return [pc.list_element(vectors, j) for j in range(sizes[0])]


def check_npy_size(start: bytes) -> None:
    """By the header alone. `read_npy` reports one that is damaged."""
    stream = io.BytesIO(start)
    shape: tuple[int, ...] = (0,)
    with suppress(ValueError, EOFError):
        if np.lib.format.read_magic(stream) == (1, 0):
            shape = np.lib.format.read_array_header_1_0(stream)[0]
        else:
            shape = np.lib.format.read_array_header_2_0(stream)[0]
    _check_shape(shape)


def read_npy(data: bytes) -> np.ndarray:
    try:
        return np.load(io.BytesIO(data), allow_pickle=False)
    except (ValueError, EOFError, MemoryError) as error:
        raise InputError(f"it is not a plain .npy array: {error}") from None


def array_cells(array: np.ndarray) -> Cells:
    _check_shape(array.shape)
    if array.dtype.names and array.ndim == 1 and array.size:
        fields = [array[name] for name in array.dtype.names]
        if all(field.ndim == 1 and field.dtype.kind in "fiubU" for field in fields):
            columns = [pa.array(field.astype(field.dtype.newbyteorder("="))) for field in fields]
            return Cells(list(array.dtype.names), columns, np.arange(len(array)) + 1)
    if array.ndim not in (2, 3) or array.dtype.kind not in "fiu" or not array.size:
        raise InputError(
            f"it holds {array.dtype} of shape {array.shape}, and not numbers of shape "
            "(points, objectives) or (runs, points, objectives)"
        )
    *_, height, width = array.shape
    if width > 10_000:  # a column costs far more than its values
        raise InputError(f"it has {width:,} columns. Save it with a row for each point")
    flat = array.reshape(-1, width)
    layers, rows = np.divmod(np.arange(len(flat)), height)
    columns = [pa.array(column.astype(np.float64)) for column in flat.T]
    return Cells([""] * width, columns, rows + 1, layers=layers + 1 if array.ndim == 3 else None)


def _check_shape(shape: tuple[int, ...]) -> None:
    check_size(rows=math.prod(shape[:-1] or shape), values=math.prod(shape))
