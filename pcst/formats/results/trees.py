"""Write a solution's tree as CSV, JSON, GraphML, GeoJSON, GeoPackage or a DIMACS solution."""

import gzip
import io
import json
import os
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from importlib.util import find_spec

import numpy as np

from pcst.formats.graphs.stp import beyond_stp, stp_comment, write_stp
from pcst.formats.results.columns import edge_columns, node_columns, route_values
from pcst.formats.results.geojson import tree_geojson
from pcst.formats.results.geopackage import tree_geopackage
from pcst.formats.text.decoding import quoted
from pcst.formats.text.writing import checked_suffix, csv_text, write_file
from pcst.model.errors import InputError
from pcst.model.flows import flows_of, oriented_ends
from pcst.model.geography import geography_of
from pcst.model.instance import Instance
from pcst.model.solution import Solution, plain_label

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def _graph_attributes(solution: Solution) -> dict[str, object]:
    instance = solution.instance
    attributes: dict[str, object] = {"pcst_version": 1, "problem": instance.problem}
    if isinstance(instance, Instance) and instance.root is not None:
        attributes["root"] = plain_label(instance.labels[instance.root])
    return attributes


def _is_directed(solution: Solution) -> bool:
    return isinstance(solution.instance, Instance) and solution.instance.directed


def tree_csv(solution: Solution) -> bytes:
    """A row an edge, with the values of both ends. A node without edges has a row to itself."""
    instance = solution.instance
    nodes, edges = node_columns(solution, "mwcs_weight"), edge_columns(solution)
    if isinstance(instance, Instance) and instance.root is not None:
        nodes["root"] = (solution.node_indices == instance.root).tolist()
    if _is_directed(solution):
        edges["directed"] = [True] * len(solution.edge_indices)
    labels: list[object] = [plain_label(label) for label in solution.nodes]
    ends = np.searchsorted(solution.node_indices, oriented_ends(instance, solution.edge_indices))
    routes = route_values(solution)  # these come last, so that older columns keep their places

    def row(source: int, target: int | None, edge: int | None) -> list[object]:
        pairs = [
            (each[source], None if target is None else each[target])
            for each in (labels, *nodes.values())
        ]
        own, last = (
            [None if edge is None else it[edge] for it in each.values()] for each in (edges, routes)
        )
        return [*pairs[0], *own, *(value for pair in pairs[1:] for value in pair), *last]

    header = [
        "source",
        "target",
        *edges,
        *(f"{e}_{n}" for n in nodes for e in ("source", "target")),
        *routes,
    ]
    rows = [row(u, v, edge) for edge, (u, v) in enumerate(ends.tolist())]
    lone = np.setdiff1d(np.arange(len(labels)), ends).tolist()
    text = csv_text([header, *rows, *(row(node, None, None) for node in lone)])
    # Excel takes a file for UTF-8 only if it has the mark.
    return text.encode("ascii" if text.isascii() else "utf-8-sig", "replace")


def tree_json(solution: Solution) -> bytes:
    """What `--json` prints, with the values of the nodes and edges in lists beside them."""
    content = solution.to_dict() | {
        "directed": _is_directed(solution),
        "graph": _graph_attributes(solution),
        "node_attributes": node_columns(solution, "weight"),
        "edge_attributes": edge_columns(solution) | route_values(solution),
    }
    entries = (f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in content.items())
    return ("{\n" + ",\n".join(entries) + "\n}\n").encode()


def tree_graphml(solution: Solution) -> bytes:
    import networkx as nx

    directed = _is_directed(solution)
    graph = nx.DiGraph() if directed else nx.Graph()
    if len({pair if directed else frozenset(pair) for pair in solution.edges}) < len(
        solution.edges
    ):
        graph = nx.MultiDiGraph() if directed else nx.MultiGraph()  # both have prizes
    summary = {key: solution.summary()[key] for key in ("algorithm", "status", "objective")}
    graph.graph.update(_graph_attributes(solution) | summary)
    nodes, edges = node_columns(solution, "weight"), edge_columns(solution) | route_values(solution)
    if "route" in edges:
        edges["route"] = [_NOT_XML.sub(" ", str(name)) for name in edges["route"]]
    # NetworkX writes an edge from the end that it met first, so the source's side goes first.
    for row in _from_the_source(solution):
        label = str(solution.instance.labels[solution.node_indices[row]])
        if _NOT_XML.search(label):
            raise InputError(f"GraphML cannot hold the control characters in {quoted(label)}")
        graph.add_node(label, **{name: values[row] for name, values in nodes.items()})
    for row, (tail, head) in enumerate(solution.edges):
        known = {name: values[row] for name, values in edges.items() if values[row] is not None}
        graph.add_edge(str(tail), str(head), **known)
    file = io.BytesIO()
    nx.write_graphml_xml(graph, file, named_key_ids=True)
    return file.getvalue()


