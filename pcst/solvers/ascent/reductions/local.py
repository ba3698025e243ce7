"""Cost shifting and tests 5 to 8, 10 and 11 of Leitner et al., which look at one node and its arcs.

They are alternative-based: each shows that some best tree leaves the node out, only passes through
it, or holds it together with a neighbour. The node is then deleted, replaced by an edge, or merged
into that neighbour. Costs and prizes change so that every remaining tree keeps its value.
`_choose_test` holds the conditions, and `_merge_or_delete` and `_bypass` make the changes.

A queue holds the nodes whose surroundings have changed. Each node's slots are a linked list, so
that merging two nodes costs only the arcs of the one being looked at. The same pass applies the
simplest cases of two more: test 4 where the root has a cheaper arc, and test 9 where no arc enters
a node.
"""

from typing import Any, NamedTuple

import numpy as np

from pcst.kernels.jit import helper, kernel
from pcst.model.arrays import Indices, Record, Records
from pcst.solvers.ascent.problem.graph import FIXED, FREE, GONE, INFINITE, Graph
from pcst.solvers.ascent.reductions.catalogue import (
    ASYMMETRIC_ADJACENCY,
    COST_SHIFT,
    DEGREE_ONE,
    DEGREE_TWO,
    LEAST_COST,
    MIN_ADJACENCY,
    MIN_SUCCESSOR,
    SINGLE_SUCCESSOR,
    UNREACHABLE,
)
from pcst.solvers.ascent.reductions.rules import ReductionContext, add_link, is_on

_END = -1
# A hub that absorbs its neighbours one at a time would take quadratic time. So after this many
# visits for each arc, nodes of this degree wait for the next call.
_HUB_DEGREE, _VISITS_AN_ARC = 32, 8

_PLACE = np.dtype(
    [
        ("cheapest", np.int64),  # no arc into the node costs less
        ("slot", np.int32),  # the first of its list
        ("degree", np.int32),  # at least the length of that list
        ("beside", np.int32),  # its slot in the list being cleaned
        ("next_queued", np.int32),
        ("queued", np.bool_),
    ],
    align=True,
)


class _Lists(NamedTuple):
    places: Records  # one more than there are nodes: the last `next_queued` is the queue's end
    following: Indices  # by slot


@kernel
def apply_local_tests(
    graph: Graph, dominators: Indices, cutoff: int, context: ReductionContext
) -> None:
    """Apply the tests until none applies. The graph must be packed before any other use."""
    nodes, arcs, root = graph.nodes, graph.arcs, graph.root
    enabled, count = context.enabled, len(nodes)
    places, following = np.empty(count + 1, _PLACE), np.empty(len(arcs), np.int32)
    lists = _Lists(places, following)
    fixed = 0
    for node in range(count):
        place, record = places[node], nodes[node]
        place.cheapest, place.beside, place.degree = 0, _END, record.last - record.first
        place.slot = record.first if place.degree > 0 else _END
        place.queued, place.next_queued = True, node + 1 if node + 1 < count else _END
        for slot in range(record.first, record.last):
            following[slot] = slot + 1 if slot + 1 < record.last else _END
        fixed += record.status == FIXED
    places[count].next_queued = count - 1
    budget = _VISITS_AN_ARC * len(arcs)

    node = 0 if count > 0 else _END
    while node != _END and not context.flag[0]:
        record, place = nodes[node], places[node]
        if node != root and record.status != GONE and (budget > 0 or place.degree < _HUB_DEGREE):
            budget -= place.degree
            _clean_arc_list(graph, lists, node, context)
            is_fixed = record.status == FIXED
            # Without a root, the node must not go while a tree may have to start at it.
            is_needed_as_start = root < 0 and record.may_start
            if is_needed_as_start and (graph.symmetric or place.degree == 0):
                is_needed_as_start = fixed == is_fixed and record.entry - record.prize < cutoff
            if is_on(enabled, COST_SHIFT) and place.cheapest < INFINITE:
                _shift_costs(graph, lists, node, context)
            test, arc = _choose_test(
                graph, lists, node, dominators[node], is_needed_as_start, enabled
            )
            if test >= 0:
                context.counts[test] += 1
                if test == DEGREE_TWO:
                    _bypass(graph, lists, node, context)
                else:
                    if arc != _END:
                        fixed -= is_fixed and nodes[arcs[arc].tail].status == FIXED
                    _merge_or_delete(graph, lists, node, arc, test, context)
                record.status = GONE
        place.queued = False
        node = place.next_queued


