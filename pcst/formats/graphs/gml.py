"""GML. NetworkX's parser refuses much that other programs write: accents, repeated edges."""

import html
import re
from collections.abc import Iterator
from dataclasses import replace

from pcst.formats.graphs.records import Record, Records
from pcst.formats.tables.network import Network
from pcst.formats.text.decoding import Text, quoted
from pcst.model.errors import InputError

_START = re.compile(rb"^[ \t]*(?:Creator +\"[^\"\n]*\" +)?graph\s*\[", re.MULTILINE)
_TOKEN = re.compile(r'\n|#[^\n]*|"[^"]*"?|[\[\]]|[^\s\[\]"]+')
_KEY = re.compile(r"[^\W\d][\w.-]*")


def is_gml(text: Text) -> bool:
    return _START.search(text.data, 0, 1 << 14) is not None


def read_gml(text: Text) -> Network:
    """Nodes go by their labels where all have their own, and else by their ids."""
    records = Records(text.name)
    owner: Record = {}
    for path, key, value, line in _entries(text):
        if value is None and path == ["graph"] and key in ("node", "edge"):
            owner = (records.add_node if key == "node" else records.add_edge)({}, line)
        elif value is None and not path and key == "graph" and records.nodes:
            raise InputError("the file holds a second graph", text.name, line)
        elif value is None:
            continue
        elif path == ["graph"]:
            records.graph[key] = value
        elif path in (["graph", "node"], ["graph", "edge"]):
            if key == "pos":  # NetworkX writes a list by repeating its key
                key = next((axis for axis in "xyz" if axis not in owner), key)
            owner[key] = value
        elif path == ["graph", "node", "graphics"] and key in ("x", "y", "z"):
            owner.setdefault(key, value)
        elif path[:1] + path[2:] == ["graph", "LabelGraphics"] and key == "text":
            owner.setdefault("label", value)
    records.directed = records.graph.get("directed") == "1"
    network = records.network("label" if any("label" in node for node in records.nodes) else "name")
    if not network.naming and any("label" in node for node in records.nodes):
        note = "nodes go by their ids, since their labels are missing or repeated"
        return replace(network, notes=(*network.notes, note))
    return network


def _entries(text: Text) -> Iterator[tuple[list[str], str, str | None, int]]:
    """Each key with the lists around it, its value (None if it opens a list) and its line."""
    start = _START.search(text.data)
    offset = start.start() if start else 0
    path: list[str] = []
    key, line = None, text.line_at(offset)
    for match in _TOKEN.finditer(text.data[offset:].decode()):
        token = match[0]
        if token == "\n":
            line += 1
        elif token[0] == "#":
            continue
        elif key is None and token == "]" and path:
            path.pop()
        elif key is None and _KEY.fullmatch(token):
            key = token
        elif key is None or token == "]":
            wanted = "a key" if key is None else f"a value for {quoted(key)}"
            raise InputError(f"expected {wanted}, not {quoted(token)}", text.name, line)
        else:
            yield path, key, None if token == "[" else _value(token), line
            path += [key] * (token == "[")
            key, line = None, line + token.count("\n")
    if path or key:
        raise InputError("the file is cut short: a list is never closed", text.name, line)


def _value(token: str) -> str:
    if token[0] != '"':
        return token
    return re.sub(r"&#?\w{1,10};", lambda entity: html.unescape(entity[0]), token.strip('"'))
