"""Formats that number their nodes from 1 and give a link a line: DIMACS, METIS and TNTP."""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pcst.formats import limits
from pcst.formats.graphs.records import numbered_network, numbered_nodes
from pcst.formats.simple_edges import are_paired
from pcst.formats.tables.cells import Cells, as_numpy, strings, written
from pcst.formats.tables.delimited import split_text
from pcst.formats.tables.network import Network
from pcst.formats.tables.table import Table
from pcst.formats.text.decoding import Text, quoted
from pcst.model.errors import InputError, WarningNote

_DIMACS = re.compile(
    rb"(?:c\b[^\n]*\n|\s)*+p\s+(sp|edges?|col|tw|aux sp co)\s+(\d{1,18})(?:[ \t]+(\d{1,18}))?\s"
)
_METIS = re.compile(
    rb"(?:%[^\n]*\n)*+[ \t]*(\d{1,9})[ \t]+(\d{1,12})"
    rb"(?:[ \t]+([01]{1,3})(?:[ \t]+(\d\d?))?)?[ \t]*\n"
)
_TNTP = re.compile(rb"(?:[~<][^\n]*\n|\s)*?<NUMBER OF (ZONES|NODES|LINKS)>|node\s+x\s+y\s+;", re.I)
_TNTP_COLUMNS = ("source", "target", "capacity", "length", "free flow time", "b", "power", "speed")


def is_dimacs(text: Text) -> bool:
    return _DIMACS.match(text.data, 0, 1 << 16) is not None


def read_dimacs(text: Text) -> Network | Table:
    """Arcs (`a u v cost`), edges (`e u v`, or bare), or the coordinates (`v id x y`) of these."""
    head = _DIMACS.match(text.data)
    assert head
    kind, size, line = head[1].decode(), int(head[2]), text.line_at(head.start(1))
    cells = split_text(text, " ")
    cells = cells.only_rows(~as_numpy(pc.is_in(cells.column(0), strings(["c", "p"]))))
    mark = {"sp": "a", "aux sp co": "v", "tw": ""}.get(kind, "e")
    priced = mark == "a" or (mark == "e" and cells.widths.max(initial=0) > 3)
    titles = ["id", "x", "y"] if mark == "v" else ["source", "target", *["cost"] * int(priced)]
    sound = cells.widths == len(titles) + len(mark)
    if mark:
        sound &= as_numpy(pc.is_in(cells.column(0), strings([mark])))
    for row in np.flatnonzero(~sound)[:1].tolist():
        cause = f"expected '{' '.join([*mark, *titles])}', not {quoted(' '.join(cells.row(row)))}"
        raise InputError(cause, text.name, int(cells.lines[row]))
    table = Table.of_cells(cells, titles, len(mark))
    if mark == "v":
        return table
    # Some colouring instances list each edge both ways, and count it once.
    _check_count(cells, int(head[3] or 0) * (1 + (len(cells) == 2 * int(head[3] or 0))), line)
    return _network(text, table, size, line, directed=mark == "a")


def is_tntp(text: Text) -> bool:
    return _TNTP.match(text.data, 0, 1 << 12) is not None


def read_tntp(text: Text) -> Network | Table:
    """The links of a road network, or the positions of its nodes."""
    stated = re.findall(rb"<([A-Z ]+)>[ \t]*(\d{1,18})", text.data[: 1 << 12].upper())
    counts = {name.decode(): int(count) for name, count in stated}
    rows = re.sub(rb"(?m)^[ \t]*[<~].*|;", b"", text.data)
    cells = split_text(replace(text, data=rows + b"\n", notes=()), " ")
    if not counts:
        return Table.of_cells(cells.only_rows(slice(1, None)), ("id", "x", "y"))
    if not counts.keys() >= {"NUMBER OF NODES", "NUMBER OF LINKS"}:
        raise InputError("this TNTP file has no links; give the network (_net.tntp)", text.name)
    _check_count(cells, counts["NUMBER OF LINKS"], None)
    table = Table.of_cells(cells, _TNTP_COLUMNS[: cells.widths.max(initial=2)])
    network = _network(text, table, counts["NUMBER OF NODES"], None, directed=True)
    if (first := counts.get("FIRST THRU NODE", 1)) <= 1:
        return network
    note = f"a tree may pass through the zones (nodes below {first}), though traffic may not"
    return replace(network, notes=(WarningNote(note),))


def _check_count(cells: Cells, count: int, line: int | None) -> None:
    if count != len(cells):
        cause = f"the file announces {count:,} links, but {len(cells):,} follow"
        raise InputError(cause, cells.name, line)


def _network(text: Text, edges: Table, size: int, line: int | None, directed: bool) -> Network:
    limits.check_announced(size, len(text.data), text.name, line)
    arcs = np.ones(len(edges), bool) if directed else None
    listed = numbered_nodes(text.name, size)
    return Network(edges, listed=listed, whole_ids=True, arcs=arcs, pairs_are_edges=True)


def read_metis(text: Text, by_suffix: bool) -> Network | None:
    """Under `nodes edges [form [weights]]`, a line for each node lists its neighbours.

    Nothing marks the format, but hardly any other file has the right counts and each link twice.
    """
    head = _METIS.match(text.data)
    if head is None:
        return None
    size, count, line = int(head[1]), int(head[2]), text.line_at(head.start(1))
    # Blank lines are nodes without neighbours.
    if not by_suffix and not 0 <= text.data.count(b"\n", head.end()) - size + 1 < 20:
        return None
    sized, weighed, priced = (digit == ord("1") for digit in (head[3] or b"").zfill(3))
    lead = sized + weighed * int(head[4] or 1)
    cells = split_text(text, " ")
    remarks = np.array([at for at in cells.comments if at > line], np.int64)
    cells = cells.only_rows(slice(1, None))
    owners = cells.lines - line - 1 - np.searchsorted(remarks, cells.lines)
    rows, words = cells.cells_from(lead)
    if len(words) == 2 * count * (1 + priced) and 0 <= owners.max(initial=-1) < size:
        try:
            values = as_numpy(words.cast(pa.int64())).reshape(-1, 1 + priced)
        except pa.ArrowInvalid:
            return None
        ends = np.column_stack([owners[rows[:: 1 + priced]], values[:, 0] - 1])
        if are_paired(ends, values[:, -1] * priced) and (ends[:, 0] != ends[:, 1]).all():
            limits.check_announced(size, len(text.data), text.name, line)
            once = ends[:, 0] < ends[:, 1]
            costs = {"weight": written(values[once, 1])} if priced else {}
            titles = ["size"] * sized + [f"node weight {at + 1}" for at in range(lead - sized)]
            own = replace(Table.of_cells(cells, ["id", *titles], -1), lines=cells.lines)
            network = numbered_network(text.name, size, ends[once], costs)
            if lead and len(cells) == size:
                listed = replace(own, columns=(written(owners + 1), *own.columns[1:]))
                network = replace(network, listed=listed)
            return replace(
                network, notes=("read the file as METIS: a line lists a node's neighbours",)
            )
    if by_suffix and len(set(cells.widths.tolist())) > 1:
        cause = f"METIS needs a line for each of {size:,} nodes, and {count:,} edges from both ends"
        raise InputError(cause, text.name, line)
    return None
