"""Tell the table of edges from those of nodes, in whatever order they come."""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pcst.formats.hints import NO_COLUMN, NODE_ROLES, Hints
from pcst.formats.roles.pairs import ranked_pairs
from pcst.formats.roles.places import columns_of, shared
from pcst.formats.simple_edges import examples
from pcst.formats.tables import column_names
from pcst.formats.tables.cells import as_numpy, is_filled, strings
from pcst.formats.tables.network import Network, has_coordinates
from pcst.formats.tables.numerals import looks_numeric
from pcst.formats.tables.table import Table
from pcst.formats.text.decoding import quoted
from pcst.model.errors import InputError, TwoGraphsError, WarningNote
from pcst.model.questions import COLUMN_HINTS, Choice

# Cytoscape's edge tables name an edge "A (pp) B" and have no columns for its ends.
_CYTOSCAPE_EDGE = r"^(.+?) \([^()]+\) (.+)$"
_PASTED_PLACE = r"^\(?(-?\d{1,2}\.\d+), *(-?\d{1,3}\.\d+)\)?$"  # as copied from a web map
_CODE = re.compile(r"\d|^[^a-z]+$")  # as TP53 and EGFR, and unlike a title
_EDGE_FILE = re.compile("edge|link|arc|interact|road", re.IGNORECASE)
_NODE_FILE = re.compile("node|prize|score|vert|terminal|point", re.IGNORECASE)


def arrange(tables: list[Table], hints: Hints) -> Network:
    tables = [_with_joined_cells_split(_with_header(table, tables, hints)) for table in tables]
    edges = _edge_table(tables, hints)
    # Workbooks and archives often carry a page of remarks beside the data.
    idle = [t for t in tables if (len(tables) > 2 or t.name[-1:] == "]") and _is_prose(t, edges)]
    idle = idle if len(idle) < len(tables) else []
    idle += [table for table in tables if edges is not None and holds_edges(table)]
    notes = tuple(
        WarningNote(f"skipped {table.title}, which holds no node values")
        for table in idle
        if table is not edges
    )
    others = tuple(table for table in tables if all(table is not each for each in (edges, *idle)))
    if edges is None:
        for table in list(filter(has_coordinates, others))[1:2]:
            cause = f"this is a table of points, and so is {others[0].title}; give only one"
            raise TwoGraphsError(cause, table.name)
        return Network(None, tuple(sorted(others, key=has_coordinates, reverse=True)), notes=notes)
    edges, listed = _split_off_nodes(edges)
    # So we write trees, where a negative prize is no sign of MWCS.
    problem = "pcst" if listed is not None and listed.find("prize") is not None else None
    return Network(edges, others, listed, problem=problem, notes=notes)


def holds_edges(table: Table) -> bool:
    """Whether two columns are called as ends are. `a` and `b` must look the part too."""
    ends = column_names.find_ends(table.header or ())
    if not ends or column_names.find_ends(table.header or (), surely=True):
        return bool(ends)
    one, other = (columns_of(table)[end] for end in ends)
    joined = 0 in ends or shared(one.cells, other.cells) > 0
    return joined and one.could_name_nodes and other.could_name_nodes


def _with_header(table: Table, tables: list[Table], hints: Hints) -> Table:
    """Over rows of words, a header shows only by words that the others lack, or by being named."""
    if table.header or hints.header is False or len(table) < 2 or table.place != "line":
        return table
    first = [cells[0].as_py() for cells in table.columns]
    if any(map(looks_numeric, first)):
        return table
    headed = replace(table.only_rows(np.arange(1, min(len(table), 3))), header=tuple(first))
    stated = [getattr(hints, role) for role in COLUMN_HINTS]
    notes = table.notes
    if not any(
        headed.find(name) is not None and all(each.find(name) is None for each in tables)
        for name in stated
        if isinstance(name, str) and name != NO_COLUMN
    ):
        if len(first) < 2 or not all(first) or any(place.is_numeric for place in columns_of(table)):
            return table
        named = [strings([*map(str, hints.terminals or ())])]
        named += [cells[each is table :] for each in tables for cells in each.columns]
        if any(pc.is_in(cells, strings(first)).true_count for cells in named):
            return table
        body = pa.concat_arrays([cells[1:2000] for cells in table.columns[:3]])
        lonely = len(body.unique()) > 0.85 * len(body)  # so it is no wonder that the first is
        coded = all(
            _CODE.search(cells[row].as_py()) for cells in table.columns[:2] for row in (0, 1)
        )
        if (lonely or coded) and not any(
            len(cell) > 1 and column_names.is_known(cell) for cell in first
        ):
            return table
        note = f"took the first row of {table.title} as its header: {examples(first)}"
        notes += (WarningNote(note, Choice("read it like the others", {"header": False})),)
    body = table.only_rows(np.arange(1, len(table)))
    return replace(body, header=tuple(first), notes=notes)


