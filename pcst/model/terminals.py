"""Terminals that a graph lacks, or that no tree can reach: name them all, or go on without them."""

from collections.abc import Hashable, Sequence
from dataclasses import replace

import numpy as np

from pcst.model.arrays import Indices
from pcst.model.errors import InfeasibleError, InputError, WarningNote
from pcst.model.instance import Instance
from pcst.model.questions import Choice
from pcst.model.words import counted

_SKIP = Choice("go on with the other terminals", {"skip_unreachable": True})


def cut_off(instance: Instance) -> Indices:
    """The terminals that no source or root reaches, or those outside the part that has the most."""
    terminals, size = instance.terminals, instance.node_count
    sources = instance.controls.sources
    if len(instance.required) < 2 - (sources is not None):
        return terminals[:0]
    from scipy.sparse import coo_array, csgraph  # slow to import

    links = coo_array((np.ones(instance.edge_count, bool), tuple(instance.edges.T)), (size, size))
    if sources is not None:
        starts = sources if instance.root is None else np.append(sources, instance.root)
        ways = csgraph.dijkstra(
            links.tocsr(), instance.directed, starts, unweighted=True, min_only=True
        )
        return terminals[np.isinf(ways[terminals])]
    if instance.root is not None:
        reached = csgraph.breadth_first_order(links, instance.root, instance.directed, False)
        return terminals[~np.isin(terminals, reached)]
    parts = csgraph.connected_components(links, directed=False)[1]
    sizes = np.bincount(parts)
    best = np.lexsort((-sizes, -np.bincount(parts[terminals], minlength=len(sizes))))[0]
    return terminals[parts[terminals] != best]


def settle_terminals(
    instance: Instance, absent: Sequence[Hashable], skip: bool | None, forest: bool = False
) -> Instance:
    """Refuse the `absent` terminals or, with `skip`, leave out these and all that are cut off.

    Without `skip`, those that are cut off stay, since a forest may yet be asked for.
    """
    if not absent and not skip:
        return instance
    forest &= instance.controls.sources is None
    apart = instance.terminals[:0] if forest or instance.pairs else cut_off(instance)
    causes = []
    if len(absent) == 1:
        causes.append(f"the terminal {absent[0]!r} is not a node of the graph")
    elif absent:
        names = ", ".join(map(repr, absent))
        causes.append(f"{len(absent):,} terminals are not nodes of the graph: {names}")
    causes += [_describe(instance, apart)] if len(apart) else []
    hopeless = bool(absent) and instance.poses_no_question
    if not skip or hopeless:
        raise InputError.asking("; ".join(causes), [] if hopeless else [_SKIP])
    if not causes:
        return instance
    note = f"left out {counted(len(absent) + len(apart), 'terminal')}: {'; '.join(causes)}"
    terminals = np.setdiff1d(instance.terminals, apart)
    return replace(instance, terminals=terminals, notes=(*instance.notes, WarningNote(note)))


def naming_all(error: InfeasibleError, instance: Instance) -> InfeasibleError:
    """A solver stops at the first terminal that it cannot reach. This names them all."""
    apart = cut_off(instance)
    starts_anywhere = instance.controls.tree_cost is not None and instance.controls.sources is None
    if not len(apart) or starts_anywhere or instance.pairs:
        return error
    # On a map, the lines may fail to meet by a little.
    doubts = [
        (note, choice)
        for note in instance.notes
        for question in getattr(note, "questions", ())
        for choice in question.choices
        if choice.hints.keys() & {"snap", "join_crossings"}
    ]
    causes = [error.cause, _describe(instance, apart), *(f"the map has {it}" for it, _ in doubts)]
    return InfeasibleError.asking("; ".join(causes), [*(choice for _, choice in doubts), _SKIP])


def _describe(instance: Instance, apart: Indices) -> str:
    names = ", ".join(str(instance.labels[node]) for node in apart.tolist())
    others = "the other terminals" if instance.root is None else "the root"
    others = others if instance.controls.sources is None else "the sources"
    return f"{names} {'is' if len(apart) == 1 else 'are'} cut off from {others}"
