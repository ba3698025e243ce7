"""Read files as far as possible, and show what was understood even where reading fails."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from pcst.formats.groups.reading import read_group_content, read_group_sources
from pcst.formats.hints import NO_HINTS, Hints
from pcst.formats.maps.layers import Layer
from pcst.formats.reading import Parsed, read_content, read_sources
from pcst.formats.roles.assigning import assign_roles
from pcst.formats.roles.places import Roles
from pcst.formats.tables.network import LayerRole, Network
from pcst.formats.tables.table import Table
from pcst.formats.text.sources import Input, open_sources
from pcst.model.errors import InputError
from pcst.model.groups import GroupGraph
from pcst.model.instance import Instance

_FIRST_ROWS = 5


@dataclass(frozen=True)
class TablePreview:
    """A column's title is also the value of a hint that names it."""

    title: str
    holds_edges: bool
    row_count: int
    columns: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]  # the first ones
    # The column that serves each hint, such as "cost". The "id" column holds the graph's labels.
    roles: dict[str, str]
    _table: Table = field(repr=False, compare=False)

    def cells(self, title: str) -> list[str]:
        return list(self._table.columns[self.columns.index(title)].to_pylist())


@dataclass(frozen=True)
class Preview:
    """Either `graph` or `error` is set. Formats without columns, such as STP, have no tables."""

    graph: Instance | GroupGraph | None = None
    error: InputError | None = None
    tables: tuple[TablePreview, ...] = ()
    layers: tuple[LayerRole, ...] = ()  # of a map


def preview(files: Sequence[Input], hints: Hints = NO_HINTS, grouped: bool = False) -> Preview:
    """Read as `pcst.read` does or, if `grouped`, as `pcst.read_groups`. Nothing is raised."""
    sources, parsed, graph, failure = [], Parsed(), None, None
    try:
        sources = open_sources(*files)
        graph = (read_group_sources if grouped else read_sources)(sources, hints, parsed=parsed)
    except InputError as error:
        failure = error.with_traceback(None)
    parts, roles = next(iter(parsed.values()), ()), Roles()
    edges: list[Table | None] = [
        it.table for it in parts if isinstance(it, Layer) and it.geometry == "lines"
    ]
    tables: Sequence[Table] = [
        part.table if isinstance(part, Layer) else part
        for part in parts
        if isinstance(part, Layer | Table)
    ]
    layers: tuple[LayerRole, ...] = ()
    with suppress(InputError):
        content = parts and (read_group_content if grouped else read_content)(
            sources, hints, parsed
        )
        if isinstance(content, Network):
            tables, edges = (
                content.nodes if content.onto_raster else content.tables,
                [content.edges],
            )
            layers = content.streets.layers if content.streets else ()
            assign_roles(content, hints, grouped, roles)
    return Preview(
        graph,
        failure,
        tuple(_shown(table, any(table is each for each in edges), roles) for table in tables),
        layers,
    )


def _shown(table: Table, holds_edges: bool, roles: Roles) -> TablePreview:
    found = {role: place.title for role, place in roles.pairs()[::-1] if place.table is table}
    rows = tuple(zip(*(cells[:_FIRST_ROWS].to_pylist() for cells in table.columns), strict=True))
    titles = tuple(table.column_titles)
    return TablePreview(table.title, holds_edges, len(table), titles, rows, found, table)
