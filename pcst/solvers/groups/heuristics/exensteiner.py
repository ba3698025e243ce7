"""exENSteiner: LANCET on the graph in which each group is a dummy terminal.

A dummy hangs on its members by edges of a huge weight M. LANCET's first path then holds two such
edges and each later path one, so M decides nothing but that dummies stay leaves. The search keeps
to that rule and never adds M to a weight, which would round small weights away.
"""

import numpy as np

from pcst.model.arrays import Indices
from pcst.model.groups import GroupQuery
from pcst.model.instance import Instance
from pcst.solvers.groups.group_paths import GroupPaths, JoinRule
from pcst.solvers.groups.heuristics.rooted import PATHS_LINE, RootedSearch
from pcst.solvers.groups.method import GroupMethod
from pcst.solvers.groups.problem import GroupProblem

LANCET_LINES = (
    "root: in group 1, nearest to another",
    "repeat: join the nearest missing group",
)


def nearest_to_a_group(problem: GroupProblem, group_paths: GroupPaths, members: Indices) -> Indices:
    """Where LANCET's first path leaves the first dummy, in each component."""
    weights = problem.node_costs[members] + group_paths.distance[:, members].min(axis=0)
    ranked = members[np.argsort(weights, kind="stable")]
    return ranked[np.unique(problem.graph.forest.component[ranked], return_index=True)[1]]


def steiner_instance(query: GroupQuery) -> tuple[Instance, float]:
    """The transformation of Theorem 1 written out, and its M.

    Group i becomes the terminal n + i. On a connected graph the optimum of the instance is that of
    the query plus M for each group.
    """
    size, members = query.node_count, query.members
    huge = 1 + float(query.node_costs.sum() + query.costs.sum())
    dummies = size + np.arange(len(members), dtype=np.int32)
    ties = np.column_stack([np.repeat(dummies, list(map(len, members))), np.concatenate(members)])
    instance = Instance(
        np.concatenate([query.edges, ties]),
        np.concatenate([query.costs, np.full(len(ties), huge)]),
        np.zeros(size + len(members)),
        terminals=dummies,
        node_costs=np.concatenate([query.node_costs, np.zeros(len(members))]),
        labels=[*query.labels, *(f"group {name}" for name in query.groups)],
        name=query.name,
    )
    return instance, huge


_METHOD = GroupMethod(
    RootedSearch(JoinRule(greedy=True), nearest_to_a_group, from_smallest=False),
    (PATHS_LINE, *LANCET_LINES),
)
solve = _METHOD.solve
warm_up = _METHOD.warm_up
