"""A stand-in for the ``pcst_fast`` package, so that a program need only change its import.

Examples
--------
>>> from pcst.compat import pcst_fast  # in place of: from pcst_fast import pcst_fast
"""

from dataclasses import replace
from typing import SupportsInt

import numpy as np
from numpy.typing import ArrayLike

from pcst.model.arrays import Indices
from pcst.model.coercion import numbers
from pcst.model.errors import InputError
from pcst.model.instance import LARGEST_NUMBER, Instance
from pcst.model.runs.monitor import Monitor
from pcst.model.runs.options import Option
from pcst.solvers.moats.fast.events import grow
from pcst.solvers.moats.finish import unpruned
from pcst.solvers.moats.one_call import one_tree
from pcst.solvers.moats.pruning import KEPT, forest_on, prune_dead_clusters, prune_strongly
from pcst.solvers.moats.scaled import as_scaled

__all__ = ["pcst_fast"]

_PRUNING = Option("pruning", "choice", "gw", "", ("none", "simple", "gw", "strong"))
_MOST_EDGES_IN_ONE_CALL = 20_000  # beyond it, the general way has the better use of memory
_HAIR = 2.0**-36  # a share well above the rounding of a scaled instance


def pcst_fast(
    edges: ArrayLike,
    prizes: ArrayLike,
    costs: ArrayLike,
    root: int = -1,
    num_clusters: int = 1,
    pruning: str = "gw",
    verbosity_level: int = 0,
) -> tuple[Indices, Indices]:
    """Find a prize-collecting Steiner tree or forest, as the ``pcst_fast`` package does.

    It takes and returns the same, but ties may break differently, for better or worse.

    Parameters
    ----------
    edges : array of int, shape (m, 2)
        A row for each edge, with the indices of its ends, counted from 0.
    prizes : array of float
        A prize of 0 or more for each node. An infinite prize forces the node in.
    costs : array of float
        A cost of 0 or more for each edge. An infinite cost bars the edge.
    root : int, default -1
        A node that the tree must hold, or -1 for none.
    num_clusters : int, default 1
        The number of trees. With a root it must be 1.
    pruning : str, default "gw"
        ``"none"`` keeps every edge that went tight, and ``"simple"`` the clusters that growth ended
        with. ``"gw"`` and ``"strong"`` cut off branches, and stay within twice the optimum.
    verbosity_level : int, default 0
        Above 0, one line of figures is printed.

    Returns
    -------
    nodes, edges : array of int32
        The indices of the chosen nodes and of the chosen edges, both sorted.

    Raises
    ------
    InputError
        For a negative number or NaN, an end that is no node's index, or an unknown pruning.

    References
    ----------
    C. Hegde, P. Indyk and L. Schmidt. A fast, adaptive variant of the Goemans-Williamson
    scheme for the prize-collecting Steiner tree problem. 11th DIMACS Challenge Workshop, 2014.

    Examples
    --------
    >>> from pcst.compat import pcst_fast
    >>> nodes, edges = pcst_fast([[0, 1], [1, 2]], [4, 4, 1], [3, 3], -1, 1, "strong", 0)
    >>> nodes.tolist(), edges.tolist()
    ([0, 1], [0])
    """
    if pruning not in _PRUNING.choices:
        pruning = _PRUNING.checked(pruning)
    root, trees = _whole(root, "root"), _whole(num_clusters, "num_clusters")
    if root >= 0 and trees != 1:
        raise InputError("with a root, num_clusters must be 1")
    if trees < 0:
        raise InputError(f"num_clusters must not be negative, but is {trees}")
    if trees == 0:
        return np.empty(0, np.int32), np.empty(0, np.int32)
    if trees == 1 and pruning in ("gw", "strong") and not verbosity_level:
        answer = _in_one_call(edges, prizes, costs, root, pruning == "strong")
        if answer is not None:
            return answer
    usable = None
    try:
        instance = _instance(edges, prizes, costs, root)
    except InputError:  # the rare inputs are sorted out here, at no cost to the usual ones
        if len(numbers(prizes, "prizes")) == np.size(edges) == 0:
            return np.empty(0, np.int32), np.empty(0, np.int32)
        instance, usable = _made_finite(edges, prizes, costs, root)
    if negative := instance.first_negative():
        raise InputError(negative)

    scaled = as_scaled(instance, trees)
    # When a death ties with a merge, the package takes the death. A merge in its place would
    # spend one of the trees on a pair that barely pays, so let prizes run out a hair sooner.
    hasty = scaled if trees == 1 else replace(scaled, prizes=scaled.prizes * (1 - _HAIR))
    growth = grow(hasty, Monitor().flag)
    if verbosity_level > 0:
        print(f"pcst_fast: {len(growth.merges)} merges, {growth.edge_events} edge events")
    kept = (prune_dead_clusters if pruning == "gw" else unpruned)(scaled, growth) == KEPT
    if pruning == "strong":
        nodes, chosen = prune_strongly(scaled, growth.merge_edges, among=kept)
    else:
        if pruning == "none":
            kept[scaled.edges[growth.merge_edges]] = True
        nodes, chosen = forest_on(scaled, growth.merge_edges, kept)
    # The package makes up the number of trees with nodes that have no prize.
    if (lacking := scaled.trees - (len(nodes) - len(chosen))) > 0:
        spare = np.setdiff1d(np.flatnonzero(scaled.prizes == 0), nodes)
        nodes = np.union1d(nodes, spare[-lacking:]).astype(np.int32)
    return nodes, np.sort(chosen if usable is None else usable[chosen])


