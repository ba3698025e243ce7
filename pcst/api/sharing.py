"""What sharing saves on a cost raster, against the spanning tree of least-cost paths.

That spanning tree is the usual answer of a GIS. It also stands in for an answer that is dearer.
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from pcst.model.arrays import Indices
from pcst.model.controls import Controls
from pcst.model.instance import Instance
from pcst.model.raster import SpanningTree
from pcst.model.solution import Outcome, Solution
from pcst.model.words import precise
from pcst.solvers import running
from pcst.solvers.transformations.traces import amended

_BASELINE = "distance-network"
_NEVER_DEARER = ("gw", "gw-polish", "auto")  # other algorithms are asked for as themselves
_ROUNDING = 1e-9


def beside_spanning_tree(solution: Solution, options: Mapping[str, object]) -> Solution:
    """The solution with its `spanning_tree`, where the question has one to compare with."""
    instance = solution.instance
    assert isinstance(instance, Instance)
    if not _has_baseline(instance):
        return solution
    controls = instance.controls
    if controls.tree_cost is None and solution.tree_count > 1:
        return solution
    is_open = solution.algorithm in _NEVER_DEARER and controls.nodes is None
    is_open &= options.get("pruning", "strong") == "strong" and options.get("trees", 1) == 1
    leaves_sites = solution.parts["lost_prizes"] > 0 and solution.status != "optimal"
    if is_open and leaves_sites and controls.budget is None:
        # This spanning tree joins all sites, and is then pruned to those that pay.
        solution = _cheaper(solution, running.run(instance, _BASELINE))
    while len(sites := _sites(instance, solution.node_indices)) > 1:
        joined = replace(instance, prizes=np.zeros(instance.node_count), terminals=sites)
        joined = replace(joined, controls=Controls(controls.tree_cost, controls.sources))
        found = running.run(joined, _BASELINE)
        solution = _cheaper(solution, found) if is_open else solution
        # The spanning tree may pass a site that the answer had left out.
        if np.array_equal(sites, _sites(instance, solution.node_indices)):
            cost = found.stats["paths_cost"]
            if instance.root is not None:  # the paths include the price of every other tree
                cost += controls.tree_cost or 0
            spent = instance.spent_and_lost(solution.node_indices, solution.edge_indices)[0]
            saving = round(1 - spent / cost, 9) + 0.0 if cost else 0.0
            return replace(solution, spanning_tree=SpanningTree(found.edge_indices, cost, saving))
    return solution


def _has_baseline(instance: Instance) -> bool:
    """Least-cost paths know only the costs of the cells."""
    kinds = ("pcst", "steiner", "terminals beside prizes")
    return (instance.variant or instance.problem) in kinds and instance.controls.hub_costs is None


def _sites(instance: Instance, nodes: Indices) -> Indices:
    return np.union1d(nodes[instance.prizes[nodes] > 0], instance.required).astype(np.int32)


def _cheaper(solution: Solution, spanning: Solution) -> Solution:
    """The better of the solution and a spanning tree. If that is the latter, all say so."""
    nodes, edges = spanning.node_indices, spanning.edge_indices
    solution = replace(solution, seconds=solution.seconds + spanning.seconds)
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
