"""`pcst.solve`: the way in for instances and NetworkX graphs alike."""

from collections.abc import Hashable
from typing import Any

from pcst.formats.graphs.networkx_graph import from_networkx
from pcst.model.control import Control
from pcst.model.errors import InputError
from pcst.model.solution import Solution, show_in_notebooks
from pcst.solvers import running

_GRAPH_KEYWORDS = ("cost", "prize", "weight", "node_cost", "terminals")


def _player_html(solution: Solution) -> str:
    from pcst.view.bundle import notebook_html  # SciPy would slow `import pcst`

    return notebook_html(solution)


show_in_notebooks(_player_html)


def solve(
    instance: Any,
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
    instance : an `Instance`, a group query, or a NetworkX graph with a `prize` on its nodes and a
        `cost` (or `weight`) on its edges. For a graph, the keywords of `from_networkx` apply.
    algorithm : a name from `pcst.ALGORITHMS`. By default `gw` wherever it serves the problem,
        `improvapp` for groups, and `branch-and-bound` otherwise.
    root : the id of a node that the tree must hold.
    time_limit : seconds after which the best answer so far is returned.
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
    if hasattr(instance, "is_directed"):
        keywords = {name: options.pop(name) for name in _GRAPH_KEYWORDS if name in options}
        instance, root = from_networkx(instance, root=root, **keywords), None
    elif not hasattr(instance, "objective_parts"):
        kind = type(instance).__name__
        raise InputError(
            f"solve takes an instance or a NetworkX graph, not a {kind}; see pcst.read"
        )
    return running.run(
        instance,
        algorithm,
        root=root,
        time_limit=time_limit,
        trace=trace,
        control=control,
        **options,
    )
