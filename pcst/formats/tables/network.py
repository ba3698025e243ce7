"""What a set of files holds, as an edge table and node tables whose columns have no meaning yet."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pcst.formats.hints import NO_COLUMN, Hints
from pcst.formats.simple_edges import examples
from pcst.formats.tables import column_names
from pcst.formats.tables.cells import as_numpy, is_filled
from pcst.formats.tables.table import Table
from pcst.formats.text.decoding import quoted
from pcst.model.errors import InputError

# Cytoscape's edge tables name an edge "A (pp) B" and have no columns for its ends.
_CYTOSCAPE_EDGE = r"^(.+?) \([^()]+\) (.+)$"
_EDGE_FILE = re.compile("edge|link|arc|interact|road", re.IGNORECASE)
_NODE_FILE = re.compile("node|prize|score|vert|terminal|point", re.IGNORECASE)


@dataclass(frozen=True)
class Network:
    """`listed` is a graph file's own list of nodes, ids first; edges may use no others."""

    edges: Table | None  # None for a table of points
    nodes: tuple[Table, ...] = ()
    listed: Table | None = None
    naming: str | None = None  # the column of `listed` with better names than the ids
    whole_ids: bool = False  # the file's ids are integers, not text
    directed: bool = False
    root: str | None = None
    problem: str | None = None  # stated by the files that we write
    notes: tuple[str, ...] = ()

    @property
    def node_tables(self) -> tuple[Table, ...]:
        return self.nodes if self.listed is None else (self.listed, *self.nodes)

    @property
    def tables(self) -> tuple[Table, ...]:
        return self.node_tables if self.edges is None else (self.edges, *self.node_tables)


def arrange(tables: list[Table], hints: Hints) -> Network:
    """Tell the edge table from the node tables, in whatever order they come."""
    tables = [_with_ends(table) for table in tables]
    edges = _edge_table(tables, hints)
    others = tuple(table for table in tables if table is not edges)
    # Workbooks and archives often carry a page of remarks beside the data.
    remarks = [t for t in others if (len(tables) > 2 or t.name[-1:] == "]") and _is_prose(t, edges)]
    remarks = remarks if len(remarks) < len(tables) else []
    others = tuple(table for table in others if all(table is not each for each in remarks))
    notes = tuple(f"skipped {table.title}, which holds no node values" for table in remarks)
    if edges is None:
        return Network(None, others, notes=notes)
    column = edges.find("directed")
    directed = column is not None and len(edges) > 0 and bool(edges.flags(column).all())
    edges, listed = _split_off_nodes(edges)
    # So we write trees, where a negative prize is no sign of MWCS.
    own = listed is not None and listed.find("prize") is not None
    problem = "pcst" if directed or own else None
    return Network(edges, others, listed, directed=directed, problem=problem, notes=notes)


def _is_prose(table: Table, edges: Table | None) -> bool:
    if _names_nodes(table) or not table.columns:
        return not table.columns
    if edges is None:
        return not any(map(table.is_numeric, range(len(table.columns))))
    return not any(
        pc.any(pc.is_in(ends, cells)).as_py()
        for ends in edges.columns
        for cells in table.columns[:2]
    )


def _with_ends(table: Table) -> Table:
    if not table.header or not len(table) or column_names.find_ends(table.header):
        return table
    for column in column_names.find_all(table.header, "id"):
        cells = table.columns[column]
        if all(re.match(_CYTOSCAPE_EDGE, cell[:500]) for cell in table.sample(column) or [""]):
            if not (fits := as_numpy(pc.match_substring_regex(cells, _CYTOSCAPE_EDGE))).all():
                table.fail("expected an edge such as 'A (pp) B'", int(np.argmin(fits)))
            ends = [pc.replace_substring_regex(cells, _CYTOSCAPE_EDGE, g) for g in (r"\1", r"\2")]
            header = (*table.header, "source", "target")
            return replace(table, header=header, columns=(*table.columns, *ends))
    return table


