"""The pairs of a Steiner forest. One of more than two nodes is a set that must be connected."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence

import numpy as np

from pcst.model.arrays import Indices
from pcst.model.coercion import checked_indices, names_as_indices
from pcst.model.errors import InputError

Pairs = tuple[tuple[int, ...], ...]


def listed_pairs(given: object) -> list[list[Hashable]]:
    """A caller's pairs as lists, whatever names their nodes."""

    def items(each: object) -> list[Hashable]:
        if isinstance(each, str) or not isinstance(each, Iterable):
            raise InputError(f"pairs must be a list such as [(a, b), (c, d)], not {given!r:.60}")
        return list(each)

    return [items(pair) for pair in items(given)]


def checked_pairs(given: object, labels: Sequence[Hashable]) -> Pairs:
    """Nodes given as text are looked up among the labels. Numbers are indices."""
    pairs = []
    for place, pair in enumerate(listed_pairs(given), 1):
        named = names_as_indices(pair, labels, "paired node")
        nodes = tuple(dict.fromkeys(checked_indices(named, len(labels), "a paired node").tolist()))
        if len(nodes) < 2:
            has = f"only node {labels[nodes[0]]}" if nodes else "no nodes"
            raise InputError(f"pair {place} has {has}; a pair needs two different nodes")
        pairs.append(nodes)
    return tuple(pairs)


def pair_ends(pairs: Pairs) -> Indices:
    """Rows of two nodes, of which all are connected exactly if all pairs and sets are."""
    rows = [(first, other) for first, *others in pairs for other in others]
    return np.array(rows, np.int32).reshape(-1, 2)


def pairs_by_node(pairs: Pairs) -> dict[int, list[str]]:
    """The pairs of each paired node, as pictures and exports name them.

    >>> pairs_by_node(((4, 7), (7, 8, 9)))[7]
    ['pair 1', 'set 2']
    """
    names = defaultdict(list)
    for place, pair in enumerate(pairs, 1):
        for node in pair:
            names[node].append(f"{'pair' if len(pair) == 2 else 'set'} {place}")
    return dict(names)


def pair_column(pairs: Pairs, nodes: Indices) -> np.ndarray:
    """For a table of these nodes: the pairs of each, between bars."""
    names = pairs_by_node(pairs)
    return np.array(["|".join(names.get(node, ())) for node in nodes.tolist()], object)
