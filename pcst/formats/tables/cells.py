"""Rows of text cells, before anyone knows which row is the header."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TypeAlias

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

Numbers = NDArray[np.int64]
Strings: TypeAlias = pa.LargeStringArray
SHEET_ERRORS = ("#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!", "#SPILL!")


def strings(values: Sequence[str]) -> Strings:
    """An Arrow array, built by hand because `pa.array` spends half a second importing pandas."""
    whole = "".join(values)
    parts = values if whole.isascii() else [value.encode(errors="replace") for value in values]
    offsets = np.zeros(len(parts) + 1, np.int64)
    np.cumsum(np.fromiter(map(len, parts), np.int64, len(parts)), out=offsets[1:])
    return strings_between(offsets, whole.encode(errors="replace"))


def strings_between(offsets: Numbers, data: bytes) -> Strings:
    return Strings.from_buffers(len(offsets) - 1, pa.py_buffer(offsets), pa.py_buffer(data))


def written(numbers: NDArray[np.number]) -> Strings:
    """Numbers as the shortest text that reads back as the same."""
    plain = np.ascontiguousarray(numbers, np.int64 if numbers.dtype.kind in "iu" else np.float64)
    kind = pa.from_numpy_dtype(plain.dtype)
    array = pa.Array.from_buffers(kind, len(plain), [None, pa.py_buffer(plain)])
    return array.cast(pa.large_string())


def as_numpy(array: pa.Array) -> NDArray:
    """A read-only view of numbers without nulls, or a copy of booleans."""
    if pa.types.is_boolean(array.type):
        return as_numpy(array.cast(pa.uint8())).view(bool)
    kind = "f" if pa.types.is_floating(array.type) else "i"
    dtype = np.dtype(f"{kind}{array.type.bit_width // 8}")
    buffer = array.buffers()[1] or b""
    return np.frombuffer(buffer, dtype, len(array), array.offset * dtype.itemsize)


def take(array: pa.Array, rows: NDArray[np.integer]) -> pa.Array:
    rows = np.ascontiguousarray(rows, np.int64)
    return array.take(pa.Array.from_buffers(pa.int64(), len(rows), [None, pa.py_buffer(rows)]))


def text_offsets(array: Strings) -> Numbers:
    if not len(array):
        return np.zeros(1, np.int64)
    return np.frombuffer(array.buffers()[1], np.int64, len(array) + 1, array.offset * 8)


def is_filled(array: Strings) -> NDArray[np.bool_]:
    offsets = text_offsets(array)
    return offsets[1:] > offsets[:-1]


@dataclass(frozen=True)
class Stored:
    """Marks cells from a source that tells numbers from text, as workbooks and DataFrames do.

    A cell in the plain form of a number was stored as one, unless it is among `texts`.
    """

    texts: frozenset[str] = frozenset()
    errors: Mapping[tuple[int, str], str] = field(default_factory=dict)  # address, by row and text


@dataclass(frozen=True)
class Cells:
    """Row r is `values[starts[r] : starts[r] + widths[r]]`; blank rows and comments are gone."""

    name: str
    values: Strings
    starts: Numbers
    widths: Numbers
    lines: Numbers
    separator: str = ""  # none in a workbook
    comments: dict[int, list[str]] = field(default_factory=dict)  # their cells, by line
    unfinished: bool = False  # the last row has no line end
    notes: tuple[str, ...] = ()
    quoted: bool = False  # the text has quotation marks
    stored: Stored | None = None

    @classmethod
    def of_rows(cls, name: str, rows: Sequence[Sequence[str]], lines: Sequence[int]) -> "Cells":
        widths = np.array([len(row) for row in rows], np.int64)
        values = strings([cell for row in rows for cell in row])
        return cls(name, values, np.cumsum(widths) - widths, widths, np.array(lines, np.int64))

    def __len__(self) -> int:
        return len(self.lines)

    def row(self, row: int) -> list[str]:
        return self.values.slice(self.starts[row], self.widths[row]).to_pylist()

    def only_rows(self, rows: NDArray | slice) -> "Cells":
        starts, widths, lines = self.starts[rows], self.widths[rows], self.lines[rows]
        return replace(self, starts=starts, widths=widths, lines=lines)

    def column(self, column: int, first_row: int = 0) -> Strings:
        """One cell of each row; empty where the row is too short."""
        places, short = self.starts[first_row:] + column, self.widths[first_row:] <= column
        if not short.any():
            return take(self.values, places)
        return take(self._padded, np.where(short, len(self.values), places))

    def cells_from(self, column: int, first_row: int = 0) -> tuple[Numbers, Strings]:
        """The cells from a column to each row's end, and the row of each."""
        counts = np.maximum(self.widths[first_row:] - column, 0)
        rows = np.repeat(np.arange(first_row, len(self)), counts)
        within = np.arange(len(rows)) - np.repeat(np.cumsum(counts) - counts, counts)
        return rows, take(self.values, self.starts[rows] + column + within)

    @cached_property
    def _padded(self) -> Strings:
        return pa.concat_arrays([self.values, strings([""])])
