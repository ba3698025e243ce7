"""The reductions of Althaus and Blumenstock, section 3, and a test for long edges.

Each rule looks at one node and says whether it changed the graph. A rule applies only where any
tree that uses the deleted part can be changed into one as good that does not, so an optimal tree
survives. The exception is a deleted node that is optimal all by itself, and `ReducibleGraph.delete`
sets the best of those aside.

To add a rule, write its function, and name it in `_RULES` here and in `options.RULES`.
"""

import heapq
import math
from collections.abc import Callable, Iterator, Sequence

from pcst.model.runs.monitor import Monitor
from pcst.solvers.milp.reducible_graph import ReducibleGraph

# Two steps that are always taken, before and after the rules.
CLEANING, COMPONENTS = "cleaning", "components"
# The edges that one search of `drop_long_edges` may scan. More delete more, but take longer.
_SEARCH_EDGES = 400


def merge_adjacent(graph: ReducibleGraph, node: int) -> bool:
    """3.1: contract a node's cheapest edge if the profits at both its ends cover it."""
    incident, profit = graph.adjacency[node], graph.profit
    if profit[node] < 0 or not incident:
        return False
    least = min(incident.values()).cost
    if profit[node] >= least:
        for other, edge in incident.items():
            if edge.cost == least and profit[other] >= least:
                graph.contract(node, other)
                return True
    return False


def drop_leaf(graph: ReducibleGraph, node: int) -> bool:
    """3.2: delete a leaf that does not pay for its edge."""
    incident = graph.adjacency[node]
    if len(incident) != 1 or graph.profit[node] > next(iter(incident.values())).cost:
        return False
    graph.delete(node)
    return True


def bypass_degree_two(graph: ReducibleGraph, node: int) -> bool:
    """3.3: a node of degree 2 that pays for neither edge is only ever passed through."""
    incident = graph.adjacency[node]
    if len(incident) != 2 or graph.profit[node] > min(incident.values()).cost:
        return False
    if not graph.maximise:
        graph.bypass(node)
        return True
    # An edge with a cost would switch 3.5 off, so in MWCS the path shrinks to one node instead.
    one, other = incident
    if other in graph.adjacency[one]:
        graph.delete(node)
        return True
    for neighbour in incident:
        if len(graph.adjacency[neighbour]) == 2 and graph.profit[neighbour] <= 0:
            graph.contract(node, neighbour)
            return True
    return False


def drop_dangling_path(graph: ReducibleGraph, node: int) -> bool:
    """3.4: delete the path from a leaf to the next fork or prize if it does not pay."""
    if len(graph.adjacency[node]) != 1:
        return False
    path, gain = [node], graph.profit[node]
    ((following, edge),) = graph.adjacency[node].items()
    while len(graph.adjacency[following]) == 2 and graph.profit[following] <= 0:
        gain += graph.profit[following] - edge.cost
        previous = path[-1]
        path.append(following)
        following, edge = next(
            step for step in graph.adjacency[following].items() if step[0] != previous
        )
    if gain > edge.cost:
        return False
    for passed in path:
        graph.delete(passed)
    return True


def drop_mirrored_hub(graph: ReducibleGraph, node: int) -> bool:
    """3.5, narrow: delete a costly node if a neighbour as good has the same neighbours."""
    return _drop_dominated(graph, node, len(graph.adjacency[node]))


def drop_neighbourhood_subset(graph: ReducibleGraph, node: int) -> bool:
    """3.5: delete a costly node if a neighbour as good has all its neighbours, or more."""
    return _drop_dominated(graph, node, math.inf)


def _drop_dominated(graph: ReducibleGraph, node: int, largest_degree: float) -> bool:
    incident, profit = graph.adjacency[node], graph.profit[node]
    if not graph.maximise or profit > 0:
        return False
    for superset in incident:
        theirs = graph.adjacency[superset]
        if (
            len(incident) <= len(theirs) <= largest_degree
            and graph.profit[superset] >= profit
            and all(other in theirs or other == superset for other in incident)
        ):
            graph.delete(node)
            return True
    return False


