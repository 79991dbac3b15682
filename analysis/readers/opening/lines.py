"""Text in any encoding as numbered lines, and those cut into fields. Arrow runs the loops."""

import codecs
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from moo._support.arrays import Indices, Mask
from moo.errors import InputError

from .cells import matching
from .limits import check_size

KINDS = "text, .xlsx, Parquet, .npy, .npz or .mat"
# The marks of UTF-32 start with those of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


@dataclass(frozen=True, eq=False)
class Lines:
    texts: pa.Array
    numbers: Indices
    unit: str = "line"
    # Where the container has settled it, as a workbook has.
    delimiter: str | None = None

    @classmethod
    def of(cls, text: str) -> "Lines":
        if "\r" in text:
            text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
        texts = pc.split_pattern(pa.array([text], pa.large_string()), "\n").flatten()
        if '"' not in text:
            return cls(texts, np.arange(len(texts)) + 1)
        # A quoted cell may span lines.
        opens = r'^(?:[^#].*[,;\t|])? *"(?:[^"]|"")*$'
        starts = _starts(texts, opens, np.zeros(len(texts), dtype=np.int64))
        return cls(_joined(texts, starts, " "), np.flatnonzero(starts) + 1)

    def __len__(self) -> int:
        return len(self.numbers)

    def matching(self, pattern: str) -> Mask:
        return matching(self.texts, pattern)

    def comments(self) -> Mask:
        """What a spreadsheet shows in place of a number, such as #N/A, starts none."""
        return self.matching(r'^\s*#|^"# ') & ~self.matching(r"^\s*#(N/A|[A-Z/0]+!)")

    def where(self, kept: Mask) -> "Lines":
        at = np.flatnonzero(kept)
        # Most often they are one stretch, which needs no copy.
        is_stretch = len(at) and at[-1] - at[0] == len(at) - 1
        texts = self.texts[at[0] : at[-1] + 1] if is_stretch else self.texts.take(at)
        return replace(self, texts=texts, numbers=self.numbers[at])


@dataclass(frozen=True, eq=False)
class Fields:
    """The fields of all lines in one array, with no quotes or spaces around them."""

    texts: pa.Array
    # Where each line's fields start, and where the last one's end.
    offsets: Indices

    @classmethod
    def of(cls, lines: pa.Array, delimiter: str | None) -> "Fields":
        """A `delimiter` of None stands for any whitespace."""
        if delimiter is None:
            lines = _trimmed(lines)
        cut = pc.split_pattern(lines, delimiter) if delimiter else pc.ascii_split_whitespace(lines)
        texts, offsets = cut.flatten(), cut.offsets.to_numpy().astype(np.int64)
        check_size(values=len(texts))
        if pc.any(pc.match_substring(lines, '"')).as_py():
            starts = _starts(texts, '^ *"', pc.list_parent_indices(cut).to_numpy())
            texts = _trimmed(_joined(texts, starts, delimiter or " "))
            unquoted = pc.replace_substring(pc.utf8_slice_codeunits(texts, 1, -1), '""', '"')
            texts = pc.if_else(matching(texts, '^".*"$'), unquoted, texts)
            offsets = np.append(0, np.cumsum(starts))[offsets]
        return cls(_trimmed(texts), offsets)

    @property
    def counts(self) -> Indices:
        return np.diff(self.offsets)

    def widths(self) -> Indices:
        """For each line, the number of fields up to the last that is not empty."""
        filled = pc.not_equal(self.texts, "").to_numpy(zero_copy_only=False)
        if filled.all():
            return self.counts
        ends = np.append(0, np.flatnonzero(filled) + 1)
        last = ends[np.searchsorted(ends, self.offsets[1:], side="right") - 1]
        return np.maximum(last - self.offsets[:-1], 0)

    def line(self, index: int) -> list[str]:
        return self.texts[self.offsets[index] : self.offsets[index + 1]].to_pylist()

    def columns(self, lines: Indices, width: int) -> list[pa.Array]:
        """Of some lines that have at least `width` fields."""
        return [self.texts.take(self.offsets[lines] + j) for j in range(width)]


def decode(data: bytes) -> str:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and data.count(0) > len(data) / 3:
        encoding = "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        if encoding != "utf-8":
            raise InputError(f"it is not valid {encoding.upper()}: {error.reason}") from None
        # Code pages agree on digits, so the wrong one can garble only a name.
        text = data.decode("cp1252", errors="replace")
    if "\0" in text:
        raise InputError(f"it is not {KINDS}. Save it as one of those")
    return text.replace("\ufeff", "").removesuffix("\x1a")


def _trimmed(texts: pa.Array) -> pa.Array:
    trimmed = pc.utf8_trim_whitespace(texts)
    return texts if trimmed.equals(texts) else trimmed  # which frees the copy


def _starts(pieces: pa.Array, opens: str, groups: Indices) -> Mask:
    """False for the pieces that were cut off inside quotes. Quotes close within their group."""
    odd = np.flatnonzero(pc.count_substring(pieces, '"').to_numpy() % 2)
    may_open = matching(pieces.take(odd[:-1]), opens) & (groups[odd[:-1]] == groups[odd[1:]])
    # Of several such in a row, every second one closes the one before it.
    order = np.arange(len(may_open))
    since = order - np.maximum.accumulate(np.where(may_open, -1, order))
    first = np.flatnonzero(may_open & (since % 2 == 1))
    depth = np.zeros(len(pieces) + 1, dtype=np.int8)
    depth[odd[first] + 1] += 1
    depth[odd[first + 1] + 1] -= 1
    return np.cumsum(depth[:-1], dtype=np.int8) == 0


def _joined(pieces: pa.Array, starts: Mask, separator: str) -> pa.Array:
    if starts.all():
        return pieces
    runs = pa.LargeListArray.from_arrays(np.append(np.flatnonzero(starts), len(pieces)), pieces)
    return pc.binary_join(runs, pa.scalar(separator, pa.large_string()))
