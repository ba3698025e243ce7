"""What the readers of graph files collect: nodes and edges with their attributes as text."""

from collections import Counter
from dataclasses import dataclass, field, replace

from pcst.formats import limits
from pcst.formats.tables.network import Network
from pcst.formats.tables.table import Table
from pcst.formats.text.decoding import quoted
from pcst.model.errors import InputError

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
    notes: list[str] = field(default_factory=list)

    def add_node(self, record: Record, line: int) -> Record:
        limits.check_count(len(self.nodes) + 1, limits.NODES, "nodes", self.file)
        self.nodes.append(record)
        self.node_lines.append(line)
        return record

    def add_edge(self, record: Record, line: int) -> Record:
        self.edges.append(record)
        self.edge_lines.append(line)
        return record

    def names_all(self, key: str) -> bool:
        """Whether an attribute gives each node a name of its own."""
        return len({node.get(key, "").strip() for node in self.nodes} - {""}) == len(self.nodes)

    def network(self, naming: str | None = None, has_lines: bool = True) -> Network:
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
        return Network(
            edges,
            listed=nodes,
            naming=naming if naming and self.nodes and self.names_all(naming) else None,
            directed=self.directed,
            root=self.graph.get("root", "").strip() or None,
            problem=self.graph.get("problem") if version else None,
            notes=tuple(self.notes),
        )