def _split_off_nodes(edges: Table) -> tuple[Table, Table | None]:
    """Make a node table of columns such as `source_prize` and `target_prize`, if there are any.

    Beside those, a row without a target is a node without edges.
    """
    ends = column_names.find_ends(edges.header or ())
    if not ends or not edges.header:
        return edges, None
    names = [column_names.plain_name(name) for name in edges.header]
    source, target = (names[end] for end in ends)
    pairs = {
        name: (names.index(source + name), names.index(target + name))
        for role in column_names.NAMES.keys() - {"id"}
        for name in column_names.NAMES[role]
        if source + name in names and target + name in names
    }
    if not pairs:
        return edges, None
    pairs = {"id": ends} | dict(sorted(pairs.items(), key=lambda item: item[1]))
    both = tuple(pa.concat_arrays([edges.columns[i] for i in pair]) for pair in pairs.values())
    nodes = replace(edges, header=tuple(pairs), columns=both, lines=np.tile(edges.lines, 2))
    own = [i for i in range(len(names)) if i in ends or all(i not in p for p in pairs.values())]
    rest = edges.only_columns(own).only_rows(np.flatnonzero(is_filled(edges.columns[ends[1]])))
    return rest, nodes.only_rows(np.flatnonzero(is_filled(both[0])))


def _edge_table(tables: list[Table], hints: Hints) -> Table | None:
    if hints.edge_table == NO_COLUMN:
        return None
    if hints.edge_table is not None:
        for table in tables:
            wanted = hints.edge_table
            if wanted in (table.name, table.title) or table.name.endswith(f"[{wanted}]"):
                return table
        titles = examples(table.title for table in tables)
        raise InputError(f"there is no table {quoted(hints.edge_table)}; there are {titles}")
    named = [table for table in tables if _names_ends(table, hints)]
    if len(named) > 1:
        named[1].fail(f"this is an edge table, and so is {named[0].title}; give only one")
    if named:
        return named[0]
    rest = [table for table in tables if len(table.columns) > 1 and not _names_nodes(table)]
    if len(tables) == 1 and rest and _holds_points(rest[0], hints):
        return None
    ranked = sorted(rest, key=_edge_likeness, reverse=True)
    if len(ranked) > 1 and _edge_likeness(ranked[0]) == _edge_likeness(ranked[1]):
        ranked[0].fail(
            f"either this or {ranked[1].title} may hold the edges; add a header such as "
            "'source, target', or say which (--edge-table)"
        )
    return ranked[0] if ranked else None


def _names_ends(table: Table, hints: Hints) -> bool:
    if isinstance(hints.source, str) and not hints.source.isdigit():
        return table.find(hints.source) is not None
    return column_names.find_ends(table.header or ()) is not None


def _names_nodes(table: Table) -> bool:
    def found(role: str) -> list[int]:
        return column_names.find_all(table.header or (), role)

    if (found("x") and found("y")) or (found("lat") and found("lon")):
        return True
    # `weight` and `cost` may belong to edges too, but only after two columns of ends.
    values = [column for role in ("prize", "node_cost", "terminal") for column in found(role)]
    titles = [column_names.plain_name(table.column_titles[column]) for column in values]
    return 1 in values or any(title.startswith(("prize", "terminal")) for title in titles)


def _measures(table: Table, column: int) -> bool:
    """Whether a column holds fractions or negative numbers, which ids rarely are."""
    return table.is_numeric(column) and any(
        cell.startswith("-") or re.search(r"[.,]\d", cell) for cell in table.sample(column)
    )


def _holds_points(table: Table, hints: Hints) -> bool:
    """Whether a lone table without known names is `x y prize` or `id x y prize`."""
    if any(column not in (None, NO_COLUMN) for column in (hints.x, hints.lat)):
        return True
    width = len(table.columns)
    if width not in (3, 4) or not all(map(table.is_numeric, range(width - 3, width))):
        return False
    first, second = table.columns[:2]
    lists_ids = len(first.unique()) == len(first) > 2 * pc.is_in(second, first).true_count
    named_apart = width == 4 and (lists_ids or not table.is_numeric(0))
    return named_apart or _measures(table, 1) or (width == 3 and _measures(table, 0))


def _edge_likeness(table: Table) -> tuple[int, ...]:
    """Signs of an edge table, the surest first."""
    first, second = table.columns[:2]
    return (
        not _measures(table, 1) and table.is_numeric(0) >= table.is_numeric(1),
        bool(_EDGE_FILE.search(table.title)) - bool(_NODE_FILE.search(table.title)),
        len(first.unique()) < 0.9 * len(first),
        len(table.columns) == 3,
        bool(len(table)) and as_numpy(pc.is_in(second, first)).mean() > 0.5,
    )
