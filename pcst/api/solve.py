"""`pcst.solve`: the way in for instances and NetworkX graphs alike."""

import threading
from collections.abc import Hashable, Iterable
from dataclasses import fields, replace
from typing import Any

import numpy as np

from pcst.api.waiting import Reporter, wait_for
from pcst.formats.hints import Hints
from pcst.formats.objects.networkx_graph import from_networkx
from pcst.model.coercion import find_nodes
from pcst.model.errors import InputError, WarningNote, warn_of
from pcst.model.groups import GroupQuery
from pcst.model.instance import NO_QUESTION, Instance
from pcst.model.raster import raster_of
from pcst.model.runs.monitor import Monitor
from pcst.model.solution import Graph, Solution
from pcst.model.terminals import settle_terminals
from pcst.solvers import running
from pcst.solvers.transformations.controls import JOBS, with_controls

_GRAPH_KEYWORDS = frozenset(("weight", *(each.name for each in fields(Hints))))
_GRAPH_METHODS = (
    "is_multigraph",
    "get_edgelist",
    "weighted_edge_list",
)  # NetworkX, igraph, rustworkx
_QUICK = ("gw", "gw-polish")  # in nearly linear time; a thread would cost small calls too much
_HOW_TO_ASK = "give terminals=[...], or prizes: an attribute, prize={node: amount}, or a node table"
_HOW_TO_STOP = (
    " Ctrl-C, or a notebook's stop button, returns the best tree; time_limit= and the algorithm"
    ' "auto" do so by themselves.'
)


def solve(
    instance: object,
    algorithm: str | None = None,
    *,
    root: Hashable | None = None,
    pairs: Iterable[Iterable[Hashable]] | None = None,
    time_limit: float | None = None,
    trace: bool = False,
    control: Monitor | None = None,
    tree_cost: float | None = None,
    sources: Iterable[Hashable] | None = None,
    hub_penalty: float | None = None,
    nodes: int | None = None,
    budget: float | None = None,
    stability: int | None = None,
    **options: Any,
) -> Solution:
    """Find a good tree, or the best one.

    Parameters
    ----------
    instance : an `Instance`, a group query, a NetworkX graph or a SciPy sparse matrix of edge
        costs. For the last two, the keywords of `from_networkx` apply.
        An instance takes `terminals`, by their ids, and `skip_unreachable`.
    algorithm : a name from `pcst.ALGORITHMS`; `auto` gives the best answer that 5 s can find. By
        default `gw` for prizes or terminals on an undirected graph, `auto` for MWCS, `improvapp`
        for groups, and `branch-and-bound` otherwise.
    root : the id of a node that the tree must hold.
    pairs : ask for a Steiner forest, which connects each of these pairs of node ids. A longer tuple
        is a set that must be connected. It takes no prizes, root or controls.
    time_limit : seconds after which the best answer so far is returned. Without one, a search
        reports on standard error after 2 s, and Ctrl-C returns its best tree.
    trace : record the run for the player, which a notebook then shows.
    control : lets another thread watch and stop the run.
    tree_cost : allow any number of trees, or none, each at this price.
    sources : with `tree_cost`, the ids of the nodes at which a tree may start.
    hub_penalty : an edge uv costs this much × log2(degree of u × degree of v) more.
    nodes : scale the prizes until the answer has about this many nodes.
    budget : collect the most prize for at most this cost.
    stability : solve this many times more with noisy costs, and as often with shuffled prizes.
        `noise`, `seed`, `jobs` and `scheduler` go with it; see docs/controls.md.
    **options : the algorithm's own, such as `pruning="gw"` or `trees=3`.

    Returns
    -------
    A `Solution`. Its status is "optimal" only with a proof. The default `gw` (Hegde, Indyk and
    Schmidt's variant of Goemans-Williamson) stays within twice the optimum and proves a bound.

    Examples
    --------
    >>> import networkx as nx
    >>> graph = nx.Graph([("mill", "farm", {"cost": 3}), ("farm", "hut", {"cost": 5})])
    >>> nx.set_node_attributes(graph, {"mill": 9, "farm": 6, "hut": 2}, "prize")
    >>> solution = solve(graph)
    >>> solution.nodes, solution.objective
    (['mill', 'farm'], 5.0)
    """
    graph = _as_instance(instance, root, options)
    if pairs is not None:
        if not isinstance(graph, Instance):
            raise InputError("a group query takes no pairs")
        graph = graph.with_pairs(pairs)
    if not isinstance(instance, Instance | GroupQuery):
        root = None  # it is part of the instance by now
    if isinstance(graph, Instance) and graph.poses_no_question:
        unused = "".join(f" ({note})" for note in graph.notes if "passed over" in note)
        warn_of(
            [WarningNote(f"{NO_QUESTION}, so the answer is a lone node{unused}; {_HOW_TO_ASK}")]
        )
    if not isinstance(control, Monitor | None):
        raise InputError(f"control must be a pcst.Control, not a {type(control).__name__}")
    noise, seed = options.pop("noise", None), options.pop("seed", None)
    graph = with_controls(
        graph,
        sources,
        tree_cost=tree_cost,
        hub_penalty=hub_penalty,
        nodes=nodes,
        budget=budget,
        stability=stability,
        noise=noise,
        seed=seed,
    )
    name = running.choose(graph, algorithm, options).name

    def work(monitor: Monitor | None) -> Solution:
        return answer(
            graph, name, root=root, time_limit=time_limit, trace=trace, monitor=monitor, **options
        )

    is_quick = name in _QUICK and not _stability_runs(graph)
    # Ctrl-C reaches only the main thread, and whoever runs a solver on another watches it there.
    if is_quick or threading.current_thread() is not threading.main_thread():
        solution = work(control)
    else:
        monitor = control or Monitor()
        solution = wait_for(work, monitor, Reporter(monitor, _HOW_TO_STOP))
    warn_of(solution.instance.notes[len(graph.notes) :])
    return solution


