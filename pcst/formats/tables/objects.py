"""Tables from Python's own objects: DataFrames, Parquet, and the attributes of a graph."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from numbers import Integral, Real
from typing import TYPE_CHECKING

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from pcst.formats import limits
from pcst.formats.tables.cells import Stored, Strings, strings, take, written
from pcst.formats.tables.network import Network
from pcst.formats.tables.numerals import looks_numeric
from pcst.formats.tables.table import Table
from pcst.formats.text.decoding import regular
from pcst.formats.text.sources import Source
from pcst.model.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

Columns = Mapping[str, Iterable[object]]
_ABSENT = ("NoneType", "NAType", "NaTType")


def network_of(
    name: str,
    labels: Sequence[Hashable],
    ends: NDArray[np.integer],
    node_columns: Columns,
    edge_columns: Columns,
    root: int | None,
    crs: str | None,
) -> Network:
    """A graph in memory, to mean what the same graph means in a file.

    `ends` and `root` count the `labels`. A column has None where a node or edge lacks the value.
    """
    limits.check_count(len(labels), limits.NODES, "nodes")
    ids = strings([str(label) for label in labels])
    if len(ids.unique()) < len(ids) or "" in labels:
        ids = written(np.arange(len(labels)))
    ends = np.reshape(ends, (-1, 2))

    def table(own: dict[str, Strings], columns: Columns) -> Table:
        more = {str(key): _cells(values) for key, values in columns.items() if key not in own}
        return Table.of_columns(name, own | more)

    def edge(row: int) -> str:
        return "edge {}-{}".format(*(labels[end] for end in ends[row - 1]))

    nodes = table({"id": ids}, node_columns)
    edges = table({"source": take(ids, ends[:, 0]), "target": take(ids, ends[:, 1])}, edge_columns)
    return Network(
        replace(edges, place="edge", describe=edge),
        listed=replace(nodes, place="node", describe=lambda row: f"node {labels[row - 1]}"),
        labels=labels,
        root=None if root is None else ids[root].as_py(),
        crs=None if crs is None else str(crs),
    )


def table_of_frame(given: "pd.DataFrame | pd.Series", name: str) -> Table:
    """The index counts as columns, unless it only numbers the rows of a DataFrame."""
    import pandas as pd

    is_series = isinstance(given, pd.Series)
    frame = given.to_frame("value" if given.name is None else given.name) if is_series else given
    limits.check_count(frame.shape[1], limits.COLUMNS, "columns", name)
    index = frame.index
    counts = index.nlevels == 1 and index.name is None and index.dtype.kind in "iu"
    columns = [frame.iloc[:, at] for at in range(frame.shape[1])]
    titles = [str(title).strip() for title in frame.columns]
    unnamed = list(frame.columns) == list(range(len(titles)))
    if is_series and counts and given.dtype.kind not in "fbiu":
        titles = ["id"]  # a list of names
    elif not (counts and unnamed and len(titles) > 1):
        columns[:0] = [pd.Series(index.get_level_values(at)) for at in range(index.nlevels)]
        titles[:0] = ["" if title is None else str(title) for title in index.names]
        if index.nlevels > 1 and not any(titles[:2]):
            titles[:2] = ["source", "target"]
        unnamed = False
    if not columns:
        raise InputError("the DataFrame has no columns", name)
    headed = not unnamed or is_series
    table = Table(
        name,
        tuple(titles) if headed else None,
        tuple(map(_series_cells, columns)),
        np.arange(len(frame)),
        place="row",
    )
    texts = {
        value
        for column in columns
        if column.dtype.kind == "O" and "," in "".join(map(str, column.iloc[:200]))
        for value in column
        if isinstance(value, str) and "." in value and looks_numeric(value)
    }
    pairs = zip(table.column_titles, columns, strict=True)
    integers = frozenset(title for title, column in pairs if column.dtype.kind in "iu")
    return replace(table, stored=Stored(frozenset(texts)), integers=integers)


def read_parquet(source: Source) -> Table:
    from pyarrow import parquet

    try:
        file = parquet.ParquetFile(pa.BufferReader(source.data))
        about = file.metadata
        size = sum(about.row_group(at).total_byte_size for at in range(about.num_row_groups))
        limits.check_size(size, limits.UNPACKED_BYTES, "it unpacks to", source.name)
        limits.check_count(about.num_rows, limits.EDGES, "rows", source.name)
        limits.check_count(about.num_rows * about.num_columns, limits.CELLS, "cells", source.name)
        frame = file.read().to_pandas(integer_object_nulls=True)
    except InputError:
        raise
    except (pa.ArrowException, OSError, ValueError, KeyError, TypeError) as error:
        raise InputError(
            f"the Parquet file is damaged or cut short ({error})", source.name
        ) from None
    return replace(table_of_frame(frame, source.name), lines=np.arange(1, len(frame) + 1))


def _series_cells(column: "pd.Series") -> Strings:
    if column.dtype.kind in "iuf" or str(column.dtype).startswith("str"):
        whole = pa.chunked_array(pa.array(column, from_pandas=True)).combine_chunks()
        if pa.types.is_floating(whole.type):
            whole = whole.cast(pa.float64())
        cells = pc.fill_null(whole.cast(pa.large_string()), "")
        if column.dtype.kind in "iuf" or pc.all(pc.string_is_ascii(cells)).as_py():
            return pc.ascii_trim_whitespace(cells)
    return _cells(column.astype(object).where(column.notna(), None), whole_objects=True)


def _cells(values: Iterable[object], whole_objects: bool = False) -> Strings:
    """Values as text. Objects but numbers and words may be huge, and show only their type."""
    if isinstance(values, np.ndarray) and values.dtype.kind in "iuf" and values.ndim == 1:
        return written(values)

    def text(value: object) -> str:
        if isinstance(value, str):
            return regular(value).strip()
        if isinstance(value, float):
            return repr(float(value)).removesuffix(".0")
        if isinstance(value, Integral | np.bool_):
            return str(value)
        kind = type(value).__name__
        if isinstance(value, Real) or kind == "Decimal":
            return text(float(value))  # type: ignore[arg-type]
        if kind in _ABSENT:
            return ""
        return str(value) if whole_objects and isinstance(value, tuple) else f"<{kind}>"

    return strings([text(value) for value in values])