def drop_long_edges(graph: ReducibleGraph, node: int) -> bool:
    """Delete an edge that costs at least the bottleneck Steiner distance between its ends.

    That distance is the cost of the dearest subpath of another path between the ends, where a
    subpath is credited with the prizes inside it. Without the edge a tree falls in two, and some
    subpath joins the halves again at no greater cost.
    """
    incident = graph.adjacency[node]
    if graph.maximise or len(incident) < 2:
        return False
    degree, limit = len(incident), max(incident.values()).cost
    # An entry is (the dearest subpath so far, the dearest that ends here, node).
    queue = [(edge.cost, edge.cost, other) for other, edge in incident.items()]
    heapq.heapify(queue)
    settled, allowance = {node}, _SEARCH_EDGES + 4 * degree
    while queue and allowance > 0:
        bottleneck, subpath, here = heapq.heappop(queue)
        if here in settled:
            continue
        settled.add(here)
        subpath = max(0.0, subpath - graph.profit[here])
        allowance -= len(graph.adjacency[here])
        for following, edge in graph.adjacency[here].items():
            longer = subpath + edge.cost
            if longer <= limit and following not in settled:
                worst = max(bottleneck, longer)
                if following in incident and worst <= incident[following].cost:
                    graph.delete_edge(node, following)
                heapq.heappush(queue, (worst, longer, following))
    return len(incident) < degree


def drop_components(graph: ReducibleGraph) -> bool:
    """Delete the components that cannot hold a best tree of two or more nodes."""
    before = len(graph.adjacency)
    best = max((graph.profit[node] for node in graph.adjacency), default=0.0)
    unseen = set(graph.adjacency)
    while unseen:
        component = [unseen.pop()]
        for node in component:
            fresh = [other for other in graph.adjacency[node] if other in unseen]
            unseen.difference_update(fresh)
            component += fresh
        prizes = sum(max(0.0, graph.profit[node]) for node in component)
        if prizes < math.inf and prizes <= max(best, 0.0):
            for node in component:
                graph.delete(node)
    return len(graph.adjacency) < before


_RULES: dict[str, Callable[[ReducibleGraph, int], bool]] = {
    "adjacent": merge_adjacent,
    "leaves": drop_leaf,
    "degree-two": bypass_degree_two,
    "dangling-paths": drop_dangling_path,
    "mirrored-hubs": drop_mirrored_hub,
    "neighbourhood-subsets": drop_neighbourhood_subset,
    "long-edges": drop_long_edges,
}


def reduce(graph: ReducibleGraph, rules: Sequence[str], monitor: Monitor) -> Iterator[str]:
    """Apply the rules until none helps; yield a rule's name after each sweep in which it did."""
    chosen = [name for name in _RULES if name in rules]
    searches = 2  # for long edges: they are slow, and later ones find little
    progress = True
    while progress and not monitor.should_stop:
        progress = False
        for name in chosen:
            if name == "long-edges":
                if progress or not searches:
                    continue
                searches -= 1
            if _sweep(graph, _RULES[name], monitor):
                progress = True
                yield name
    if not monitor.should_stop and drop_components(graph):
        yield COMPONENTS


def _sweep(
    graph: ReducibleGraph, rule: Callable[[ReducibleGraph, int], bool], monitor: Monitor
) -> bool:
    changed, pending = False, list(reversed(graph.adjacency))
    while pending and not monitor.flag[0]:
        node = pending.pop()
        if node not in graph.adjacency:
            continue
        # Following a deletion to its neighbours takes a long path apart in a single sweep.
        neighbours = list(graph.adjacency[node]) if len(graph.adjacency[node]) <= 2 else []
        if rule(graph, node):
            changed = True
            if node not in graph.adjacency:
                pending += [
                    other for other in neighbours if len(graph.adjacency.get(other, ())) <= 2
                ]
    return changed
