"""Group data takes the way of all graphs through the readers, but for the files of Sun et al."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from pcst.formats.hints import NO_COLUMN, Hints
from pcst.formats.reading import Given, Opened, Parsed, asking, blaming, open_inputs, read_content
from pcst.formats.text.sources import Source
from pcst.model.errors import InputError, warn_of
from pcst.model.groups import GroupGraph
from pcst.model.instance import Instance

if TYPE_CHECKING:
    from pcst.formats.tables.network import Network


def read_groups(
    *files: Given, groups: str | int | None = None, normalise: bool | None = None, **hints: Any
) -> GroupGraph:
    """Read a graph whose nodes belong to groups.

    Parameters
    ----------
    *files : path, open file or DataFrame
        Whatever `read` takes, with a column of groups; or the Toronto, DBLP or MovieLens files of
        Sun et al., in any order and under any names.
    groups : str or int, optional
        The column of groups, by its header or its position from 1, if it has no usual name. The
        groups in a cell are separated by ``|``, or else by semicolons or commas.
    normalise : bool, optional
        Scale the weights of nodes, and those of edges, to run from 0 to 1. By default this is done
        only for the files of Sun et al.
    **hints
        Keywords of `read`, other than those on prizes, terminals and directions. ``node_cost``
        names the column of node weights.

    Returns
    -------
    GroupGraph
        Its `notes` say what was left out or assumed.

    Raises
    ------
    InputError
        It names the file, the line and the cause.

    References
    ----------
    Y. Sun, X. Xiao, B. Cui, S. Halgamuge, T. Lappas and J. Luo. Finding group Steiner trees in
    graphs with both vertex and edge weights. PVLDB 14(7), 1137–1149, 2021.

    Examples
    --------
    >>> import io, pcst
    >>> edges = io.StringIO("from,to,length\\nA,B,2\\nB,C,1")
    >>> nodes = io.StringIO("id,weight,groups\\nA,1,Park|Pool\\nB,5,\\nC,2,Pool")
    >>> graph = pcst.read_groups(edges, nodes)
    >>> {name: members.tolist() for name, members in graph.groups.items()}
    {'Park': [0], 'Pool': [0, 2]}
    """
    graph = read_group_sources(
        *open_inputs(files, hints | {"groups": groups, "normalise": normalise})
    )
    warn_of(graph.notes)
    return graph


def read_group_sources(
    sources: Sequence[Opened], hints: Hints, parsed: Parsed | None = None
) -> GroupGraph:
    """`read_groups` for files that are unpacked already. It raises no warnings."""
    known = Parsed() if parsed is None else parsed

    def read(hints: Hints) -> GroupGraph:
        content = read_group_content(sources, hints, known)
        return content if isinstance(content, GroupGraph) else interpret_groups(content, hints)

    return asking(sources, hints, read)


def read_group_content(
    sources: Sequence[Opened], hints: Hints, parsed: Parsed | None = None
) -> "GroupGraph | Network":
    """The first half of reading, as `read_content` is."""
    # Arrow loads only for those who read group data.
    from pcst.formats.groups.published import is_published, read_published
    from pcst.formats.groups.tables import with_headers
    from pcst.formats.groups.weights import normalised

    for name in ("terminals", "prize_all", "prize_from", "directed"):
        if getattr(hints, name):
            raise InputError(f"group Steiner trees have no use for {name!r}")
    files = [source for source in sources if isinstance(source, Source)]
    if any(map(is_published, files)):
        graph = read_published(files, hints)
        return graph if hints.normalise is False else normalised(graph)
    content = read_content(sources, hints, parsed)
    if isinstance(content, Instance) or content.onto_raster:
        raise InputError("this format has no groups; use `pcst solve` for it", sources[0].name)
    return with_headers(content)


def interpret_groups(network: "Network", hints: Hints) -> GroupGraph:
    """The second half: give the columns their meaning."""
    from pcst.formats.groups.tables import build_group_graph
    from pcst.formats.groups.weights import normalised

    unused = dict.fromkeys(("prize", "edge_prize", "terminal", "is_root"), NO_COLUMN)
    with blaming(network.tables[0].name):
        graph = build_group_graph(network, replace(hints, **unused))  # type: ignore[arg-type]
    return normalised(graph) if hints.normalise else graph
