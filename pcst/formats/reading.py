"""The one way in: every page, the CLI, `pcst.read` and `pcst.read_groups` come through here."""

import os
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING, Any, TypeAlias

from pcst.formats.asking import Result, read_or_ask
from pcst.formats.conversions import converted, with_node_hints
from pcst.formats.graphs.or_library import read_benchmark
from pcst.formats.graphs.stp import is_stp, read_stp
from pcst.formats.hints import GROUPS_ONLY, LAYER_ROLES, NO_HINTS, ONE_TREE, Goal, Hints, listed
from pcst.formats.results.saved_work import is_work, read_work
from pcst.formats.text.decoding import decode, short_name
from pcst.formats.text.sources import Input, Source, open_sources
from pcst.formats.text.unread import refuse_unread
from pcst.model.errors import InputError, TwoGraphsError, warn_of
from pcst.model.instance import Instance

if TYPE_CHECKING:
    import pandas as pd

    from pcst.formats.maps.layers import Layer
    from pcst.formats.recognition import Part
    from pcst.formats.tables.network import Network
    from pcst.formats.tables.table import Table

Given: TypeAlias = "Input | pd.DataFrame | pd.Series"
Opened: TypeAlias = "Source | Table | Layer"
# What the files hold, by the hints that bear on that. It spares parsing them for each choice.
Parsed = dict[tuple[object, ...], list["Part"]]
_SMALL_BYTES, _CELL_BYTES = 4_000_000, 10


def read(*files: Given, **hints: Any) -> Instance:
    """Read an instance from files or DataFrames.

    Formats are recognised by their content, and columns by their usual names, so the files alone
    are often enough. The keywords overrule those guesses, or say what the numbers mean.

    Parameters
    ----------
    *files : path, open file, DataFrame, GeoDataFrame or Series
        A graph file or a matrix, alone or with a node table; an edge table and a node table, in
        either order; one table of points; or the layers of a map, as GeoJSON, shapefiles or
        GeoPackage; or a cost raster, as GeoTIFF or ESRI ASCII, with its sites. Tables may be CSV,
        TSV, space-separated, .xlsx or Parquet. Files may be packed, or lie in one folder.
    **hints
        Any of the keywords below. A *column* is given by its header, by its position counted
        from 1, or as ``"none"`` to do without it.

    Returns
    -------
    Instance
        Its `notes` say which columns were used, and count whatever was left out or assumed. Notes
        that may change the meaning are raised as `InputWarning` too.

    Other Parameters
    ----------------
    source, target : column
        The two ends of an edge.
    cost : column
        The cost of an edge.
    reverse_cost : column
        The cost from target to source. With it, a negative cost bars its direction.
    edge_prize : column
        The prize of an edge, or its MWCS score. A negative one is a cost.
    direction : column
        Marks each row as an edge (U, no) or an arc (D, yes).
    id : column
        The name of a node.
    prize : column
        The prize or MWCS score of a node.
    node_cost : column
        The cost of a node.
    terminal : column
        Whether a node is a terminal.
    is_root : column
        Whether a node is the root.
    x, y, z, lat, lon : column
        The position of a node.
    cost_from : str
        Make a cost of each confidence x: ``"complement"`` (1 − x), ``"inverse"`` (1 / x),
        ``"minus-log"`` (−ln x) or ``"unit"`` (always 1).
    prize_from : str
        Make a prize of each value x: ``"absolute"`` (its size), ``"minus-log10"`` (−log10 x), or
        ``"p-values"`` for the MWCS score log10(`p_threshold` / x).
    p_threshold : float, default 0.05
        The p-value whose MWCS score is 0.
    prize_all : float
        One prize for every node, in place of those in the files.
    terminals : list of node ids
        Nodes that the tree must hold.
    skip_unreachable : bool
        Go on without the terminals that are absent or cut off, and name them in a warning.
    repeats : str
        What a node with several rows gets: the ``"best"`` value, the ``"sum"`` or the ``"mean"``.
    lone_nodes : bool
        Keep all names that have a prize but no edge, or none of them.
    problem : str
        Whether the nodes' values are prizes (``"pcst"``) or scores of either sign (``"mwcs"``).
    directed : bool
        Whether the edges are arcs.
    lengths : bool
        Take the distances between the nodes as the costs of the edges.
    unit : str
        On a map, the unit of lengths: ``"m"`` or ``"km"``. By default it is km for degrees, and
        otherwise the unit of the coordinate system.
    snap : float
        On a map, close the gaps between lines up to this many metres. On a cost raster, move a
        site up to this far to the nearest cell with data.
    drop_cost : float
        On a map, the cost for each unit of the way from a site to its line.
    join_crossings : bool
        On a map, make a junction wherever two lines cross.
    routes, existing, sites, source_sites, barriers, skip_layers : layer, or list of layers
        The roles of a map's layers: lines to build along, a network that is free to use, sites to
        join, sites where trees start, what no route may cross, and what to leave out. A *layer* is
        the name of one among the files, or a further path or GeoDataFrame.
    edge_table : str
        The name of the file or sheet that holds the edges.
    edges_as : str
        A row for each edge (``"list"``), the same below a row with the numbers of nodes and edges
        (``"counted-list"``), or a square table (``"matrix"``).
    header : bool
        Whether the first row of a table names its columns.
    separator : str
        What separates the cells of a table.
    decimal : str
        The decimal mark, a point or a comma.
    encoding : str
        The encoding of the text.

    Raises
    ------
    InputError
        It names the file, the line and the cause. If the files can be read in several ways, its
        `questions` list the choices, each with the keywords that make it.

    Examples
    --------
    >>> import io, pcst
    >>> edges = io.StringIO("from;to;length\\nA;B;1,5\\nB;B;2")
    >>> nodes = io.StringIO("name,prize\\nA,4\\nB,3")
    >>> instance = pcst.read(edges, nodes)
    >>> instance.labels, instance.costs.tolist(), instance.prizes.tolist()
    (['A', 'B'], [1.5], [4.0, 3.0])
    >>> print(*instance.notes, sep="\\n")
    left out 1 loop (from a node to itself)
    columns used: from (source), to (target), length (cost), name (id), prize
    """
    instance = read_sources(*open_inputs(files, hints, without=GROUPS_ONLY))
    warn_of(instance.notes)
    return instance