def _in_one_call(
    edges: ArrayLike, prizes: ArrayLike, costs: ArrayLike, root: int, strong: bool
) -> tuple[Indices, Indices] | None:
    """The quick way for a small graph of plain numbers; None for any other."""
    try:
        costs = np.asarray(costs)
        if costs.ndim != 1 or len(costs) > _MOST_EDGES_IN_ONE_CALL:
            return None
        # These are copies, so the kernel may write to them and has one signature.
        costs = costs.astype(np.float64, "C", "safe")
        prizes = np.asarray(prizes).astype(np.float64, "C", "safe")
        edges = np.asarray(edges).astype(np.int64, "C", "safe")
    except (TypeError, ValueError):
        return None
    if edges.ndim != 2 or prizes.ndim != 1 or not -1 <= root < len(prizes):
        return None
    answer = one_tree(edges, prizes, costs, root, strong)
    return answer if len(answer[0]) else None


def warm_up() -> None:
    pcst_fast([(0, 1)], [1, 1], [1])


def _instance(edges: ArrayLike, prizes: ArrayLike, costs: ArrayLike, root: int) -> Instance:
    # The fields are typed as the arrays that they become.
    return Instance(edges, costs, prizes, root if root >= 0 else None)  # type: ignore[arg-type]


def _whole(number: SupportsInt, name: str) -> int:
    try:
        if int(number) == number:
            return int(number)
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError(f"{name} must be a whole number, not {number!r}")


def _made_finite(
    edges: ArrayLike, prizes: ArrayLike, costs: ArrayLike, root: int
) -> tuple[Instance, Indices]:
    """The same question in numbers that an instance can hold, and the edges that it keeps."""
    prizes, costs = numbers(prizes, "prizes"), numbers(costs, "costs")
    barred, forced = costs == np.inf, prizes == np.inf
    prizes, costs = np.where(forced, 0.0, prizes), np.where(barred, 0.0, costs)
    if max(prizes.max(initial=0), costs.max(initial=0)) > LARGEST_NUMBER * 2.0**-40:
        prizes, costs = prizes * 2.0**-600, costs * 2.0**-600
    whole = _instance(edges, prizes, costs, root)
    prizes[forced] = 2 * (np.abs(costs).sum() + np.abs(prizes).sum()) or 1.0
    usable = np.flatnonzero(~barred).astype(np.int32)
    return replace(whole, edges=whole.edges[usable], costs=costs[usable], prizes=prizes), usable
