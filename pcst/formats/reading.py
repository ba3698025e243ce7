"""The one way in: every page, the CLI and `pcst.read` come through here."""

import os
import re
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from pcst.formats.graphs.stp import is_stp, read_stp
from pcst.formats.hints import NO_HINTS, Hints
from pcst.formats.results.saved_work import is_work, read_work
from pcst.formats.text.decoding import decode
from pcst.formats.text.sources import Input, Source, open_sources
from pcst.model.errors import InputError
from pcst.model.instance import Instance

if TYPE_CHECKING:
    from pcst.formats.tables.network import Network

_PART_OF_PAIR = re.compile(r"[\W_]*(edges?|links?|nodes?)([\W_]*(list|table))?$", re.IGNORECASE)


def read(*files: Input, **hints: Any) -> Instance:
    """Read an instance from paths or open files, plain or packed.

    Give one STP, GraphML, GML, GEXF, JSON or SIF file; or an edge table and a node table (CSV,
    TSV, space-separated, .xlsx) in either order; or one table of points. The instance's `notes`
    count whatever was left out or assumed. Bad input raises `InputError`, which names the file,
    the line and the cause.

    Columns are found by their usual names. The keywords `source`, `target`, `cost`, `id`, `prize`,
    `node_cost`, `terminal`, `is_root`, `x`, `y`, `lat` and `lon` name them instead: by header,
    by position from 1, or "none". `edge_table`, `problem`, `directed`, `lengths`, `header`,
    `separator`, `decimal` and `encoding` settle the other guesses; see docs/formats.md.

    >>> from io import StringIO
    >>> edges, nodes = "from;to;km\\nA;B;1,5\\nB;B;2", "name,prize\\nA,4\\nB,3"
    >>> instance = read(StringIO(edges), StringIO(nodes))
    >>> instance.labels, instance.costs.tolist(), instance.prizes.tolist()
    (['A', 'B'], [1.5], [4.0, 3.0])
    >>> instance.notes
    ("took 'km' as the cost", 'left out 1 loop (from a node to itself)')
    """
    if len(files) == 1 and isinstance(files[0], list | tuple):
        files = tuple(files[0])
    return read_sources(open_sources(*files), Hints.of(hints))


def read_sources(sources: list[Source], hints: Hints = NO_HINTS) -> Instance:
    """`read` for files that are unpacked already."""
    try:
        content = read_content(sources, hints)
        return content if isinstance(content, Instance) else interpret(content, hints)
    except MemoryError:
        raise InputError("there is not enough memory to read it", sources[0].name) from None


def read_content(sources: list[Source], hints: Hints) -> "Instance | Network":
    """The first half of reading: STP gives an instance, other formats give tables to interpret."""
    if not sources:
        raise InputError("no file was given")
    if len(sources) == 1 and is_work(sources[0].data):
        return read_work(sources[0].data, sources[0].name).sketch.instance(sources[0].stem)
    for source in sources:
        if is_stp(source):
            if len(sources) > 1:
                cause = f"an STP file is a whole instance, but there are {len(sources)} files"
                raise InputError(cause, source.name)
            text = decode(source, hints.encoding)
            instance = read_stp(text, source.stem)
            return replace(instance, notes=text.notes + instance.notes) if text.notes else instance
    from pcst.formats.recognition import gather  # Arrow loads only for those who need it

    return gather(sources, hints)


def interpret(network: "Network", hints: Hints) -> Instance:
    """The second half: give the columns their meaning."""
    from pcst.formats.tables.column_roles import understand
    from pcst.formats.tables.to_instance import Assembly

    assembly = Assembly(network, understand(network, hints), hints)
    try:
        return assembly.instance(_name(network))
    except InputError as error:
        raise InputError(error.cause, error.file or assembly.main.name, error.line) from None


def _name(network: "Network") -> str:
    """`roads` for roads_edges.csv, and for edges.csv in roads.zip."""
    path = re.sub(r" \[[^\[\]]*\]$", "", network.tables[0].name)
    stem = Source(path, b"").stem
    return _PART_OF_PAIR.sub("", stem) or Source(os.path.dirname(path), b"").stem or stem