def open_inputs(
    files: Sequence[Given], keywords: Mapping[str, Any], without: Collection[str] = ()
) -> tuple[list[Opened], Hints]:
    """The plain files among and inside these, and what each DataFrame holds; and the hints.

    A keyword for a layer's role may bring a further file or frame, which the hint then names.
    """
    if len(files) == 1 and isinstance(files[0], list | tuple):
        files = files[0]
    frames = {f"DataFrame {n}": each for n, each in enumerate(files, 1) if hasattr(each, "iloc")}
    others = [each for each in files if not hasattr(each, "iloc")]
    for each in others:
        if any(hasattr(each, name) for name in ("is_directed", "tocoo", "weighted_edge_list")):
            raise InputError("this graph is no file; pass it to pcst.solve")

    def named(layer: Any, name: str) -> Any:
        if not hasattr(layer, "iloc"):
            return os.fspath(layer) if isinstance(layer, os.PathLike) else layer
        name = next((known for known, frame in frames.items() if frame is layer), name)
        frames[name] = layer
        return name

    roles = {
        role: [
            named(it, role if n == 1 else f"{role} {n}")
            for n, it in enumerate(listed(keywords[role]), 1)
        ]
        for role in LAYER_ROLES
        if role in keywords
    }
    hints = Hints.of({**keywords, **roles}, without)
    sources = with_layer_files(open_sources(*others), hints)
    return [*sources, *(part for pair in frames.items() for part in _of_frame(*pair))], hints


def _of_frame(name: str, frame: Any) -> Sequence[Opened]:
    from pcst.formats.maps.gis_files import is_geodataframe, read_geodataframe  # these load Arrow
    from pcst.formats.tables.objects import table_of_frame

    return (
        read_geodataframe(frame, name) if is_geodataframe(frame) else [table_of_frame(frame, name)]
    )


