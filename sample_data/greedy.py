"""An algorithm of your own, to start from: `pcst solve FILE --plugin greedy.py`."""

import numpy as np

import pcst


@pcst.algorithm("greedy")
def greedy(instance: pcst.Instance) -> tuple[list[int], list[int]]:
    """Grow a tree by the edge that gains most, for as long as one gains anything."""
    first = int(instance.prizes.argmax()) if instance.root is None else instance.root
    inside = np.arange(instance.node_count) == first
    nodes: list[int] = [first]
    edges: list[int] = []
    while True:
        tails, heads = instance.edges.T
        outer = np.where(inside[tails], heads, tails)
        gains = np.where(inside[tails] != inside[heads], instance.prizes[outer] - instance.costs, 0)
        if not (gains > 0).any():
            return nodes, edges
        edges.append(int(gains.argmax()))
        nodes.append(int(outer[edges[-1]]))
        inside[nodes[-1]] = True
