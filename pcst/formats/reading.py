"""The one way in: every page, the CLI, `pcst.read` and `pcst.read_groups` come through here."""

import os
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING, Any, TypeAlias

from pcst.formats.conversions import converted, with_node_hints
from pcst.formats.graphs.or_library import read_benchmark
from pcst.formats.graphs.stp import is_stp, read_stp
from pcst.formats.hints import GROUPS_ONLY, NO_HINTS, Hints
from pcst.formats.results.saved_work import is_work, read_work
from pcst.formats.simple_edges import Rows
from pcst.formats.text.decoding import decode
from pcst.formats.text.sources import Input, Source, open_sources
from pcst.formats.text.unread import refuse_unread
from pcst.model.errors import InputError, warn_of
from pcst.model.instance import Instance

if TYPE_CHECKING:
    import pandas as pd

    from pcst.formats.tables.network import Network
    from pcst.formats.tables.table import Table

Given: TypeAlias = "Input | pd.DataFrame | pd.Series"
Opened: TypeAlias = "Source | Table"
_PART_OF_PAIR = re.compile(r"[\W_]*(edges?|links?|nodes?)([\W_]*(list|table))?$", re.IGNORECASE)


class TwoGraphsError(InputError):
    """Two of the files each hold a graph."""


def read(*files: Given, **hints: Any) -> Instance:
    """Read an instance from paths, open files or DataFrames. Files may be packed.

    Give a graph file or a matrix, alone or with a node table; or an edge table and a node table
    (CSV, TSV, space-separated, .xlsx) in either order; or one table of points; or GeoJSON lines
    with points. The instance's `notes` say which columns were used and count whatever was left out
    or assumed; those that may change the meaning are raised as `InputWarning` too. Bad input
    raises `InputError`, which names the file, the line and the cause.

    Columns are found by their usual names. The keywords `source`, `target`, `cost`, `edge_prize`,
    `direction`, `id`, `prize`, `node_cost`, `terminal`, `is_root`, `x`, `y`, `z`, `lat` and `lon`
    name them instead: by header, by position from 1, or "none".

    `cost_from` makes costs of confidences: "complement", "inverse", "minus-log" or "unit".
    `prize_from` is "absolute", "minus-log10", or "p-values" for MWCS scores that are 0 at
    `p_threshold`. `terminals` names nodes to join, and `prize_all` gives every node one prize.

    `edge_table`, `edges_as`, `problem`, `directed`, `lengths`, `lone_nodes`, `header`, `separator`,
    `decimal` and `encoding` settle the other guesses; see docs/formats.md.

    >>> from io import StringIO
    >>> edges, nodes = "from;to;length\\nA;B;1,5\\nB;B;2", "name,prize\\nA,4\\nB,3"
    >>> instance = read(StringIO(edges), StringIO(nodes))
    >>> instance.labels, instance.costs.tolist(), instance.prizes.tolist()
    (['A', 'B'], [1.5], [4.0, 3.0])
    >>> print(*instance.notes, sep="\\n")
    left out 1 loop (from a node to itself)
    columns used: from (source), to (target), length (cost), name (id), prize
    """
    stated = Hints.of(hints, without=GROUPS_ONLY)
    instance = read_sources(open_inputs(files), stated)
    warn_of(instance.notes)
    return instance


def open_inputs(files: Sequence[Given]) -> list[Opened]:
    """The plain files among and inside these, and a table for each DataFrame."""
    if len(files) == 1 and isinstance(files[0], list | tuple):
        files = files[0]
    frames: list[Opened] = []
    others = []
    for number, each in enumerate(files, 1):
        if hasattr(each, "is_directed") or hasattr(each, "tocoo"):
            raise InputError("this graph is no file; pass it to pcst.solve")
        if hasattr(each, "iloc"):
            from pcst.formats.tables.objects import table_of_frame

            frames.append(table_of_frame(each, f"DataFrame {number}"))
        else:
            others.append(each)
    return [*open_sources(*others), *frames]


def read_sources(sources: Sequence[Opened], hints: Hints = NO_HINTS) -> Instance:
    """`read` for files that are unpacked already. It raises no warnings."""
    with blaming(sources[0].name if sources else None):
        content = read_content(sources, hints)
        return content if isinstance(content, Instance) else interpret(content, hints)


def read_content(sources: Sequence[Opened], hints: Hints) -> "Instance | Network":
    """The first half of reading. Formats without columns give an instance, the others tables."""
    if not sources:
        raise InputError("no file was given")
    files = [source for source in sources if isinstance(source, Source)]
    for source in files:
        refuse_unread(source)
    for source in files:
        if instance := _whole_instance(source, hints):
            if len(sources) > 1:
                cause = f"this file is a whole instance, but there are {len(sources)} files"
                raise TwoGraphsError(cause, source.name)
            with blaming(source.name):
                return with_node_hints(converted(instance, hints), hints)
    from pcst.formats.recognition import gather  # Arrow loads only for those who need it

    return gather(sources, hints)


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


def interpret(network: "Network", hints: Hints) -> Instance:
    """The second half: give the columns their meaning."""
    return _interpret(network, hints, with_rows=False)[0]


def interpret_with_rows(network: "Network", hints: Hints) -> tuple[Instance, Rows]:
    """Also the row of the edge table that each edge came from."""
    instance, rows = _interpret(network, hints, with_rows=True)
    assert rows is not None
    return instance, rows


def _interpret(network: "Network", hints: Hints, with_rows: bool) -> tuple[Instance, Rows | None]:
    from pcst.formats.tables.building.instance import build_instance
    from pcst.formats.tables.roles.assigning import assign_roles

    with blaming(network.tables[0].name):
        roles = assign_roles(network, hints)
        instance, rows = build_instance(network, roles, hints, name_of(network), with_rows)
        return with_node_hints(instance, hints), rows


@contextmanager
def blaming(file: str | None) -> Iterator[None]:
    """An error that names no file names this one."""
    try:
        yield
    except InputError as error:
        raise error.in_file(file) from None
    except MemoryError:
        raise InputError("there is not enough memory to read it", file) from None


def name_of(network: "Network") -> str:
    """`roads` for roads_edges.csv, and for edges.csv in roads.zip."""
    if network.labels is not None:
        return network.tables[0].name
    path = re.sub(r" \[[^\[\]]*\]$", "", network.tables[0].name)
    stem = Source(path, b"").stem
    return _PART_OF_PAIR.sub("", stem) or Source(os.path.dirname(path), b"").stem or stem