def layer_files(hints: Hints) -> list[str]:
    """The files of this machine that the hints give a role."""
    return list(filter(os.path.isfile, dict(hints.named_layers)))


def with_layer_files(sources: list[Source], hints: Hints) -> list[Source]:
    """With those too. It serves a caller's own words: the app and saved work open no paths."""

    def is_open(path: str) -> bool:
        whole = os.path.abspath(path) + os.sep
        return any(
            path == short_name(each.name) or (os.path.abspath(each.name) + os.sep).startswith(whole)
            for each in sources
        )

    return [*sources, *open_sources(*(path for path in layer_files(hints) if not is_open(path)))]


def read_sources(
    sources: Sequence[Opened],
    hints: Hints = NO_HINTS,
    goal: Goal = ONE_TREE,
    parsed: Parsed | None = None,
) -> Instance:
    """`read` for files that are unpacked already. It raises no warnings."""
    known = Parsed() if parsed is None else parsed
    return asking(sources, hints, lambda it: interpret(read_content(sources, it, known), it, goal))


def asking(sources: Sequence[Opened], hints: Hints, read: Callable[[Hints], Result]) -> Result:
    """Read, or raise an error that names a file and has all open questions."""

    def blamed(hints: Hints) -> Result:
        with blaming(getattr(sources[0], "table", sources[0]).name if sources else None):
            return read(hints)

    return read_or_ask(blamed, hints, sum(map(_size, sources)) < _SMALL_BYTES)


def _size(source: Opened) -> int:
    if isinstance(source, Source):
        return len(source.data)
    table: Any = getattr(source, "table", source)
    return _CELL_BYTES * len(table) * (len(table.columns) + 1)


def read_content(
    sources: Sequence[Opened], hints: Hints, parsed: Parsed | None = None
) -> "Instance | Network":
    """The first half of reading. Formats without columns give an instance, the others tables."""
    if not sources:
        raise InputError("no file was given")
    files = [source for source in sources if isinstance(source, Source)]
    for source in files:
        refuse_unread(source, tables_too=hints.source is None)
    for source in files:
        if instance := _whole_instance(source, hints):
            if len(sources) > 1:
                cause = f"this file is a whole instance, but there are {len(sources)} files"
                raise TwoGraphsError(cause, source.name)
            return (
                replace(instance, notes=source.notes + instance.notes) if source.notes else instance
            )
    from pcst.formats.recognition import gather, parts_of  # Arrow loads only for those who need it

    parsed = Parsed() if parsed is None else parsed
    key = (
        hints.encoding,
        hints.separator,
        hints.header,
        hints.decimal,
        hints.edges_as,
        hints.directed,
    )
    if key not in parsed:
        parsed[key] = [part for source in sources for part in parts_of(source, hints)]
    network = gather(parsed[key], hints)
    return replace(
        network, notes=(*(note for each in files for note in each.notes), *network.notes)
    )


def _whole_instance(source: Source, hints: Hints) -> Instance | None:
    if is_work(source.data):
        return read_work(source.data, source.name).sketch.instance(source.stem)
    if instance := read_benchmark(source, hints):
        return instance
    if not is_stp(source):
        return None
    text = decode(source, hints.encoding)
    instance = read_stp(text, source.stem)
    return replace(instance, notes=text.notes + instance.notes) if text.notes else instance


def interpret(content: "Instance | Network", hints: Hints, goal: Goal = ONE_TREE) -> Instance:
    """The second half: give the columns their meaning."""
    if isinstance(content, Instance):
        return with_node_hints(converted(content, hints), hints, goal)
    from pcst.formats.building.instance import build_instance

    with blaming(content.tables[0].name):
        if content.onto_raster:
            # Which sites lie apart shows only once the cells join them.
            sites = build_instance(content, replace(hints, lone_nodes=False), Goal(goal.root, True))
            return content.onto_raster(sites[0], goal.forest)
        return build_instance(content, hints, goal)[0]


@contextmanager
def blaming(file: str | None) -> Iterator[None]:
    """An error that names no file names this one."""
    try:
        yield
    except InputError as error:
        raise error.in_file(file) from None
    except MemoryError:
        raise InputError("there is not enough memory to read it", file) from None
