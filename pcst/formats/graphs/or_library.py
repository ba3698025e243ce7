"""Two older forms of benchmark instances: OR-Library's, and the node/link form of the E set."""

import re
from typing import NoReturn

import numpy as np

from pcst.formats import limits
from pcst.formats.hints import Hints
from pcst.formats.simple_edges import simple_edges
from pcst.formats.text.decoding import Text, decode, quoted
from pcst.formats.text.sources import Source
from pcst.model.arrays import Floats, Indices
from pcst.model.errors import InputError
from pcst.model.instance import Instance

_NODE_LINK = re.compile(
    rb"(?:[ \t]*(?:#[^\n]*)?\n)*+[ \t]*node[ \t]*\n(?:[ \t]*(?:#[^\n]*)?\n)*+[ \t]*\d+[ \t]+[-\d]",
    re.IGNORECASE,
)
_COUNTS = re.compile(rb"\s*(\d{1,9})[ \t]+(\d{1,9})[ \t]*\n\s*\d+[ \t]+\d+[ \t]+[\d.]+[ \t]*\n")
Lines = list[tuple[int, list[str]]]  # the number and the words of each


def read_benchmark(source: Source, hints: Hints) -> Instance | None:
    """The instance, if the file has one of these forms."""
    start = source.ascii_start
    if _NODE_LINK.match(start):
        return _read_node_link(decode(source, hints.encoding), source.stem)
    if (counts := _COUNTS.match(start)) and hints.edges_as is None:
        return _read_or_library(decode(source, hints.encoding), int(counts[2]), source.stem)
    return None


def _read_or_library(text: Text, edge_count: int, name: str) -> Instance | None:
    """`nodes edges`, a line `u v cost` for each edge, the number of terminals, and these."""
    if text.data.rstrip().count(b"\n") <= edge_count:
        return None  # a list of edges under its counts
    lines = _lines(text)
    if len(lines) <= edge_count + 1 or len(lines[edge_count + 1][1]) != 1:
        return None
    size = int(lines[0][1][0])
    limits.check_announced(size, len(text.data), text.name, lines[0][0])
    links, rest = lines[1 : edge_count + 1], lines[edge_count + 1 :]
    rows = _numbers(text, links, 3, "node node cost")
    words = [(line, [word]) for line, words in rest for word in words]
    (announced,), *_ = numbers = _numbers(text, words, 1, "node")
    if announced != len(numbers) - 1:
        cause = f"{announced:g} terminals are announced, but {len(numbers) - 1} follow"
        _fail(text, cause, rest[0][0])
    ids = np.arange(1.0, size + 1)
    edges, costs, notes = simple_edges(_nodes(text, rows[:, :2], ids, links), rows[:, 2])
    return Instance(
        edges,
        costs,
        np.zeros(size),
        terminals=_nodes(text, numbers[1:], ids, words[1:])[:, 0],
        labels=range(1, size + 1),
        name=name,
        notes=(*text.notes, *notes),
    )


def _read_node_link(text: Text, name: str) -> Instance:
    """`node`, a line `name v h prize` for each; `link`, a line `name n1 n2 cost` for each."""
    lines = _lines(text)[1:]
    heads = [row for row, (_, words) in enumerate(lines) if words[0].lower() == "link"]
    if not heads:
        _fail(text, "the file is cut short: it has no line 'link'", lines[-1][0])
    listed, links = lines[: heads[0]], lines[heads[0] + 1 :]
    typed = len(listed[0][1]) == 5  # the header names a type, which most files leave out
    if typed:
        listed = [(line, words[:3] + words[4:]) for line, words in listed]
    nodes = _numbers(text, listed, 4, "name v h prize")
    rows = _numbers(text, links, 4, "name node node cost")
    ids, firsts = np.unique(nodes[:, 0], return_index=True)
    if len(ids) < len(nodes) or (ids % 1).any():
        row = min({*range(len(nodes))} - {*firsts[ids % 1 == 0].tolist()})
        _fail(text, "each node needs a whole number of its own", listed[row][0])
    nodes = nodes[firsts]
    edges, costs, notes = simple_edges(_nodes(text, rows[:, 1:3], ids, links), rows[:, 3])
    return Instance(
        edges,
        costs,
        nodes[:, 3],
        labels=[int(each) for each in ids],
        positions=nodes[:, 1:3] if np.ptp(nodes[:, 1:3], axis=0).any() else None,
        name=name,
        notes=(*text.notes, *notes),
    )


def _fail(text: Text, cause: str, line: int) -> NoReturn:
    raise InputError(cause, text.name, line)


def _lines(text: Text) -> Lines:
    limits.check_size(len(text.data), limits.MARKUP_BYTES, "the file has", text.name)
    lines = (line.partition("#")[0].split() for line in text.data.decode().split("\n"))
    return [(number, words) for number, words in enumerate(lines, 1) if words]


def _numbers(text: Text, lines: Lines, width: int, form: str) -> Floats:
    numbers = np.full((len(lines), width), np.nan)
    for row, (_, words) in enumerate(lines):
        try:
            if len(words) == width:
                numbers[row] = [float(word) for word in words]
        except ValueError:
            break
    for row in np.flatnonzero(~np.isfinite(numbers).all(axis=1))[:1]:
        line, words = lines[row]
        _fail(text, f"expected '{form}', not {quoted(' '.join(words))}", line)
    return numbers


def _nodes(text: Text, named: Floats, ids: Floats, lines: Lines) -> Indices:
    """The places of these numbers among the sorted `ids`."""
    for row, column in np.argwhere(~np.isin(named, ids))[:1]:
        _fail(text, f"node {named[row, column]:.15g} is unknown", lines[row][0])
    return np.searchsorted(ids, named).astype(np.int32)
