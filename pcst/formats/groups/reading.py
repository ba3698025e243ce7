"""The way in for group data: the page, `pcst group` and `pcst.read_groups` come through here."""

from typing import Any

from pcst.formats.hints import Hints
from pcst.formats.text.sources import Input, open_sources
from pcst.model.errors import InputError
from pcst.model.groups import GroupGraph


def read_groups(
    *files: Input, groups: str | int | None = None, normalise: bool | None = None, **hints: Any
) -> GroupGraph:
    """Read a graph with groups from paths, folders or open files, plain or packed.

    Give the Toronto, DBLP or MovieLens files of Sun et al., in any order and under any names; or
    an edge table and a node table with a column of groups, named by `groups` if need be. Weights
    are scaled to run from 0 to 1 if `normalise` is true; by default only the former files' are.
    The other keywords are those of `pcst.read`, with `node_cost` for the column of node weights.

    >>> from io import StringIO
    >>> edges = StringIO("from,to,length\\nA,B,2\\nB,C,1")
    >>> nodes = StringIO("id,weight,groups\\nA,1,Park|Pool\\nB,5,\\nC,2,Pool")
    >>> graph = read_groups(edges, nodes)
    >>> {name: members.tolist() for name, members in graph.groups.items()}
    {'Park': [0], 'Pool': [0, 2]}
    """
    # Arrow loads only for those who read group data.
    from pcst.formats.groups.published import is_published, read_published
    from pcst.formats.groups.tables import read_group_tables
    from pcst.formats.groups.weights import normalised

    if len(files) == 1 and isinstance(files[0], list | tuple):
        files = tuple(files[0])
    stated, sources = Hints.of(hints), open_sources(*files)
    if not sources:
        raise InputError("no file was given")
    published = any(is_published(source) for source in sources)
    if published:
        graph = read_published(sources, stated)
    else:
        graph = read_group_tables(sources, groups, stated)
    return normalised(graph) if (published if normalise is None else normalise) else graph
