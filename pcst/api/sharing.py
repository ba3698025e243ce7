"""What sharing saves on a cost raster, against the spanning tree of least-cost paths.

That spanning tree is the usual answer of a GIS. It also stands in for an answer that is dearer.
"""

from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from pcst.model.arrays import Indices
from pcst.model.claims import prize_and_cost
from pcst.model.controls import Controls
from pcst.model.instance import Instance
from pcst.model.raster import SpanningTree
from pcst.model.solution import Outcome, Solution
from pcst.model.words import precise
from pcst.solvers import running
from pcst.solvers.transformations.traces import amended

_BASELINE = "distance-network"
_NEVER_DEARER = ("gw", "gw-polish", "auto")  # other algorithms are asked for as themselves
_KINDS = ("pcst", "steiner", "terminals beside prizes")  # paths know only the costs of the cells
_ROUNDING = 1e-9


def solve_on_raster(
    instance: Instance, algorithm: str, options: Mapping[str, object], solve: Callable[[], Solution]
) -> Solution:
    """What `solve` gives, with its `spanning_tree` where the question has one to compare with."""
    controls, kind = instance.controls, instance.variant or instance.problem
    if kind not in _KINDS or controls.hub_costs is not None or options.get("trees", 1) != 1:
        return solve()
    may_yield = algorithm in _NEVER_DEARER and options.get("pruning", "strong") == "strong"
    if not may_yield or controls.sets_size:
        return _compared(solve(), may_yield and controls.nodes is None)
    if algorithm == "gw" and kind == "steiner" and controls.tree_cost is None:
        # Here the moats build that very tree. Each path is twice as long as the time at which
        # its ends meet, and the bound is the sum of these times.
        solution = solve()
        return _with_saving(solution, solution.edge_indices, 2 * (solution.bound or 0))
    with ThreadPoolExecutor(1) as pool:
        # This spanning tree joins all sites, and is then pruned to those that pay.
        whole = pool.submit(running.run, instance, _BASELINE)
        solution = _cheaper(solve(), whole.result())
    if solution.parts["lost_prizes"] or whole.result().parts["lost_prizes"]:
        return _compared(solution, True)
    return _with_saving(solution, *_edges_and_cost(whole.result()))


def _compared(solution: Solution, may_yield: bool) -> Solution:
    """With the spanning tree of just those sites that the solution joins."""
    instance = solution.instance
    assert isinstance(instance, Instance)
    controls = Controls(instance.controls.tree_cost, instance.controls.sources)
    while len(sites := _sites(instance, solution.node_indices)) > 1:
        joined = replace(instance, prizes=0 * instance.prizes, terminals=sites, controls=controls)
        spanning = running.run(joined, _BASELINE)
        solution = replace(solution, seconds=solution.seconds + spanning.seconds)
        solution = _cheaper(solution, spanning) if may_yield else solution
        # The spanning tree may pass a site that the solution had left out.
        if np.array_equal(sites, _sites(instance, solution.node_indices)):
            return _with_saving(solution, *_edges_and_cost(spanning))
    return solution


def _edges_and_cost(spanning: Solution) -> tuple[Indices, float]:
    """The paths to the sources include the price of each tree but the root's."""
    instance = spanning.instance
    assert isinstance(instance, Instance)
    of_root = (instance.controls.tree_cost or 0) * (instance.root is not None)
    return spanning.edge_indices, spanning.stats["paths_cost"] + of_root


def _with_saving(solution: Solution, edges: Indices, cost: float) -> Solution:
    spent = prize_and_cost(solution)[1]
    if not cost or not len(edges):
        return solution
    cost = spent if abs(cost - spent) <= _ROUNDING * cost else cost
    return replace(solution, spanning_tree=SpanningTree(edges, cost, 1 - spent / cost))


def _sites(instance: Instance, nodes: Indices) -> Indices:
    return np.union1d(nodes[instance.prizes[nodes] > 0], instance.required).astype(np.int32)


def _cheaper(solution: Solution, spanning: Solution) -> Solution:
    """The better of the solution and a spanning tree. If that is the latter, all say so."""
    nodes, edges = spanning.node_indices, spanning.edge_indices
    rival = replace(solution, node_indices=nodes, edge_indices=edges)
    instance, name = solution.instance, solution.algorithm
    assert isinstance(instance, Instance)
    if rival.objective >= solution.objective * (1 - _ROUNDING):
        return solution
    own = solution.stats.get("replaced_objective", solution.objective)
    ran = list(dict.fromkeys([*solution.stats.get("ran", [name]), _BASELINE]))
    note = (
        f"{name} found the objective {precise(own)}; the spanning tree of least-cost paths "
        f"({_BASELINE}) is cheaper, so it is the answer"
    )
    before = Outcome(solution.node_indices, solution.edge_indices, trace=solution.trace)
    sentence = "The spanning tree of least-cost paths is cheaper, so it becomes the answer."
    return replace(
        rival,
        instance=replace(instance, notes=tuple(dict.fromkeys([*instance.notes, note]))),
        stats={**solution.stats, "ran": ran, "replaced_objective": own},
        trace=amended(before, nodes, edges, sentence).trace,
    )
