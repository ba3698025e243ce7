"""Cytoscape's simple interaction format: a node, a relation, and any number of neighbours."""

import numpy as np
import pyarrow as pa

from pcst.formats.tables.cells import is_filled, take
from pcst.formats.tables.delimited import split_text
from pcst.formats.tables.network import Network
from pcst.formats.tables.table import Table
from pcst.formats.text.decoding import Text
from pcst.model.errors import InputError


def read_sif(text: Text) -> Network:
    """Tabs separate if there are any, and names may then hold spaces."""
    tabs = any(b"\t" in line.strip() for line in text.data[: 1 << 16].split(b"\n"))
    cells = split_text(text, "\t" if tabs else " ")
    rows, targets = cells.cells_from(2)
    filled = np.flatnonzero(is_filled(targets))
    rows, targets = rows[filled], take(targets, filled)
    lacking = is_filled(cells.column(1))
    lacking[rows] = False
    if lacking.any():
        line = int(cells.lines[np.argmax(lacking)])
        raise InputError("expected a node, a relation and a neighbour", text.name, line)
    firsts = cells.column(0)
    edges = Table(text.name, ("source", "target"), (take(firsts, rows), targets), cells.lines[rows])
    lines = np.concatenate([cells.lines, cells.lines[rows]])
    return Network(
        edges, listed=Table(text.name, ("id",), (pa.concat_arrays([firsts, targets]),), lines)
    )