def _with_joined_cells_split(table: Table) -> Table:
    """Make two columns of one that holds both ends of an edge, or both coordinates of a place."""
    if column_names.find_ends(table.header or ()) or has_coordinates(table):
        return table
    names = column_names.find_all(table.header or (), "id")
    for pattern, columns, titles, form in (
        (_CYTOSCAPE_EDGE, names, ("source", "target"), "an edge such as 'A (pp) B'"),
        (_PASTED_PLACE, range(len(table.columns)), ("lat", "lon"), "a place such as '47.1, 8.2'"),
    ):
        for column in columns:
            cells = table.columns[column]
            if all(re.match(pattern, cell[:500]) for cell in table.sample(column) or [""]):
                if not (fits := as_numpy(pc.match_substring_regex(cells, pattern))).all():
                    table.fail(f"expected {form}", int(np.argmin(fits)))
                halves = [pc.replace_substring_regex(cells, pattern, g) for g in (r"\1", r"\2")]
                header = (*(table.header or table.column_titles), *titles)
                return replace(table, header=header, columns=(*table.columns, *halves))
    return table


def _is_prose(table: Table, edges: Table | None) -> bool:
    if _holds_node_values(table) or not table.columns:
        return not table.columns
    if edges is None:
        return not any(map(table.is_numeric, range(len(table.columns))))
    return not any(
        pc.is_in(ends, cells).true_count for ends in edges.columns for cells in table.columns[:2]
    )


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
    if (wanted := hints.edge_table) == NO_COLUMN:
        return None
    if wanted is not None:
        for table in tables:
            if wanted in (table.name, table.title) or table.name.endswith(f"[{wanted}]"):
                return table
        titles = examples(table.title for table in tables)
        raise InputError(f"there is no table {quoted(wanted)}; there are {titles}")
    stated = [end for end in (hints.source, hints.target) if not str(end or 0).isdigit()]
    named = [table for table in tables if stated and table.find(stated[0] or "") is not None]
    named = named or list(filter(holds_edges, tables))
    if len(named) > 1:
        text = f"this is an edge table, and so is {named[0].title}; which is meant?"
        raise TwoGraphsError.asking(text, map(_choice, named), named[1].name)
    if named:
        return named[0]
    rest = [table for table in tables if len(table.columns) > 1]
    if any(end is not None for end in (hints.source, hints.target)) and len(rest) == 1:
        return rest[0]
    rest = [table for table in rest if not _holds_node_values(table) or _shows_edges(table, True)]
    if len(tables) == 1 and rest and _holds_points(rest[0], hints):
        return None
    if len(rest) < 2:
        return rest[0] if rest else None
    likeness = list(map(_edge_likeness, rest))
    best, *equals = (each for each, own in zip(rest, likeness, strict=True) if own == max(likeness))
    if equals:
        text = f"either this or {equals[0].title} may hold the edges; which does?"
        best.fail(text, None, *map(_choice, (best, *equals)))
    return best


def _choice(table: Table) -> Choice:
    return Choice(table.title, {"edge_table": table.title}, tuple(table.column_titles[:4]))


def _shows_edges(table: Table, by_titles: bool = False) -> bool:
    """Whether two columns share more than chance would give, or are titled alike and share any."""
    if by_titles and not column_names.twin_titles(table.header or ()):
        return False
    for best in ranked_pairs(table)[:1]:
        signs = (not best.by_chance, best.titled)
        return best.overlap > 0 and not best.flaw and (all(signs) if by_titles else any(signs))
    return False


def _holds_node_values(table: Table) -> bool:
    # `weight` and `cost` may belong to edges too, but only after two columns of ends.
    roles, header = ("prize", "node_cost", "terminal"), table.header or ()
    values = [column for role in roles for column in column_names.find_all(header, role)]
    titles = [column_names.plain_name(header[column]) for column in values]
    clear = any(title.startswith(("prize", "terminal")) for title in titles)
    return has_coordinates(table) or 1 in values or clear


def _holds_points(table: Table, hints: Hints) -> bool:
    """Whether a lone table without known names is `x y`, `x y prize` or `id x y prize`."""
    if any(column not in (None, NO_COLUMN) for column in (hints.x, hints.lat)):
        return True
    places = columns_of(table)
    if hints.cost not in (None, NO_COLUMN) or (table.header and not table.header[0]):
        return False  # rows of results, or edges with their row numbers
    if len(places) > 4 or not all(place.is_numeric for place in places[-3:]):
        return False
    first, second = places[:2]
    if len(places) == 4:
        lists_ids = first.is_key and len(table) > 2 * pc.is_in(second.cells, first.cells).true_count
        joins = any(each.is_backed for each in ranked_pairs(table))
        return not joins and (lists_ids or not first.is_numeric or second.measures)
    if len(places) == 2:
        return first.measures and second.measures and not shared(first.cells, second.cells)
    if any("." in cell for place in (first, second) for cell in table.sample(place.column)):
        # Whole numbers written as 3.0 are the ends of edges only if they join up as such.
        sound = any(each.overlap > 0.1 and each.variety == 1 for each in ranked_pairs(table)[:1])
        return first.measures or second.measures or not sound
    return first.measures or second.measures


def _edge_likeness(table: Table) -> tuple[int, ...]:
    """Signs of an edge table, the surest first."""
    first, second = columns_of(table)[:2]
    shows = _shows_edges(table)
    return (
        shows or (not second.measures and first.is_numeric >= second.is_numeric),
        bool(_EDGE_FILE.search(table.title)) - bool(_NODE_FILE.search(table.title)),
        shows,
        len(first.cells.unique()) < 0.9 * len(table),
        len(table.columns) == 3,
        2 * pc.is_in(second.cells, first.cells).true_count > len(table),
        any(not each.flaw for each in ranked_pairs(table)),
    )
