"""The animations of the two baselines: a path a step, then the pruning."""

from collections.abc import Callable
from typing import Any

import numpy as np

from pcst.model.arrays import Flags, Floats, Indices
from pcst.model.instance import Instance
from pcst.model.runs.trace import Target, Trace, TraceBuilder
from pcst.model.words import counted, number
from pcst.solvers.baselines.joining import Joined, Paths
from pcst.solvers.moats.pruning import Forest

_MOST_PATHS_TOLD = 2_000
_PRUNE = "cut off the branches that cost more than they collect"
_SHORTEST_PATH = (
    "start the tree at one terminal",
    "repeat: join the nearest terminal by its shortest path",
    _PRUNE,
)
_DISTANCE_NETWORK = (
    "give each node to its nearest terminal",
    "repeat: take the shortest path between two regions that are not yet joined",
    _PRUNE,
)


def shortest_path_trace(
    instance: Instance, terminals: Indices, lengths: Floats, joined: Joined, tree: Forest
) -> Trace:
    story = TraceBuilder(_SHORTEST_PATH)
    start = f"The tree starts at {instance.describe_node(terminals[0])}."
    story.step(0, f"{start} {_count(instance, terminals)}", 0)

    def sentence(terminal: str, anchor: str, length: str) -> str:
        return f"The nearest terminal, {terminal}, joins at {anchor} by a path of length {length}."

    return _paths_and_pruning(story, instance, terminals[:1], lengths, joined, tree, 1, sentence)


def distance_network_trace(
    instance: Instance,
    terminals: Indices,
    lengths: Floats,
    paths: Paths,
    base: Indices,
    joined: Joined,
    tree: Forest,
) -> Trace:
    story, growth = TraceBuilder(_DISTANCE_NETWORK), max(2.0, len(joined.ends) / 3)
    story.step(0, f"{_count(instance, terminals)} A region grows around each.", 0)
    reached = np.flatnonzero(base >= 0)
    farthest = paths.distance[reached].max()
    times, end = (growth - 1) * paths.distance / (farthest or 1), growth + len(joined.ends)
    inner = reached[paths.via[reached] >= 0]
    legend = "region of a terminal"
    story.mark("nodes", "series", reached, times[reached], end, legend=legend, series=base[reached])
    story.mark(
        "edges", "series", paths.via[inner], times[inner], end, weight=0.5, series=base[inner]
    )
    story.step(growth - 1, f"The regions are complete, up to {number(farthest)} deep.", 0)

    def sentence(first: str, second: str, length: str) -> str:
        return f"A path joins {first} and {second}, and adds a length of {length}."

    return _paths_and_pruning(
        story, instance, terminals[:0], lengths, joined, tree, growth, sentence
    )


def _count(instance: Instance, terminals: Indices) -> str:
    if not instance.prizes.any():
        return f"The graph has {counted(len(terminals), 'terminal')}."
    kind = "a positive weight" if instance.maximise else "a prize"
    return f"Each node with {kind} counts as a terminal, which makes {len(terminals):,}."


def _paths_and_pruning(
    story: TraceBuilder,
    instance: Instance,
    seeds: Indices,
    lengths: Floats,
    joined: Joined,
    tree: Forest,
    begin: float,
    sentence: Callable[[str, str, str], str],
) -> Trace:
    """`seeds` are in the tree from the start, and the first path is added at the time `begin`."""
    count, times = len(joined.ends), begin + joined.path
    added, end = np.bincount(joined.path, lengths[joined.edges], count), begin + count
    for path in range(0, count, 1 + count // _MOST_PATHS_TOLD):
        first, second = map(instance.describe_node, joined.ends[path])
        story.step(begin + path, sentence(first, second, number(added[path])), 1, "added")
    entry = np.full(instance.node_count, np.inf)
    entry[tree.nodes] = end
    np.minimum.at(entry, instance.edges[joined.edges], times[:, None])
    entry[seeds] = 0
    nodes = np.flatnonzero(entry < np.inf)
    kept_nodes, kept_edges = np.isin(nodes, tree.nodes), np.isin(joined.edges, tree.edges)
    layers: list[tuple[Target, Any, Any, Flags]] = [
        ("edges", joined.edges, times, kept_edges),
        ("nodes", nodes, entry[nodes], kept_nodes),
    ]
    for target, items, since, kept in layers:
        story.mark(target, "tree", items, since, np.where(kept, np.inf, end), legend="tree")
        story.mark(target, "added", items, since, since + 1, legend="newest path")
        story.mark(target, "removed", items[~kept], end, end + 1, legend="pruned")
    cut = len(nodes) - len(tree.nodes)
    pruning = f"Pruning cuts off {counted(cut, 'node')}." if cut else "Pruning cuts nothing off."
    story.step(end, pruning, 2, "removed")
    objective = sum(instance.objective_parts(*tree).values())
    size = counted(len(tree.nodes), "node")
    story.step(end + 1, f"The answer has {size} and the objective {number(objective)}.", 2, "tree")
    return story.build(end + 1)
