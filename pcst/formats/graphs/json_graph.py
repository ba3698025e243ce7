"""JSON graphs: node-link (NetworkX, D3), Cytoscape's, and the trees that we write."""

import json
import re
from dataclasses import replace
from typing import Any

from pcst.formats.graphs.records import Records, record_of
from pcst.formats.tables.network import Network
from pcst.formats.tables.table import Table
from pcst.formats.text.decoding import Text, quoted
from pcst.model.errors import InputError, WarningNote

_START = re.compile(rb'\s*(\{\s*["}]|\[\s*\{)')
_OWN_LISTS = ("notes",)  # of the trees that we write


def is_json(text: Text) -> bool:
    return _START.match(text.data) is not None


def read_json(content: Any, file: str) -> Network | Table:
    """A list of plain objects, as pandas writes a DataFrame, is a table."""
    if isinstance(content, list) and content and all(isinstance(row, dict) for row in content):
        if not all("data" in row for row in content):
            rows = Table.of_records(file, [*map(record_of, content)], range(1, len(content) + 1))
            return replace(rows, place="row")
        content = {"elements": content}
    if isinstance(content, dict) and "elements" in content:
        content = _from_cytoscape(content)
    nodes = content.get("nodes") if isinstance(content, dict) else None
    links = "edges" if nodes is not None and "edges" in content else "links"
    edges = None if nodes is None else content.get(links)
    if not isinstance(nodes, list) or not isinstance(edges, list):
        raise InputError(
            "expected node-link JSON, with lists 'nodes' and 'edges', or GeoJSON", file
        )
    records = Records(file, graph=record_of(content.get("graph")))
    records.directed = content.get("directed") is True
    nodes = _with_columns(nodes, content.get("node_attributes"), ("id",))
    edges = _with_columns(edges, content.get("edge_attributes"), ("source", "target"))
    # D3's older files have no ids; their edges count the nodes from 0.
    by_place = not any("id" in node for node in nodes)
    named = by_place and any(isinstance(edge.get("source"), str) for edge in edges)
    for place, node in enumerate(nodes):
        own = {"id": node.get("name", node.get("key")) if named else place} if by_place else {}
        records.add_node(record_of(node | own), place + 1)
    for place, edge in enumerate(edges):
        records.add_edge(record_of(edge), place + 1)
    _follow_places(records, [edge.get(end) for edge in edges for end in ("source", "target")])
    for key, value in content.items():
        if isinstance(value, list) and value and key not in ("nodes", links, *_OWN_LISTS):
            records.notes.append(WarningNote(f"skipped the list {quoted(key)}"))
    made_up = by_place or all("SUID" in node for node in nodes)
    whole_ids = all(type(node.get("id")) is int for node in nodes)
    return records.network("name" if made_up else None, has_lines=False, whole_ids=whole_ids)


def _follow_places(records: Records, ends: list[Any]) -> None:
    """D3's links may count the nodes from 0, though these have ids."""
    ids = [node.get("id", "") for node in records.nodes]
    if all(type(end) is int and 0 <= end < len(ids) for end in ends) and {*map(str, ends)} - {*ids}:
        for edge in records.edges:
            edge["source"], edge["target"] = ids[int(edge["source"])], ids[int(edge["target"])]
        records.notes.append("the links count the nodes from 0, rather than give their ids")


def parse_json(text: Text) -> Any:
    try:
        return json.loads(text.data.decode())
    except json.JSONDecodeError as error:
        ended = error.msg.startswith("Unterminated") or not re.search(
            r"[\]}]", error.doc[error.pos :]
        )
        cause = "the file is cut short" if ended else f"the JSON is malformed: {error.msg}"
        raise InputError(cause, text.name, error.lineno) from None
    except (RecursionError, ValueError):
        raise InputError(
            "the JSON is nested too deeply or has an endless number", text.name
        ) from None


def _from_cytoscape(content: dict[str, Any]) -> dict[str, Any]:
    elements = content["elements"]
    if isinstance(elements, dict):
        parts = [elements.get("nodes"), elements.get("edges")]
        elements = [each for part in parts if isinstance(part, list) for each in part]
    graph: dict[str, Any] = {"nodes": [], "edges": []}
    for element in elements if isinstance(elements, list) else ():
        data = element.get("data") if isinstance(element, dict) else None
        data = data if isinstance(data, dict) else {}
        match element:
            case {"position": {"x": int(x) | float(x), "y": int(y) | float(y)}}:
                data = {"x": x, "y": -y} | data  # its y points down
        graph["edges" if "source" in data and "target" in data else "nodes"].append(data)
    return graph | {"directed": content.get("directed"), "graph": content.get("data")}


def _with_columns(items: list[Any], columns: Any, keys: tuple[str, ...]) -> list[dict[str, Any]]:
    """Bare ids and pairs as objects, with the attributes that stand in lists beside them."""
    objects = []
    for item in items:
        if not isinstance(item, dict):
            parts = item if isinstance(item, list) and len(keys) > 1 else [item]
            item = dict(zip((*keys, "cost"), parts, strict=False))
        if isinstance(item.get("attributes"), dict):  # graphology and Sigma
            item = item["attributes"] | item | {"attributes": None}
        if len(keys) > 1 and "source" not in item and "from" in item:  # vis.js
            item = {"source": item.pop("from"), "target": item.pop("to", None)} | item
        objects.append(item)
    for name, values in columns.items() if isinstance(columns, dict) else ():
        for each, value in zip(objects, values if isinstance(values, list) else (), strict=False):
            each[name] = value
    return objects
