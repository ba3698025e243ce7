"""Every answer to a tiny instance with controls, valued without the product's own sums."""

import itertools
import math
from dataclasses import dataclass, replace

import numpy as np
from hypothesis import strategies as st

from tests.support import AMOUNTS, instances

KINDS = ["pcst", "mwcs", "mwcs with costs", "terminals and prizes", "steiner"]


@dataclass(frozen=True)
class Valued:
    objective: float
    spent: float
    prize: float


def hub_costs(instance, penalty):
    neighbours = [set() for _ in instance.prizes]
    for u, v in instance.edges.tolist():
        neighbours[u] |= {v} - {u}
        neighbours[v] |= {u} - {v}
    degree = [max(1, len(each)) for each in neighbours]
    return [penalty * math.log2(degree[u] * degree[v]) for u, v in instance.edges.tolist()]


def tops(instance, nodes, edges):
    """For each tree, the nodes that can be its start; None if the arcs form no arborescences."""
    piece = {node: {node} for node in nodes}
    for u, v in instance.edges[edges].tolist():
        if instance.directed and piece[u] is piece[v]:
            return None
        piece |= dict.fromkeys(both := piece[u] | piece[v], both)
    pieces = {frozenset(each) for each in piece.values()}
    if not instance.directed:
        return pieces
    heads = instance.edges[edges, 1].tolist()
    is_forest = len(set(heads)) == len(heads) and instance.root not in heads
    return [each - set(heads) for each in pieces] if is_forest else None


def value(instance, nodes, edges, tree_cost=None, sources=None, hub_penalty=0, **_):
    """None if the answer is not allowed."""
    nodes, edges = list(nodes), list(edges)
    starts = tops(instance, nodes, edges)
    if starts is None or not set(instance.required.tolist()) <= set(nodes):
        return None
    if tree_cost is None and len(starts) != 1:
        return None
    if sources is not None and not all(each & {*sources, instance.root} for each in starts):
        return None
    hubs = hub_costs(instance, hub_penalty)
    spent = sum(instance.costs[e] + hubs[e] for e in edges) + (tree_cost or 0) * len(starts)
    spent += 0 if instance.node_costs is None else instance.node_costs[nodes].sum()
    on_edges = np.zeros(len(hubs)) if instance.edge_prizes is None else instance.edge_prizes
    prize = instance.prizes[nodes].sum() + on_edges[edges].sum()
    total = instance.prizes.sum() + on_edges.sum()
    return Valued(prize - spent if instance.maximise else spent + total - prize, spent, prize)


def subsets(items):
    return itertools.chain(*(itertools.combinations(items, k) for k in range(len(items) + 1)))


def all_answers(instance, forced=None, **controls):
    ends = instance.edges.tolist()
    for nodes in subsets(range(instance.node_count)):
        if any((node in nodes) != inside for node, inside in (forced or {}).items()):
            continue
        within = [edge for edge, pair in enumerate(ends) if set(pair) <= set(nodes)]
        for edges in subsets(within):
            if found := value(instance, nodes, edges, **controls):
                yield found


def checked(solution, instance, **controls):
    """The solution's value, once it is seen to be allowed and to be what it says."""
    nodes, edges = solution.node_indices.tolist(), solution.edge_indices.tolist()
    assert len(set(nodes)) == len(nodes) and len(set(edges)) == len(edges)
    assert set(instance.edges[edges].ravel().tolist()) <= set(nodes)
    found = value(instance, nodes, edges, **controls)
    assert found is not None
    assert math.isclose(found.objective, solution.objective, abs_tol=1e-9)
    return found


@st.composite
def questions(draw, kinds=KINDS, forest=None, hubs=None, edge_prizes=None, general=False):
    """An instance and keywords. Each control is on, off, or if None, either."""

    def wanted(switch):
        return draw(st.booleans()) if switch is None else switch

    def amounts(count):
        return np.array(draw(st.lists(AMOUNTS, min_size=count, max_size=count)))

    instance = draw(instances(draw(st.sampled_from(kinds)), max_nodes=5))
    instance = replace(instance, edges=instance.edges[:7], costs=instance.costs[:7])
    if general and not instance.maximise and draw(st.booleans()):
        instance = replace(instance, node_costs=amounts(instance.node_count))
    if wanted(edge_prizes):
        instance = replace(instance, edge_prizes=amounts(instance.edge_count))
    elif general and not instance.maximise:
        instance = replace(instance, directed=draw(st.booleans()))
    controls = {}
    if wanted(forest):
        controls["tree_cost"] = draw(AMOUNTS)
        nodes = st.integers(0, instance.node_count - 1)
        controls["sources"] = draw(st.none() | st.lists(nodes, min_size=1, max_size=3))
    if wanted(hubs):
        controls["hub_penalty"] = draw(st.sampled_from([0.1, 0.5, 2.0]))
    return instance, controls