def answer(
    graph: Graph,
    algorithm: str | None = None,
    *,
    root: Hashable | None = None,
    time_limit: float | None = None,
    trace: bool = False,
    monitor: Monitor | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    **options: Any,
) -> Solution:
    """Run an algorithm, and then the stability runs that the graph's controls ask for."""
    if jobs is not None or scheduler is not None:
        _check_places(graph, jobs, scheduler)
    solution = running.run(
        graph, algorithm, root=root, time_limit=time_limit, trace=trace, monitor=monitor, **options
    )
    if raster_of(graph):
        from pcst.api.sharing import beside_spanning_tree  # SciPy would slow `import pcst`

        solution = beside_spanning_tree(solution, options)
    if not _stability_runs(graph):
        return solution
    from pcst.api.stability import with_stability  # few calls need processes

    return with_stability(solution, options, time_limit, monitor or Monitor(), jobs, scheduler)


def _stability_runs(graph: Graph) -> int:
    return graph.controls.stability if isinstance(graph, Instance) else 0


def _check_places(graph: Graph, jobs: object, scheduler: object) -> None:
    if not _stability_runs(graph):
        name = "scheduler" if jobs is None else "jobs"
        raise InputError(f"{name} serves stability; give a number of runs for that too")
    if jobs is not None:
        JOBS.checked(jobs)
    if jobs is not None and scheduler is not None:
        raise InputError("give jobs for this machine or a scheduler for a cluster, not both")
    if not isinstance(scheduler, str | None):
        raise InputError(f"scheduler must be the address of a Dask scheduler, not {scheduler!r}")


def _as_instance(given: object, root: Hashable | None, options: dict[str, Any]) -> Graph:
    """The instance that is meant. The keywords that describe it are taken out of `options`."""
    keywords = {name: options.pop(name) for name in _GRAPH_KEYWORDS.intersection(options)}
    if isinstance(given, Instance | GroupQuery):
        return _with_terminals(given, root, **keywords) if keywords else given
    if any(hasattr(given, name) for name in _GRAPH_METHODS):
        return from_networkx(given, root=root, **keywords)
    if hasattr(given, "tocoo"):
        from pcst.formats.objects.sparse import from_sparse  # SciPy would slow `import pcst`

        return from_sparse(given, root=root, **keywords)
    raise InputError(
        "solve takes an instance, a NetworkX graph or a SciPy sparse matrix, not a "
        f"{type(given).__name__}; for files and DataFrames see pcst.read, for arrays pcst.Instance"
    )


def _with_terminals(
    graph: Instance | GroupQuery,
    root: Hashable | None,
    terminals: object = None,
    skip_unreachable: bool | None = None,
    **others: object,
) -> Graph:
    if others or not isinstance(graph, Instance):
        name = min(others, default="terminals")
        raise InputError(f"{name} is a keyword for graphs and matrices, not for an instance")
    absent: list[Hashable] = []
    nodes = np.append(graph.terminals, find_nodes(terminals, graph.labels, "terminal", absent))
    start = graph.root if root is None else graph.index_of(root, "root")
    settled = settle_terminals(
        replace(graph, terminals=nodes, root=start), absent, skip_unreachable
    )
    warn_of(settled.notes[len(graph.notes) :])
    return settled