@helper
def _enqueue(places: Records, node: int) -> None:
    if not places[node].queued:
        end = places[len(places) - 1]
        places[node].queued, places[node].next_queued = True, _END
        places[end.next_queued].next_queued = node
        end.next_queued = node


@helper
def _clean_arc_list(graph: Graph, lists: _Lists, node: int, context: ReductionContext) -> None:
    """Unlink dead slots, keep the cheaper of parallel arcs, and note degree and cheapest arc."""
    arcs, (places, following) = graph.arcs, lists
    place = places[node]
    slot, previous = place.slot, _END
    place.degree, place.cheapest = 0, INFINITE
    while slot != _END:
        arc, twin = arcs[slot], arcs[arcs[slot].twin]
        place.cheapest = min(place.cheapest, arc.cost)
        other = places[arc.tail].beside
        if other != _END:
            _keep_cheaper(arcs[other], arc)
            _keep_cheaper(arcs[arcs[other].twin], twin)
            _enqueue(places, arc.tail)
        if min(arc.cost, twin.cost) < INFINITE:
            places[arc.tail].beside = previous = slot
            place.degree += 1
        elif previous == _END:
            place.slot = following[slot]
        else:
            following[previous] = following[slot]
        slot = following[slot]

    # The root is in every tree, so its arc to the node beats all that are no cheaper.
    from_root = _END
    if graph.root >= 0 and is_on(context.enabled, LEAST_COST):
        from_root = places[graph.root].beside
    slot = place.slot
    while slot != _END:
        arc = arcs[slot]
        places[arc.tail].beside = _END
        if from_root != _END and slot != from_root and arcs[from_root].cost <= arc.cost < INFINITE:
            context.counts[LEAST_COST] += 1
            arc.cost = INFINITE
            _enqueue(places, arc.tail)
        slot = following[slot]


@helper
def _keep_cheaper(kept: Record, dropped: Record) -> None:
    if dropped.cost < kept.cost:
        kept.cost, kept.origin = dropped.cost, dropped.origin
    kept.tree_bits |= dropped.tree_bits
    dropped.cost = INFINITE


@helper
def _shift_costs(graph: Graph, lists: _Lists, node: int, context: ReductionContext) -> None:
    """Move as much of the prize as possible into the arcs that enter the node."""
    record, place = graph.nodes[node], lists.places[node]
    amount = place.cheapest if record.status == FIXED else min(place.cheapest, record.prize)
    if amount > 0:
        context.counts[COST_SHIFT] += 1
        record.prize -= amount
        record.entry -= amount
        place.cheapest -= amount
        slot = place.slot
        while slot != _END:
            if graph.arcs[slot].cost < INFINITE:
                graph.arcs[slot].cost -= amount
            slot = lists.following[slot]


