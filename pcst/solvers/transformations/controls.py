"""The controls as users give them: their descriptions, their checks, and the hub penalty."""

from collections.abc import Hashable, Iterable
from dataclasses import replace
from typing import TypeVar

import numpy as np

from pcst.model.arrays import Floats, Indices
from pcst.model.coercion import find_nodes
from pcst.model.controls import NO_CONTROLS, Controls
from pcst.model.errors import InputError
from pcst.model.instance import LARGEST_NUMBER, Instance
from pcst.model.runs.options import Option
from pcst.model.solution import Graph
from pcst.solvers.transformations.forest import TREE_COST

AnyGraph = TypeVar("AnyGraph", Graph, Instance)

HUB_PENALTY = Option(
    "hub_penalty",
    "number",
    0.0,
    "An edge uv costs this much × log2(degree of u × degree of v) more.",
    least=0,
    most=LARGEST_NUMBER / 100,
)
NODES = Option(
    "nodes", "integer", None, "Scale the prizes until the answer has about this many nodes.", (), 1
)
BUDGET = Option(
    "budget",
    "number",
    None,
    "Collect the most prize for at most this cost.",
    least=0,
    most=LARGEST_NUMBER,
)
STABILITY = Option(
    "stability",
    "integer",
    0,
    "Solve this many times with noise on the costs, and as often with shuffled prizes.",
    least=0,
    most=100_000,
)
NOISE = Option(
    "noise",
    "number",
    NO_CONTROLS.noise,
    "The spread of the noise on the costs: 0.1 is about 10 %.",
    least=0,
    most=2,
)
SEED = Option(
    "seed", "integer", NO_CONTROLS.seed, "Fixes the noise and the shuffles.", least=0, most=2**32
)
JOBS = Option(
    "jobs", "integer", None, "Processes for those runs; by default a thread a core.", (), 1, 1024
)
OPTIONS = {
    each.name: each for each in (TREE_COST, HUB_PENALTY, NODES, BUDGET, STABILITY, NOISE, SEED)
}


def with_controls(graph: AnyGraph, sources: object = None, **given: object) -> AnyGraph:
    """The instance with these controls besides its own. None leaves one as it is.

    `sources` are node ids; the other keywords are the names of `OPTIONS`.
    """
    values = {name: OPTIONS[name].checked(x) for name, x in given.items() if x is not None}
    if not values and sources is None:
        return graph
    if not isinstance(graph, Instance):
        raise InputError(f"a group query takes no {min(values, default='sources')}")
    if sources is not None:
        values["sources"] = _source_nodes(graph, sources)
    if (penalty := values.get("hub_penalty")) is not None:
        values["hub_costs"] = penalty * _hub_sizes(graph) if penalty else None
    controls = replace(graph.controls, **values)
    if not controls.stability and (idle := values.keys() & {"noise", "seed"}):
        raise InputError(f"{min(idle)} serves stability; give a number of runs for that too")
    controlled = replace(graph, controls=controls)  # an instance with pairs refuses them here
    _check(graph, controls)
    return controlled


def named_nodes(instance: Instance, texts: Iterable[str]) -> list[Hashable]:
    """The ids of the sources in texts that were typed: each a name, or names between commas."""
    by_name = {str(label): label for label in instance.labels}
    lists = ([text] if text in by_name else map(str.strip, text.split(",")) for text in texts)
    return [by_name.get(name, name) for names in lists for name in names if name]


def _source_nodes(instance: Instance, sources: object) -> Indices:
    nodes = np.unique(find_nodes(sources, instance.labels, "source"))
    if len(nodes) == 0:
        raise InputError("the list of sources is empty; without it, a tree may start anywhere")
    return nodes


def _hub_sizes(instance: Instance) -> Floats:
    """By edge uv: log2(degree of u × degree of v). A degree counts neighbours, not edges."""
    size, ends = instance.node_count, instance.edges.astype(np.int64)
    pairs = np.unique(ends.min(axis=1) * size + ends.max(axis=1))
    links = np.column_stack(np.divmod(pairs, size))
    degrees = np.bincount(links[links[:, 0] != links[:, 1]].ravel(), minlength=size)
    sizes: Floats = np.log2(degrees.clip(1))[ends].sum(axis=1)
    return sizes


def _check(instance: Instance, controls: Controls) -> None:
    if controls.sources is not None and controls.tree_cost is None:
        raise InputError("sources limit where trees start, so give a tree cost too; it may be 0")
    if not controls.sets_size:
        return
    if controls.nodes is not None and controls.budget is not None:
        raise InputError("give a number of nodes or a budget, not both")
    what = "a budget" if controls.nodes is None else "a number of nodes"
    if instance.prizes.max() <= 0 and instance.edge_prizes is None:
        raise InputError(f"{what} chooses among prizes, and this graph has none above 0")
    if instance.maximise and controls.budget is not None:
        raise InputError("MWCS has scores, not costs to budget; ask for a number of nodes instead")
    if not instance.maximise and (negative := instance.first_negative()):
        raise InputError(f"{what} needs costs and prizes of 0 or more, but {negative}")
    if (controls.nodes or 0) > instance.node_count:
        size = instance.node_count
        raise InputError(f"{controls.nodes:,} nodes are asked for, but the graph has only {size:,}")
