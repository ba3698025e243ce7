"""The random subgraphs and queries of the experiments of Sun et al."""

import numpy as np

from pcst.kernels.neighbours import breadth_first_forest
from pcst.model.errors import InfeasibleError, InputError
from pcst.model.groups import DEFAULT_LAMBDA, GroupGraph, GroupQuery
from pcst.solvers.groups.problem import GroupProblem, search_graph_of

_MOST_DRAWS = 1_000


def breadth_first_subgraph(graph: GroupGraph, size: int, seed: int | None = None) -> GroupGraph:
    """The first `size` nodes that a breadth-first search from a random node meets.

    Where a component runs out, the search goes on from another random node. Weights keep the
    normalisation of the whole graph.

    >>> path = GroupGraph([(0, 1), (1, 2), (2, 3)], [1, 1, 1], [0, 0, 0, 0], {"all": range(4)})
    >>> breadth_first_subgraph(path, 3, seed=1)
    GroupGraph(3 nodes, 2 edges, 1 groups)
    """
    if not 1 <= size <= graph.node_count:
        raise InputError(f"a subgraph can have 1 to {graph.node_count:,} nodes, not {size:,}")
    tops = np.random.default_rng(seed).permutation(graph.node_count).astype(np.int32)
    return graph.induced(breadth_first_forest(search_graph_of(graph).lists, tops).order[:size])


def random_query(
    graph: GroupGraph,
    count: int,
    lambda_: float = DEFAULT_LAMBDA,
    *,
    by_size: bool = False,
    seed: int | None = None,
) -> GroupQuery:
    """Draw `count` groups that can meet: all equally likely, or `by_size` in proportion to size.

    >>> graph = GroupGraph([(0, 1)], [1], [0, 0, 0], {"a": [0], "b": [1], "apart": [2]})
    >>> sorted(random_query(graph, 2).groups)
    ['a', 'b']
    """
    names = [name for name, members in graph.groups.items() if len(members)]
    if not 1 <= count <= len(names):
        raise InputError(f"cannot draw {count:,} groups: the graph has {len(names):,}")
    sizes = np.array([len(graph.groups[name]) for name in names])
    chances = sizes / sizes.sum() if by_size else None
    random = np.random.default_rng(seed)
    for _ in range(_MOST_DRAWS):
        drawn = [names[place] for place in random.choice(len(names), count, False, chances)]
        query = graph.query(drawn, lambda_)
        if len(
            GroupProblem(
                search_graph_of(graph), 1.0, graph.node_weights, query.members
            ).shared_components()
        ):
            return query
    raise InfeasibleError(f"in {_MOST_DRAWS:,} draws, no {count} groups lay in one connected part")
