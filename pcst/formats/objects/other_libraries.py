"""The graphs of igraph and rustworkx, known by their methods so that neither is imported."""

from collections.abc import Hashable, Mapping
from numbers import Real
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import networkx as nx


def as_networkx(graph: Any) -> "nx.Graph | None":
    """The nodes of igraph go by their names if they have any; all others by their indices."""
    labels: Mapping[int, Hashable]
    if hasattr(graph, "get_edgelist"):
        names = graph.vs["name"] if "name" in graph.vs.attributes() else []
        named = None not in names and len(set(names)) == graph.vcount()
        labels = dict(enumerate(names if named else range(graph.vcount())))
        nodes = [(node.index, node.attributes()) for node in graph.vs]
        edges = [(*edge.tuple, edge.attributes()) for edge in graph.es]
        directed = graph.is_directed()
    elif hasattr(graph, "weighted_edge_list"):
        labels = {node: node for node in graph.node_indices()}
        nodes = [(node, graph[node]) for node in labels]
        edges = graph.weighted_edge_list()
        directed = hasattr(graph, "successors")
    else:
        return None
    import networkx as nx

    result = nx.MultiDiGraph() if directed else nx.MultiGraph()
    result.add_nodes_from((labels[node], _attributes(data)) for node, data in nodes)
    result.add_edges_from(
        (labels[u], labels[v], {"weight": data} if isinstance(data, Real) else _attributes(data))
        for u, v, data in edges
    )
    return result


def _attributes(payload: object) -> dict[str, object]:
    return dict(payload if isinstance(payload, Mapping) else getattr(payload, "__dict__", {}))
