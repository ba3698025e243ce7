"""What a set of files holds, as an edge table and node tables whose columns have no meaning yet."""

import re
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pcst.formats.hints import NO_COLUMN, NODE_ROLES, Hints
from pcst.formats.reading import TwoGraphsError
from pcst.formats.simple_edges import examples
from pcst.formats.tables import column_names
from pcst.formats.tables.cells import as_numpy, is_filled
from pcst.formats.tables.table import Table
from pcst.formats.text.decoding import quoted
from pcst.model.arrays import Flags, Floats
from pcst.model.errors import InputError, WarningNote

# Cytoscape's edge tables name an edge "A (pp) B" and have no columns for its ends.
_CYTOSCAPE_EDGE = r"^(.+?) \([^()]+\) (.+)$"
_EDGE_FILE = re.compile("edge|link|arc|interact|road", re.IGNORECASE)
_NODE_FILE = re.compile("node|prize|score|vert|terminal|point", re.IGNORECASE)


@dataclass(frozen=True)
class Streets:
    """What lines on a map add to their tables. An edge is a line, or a part of one."""

    coordinates: Floats  # of each listed node
    on_globe: bool
    lengths: Floats  # of each edge
    shares: Floats  # each edge's part of its line's length
    paths: Sequence[Floats]
    sites: Table | None  # the points that were snapped to the lines
    site_id: int  # the column of their names


@dataclass(frozen=True)
class Network:
    """`listed` is a graph file's own list of nodes, ids first; edges may use no others."""

    edges: Table | None  # None for a table of points
    nodes: tuple[Table, ...] = ()
    listed: Table | None = None
    naming: str | None = None  # the column of `listed` with better names than the ids
    whole_ids: bool = False  # the file's ids are integers, not text
    counted: bool = False  # the file has no ids, and its nodes were counted from 1
    labels: Sequence[Hashable] | None = None  # the caller's own objects for the listed nodes
    directed: bool = False  # says the file, as many programs do by default
    arcs: Flags | None = None  # the rows of `edges` that are one-way beyond doubt
    root: str | None = None
    problem: str | None = None  # stated by the files that we write
    crs: str | None = None  # the coordinate system of x and y
    streets: Streets | None = None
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
    notes = tuple(
        WarningNote(f"skipped {table.title}, which holds no node values") for table in remarks
    )
    if edges is None:
        for table in list(filter(has_coordinates, others))[1:2]:
            cause = f"this is a table of points, and so is {others[0].title}; give only one"
            raise TwoGraphsError(cause, table.name)
        return Network(None, tuple(sorted(others, key=has_coordinates, reverse=True)), notes=notes)
    whole_ids = {edges.column_titles[end] for end in ends_of(edges, hints)} <= edges.integers
    edges, listed = _split_off_nodes(edges)
    # So we write trees, where a negative prize is no sign of MWCS.
    problem = "pcst" if listed is not None and listed.find("prize") is not None else None
    return Network(edges, others, listed, whole_ids=whole_ids, problem=problem, notes=notes)


def ends_of(table: Table, hints: Hints) -> list[int]:
    """The columns of the edges' ends: as stated, else by their names, else the first two."""
    stated = [None if end is None else table.find(end) for end in (hints.source, hints.target)]
    named = column_names.find_ends(table.header or ()) or ()
    columns = list(range(len(table.columns)))
    if table.header and len(columns) > 2 and column_names.is_bookkeeping(table.header[0]):
        # The first column names the rows, unless only it and the second can be names of nodes.
        second, third = table.is_numeric(1), table.is_numeric(2)
        distinct = len(table.columns[0].unique()) == len(table)
        paired = table.header[1] and column_names.is_bookkeeping(table.header[1])
        if (
            distinct
            and second == third
            and not measures(table, 1)
            and not (paired and table.header[0])
        ):
            columns = columns[1:]
    free = iter(column for column in dict.fromkeys((*named, *columns)) if column not in stated)
    return [
        end for end in (next(free, None) if at is None else at for at in stated) if end is not None
    ]


def has_coordinates(table: Table) -> bool:
    found = {role for role in NODE_ROLES if column_names.find_all(table.header or (), role)}
    return found >= {"x", "y"} or found >= {"lat", "lon"}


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
        for role in NODE_ROLES[1:]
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
    named = [table for table in tables if names_ends(table, hints)]
    if len(named) > 1:
        cause = f"this is an edge table, and so is {named[0].title}; give only one"
        raise TwoGraphsError(cause, named[1].name)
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


def names_ends(table: Table, hints: Hints) -> bool:
    if isinstance(hints.source, str) and not hints.source.isdigit():
        return table.find(hints.source) is not None
    return column_names.find_ends(table.header or ()) is not None


def _names_nodes(table: Table) -> bool:
    def found(role: str) -> list[int]:
        return column_names.find_all(table.header or (), role)

    if has_coordinates(table):
        return True
    # `weight` and `cost` may belong to edges too, but only after two columns of ends.
    values = [column for role in ("prize", "node_cost", "terminal") for column in found(role)]
    titles = [column_names.plain_name(table.column_titles[column]) for column in values]
    return 1 in values or any(title.startswith(("prize", "terminal")) for title in titles)


def measures(table: Table, column: int) -> bool:
    """Whether a column holds fractions or negative numbers, which ids rarely are."""
    return table.is_numeric(column) and any(
        re.search(r"^-.|[.,]\d|e-", cell) for cell in table.sample(column)
    )


def _holds_points(table: Table, hints: Hints) -> bool:
    """Whether a lone table without known names is `x y prize` or `id x y prize`."""
    if any(column not in (None, NO_COLUMN) for column in (hints.x, hints.lat)):
        return True
    if any(column not in (None, NO_COLUMN) for column in (hints.source, hints.target, hints.cost)):
        return False
    width = len(table.columns)
    if width not in (3, 4) or not all(map(table.is_numeric, range(width - 3, width))):
        return False
    if table.header and not table.header[0]:  # rows of results, or edges with their row numbers
        return False
    first, second = table.columns[:2]
    lists_ids = len(first.unique()) == len(first) > 2 * pc.is_in(second, first).true_count
    named_apart = width == 4 and (lists_ids or not table.is_numeric(0))
    return named_apart or measures(table, 1) or (width == 3 and measures(table, 0))


def _edge_likeness(table: Table) -> tuple[int, ...]:
    """Signs of an edge table, the surest first."""
    first, second = table.columns[:2]
    return (
        not measures(table, 1) and table.is_numeric(0) >= table.is_numeric(1),
        bool(_EDGE_FILE.search(table.title)) - bool(_NODE_FILE.search(table.title)),
        len(first.unique()) < 0.9 * len(first),
        len(table.columns) == 3,
        bool(len(table)) and as_numpy(pc.is_in(second, first)).mean() > 0.5,
    )