@helper
def _choose_test(
    graph: Graph, lists: _Lists, node: int, dominator: int, is_needed_as_start: bool, enabled: int
) -> tuple[int, int]:
    """The test that removes the node, or -1; and the arc to merge along, or none."""
    nodes, arcs, (places, following) = graph.nodes, graph.arcs, lists
    record, place = nodes[node], places[node]
    free = record.status == FREE
    # Is the node worth its cheapest way in? Then a tree that reaches that arc's tail can take it.
    pays = not free or record.prize >= place.cheapest
    entering, leaving = 0, 0
    test, chosen = -1, _END
    slot = place.slot
    while slot != _END:
        cost, back, tail = arcs[slot].cost, arcs[arcs[slot].twin].cost, arcs[slot].tail
        entering += cost < INFINITE
        leaving += back < INFINITE
        if pays and test < 0 and cost == place.cheapest and cost < INFINITE:
            chosen = slot
            if tail == graph.root or tail == dominator:
                test = MIN_SUCCESSOR if is_on(enabled, MIN_SUCCESSOR) else -1
            # In a symmetric graph the edge need only be the cheapest at one of its ends.
            mutual = back < INFINITE and (graph.symmetric or back <= places[tail].cheapest)
            if (
                graph.began_symmetric
            ):  # two different paths would leave the other arcs with false lengths
                mutual &= back - nodes[tail].entry == cost - record.entry
            if test < 0 and mutual and (nodes[tail].status == FIXED or nodes[tail].prize >= back):
                test = MIN_ADJACENCY if back == cost else ASYMMETRIC_ADJACENCY
                test = test if is_on(enabled, test) else -1
        slot = following[slot]

    # A node that does not earn its way in is of no use as a leaf.
    is_no_leaf = free and not is_needed_as_start and record.prize <= place.cheapest
    if is_no_leaf and entering == 0 and is_on(enabled, UNREACHABLE):
        return UNREACHABLE, _END
    if not is_needed_as_start and entering > 0 and is_on(enabled, DEGREE_ONE):
        if is_no_leaf and (place.degree == 1 or leaving == 0):
            return DEGREE_ONE, _END
        if pays and place.degree == 1:
            return DEGREE_ONE, chosen
    if test >= 0:
        return test, chosen
    if pays and not is_needed_as_start and entering == 1 and is_on(enabled, SINGLE_SUCCESSOR):
        return SINGLE_SUCCESSOR, chosen
    if is_no_leaf and place.degree == 2 and is_on(enabled, DEGREE_TWO):
        return DEGREE_TWO, _END
    return -1, _END


@helper
def _merge_or_delete(
    graph: Graph, lists: _Lists, node: int, along: int, test: int, context: ReductionContext
) -> None:
    """Merge the node into the tail of the arc `along`; without an arc, delete it."""
    nodes, arcs, (places, following) = graph.nodes, graph.arcs, lists
    record = nodes[node]
    # After the adjacency tests a tree may enter at either node; otherwise only at the tail.
    either_way = test in (MIN_ADJACENCY, ASYMMETRIC_ADJACENCY)
    kept, extra_cost = _END, 0
    if along != _END:
        forward, backward = arcs[along], arcs[arcs[along].twin]
        kept, extra_cost = forward.tail, backward.cost - forward.cost
        host = nodes[kept]
        add_link(context, host.origin, record.origin, forward.origin, backward.origin)
        host.prize += record.prize - forward.cost
        host.status = max(host.status, record.status)
        host.tree_degree = max(host.tree_degree, record.tree_degree)
        if either_way and graph.root < 0 and record.may_start:  # noqa: SIM102
            if not host.may_start or record.entry + extra_cost < host.entry:
                host.may_start, host.entry, host.start = (
                    True,
                    record.entry + extra_cost,
                    record.start,
                )

    slot, last = places[node].slot, _END
    while slot != _END:
        arc, twin = arcs[slot], arcs[arcs[slot].twin]
        _enqueue(places, arc.tail)
        if kept == _END or arc.tail == kept:
            arc.cost = twin.cost = INFINITE
        else:
            twin.tail = kept
            arc.cost = arc.cost + extra_cost if either_way and arc.cost < INFINITE else INFINITE
        slot, last = following[slot], slot
    if kept != _END:
        following[last], places[kept].slot = places[kept].slot, places[node].slot
        places[kept].degree += places[node].degree


@helper
def _bypass(graph: Graph, lists: _Lists, node: int, context: ReductionContext) -> None:
    """Replace a node between two neighbours by an edge, in the neighbours' own slots."""
    arcs, record = graph.arcs, graph.nodes[node]
    one = lists.places[node].slot
    other = lists.following[one]
    for side in range(2):
        inward, onward = (arcs[one], arcs[other]) if side else (arcs[other], arcs[one])
        joined = arcs[onward.twin]
        joined.tail, joined.twin = inward.tail, inward.twin
        joined.tree_bits &= inward.tree_bits
        if max(inward.cost, joined.cost) < INFINITE:
            joined.cost += inward.cost - record.prize
            path: Any = np.int32(-1)
            joined.origin = add_link(context, path, record.origin, inward.origin, joined.origin)
        else:
            joined.cost = INFINITE
        _enqueue(lists.places, inward.tail)
    arcs[one].cost = arcs[other].cost = INFINITE
    arcs[one].twin, arcs[other].twin = other, one
