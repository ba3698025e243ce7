"""From any instance to the graph that the solvers work on, and from its trees back.

These are the transformations of section 5.3 of Leitner et al. An edge becomes two arcs, and the
cost of a node is added to every way of entering it. Each changes the value of all trees by the same
constant, so the best tree stays the best.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order

from pcst.model.arrays import Floats, Indices, Integers
from pcst.model.errors import InfeasibleError
from pcst.model.instance import Instance
from pcst.solvers.ascent.problem.graph import (
    ARC,
    FIXED,
    INFINITE,
    NO_ROOT,
    NODE,
    Graph,
    packed,
    rooted_at,
)
from pcst.solvers.ascent.problem.scaling import Scale, to_wholes
from pcst.solvers.ascent.problem.tree import Tree


@dataclass(frozen=True, eq=False)
class Transformed:
    """Node i of `graph` is node i of the instance. An arc's origin is 2e along edge e and 2e + 1
    against it. A tree's value + `constant` is its objective in whole numbers, negated for MWCS.
    """

    instance: Instance
    graph: Graph
    scale: Scale
    constant: int

    def objective(self, value: int) -> float:
        amount = self.scale.to_float(value + self.constant)
        return 0.0 - amount if self.instance.maximise else amount

    def tree(self, tree: Tree) -> tuple[Indices, Indices]:
        """The instance's nodes and edges for a tree of `graph`."""
        return tree.nodes(self.graph), self.graph.arcs["origin"][tree.arcs] >> 1


def terms(instance: Instance) -> tuple[Floats, Floats, Floats]:
    """What a tree pays for each node that it leaves out, each node that it holds, and each edge."""
    nothing = np.zeros(instance.node_count)
    if instance.maximise:
        return nothing, -instance.prizes, instance.costs
    node_costs = nothing if instance.node_costs is None else instance.node_costs
    return instance.prizes, node_costs, instance.costs


def transform(instance: Instance, cap: float = math.inf) -> Transformed:
    """Node costs move into the arcs that enter the node, and negative numbers are shifted away.

    Lowering all numbers to `cap` can only lower the objective, and leaves more bits for the rest.
    """
    size = instance.node_count
    wholes, scale = to_wholes(np.minimum(np.concatenate(terms(instance)), cap))
    worth = wholes[:size] - wholes[size : 2 * size]
    graph = _build_graph(instance.edges, wholes[2 * size :], worth, instance.directed)
    graph.nodes["status"][instance.required] = FIXED
    if instance.directed and instance.root is not None:
        graph = packed(rooted_at(graph, instance.root))
    elif instance.directed:
        graph.nodes["may_start"] = _reach_all_terminals(instance)
    return Transformed(instance, graph, scale, int(wholes[:size].sum()))


def _build_graph(edges: Indices, costs: Integers, worth: Integers, directed: bool) -> Graph:
    """`worth` is what a tree gains by holding each node."""
    tails, heads = edges.ravel(), edges[:, ::-1].ravel()
    arc_costs = np.repeat(costs, 2)
    present = tails != heads
    if directed:
        present[1::2] = False
    entry = np.maximum(-worth, 0)
    negative = np.flatnonzero(present & (arc_costs < 0))
    np.maximum.at(entry, heads[negative], -arc_costs[negative])

    nodes = np.zeros(len(worth), NODE)
    nodes["prize"], nodes["entry"], nodes["may_start"] = worth + entry, entry, True
    nodes["origin"] = nodes["start"] = np.arange(len(worth))
    arcs = np.zeros(len(tails), ARC)
    arcs["cost"] = np.where(present, arc_costs + entry[heads], INFINITE)
    arcs["tail"], arcs["origin"] = tails, np.arange(len(tails))
    arcs["twin"] = arcs["origin"] ^ 1
    return packed(Graph(nodes, arcs, NO_ROOT, not directed, not directed))


def _adjacency(instance: Instance) -> csr_array:
    shape = (instance.node_count,) * 2
    return csr_array((np.ones(instance.edge_count), tuple(instance.edges.T)), shape)


def _reached(adjacency: csr_array, source: int, directed: bool) -> np.ndarray:
    reached = np.zeros(adjacency.shape[0], bool)
    reached[breadth_first_order(adjacency, source, directed, return_predecessors=False)] = True
    return reached


def _reach_all_terminals(instance: Instance) -> np.ndarray:
    """The nodes of a directed graph at which a tree can start."""
    able = np.ones(instance.node_count, bool)
    implied = ~able
    forwards = _adjacency(instance)
    backwards = forwards.T.tocsr()
    for terminal in instance.terminals.tolist():
        if not implied[terminal]:
            able &= _reached(backwards, terminal, True)
            implied |= _reached(forwards, terminal, True)
            if not able.any():
                raise InfeasibleError(
                    f"no node has paths to all terminals: none that reaches "
                    f"{instance.describe_node(terminal)} reaches those listed before it"
                )
    return able


def explain_infeasible(instance: Instance) -> InfeasibleError:
    """Name a terminal that cannot be joined."""
    source = int(instance.terminals[0]) if instance.root is None else instance.root
    reached = _reached(_adjacency(instance), source, instance.directed)
    lost = int(instance.terminals[~reached[instance.terminals]][0])
    role = "terminal" if instance.root is None else "root"
    return InfeasibleError(
        f"no path leads from the {role} {instance.labels[source]} "
        f"to the terminal {instance.labels[lost]}"
    )
