"""What the readers of graph files collect: nodes and edges with their attributes as text."""

import json
import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from pcst.formats import limits
from pcst.formats.tables.cells import Strings, take, written
from pcst.formats.tables.network import Network
from pcst.formats.tables.table import Table
from pcst.formats.text.decoding import quoted
from pcst.model.errors import InputError
from pcst.model.words import counted

Record = dict[str, str]
FORMAT_VERSION = "1"  # of the graph attribute `pcst_version` in the files that we write


@dataclass
class Records:
    """Nodes have the key `id`, edges `source` and `target`."""

    file: str
    nodes: list[Record] = field(default_factory=list)
    edges: list[Record] = field(default_factory=list)
    node_lines: list[int] = field(default_factory=list)
    edge_lines: list[int] = field(default_factory=list)
    graph: Record = field(default_factory=dict)
    directed: bool = False
    one_way: list[bool | None] = field(default_factory=list)  # by edge, where it has its own mark
    notes: list[str] = field(default_factory=list)

    def add_node(self, record: Record, line: int) -> Record:
        limits.check_count(len(self.nodes) + 1, limits.NODES, "nodes", self.file)
        self.nodes.append(record)
        self.node_lines.append(line)
        return record

    def add_edge(self, record: Record, line: int, one_way: bool | None = None) -> Record:
        self.edges.append(record)
        self.one_way.append(one_way)
        self.edge_lines.append(line)
        return record

    def names_all(self, key: str) -> bool:
        """Whether an attribute gives each node a name of its own."""
        return len({node.get(key, "").strip() for node in self.nodes} - {""}) == len(self.nodes)

    def distinct_labels(self) -> str | None:
        """Make any labels fit to name the nodes: their ids mend gaps and repeats."""
        labels = [" ".join(node.get("label", "").split()) for node in self.nodes]
        uses = Counter(labels)
        if not any(labels):
            return None
        for node, label in zip(self.nodes, labels, strict=True):
            own = label if uses[label] == 1 else f"{label} ({node['id']})"
            node["label"] = own if label else node["id"]
        if repeated := sum(count for label, count in uses.items() if label and count > 1):
            self.notes.append(f"added the id to {counted(repeated, 'label')} that nodes share")
        return "label"

    def network(
        self, naming: str | None = None, has_lines: bool = True, whole_ids: bool = False
    ) -> Network:
        """Without `has_lines`, the lines count the nodes and the edges instead."""
        nodes = Table.of_records(self.file, self.nodes, self.node_lines, "id")
        edges = Table.of_records(self.file, self.edges, self.edge_lines, "source", "target")
        if not has_lines:
            nodes, edges = replace(nodes, place="node"), replace(edges, place="edge")
        ids = nodes.columns[0].to_pylist()
        for name, count in Counter(ids).most_common(1):
            if name and count > 1:
                again = ids.index(name, ids.index(name) + 1)
                nodes.fail(
                    f"the id {quoted(name)} is in use in {nodes.where(ids.index(name))}", again
                )
        version = self.graph.get("pcst_version")
        if version not in (None, FORMAT_VERSION):
            raise InputError("the file is in a newer format; update pcst", self.file)
        marks = [self.directed if own is None else own for own in self.one_way]
        # A program may call its graphs directed by habit, but an edge that differs is meant.
        meant = any(marks) and not (self.directed and all(marks))
        return Network(
            edges,
            listed=nodes,
            naming=naming if naming and self.nodes and self.names_all(naming) else None,
            whole_ids=whole_ids,
            directed=self.directed and all(marks),
            arcs=np.array(marks) if meant else None,
            crs=self.graph.get("crs"),
            root=self.graph.get("root", "").strip() or None,
            problem=self.graph.get("problem") if version else None,
            notes=tuple(self.notes),
        )


def record_of(attributes: object) -> Record:
    """The values of JSON or Python as text. A list of words is joined by `|`, as groups are."""
    if not isinstance(attributes, dict):
        return {}
    match attributes.get("pos"):
        case [_, _, *_] as position:
            attributes = dict(zip("xyz", position, strict=False)) | attributes | {"pos": None}
    record = {}
    for key, value in attributes.items():
        if type(value) is str:
            record[str(key)] = value
            continue
        if key in ("source", "target") and isinstance(value, dict):
            value = value.get("id")  # D3 replaces ids by the nodes themselves
        if key != "id" and isinstance(value, list) and all(isinstance(each, str) for each in value):
            value = value if key in ("source", "target") else "|".join(value)
        if value is not None:
            record[str(key)] = value if isinstance(value, str) else _as_json(value)
    return record


def _as_json(value: object) -> str:
    if type(value) is int or (type(value) is float and math.isfinite(value)):
        return repr(value)  # the same text, many times faster
    try:
        return json.dumps(value)
    except TypeError:
        return repr(value)


def numbered_network(
    file: str, size: int, ends: NDArray[np.integer], columns: Mapping[str, Strings]
) -> Network:
    """Nodes that are called 1 to `size`, and edges that count them from 0."""
    listed = numbered_nodes(file, size)
    own = {
        "source": take(listed.columns[0], ends[:, 0]),
        "target": take(listed.columns[0], ends[:, 1]),
    }
    edges = Table.of_columns(file, {**own, **columns}, "edge")
    return Network(edges, listed=listed, whole_ids=True)


def numbered_nodes(file: str, size: int) -> Table:
    return Table.of_columns(file, {"id": written(np.arange(1, size + 1))}, "node")
