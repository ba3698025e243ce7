"""The one check that every answer passes, whoever found it. It takes nearly linear time.

It shows that an answer is valid and that its bound does not contradict it. It cannot show that a
bound is true or that an answer is optimal; the property tests do that for our own solvers.
"""

import math
from dataclasses import replace

import numpy as np

from pcst.model.arrays import Indices
from pcst.model.errors import SolverError
from pcst.model.groups import GroupQuery
from pcst.model.instance import Instance
from pcst.model.pairs import pair_ends
from pcst.model.solution import Graph, Outcome
from pcst.model.words import counted, precise

# Rounding may put a bound on the wrong side, by this share of the amounts that were summed.
_BOUND_TOLERANCE = 1e-9


def checked(graph: Graph, outcome: Outcome, algorithm: str, most_trees: int = 1) -> Outcome:
    """The outcome with sorted indices, or a `SolverError` that says what is wrong with it."""
    fault = _index_fault(outcome.nodes, graph.node_count, "node")
    fault = fault or _index_fault(outcome.edges, len(graph.edges), "edge")
    if fault is None:
        nodes, edges = (np.sort(each).astype(np.int32) for each in (outcome.nodes, outcome.edges))
        outcome = replace(outcome, nodes=nodes, edges=edges)
        fault = answer_fault(graph, nodes, edges, most_trees) or _bound_fault(graph, outcome)
    if fault is not None:
        raise SolverError(f"{algorithm} gave an invalid answer: {fault}")
    return outcome


def answer_fault(graph: Graph, nodes: Indices, edges: Indices, most_trees: float = 1) -> str | None:
    """What keeps these nodes and edges from being an answer, or None. The indices are in range."""
    for kind, indices, name in (("node", nodes, _node_name), ("edge", edges, _edge_name)):
        uses = np.bincount(indices)
        if len(uses) and uses.max() > 1:
            return f"it lists {kind} {name(graph, int(uses.argmax()))} more than once"
    inside, ends = np.zeros(graph.node_count, bool), graph.edges[edges]
    inside[nodes] = True
    if not inside[ends].all():
        edge, end = np.argwhere(~inside[ends])[0]
        node, edge = _node_name(graph, ends[edge, end]), _edge_name(graph, edges[edge])
        return f"it has edge {edge} but not node {node}"
    if isinstance(graph, GroupQuery):
        for group, members in zip(graph.groups, graph.members, strict=True):
            if not inside[members].any():
                return f"it has no member of the group {group!r}"
        return _shape_fault(graph, nodes, edges, most_trees)
    assert isinstance(graph, Instance)
    if graph.pairs:
        return _shape_fault(graph, nodes, edges, math.inf) or _pair_fault(graph, edges)
    for node in graph.required[~inside[graph.required]].tolist():
        role = "root" if node == graph.root else "terminal"
        return f"it leaves out the {role} {_node_name(graph, node)}"
    return (
        _shape_fault(graph, nodes, edges, most_trees)
        or _direction_fault(graph, nodes, edges)
        or _budget_fault(graph, nodes, edges)
    )


def warm_up_checks() -> None:
    _components(1, np.empty((0, 2), np.int32))


def _components(node_count: int, ends: Indices) -> tuple[Indices, int]:
    from pcst.kernels.union_find import components  # Numba would slow `import pcst`

    return components(node_count, ends)


def _index_fault(given: object, count: int, kind: str) -> str | None:
    indices = np.asarray(given)
    if indices.ndim != 1 or (len(indices) and indices.dtype.kind not in "iu"):
        return f"its {kind}s are not a list of indices"
    if len(indices) and not 0 <= indices.min() <= indices.max() < count:
        wrong = indices.min() if indices.min() < 0 else indices.max()
        return f"it has the {kind} index {wrong}, but the graph has {counted(count, kind)}"
    return None


def _shape_fault(graph: Graph, nodes: Indices, edges: Indices, most_trees: float) -> str | None:
    instance = graph if isinstance(graph, Instance) else None
    leaders, closing = _components(graph.node_count, graph.edges[edges])
    if closing >= 0 and (instance is None or instance.edge_prizes is None):
        return f"edge {_edge_name(graph, edges[closing])} closes a cycle"
    firsts = nodes[leaders[nodes] == nodes]
    if instance is None or instance.controls.tree_cost is None:
        if len(nodes) == 0:
            return "it has no nodes"
        if len(firsts) > most_trees:
            allowed = "one tree" if most_trees == 1 else f"at most {most_trees} trees"
            return f"it falls into {len(firsts):,} pieces instead of {allowed}"
    elif instance.controls.sources is not None:
        for first in np.setdiff1d(firsts, leaders[_sources(instance)]).tolist():
            return f"the tree of node {_node_name(graph, first)} holds no source"
    return None


def _pair_fault(instance: Instance, edges: Indices) -> str | None:
    ends = pair_ends(instance.pairs)
    leaders = _components(instance.node_count, instance.edges[edges])[0]
    for first, second in ends[leaders[ends[:, 0]] != leaders[ends[:, 1]]].tolist():
        names = f"{_node_name(instance, first)} and {_node_name(instance, second)}"
        return f"its forest does not connect {names}, which are paired"
    return None


def _direction_fault(instance: Instance, nodes: Indices, edges: Indices) -> str | None:
    """In a forest whose nodes are each entered once at most, every tree leads away from one."""
    if not instance.directed:
        return None
    entries = np.bincount(instance.edges[edges, 1], minlength=instance.node_count)
    if entries.max() > 1:
        return f"two of its arcs lead into node {_node_name(instance, int(entries.argmax()))}"
    if instance.root is not None and entries[instance.root]:
        return f"one of its arcs leads into the root {_node_name(instance, instance.root)}"
    if instance.controls.sources is not None:
        for start in np.setdiff1d(nodes[entries[nodes] == 0], _sources(instance)).tolist():
            return f"a tree starts at node {_node_name(instance, start)}, which is no source"
    return None


def _budget_fault(instance: Instance, nodes: Indices, edges: Indices) -> str | None:
    budget = instance.controls.budget
    if budget is not None and (spent := instance.spent_and_lost(nodes, edges)[0]) > budget:
        return f"it costs {precise(spent)}, which is more than the budget of {precise(budget)}"
    return None


def _bound_fault(graph: Graph, outcome: Outcome) -> str | None:
    if outcome.bound is None:
        return None
    if not math.isfinite(outcome.bound):
        return f"its bound is {outcome.bound}"
    parts = graph.objective_parts(outcome.nodes, outcome.edges).values()
    objective, scale = sum(parts), sum(map(abs, parts))
    if isinstance(graph, Instance):
        scale += float(np.abs(graph.prizes).sum())
        scale += 0.0 if graph.edge_prizes is None else float(graph.edge_prizes.sum())
    excess = objective - outcome.bound if graph.problem == "mwcs" else outcome.bound - objective
    if excess > _BOUND_TOLERANCE * scale:
        figures = f"its objective is {precise(objective)}"
        return f"it claims that nothing beats {precise(outcome.bound)}, but {figures}"
    return None


def _sources(instance: Instance) -> Indices:
    """The root counts as a source."""
    sources = instance.controls.sources
    assert sources is not None
    return sources if instance.root is None else np.append(sources, instance.root)


def _node_name(graph: Graph, node: int) -> str:
    return str(graph.labels[node])


def _edge_name(graph: Graph, edge: int) -> str:
    return "-".join(_node_name(graph, end) for end in graph.edges[edge])
