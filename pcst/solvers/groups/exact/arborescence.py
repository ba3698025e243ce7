"""A group Steiner tree as a Steiner arborescence, for the branch-and-bound of Leitner et al.

Each edge becomes two arcs. Each group gets a new terminal, which its members reach by free arcs and
from which no arc leads on. A tree can start at its member of the smallest group, so only those may
start: each gets a new node before it, and only these new nodes reach that group's terminal.
"""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from pcst.kernels.loading import KernelLoader
from pcst.model.arrays import Indices
from pcst.model.errors import InfeasibleError
from pcst.model.instance import Instance
from pcst.model.runs.monitor import Monitor
from pcst.solvers.ascent.problem.graph import INFINITE
from pcst.solvers.ascent.problem.transform import transform
from pcst.solvers.ascent.reductions.rules import Rules
from pcst.solvers.ascent.search.branch_and_bound import branch_and_bound
from pcst.solvers.ascent.search.settings import Settings
from pcst.solvers.ascent.warming import WARM_UPS
from pcst.solvers.groups.problem import GroupProblem


class ArborescenceResult(NamedTuple):
    nodes: Indices | None  # of the best tree found
    finished: bool
    subproblems: int


def as_arborescence(problem: GroupProblem) -> Instance:
    """For two groups or more. The problem's nodes keep their numbers."""
    size, ends, smallest = problem.node_count, problem.graph.ends, problem.smallest
    terminals = size + np.arange(len(problem.members))
    starts = terminals[-1] + 1 + np.arange(len(problem.members[smallest]))
    arcs = [ends, ends[:, ::-1], np.column_stack([starts, problem.members[smallest]])]
    for group, members in enumerate(problem.members):
        tails = starts if group == smallest else members
        arcs.append(np.column_stack([tails, np.full(len(tails), terminals[group])]))
    costs, node_costs = np.zeros(sum(map(len, arcs))), np.zeros(starts[-1] + 1)
    costs[: 2 * len(ends)] = np.tile(problem.length_factor * problem.graph.weights, 2)
    node_costs[:size] = problem.node_costs
    root = int(starts[0]) if len(starts) == 1 else None
    prizes, required = np.zeros(len(node_costs)), terminals.astype(np.int32)
    return Instance(np.vstack(arcs), costs, prizes, root, required, node_costs, directed=True)


def search_arborescence(
    problem: GroupProblem, weight: float, tolerance: float, monitor: Monitor
) -> ArborescenceResult:
    """Look for the best tree that is lighter than `weight` by more than the share `tolerance`."""
    if not KernelLoader(monitor, WARM_UPS)():
        return ArborescenceResult(None, False, 0)
    try:
        transformed = transform(as_arborescence(problem))
    except InfeasibleError:
        return ArborescenceResult(None, True, 0)
    # Costs are rounded down on the way to whole numbers, so no lighter tree is missed.
    whole = math.ceil(Fraction(weight) * transformed.scale.factor)
    settings = Settings(Rules(monitor.flag), margin=int(tolerance * whole))
    value = min(whole - transformed.constant, INFINITE)
    best, is_proven, subproblems, _ = branch_and_bound(transformed.graph, settings, value)
    if best is None:
        return ArborescenceResult(None, is_proven, subproblems)
    nodes = best.nodes(transformed.graph)
    return ArborescenceResult(nodes[nodes < problem.node_count], is_proven, subproblems)
