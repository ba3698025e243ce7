"""JSON graphs: node-link (NetworkX, D3), Cytoscape's, and the trees that we write."""

import json
import re
from dataclasses import replace
from typing import Any

from pcst.formats.graphs.records import Record, Records
from pcst.formats.tables.network import Network
from pcst.formats.text.decoding import Text
from pcst.model.errors import InputError

_START = re.compile(rb'\s*(\{\s*["}]|\[\s*\{)')


def is_json(text: Text) -> bool:
    return _START.match(text.data) is not None


def read_json(text: Text) -> Network:
    content = _parse(text)
    if isinstance(content, dict) and "elements" in content:
        content = _from_cytoscape(content)
    nodes = content.get("nodes") if isinstance(content, dict) else None
    edges = None if nodes is None else content.get("edges", content.get("links"))
    if not isinstance(nodes, list) or not isinstance(edges, list):
        raise InputError("expected node-link JSON, with lists 'nodes' and 'edges'", text.name)
    records = Records(text.name, graph=_record(content.get("graph")))
    records.directed = content.get("directed") is True
    nodes = _with_columns(nodes, content.get("node_attributes"), ("id",))
    edges = _with_columns(edges, content.get("edge_attributes"), ("source", "target"))
    # D3's older files have no ids; their edges count the nodes from 0.
    by_place = not any("id" in node for node in nodes)
    named = by_place and any(isinstance(edge.get("source"), str) for edge in edges)
    for place, node in enumerate(nodes):
        own = {"id": node.get("name") if named else place} if by_place else {}
        records.add_node(_record(node | own), place + 1)
    for place, edge in enumerate(edges):
        records.add_edge(_record(edge), place + 1)
    made_up = by_place or all("SUID" in node for node in nodes)
    network = records.network("name" if made_up else None, has_lines=False)
    return replace(network, whole_ids=all(type(node.get("id")) is int for node in nodes))


def _parse(text: Text) -> Any:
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
        objects.append(item)
    for name, values in columns.items() if isinstance(columns, dict) else ():
        for each, value in zip(objects, values if isinstance(values, list) else (), strict=False):
            each[name] = value
    return objects


def _record(attributes: Any) -> Record:
    if not isinstance(attributes, dict):
        return {}
    match attributes:
        case {"pos": [x, y, *_]}:
            attributes = {"x": x, "y": y} | attributes
    record = {}
    for key, value in attributes.items():
        if key in ("source", "target") and isinstance(value, dict):
            value = value.get("id")  # D3 replaces ids by the nodes themselves
        if value is not None and key != "pos":
            record[key] = value if isinstance(value, str) else json.dumps(value)
    return record
