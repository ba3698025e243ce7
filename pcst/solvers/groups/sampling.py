"""The random subgraphs and queries of the experiments of Sun et al."""

import numpy as np

from pcst.kernels.neighbours import breadth_first_forest
from pcst.model.errors import InfeasibleError, InputError
from pcst.model.groups import DEFAULT_LAMBDA, GroupGraph, GroupQuery
from pcst.solvers.groups.problem import GroupProblem, search_graph_of

_MOST_DRAWS = 1_000


def breadth_first_subgraph(graph: GroupGraph, size: int, seed: int | None = None) -> GroupGraph:
    """Cut a smaller graph out of a large one, around a random node.

    Parameters
    ----------
    graph : GroupGraph
        The large graph.
    size : int
        How many nodes to keep. They are the first that a breadth-first search meets. Where a
        connected part runs out, the search goes on from another random node.
    seed : int, optional
        Makes the choice repeatable.

    Returns
    -------
    GroupGraph
        Its weights are those of the whole graph. Groups that have no member left are dropped.

    References
    ----------
    Y. Sun, X. Xiao, B. Cui, S. Halgamuge, T. Lappas and J. Luo. Finding group Steiner trees in
    graphs with both vertex and edge weights. PVLDB 14(7), 1137–1149, 2021.

    Examples
    --------
    >>> import pcst
    >>> path = pcst.GroupGraph([(0, 1), (1, 2), (2, 3)], [1, 1, 1], [0] * 4, {"all": range(4)})
    >>> part = pcst.breadth_first_subgraph(path, 3, seed=1)
    >>> part.node_count, part.edge_count
    (3, 2)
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
    """Draw some groups at random, such that one tree can meet them all.

    Parameters
    ----------
    graph : GroupGraph
        The graph whose groups are drawn.
    count : int
        How many groups to draw.
    lambda_ : float, default 0.33
        From 0, where only the weights of nodes count, to 1, where only those of edges do.
    by_size : bool, default False
        Draw groups in proportion to their size, not all with the same chance.
    seed : int, optional
        Makes the draw repeatable.

    Returns
    -------
    GroupQuery
        The question, to pass to `solve`.

    Raises
    ------
    InfeasibleError
        If none of 1,000 draws gives groups that meet in one connected part of the graph.

    References
    ----------
    Y. Sun, X. Xiao, B. Cui, S. Halgamuge, T. Lappas and J. Luo. Finding group Steiner trees in
    graphs with both vertex and edge weights. PVLDB 14(7), 1137–1149, 2021.

    Examples
    --------
    >>> import pcst
    >>> graph = pcst.GroupGraph([(0, 1)], [1], [0, 0, 0], {"a": [0], "b": [1], "apart": [2]})
    >>> sorted(pcst.random_query(graph, 2).groups)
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