def _from_the_source(solution: Solution) -> list[int]:
    """The places of the answer's nodes, with each edge's tail before its head."""
    import networkx as nx

    places = range(len(solution.node_indices))
    if (flows := flows_of(solution.instance, solution.edge_indices)) is None:
        return list(places)
    arcs = nx.DiGraph()
    arcs.add_nodes_from(places)
    arcs.add_edges_from(np.searchsorted(solution.node_indices, flows.ends).tolist())
    return list(nx.topological_sort(arcs) if nx.is_directed_acyclic_graph(arcs) else places)


def tree_dimacs(solution: Solution) -> bytes:
    """Nodes have the numbers that they have in the instance's STP file."""
    return "".join(f"{line}\n" for line in _dimacs_lines(solution)).encode(errors="replace")


def _dimacs_lines(solution: Solution) -> Iterator[str]:
    instance = solution.instance
    yield from stp_comment(instance.name, Program=f"pcst {solution.algorithm}")
    yield f"SECTION Solutions\nSolution {solution.objective!r} {solution.seconds:.6f}\nEND\n"
    yield f"SECTION BestSolution\nVertices {len(solution.node_indices)}"
    yield from (f"V {node + 1}" for node in solution.node_indices.tolist())
    yield f"Edges {len(solution.edge_indices)}"
    yield from (f"E {u + 1} {v + 1}" for u, v in instance.edges[solution.edge_indices].tolist())
    yield "END"


def instance_stp(solution: Solution) -> bytes:
    if not isinstance(solution.instance, Instance):
        raise InputError("STP cannot hold a group query")
    return write_stp(solution.instance)


@dataclass(frozen=True)
class Export:
    title: str
    media_type: str
    make: Callable[[Solution], bytes]


EXPORTS = {
    ".csv": Export("CSV", "text/csv", tree_csv),
    ".json": Export("JSON", "application/json", tree_json),
    ".graphml": Export("GraphML", "application/graphml+xml", tree_graphml),
    ".geojson": Export("GeoJSON", "application/geo+json", tree_geojson),
    ".gpkg": Export("GeoPackage", "application/geopackage+sqlite3", tree_geopackage),
    ".sol": Export("DIMACS", "text/plain", tree_dimacs),
    ".stp": Export("STP", "text/plain", instance_stp),
}


def exports_for(solution: Solution) -> dict[str, Export]:
    """The formats to offer: those of maps on a map, and STP where it can hold the instance."""
    graph, left_out = solution.instance, set()
    if geography_of(graph) is None:
        left_out |= {".geojson", ".gpkg"}
    if not all(map(find_spec, ("pyogrio", "shapely", "pyproj"))):
        left_out.add(".gpkg")
    if not isinstance(graph, Instance) or beyond_stp(graph):
        left_out.add(".stp")
    return {suffix: export for suffix, export in EXPORTS.items() if suffix not in left_out}


def write(result: Solution | Instance, path: str | os.PathLike[str]) -> None:
    """Write a file, whole or not at all, in the format that the path's suffix names.

    A solution's tree goes to .csv, .json, .graphml, .geojson, .gpkg or .sol (DIMACS);
    an instance, or a solution's
    instance, to .stp. Add .gz to pack it.
    """
    if isinstance(result, Solution):
        data = EXPORTS[checked_suffix(path, EXPORTS, gzip=True)].make(result)
    else:
        checked_suffix(path, (".stp",), gzip=True)
        data = write_stp(result)
    write_file(path, gzip.compress(data, 6) if os.fspath(path).lower().endswith(".gz") else data)
