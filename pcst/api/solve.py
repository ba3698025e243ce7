"""`pcst.solve`: the way in for instances and NetworkX graphs alike."""

import threading
from collections.abc import Hashable, Iterable
from dataclasses import fields, replace
from functools import partial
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

    The tree minimises the cost of its edges plus the prizes of the nodes that it leaves out.
    `Instance` describes the related problems that are solved too.

    Parameters
    ----------
    instance : Instance, GroupQuery, NetworkX graph or SciPy sparse matrix
        What to solve. Graphs of igraph and rustworkx are taken too. Each stored entry of a matrix
        is an edge with that cost. If a matrix is neither symmetric nor triangular, say what it
        means with ``directed=True`` or ``directed=False``.
    algorithm : str, optional
        A name from `ALGORITHMS`. ``"auto"`` gives the best answer that 5 s can find. The default
        is ``"gw"`` for prizes or terminals on an undirected graph, ``"auto"`` for MWCS,
        ``"improvapp"`` for groups, and ``"branch-and-bound"`` otherwise.
    root : node id, optional
        A node that the tree must hold.
    pairs : list of tuples of node ids, optional
        Ask for a Steiner forest: the cheapest edges that connect the two nodes of each pair. A
        longer tuple is a set of nodes to connect. Pairs go with no prizes, no root and none of
        the arguments from `tree_cost` to `stability`.
    time_limit : float, optional
        The seconds after which the best answer so far is returned.
    trace : bool, default False
        Record the run, so that a notebook shows the solution as an animation.
    control : Control, optional
        Lets another thread stop the run.
    tree_cost : float, optional
        Allow any number of trees, or none, each at this price.
    sources : list of node ids, optional
        With `tree_cost`, each tree must hold one of these nodes.
    hub_penalty : float, optional
        Make edges at nodes with many neighbours dearer. The edge from u to v costs
        `hub_penalty` × log2(degree of u × degree of v) more.
    nodes : int, optional
        Scale the prizes until the answer has about this many nodes.
    budget : float, optional
        Collect the most prize for at most this cost.
    stability : int, optional
        Solve this many times more with noisy costs, and as often with shuffled prizes, to see how
        often each node and edge is chosen. The shares are in the result's `stability`.
    **options
        The algorithm's own options, such as ``pruning="gw"`` or ``trees=3``, and those below. With
        a graph or a matrix, all keywords of `from_networkx` apply too.

    Returns
    -------
    Solution
        Its status is ``"optimal"`` only with a proof. For a prize-collecting Steiner tree, ``"gw"``
        stays within twice the optimum and proves a bound.

    Other Parameters
    ----------------
    terminals : list of node ids, optional
        Further nodes that the tree must hold.
    skip_unreachable : bool, default False
        Go on without the terminals that are absent or cut off, and name them in a warning.
    noise : float, default 0.1
        With `stability`, each cost is multiplied by exp(`noise` × a standard normal draw).
    seed : int, default 0
        The seed of that noise and of the shuffles.
    jobs : int, optional
        Do the `stability` runs in this many processes, not on threads.
    scheduler : str, optional
        Do them on the Dask cluster with this address.

    Raises
    ------
    InputError
        If the input is wrong, or the algorithm does not solve its problem.
    InfeasibleError
        If no tree holds all the required nodes.

    Notes
    -----
    A search without a time limit reports its best tree and its gap on standard error after 2 s,
    and then ever more rarely. Ctrl-C, or a notebook's stop button, makes it return that tree with
    the status ``"stopped"``; a second one raises ``KeyboardInterrupt``. This holds on the main
    thread, and for all algorithms but ``"gw"`` and ``"gw-polish"``, which take nearly linear time.

    References
    ----------
    M. Goemans and D. Williamson. A general approximation technique for constrained forest
    problems. SIAM Journal on Computing, 1995.

    C. Hegde, P. Indyk and L. Schmidt. A fast, adaptive variant of the Goemans-Williamson
    scheme for the prize-collecting Steiner tree problem. 11th DIMACS Challenge Workshop, 2014.

    Examples
    --------
    The farm is worth its road, but the hut is not, unless the tree must hold it.

    >>> import networkx as nx, pcst
    >>> graph = nx.Graph([("mill", "farm", {"cost": 3}), ("farm", "hut", {"cost": 5})])
    >>> nx.set_node_attributes(graph, {"mill": 9, "farm": 6, "hut": 2}, "prize")
    >>> solution = pcst.solve(graph)
    >>> solution.nodes, solution.objective
    (['mill', 'farm'], 5.0)
    >>> pcst.solve(graph, root="hut").nodes
    ['mill', 'farm', 'hut']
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
    keywords = {"time_limit": time_limit, "trace": trace, "monitor": monitor, **options}
    if isinstance(graph, Instance) and raster_of(graph):
        from pcst.api.sharing import solve_on_raster  # SciPy would slow `import pcst`

        graph = graph if root is None else replace(graph, root=graph.index_of(root, "root"))
        name = running.choose(graph, algorithm, options).name
        run = partial(running.run, graph, name, **keywords)
        solution = solve_on_raster(graph, name, options, run)
    else:
        solution = running.run(graph, algorithm, root=root, **keywords)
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
