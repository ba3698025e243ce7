"""The reductions of Althaus and Blumenstock, section 3, and a test for long edges.

Each rule looks at one node and says whether it changed the graph. Each keeps an optimal tree,
except that a deleted node may be optimal alone; `Shrinking.delete` sets the best of those aside.
"""

import heapq
import math
from collections.abc import Callable, Iterator, Sequence

from pcst.model.runs.monitor import Monitor
from pcst.solvers.milp.shrinking import Shrinking

# Two steps that are always taken, before and after the rules.
CLEANING, COMPONENTS = "cleaning", "components"
_SEARCH_EDGES = 400  # that one search for detours may look at


def merge_adjacent(graph: Shrinking, node: int) -> bool:
    """3.1: contract a node's cheapest edge if the profits at both its ends cover it."""
    links, profit = graph.around[node], graph.profit
    if profit[node] < 0 or not links:
        return False
    least = min(links.values()).cost
    if profit[node] >= least:
        for other, link in links.items():
            if link.cost == least and profit[other] >= least:
                graph.contract(node, other)
                return True
    return False


def drop_leaf(graph: Shrinking, node: int) -> bool:
    """3.2: delete a leaf that does not pay for its edge."""
    links = graph.around[node]
    if len(links) != 1 or graph.profit[node] > next(iter(links.values())).cost:
        return False
    graph.delete(node)
    return True


def bypass_degree_two(graph: Shrinking, node: int) -> bool:
    """3.3: a node of degree 2 that pays for neither edge is only ever passed through."""
    links = graph.around[node]
    if len(links) != 2 or graph.profit[node] > min(links.values()).cost:
        return False
    if not graph.maximise:
        graph.bypass(node)
        return True
    # An edge with a cost would switch 3.5 off, so in MWCS the path shrinks to one node instead.
    one, other = links
    if other in graph.around[one]:
        graph.delete(node)
        return True
    for neighbour in links:
        if len(graph.around[neighbour]) == 2 and graph.profit[neighbour] <= 0:
            graph.contract(node, neighbour)
            return True
    return False


def drop_dangling_path(graph: Shrinking, node: int) -> bool:
    """3.4: delete the path from a leaf to the next fork or prize if it does not pay."""
    if len(graph.around[node]) != 1:
        return False
    path, gain = [node], graph.profit[node]
    ((ahead, link),) = graph.around[node].items()
    while len(graph.around[ahead]) == 2 and graph.profit[ahead] <= 0:
        gain += graph.profit[ahead] - link.cost
        behind = path[-1]
        path.append(ahead)
        ahead, link = next(step for step in graph.around[ahead].items() if step[0] != behind)
    if gain > link.cost:
        return False
    for passed in path:
        graph.delete(passed)
    return True


def drop_mirrored_hub(graph: Shrinking, node: int) -> bool:
    """3.5, narrow: delete a costly node if a neighbour as good has the same neighbours."""
    return _drop_dominated(graph, node, len(graph.around[node]))


def drop_neighbourhood_subset(graph: Shrinking, node: int) -> bool:
    """3.5: delete a costly node if a neighbour as good has all its neighbours, or more."""
    return _drop_dominated(graph, node, math.inf)


def _drop_dominated(graph: Shrinking, node: int, largest_degree: float) -> bool:
    links, profit = graph.around[node], graph.profit[node]
    if not graph.maximise or profit > 0:
        return False
    for superset in links:
        theirs = graph.around[superset]
        if (
            len(links) <= len(theirs) <= largest_degree
            and graph.profit[superset] >= profit
            and all(other in theirs or other == superset for other in links)
        ):
            graph.delete(node)
            return True
    return False


def cut_long_edges(graph: Shrinking, node: int) -> bool:
    """Delete an edge if it has a detour of which no stretch, less its prizes, costs more.

    Without the edge a tree falls in two, and some stretch of the detour joins the halves.
    """
    links = graph.around[node]
    if graph.maximise or len(links) < 2:
        return False
    degree, limit = len(links), max(links.values()).cost
    # An entry is (the dearest stretch so far, the dearest that ends here, node).
    queue = [(link.cost, link.cost, other) for other, link in links.items()]
    heapq.heapify(queue)
    settled, allowance = {node}, _SEARCH_EDGES + 4 * degree
    while queue and allowance > 0:
        dearest, stretch, here = heapq.heappop(queue)
        if here in settled:
            continue
        settled.add(here)
        stretch = max(0.0, stretch - graph.profit[here])
        allowance -= len(graph.around[here])
        for ahead, link in graph.around[here].items():
            longer = stretch + link.cost
            if longer <= limit and ahead not in settled:
                worst = max(dearest, longer)
                if ahead in links and worst <= links[ahead].cost:
                    graph.cut(node, ahead)
                heapq.heappush(queue, (worst, longer, ahead))
    return len(links) < degree


def drop_components(graph: Shrinking) -> bool:
    """Delete the components that cannot hold a best tree of two or more nodes."""
    before = len(graph.around)
    best = max((graph.profit[node] for node in graph.around), default=0.0)
    unseen = set(graph.around)
    while unseen:
        component = [unseen.pop()]
        for node in component:
            fresh = [other for other in graph.around[node] if other in unseen]
            unseen.difference_update(fresh)
            component += fresh
        prizes = sum(max(0.0, graph.profit[node]) for node in component)
        if prizes < math.inf and prizes <= max(best, 0.0):
            for node in component:
                graph.delete(node)
    return len(graph.around) < before


_RULES: dict[str, Callable[[Shrinking, int], bool]] = {
    "adjacent": merge_adjacent,
    "leaves": drop_leaf,
    "degree-two": bypass_degree_two,
    "dangling-paths": drop_dangling_path,
    "mirrored-hubs": drop_mirrored_hub,
    "neighbourhood-subsets": drop_neighbourhood_subset,
    "long-edges": cut_long_edges,
}


def reduce(graph: Shrinking, rules: Sequence[str], monitor: Monitor) -> Iterator[str]:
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


def _sweep(graph: Shrinking, rule: Callable[[Shrinking, int], bool], monitor: Monitor) -> bool:
    changed, pending = False, list(reversed(graph.around))
    while pending and not monitor.flag[0]:
        node = pending.pop()
        if node not in graph.around:
            continue
        # Following a deletion to its neighbours takes a long path apart in a single sweep.
        neighbours = list(graph.around[node]) if len(graph.around[node]) <= 2 else []
        if rule(graph, node):
            changed = True
            if node not in graph.around:
                pending += [other for other in neighbours if len(graph.around.get(other, ())) <= 2]
    return changed
