"""Read files as far as possible, and show what was understood even where reading fails."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from pcst.formats.groups.reading import interpret_groups, read_group_content
from pcst.formats.hints import NO_HINTS, Hints
from pcst.formats.reading import blaming, interpret, read_content
from pcst.formats.tables.network import Network
from pcst.formats.tables.roles.assigning import assign_roles
from pcst.formats.tables.roles.places import Roles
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
    roles: dict[str, str]  # by the name of a hint, such as "cost": the column that serves
    cells: Callable[[str], list[str]] = field(compare=False)  # a whole column, by its title


@dataclass(frozen=True)
class Preview:
    """Either `graph` or `error` is set. Formats without columns, such as STP, have no tables."""

    graph: Instance | GroupGraph | None = None
    error: InputError | None = None
    tables: tuple[TablePreview, ...] = ()


def preview(files: Sequence[Input], hints: Hints = NO_HINTS, grouped: bool = False) -> Preview:
    """Read as `pcst.read` does or, if `grouped`, as `pcst.read_groups`. Nothing is raised."""
    network, roles, graph, failure = None, Roles(), None, None
    try:
        sources = open_sources(*files)
        with blaming(sources[0].name if sources else None):
            content = (read_group_content if grouped else read_content)(sources, hints)
            if not isinstance(content, Network):
                return Preview(content)
            network = content
            roles = assign_roles(network, hints, grouped)
            graph = (interpret_groups if grouped else interpret)(network, hints)
    except InputError as error:
        failure = error.with_traceback(None)
    tables = (
        [_shown(each, each is network.edges, roles) for each in network.tables] if network else ()
    )
    return Preview(graph, failure, tuple(tables))


def _shown(table: Table, holds_edges: bool, roles: Roles) -> TablePreview:
    places = [
        *(("id", place) for place in roles.ids),
        *(("groups", place) for place in roles.groups[:1]),
    ]
    found = {
        role: place.title
        for role, place in (*places, *roles.places.items())
        if place.table is table
    }
    rows = zip(*(cells[:_FIRST_ROWS].to_pylist() for cells in table.columns), strict=True)
    titles = tuple(table.column_titles)

    def cells(title: str) -> list[str]:
        column: list[str] = table.columns[titles.index(title)].to_pylist()
        return column

    return TablePreview(table.title, holds_edges, len(table), titles, tuple(rows), found, cells)
