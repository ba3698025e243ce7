"""The values of a tree's nodes and edges, as every export lists them."""

import numpy as np
from numpy.typing import NDArray

from pcst.formats.graphs.stp import edge_scores
from pcst.model.flows import plain_values, route_columns
from pcst.model.groups import GroupQuery
from pcst.model.instance import Instance
from pcst.model.pairs import pair_column
from pcst.model.solution import Solution


def node_columns(solution: Solution, weight_title: str) -> dict[str, list[object]]:
    """What the instance says about each node of the tree."""
    instance, nodes = solution.instance, solution.node_indices
    columns: dict[str, NDArray[np.generic]] = {}
    if isinstance(instance, Instance) and instance.pairs:
        columns["pairs"] = pair_column(instance.pairs, nodes)
    elif isinstance(instance, Instance):
        columns[weight_title if instance.maximise else "prize"] = instance.prizes[nodes]
        if instance.node_costs is not None:
            columns["node_cost"] = instance.node_costs[nodes]
        if len(instance.terminals):
            columns["terminal"] = np.isin(nodes, instance.terminals)
    elif isinstance(instance, GroupQuery):
        columns["node_cost"] = instance.node_costs[nodes]
        cover = instance.cover(nodes).items()
        groups = ["|".join(name for name, members in cover if node in members) for node in nodes]
        columns["groups"] = np.array(groups, object)
        if len(instance.graph.node_names):
            columns["title"] = np.array([instance.graph.node_title(n) for n in nodes], object)
    if isinstance(instance, GroupQuery) and instance.graph.geographic:
        columns["lon"], columns["lat"] = np.asarray(instance.graph.positions)[nodes].T
    elif instance.positions is not None:
        columns["x"], columns["y"] = instance.positions[nodes].T
    if shares := solution.stability:
        columns |= {"stability": shares.nodes[nodes], "shuffled": shares.shuffled_nodes[nodes]}
    return {name: values.tolist() for name, values in columns.items()}


def route_values(solution: Solution) -> dict[str, list[object]]:
    """The length, kind, load and distance of each edge, as far as the instance has them."""
    columns = route_columns(solution.instance, solution.edge_indices)
    return {name: plain_values(values) for name, values in columns.items()}


def edge_columns(solution: Solution) -> dict[str, list[object]]:
    """What the instance says about each edge."""
    instance, edges = solution.instance, solution.edge_indices
    columns = {"cost": instance.costs}
    if isinstance(instance, Instance):
        if instance.maximise:
            scores = edge_scores(instance)
            columns = {"edge_score": scores} if scores.any() else {}
        elif instance.edge_prizes is not None:
            columns["edge_prize"] = instance.edge_prizes
        if instance.controls.hub_costs is not None:
            columns["hub_cost"] = instance.controls.hub_costs
    if shares := solution.stability:
        columns |= {"stability": shares.edges, "shuffled": shares.shuffled_edges}
    return {name: values[edges].tolist() for name, values in columns.items()}
