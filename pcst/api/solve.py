"""`pcst.solve`: the way in for instances and NetworkX graphs alike."""

import math
import threading
import time
from collections.abc import Callable, Hashable
from dataclasses import fields, replace
from typing import Any

import numpy as np

from pcst.api.waiting import Reporter, say, wait_for
from pcst.formats.hints import Hints
from pcst.formats.objects.networkx_graph import from_networkx
from pcst.model.coercion import find_nodes
from pcst.model.control import Control
from pcst.model.errors import Doubt, InputError, warn_of
from pcst.model.groups import GroupQuery
from pcst.model.instance import NO_QUESTION, Instance
from pcst.model.solution import Graph, Solution, show_in_notebooks
from pcst.solvers import running

_GRAPH_KEYWORDS = frozenset(("weight", *(each.name for each in fields(Hints))))
_QUICK = ("gw", "gw-polish")  # in nearly linear time; a thread would cost small calls too much
_LOADING_SECONDS = 5.0  # compiled code that takes longer is not in the cache
_HOW_TO_ASK = "give terminals=[...], or prizes: an attribute, prize={node: amount}, or a node table"
_HOW_TO_STOP = (
    " Ctrl-C, or a notebook's stop button, returns the best tree; time_limit= and the algorithm"
    ' "auto" do so by themselves.'
)


def _player_html(solution: Solution) -> str:
    from pcst.view.bundle import notebook_html  # SciPy would slow `import pcst`

    return notebook_html(solution)


show_in_notebooks(_player_html)


def solve(
    instance: object,
    algorithm: str | None = None,
    *,
    root: Hashable | None = None,
    time_limit: float | None = None,
    trace: bool = False,
    control: Control | None = None,
    **options: Any,
) -> Solution:
    """Find a good tree, or the best one.

    Parameters
    ----------
    instance : an `Instance`, a group query, a NetworkX graph or a SciPy sparse matrix of edge
        costs. For the last two, the keywords of `from_networkx` apply.
        An instance takes `terminals`, by their ids.
    algorithm : a name from `pcst.ALGORITHMS`; `auto` gives the best answer that 5 s can find. By
        default `gw` for prizes or terminals on an undirected graph, `auto` for MWCS, `improvapp`
        for groups, and `branch-and-bound` otherwise.
    root : the id of a node that the tree must hold.
    time_limit : seconds after which the best answer so far is returned. Without one, a search
        reports on standard error after 2 s, and Ctrl-C returns its best tree.
    trace : record the run for the player, which a notebook then shows.
    control : lets another thread watch and stop the run.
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
    graph = _posed(instance, root, options)
    if not isinstance(instance, Instance | GroupQuery):
        root = None  # it is part of the instance by now
    if isinstance(graph, Instance) and graph.poses_no_question:
        unused = "".join(f" ({note})" for note in graph.notes if "passed over" in note)
        warn_of([Doubt(f"{NO_QUESTION}, so the answer is a lone node{unused}; {_HOW_TO_ASK}")])
    if not isinstance(control, Control | None):
        raise InputError(f"control must be a pcst.Control, not a {type(control).__name__}")

    name = running.choose(graph, algorithm, options).name

    def work(control: Control | None) -> Solution:
        return running.run(
            graph, name, root=root, time_limit=time_limit, trace=trace, control=control, **options
        )

    # Ctrl-C reaches only the main thread, and whoever runs a solver on another watches it there.
    if name in _QUICK or threading.current_thread() is not threading.main_thread():
        return work(control)
    return _attended(work, control or Control(), lambda: running.is_warm(name, graph))


def _posed(given: object, root: Hashable | None, options: dict[str, Any]) -> Graph:
    """The instance that is meant. The keywords that describe it are taken out of `options`."""
    keywords = {name: options.pop(name) for name in _GRAPH_KEYWORDS.intersection(options)}
    if isinstance(given, Instance | GroupQuery):
        return _with_terminals(given, **keywords) if keywords else given
    if hasattr(given, "is_multigraph"):
        return from_networkx(given, root=root, **keywords)
    if hasattr(given, "tocoo"):
        from pcst.formats.objects.sparse import from_sparse  # SciPy would slow `import pcst`

        return from_sparse(given, root=root, **keywords)
    raise InputError(
        "solve takes an instance, a NetworkX graph or a SciPy sparse matrix, not a "
        f"{type(given).__name__}; for files and DataFrames see pcst.read, for arrays pcst.Instance"
    )


def _with_terminals(
    graph: Instance | GroupQuery, terminals: object = None, **others: object
) -> Graph:
    if others or not isinstance(graph, Instance):
        name = min(others, default="terminals")
        raise InputError(f"{name} is a keyword for graphs and matrices, not for an instance")
    nodes = find_nodes(terminals, graph.labels, "terminal")
    return replace(graph, terminals=np.append(graph.terminals, nodes))


def _attended(
    work: Callable[[Control], Solution], control: Control, is_warm: Callable[[], bool]
) -> Solution:
    report = Reporter(control, _HOW_TO_STOP)
    compiling_after = time.monotonic() + _LOADING_SECONDS

    def glance() -> None:
        nonlocal compiling_after
        if time.monotonic() > compiling_after and not is_warm():
            say("compiling the solver, which is needed once and can take minutes")
            compiling_after = math.inf
        report()

    return wait_for(work, control, glance)
