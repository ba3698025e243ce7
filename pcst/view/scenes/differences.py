"""Where several answers to one question differ, and what each gains or loses there.

What all answers share falls into pieces. Seen from one common root, an answer reaches each piece by
one edge or path. A *place* holds the ways to one piece in all answers, or a branch that only some
have. Every disputed node and edge lies in one place, so the places add up to the whole difference.
"""

from collections.abc import Mapping, Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components, dijkstra

from pcst.model.arrays import Indices
from pcst.model.claims import controls_of, result_sentence
from pcst.model.groups import GroupQuery
from pcst.model.instance import Instance
from pcst.model.runs.trace import Role, Target, Trace, TraceBuilder
from pcst.model.solution import Graph, Solution
from pcst.model.words import counted, number

_MOST_PLACES_TOLD = 40
_MOST_WORK = 500_000  # places × nodes, since weighing a place takes a pass over the graph
_ROUNDING = 1e-9
_TARGETS: tuple[Target, Target] = ("nodes", "edges")


class Part(NamedTuple):
    """Some nodes and edges of a graph."""

    nodes: Indices
    edges: Indices

    @classmethod
    def of(cls, solution: Solution) -> "Part":
        return cls(solution.node_indices, solution.edge_indices)

    def __and__(self, other: "Part") -> "Part":
        return Part(*map(np.intersect1d, self, other))

    def __or__(self, other: "Part") -> "Part":
        return Part(*map(np.union1d, self, other))

    def __sub__(self, other: "Part") -> "Part":
        return Part(*map(np.setdiff1d, self, other))

    @property
    def size(self) -> int:
        return len(self.nodes) + len(self.edges)


class Change(NamedTuple):
    """What an answer has more than the best one."""

    cost: float
    prize: float

    @property
    def loss(self) -> float:
        return _rounded(self.cost - self.prize, abs(self.cost))


def shared_by(solutions: Sequence[Solution]) -> Part:
    return reduce(Part.__and__, map(Part.of, solutions))


def comparable(everyone: Sequence[Solution], best: Solution) -> list[Solution]:
    """One answer that lacks most of the best would leave the others with nothing in common."""
    nodes = best.node_indices
    near = [x for x in everyone if 2 * np.isin(nodes, x.node_indices).sum() >= len(nodes)]
    differ = any(Part.of(each).size > shared_by(near).size for each in near)
    return near if differ else list(everyone)


def legends(near: Sequence[Solution], everyone: Sequence[Solution]) -> tuple[str, str]:
    """For what the `near` answers share, and for the rest."""
    if len(near) < len(everyone):
        return "shared", "differs"
    return ("in both", "only here") if len(everyone) == 2 else ("in all", "not in all")


def places_of(solutions: Sequence[Solution]) -> list[Part]:
    graph, shared = solutions[0].instance, shared_by(solutions)
    size, disputed = graph.node_count, reduce(Part.__or__, map(Part.of, solutions)) - shared
    piece = _components(size, graph.edges[shared.edges])
    by_size = shared.nodes[np.argsort(-np.bincount(piece)[piece[shared.nodes]], kind="stable")]
    # The items to be grouped are the pieces, of which a disputed node is one, and then the edges.
    links = [np.empty((0, 2), np.int64)]
    for solution in solutions:
        edges = np.setdiff1d(solution.edge_indices, shared.edges)
        ends, depth = graph.edges[edges], _depths(solution, by_size)
        is_child = depth[ends] >= depth[ends[:, ::-1]]
        row, side = np.nonzero(is_child | np.isin(ends, disputed.nodes))
        items = size + np.searchsorted(disputed.edges, edges[row])
        links.append(np.column_stack([items, piece[ends[row, side]]]))
    place = _components(size + len(disputed.edges), np.concatenate(links))
    of_nodes, of_edges = place[piece[disputed.nodes]], place[size:]
    places = np.union1d(of_nodes, of_edges)

    def split(items: Indices, keys: Indices) -> list[Indices]:
        order = np.argsort(keys, kind="stable")
        return np.split(items[order], np.searchsorted(keys[order], places))[1:]

    return list(map(Part, split(disputed.nodes, of_nodes), split(disputed.edges, of_edges)))


def _components(size: int, ends: Indices) -> Indices:
    links = coo_array((np.ones(len(ends)), tuple(ends.T)), (size, size))
    labels: Indices = connected_components(links, directed=False)[1]
    return labels


def _depths(solution: Solution, preferred: Indices) -> Indices:
    """By node: its depth in its tree, from the first of the `preferred` nodes that this holds."""
    size, ends = solution.instance.node_count, solution.instance.edges[solution.edge_indices]
    nodes = np.concatenate([preferred, solution.node_indices])
    if not len(nodes):
        return np.zeros(size, np.int32)
    roots = nodes[np.unique(_components(size, ends)[nodes], return_index=True)[1]]
    links = coo_array((np.ones(len(ends)), tuple(ends.T)), (size, size))
    depths: Indices = dijkstra(links, False, roots, unweighted=True, min_only=True)
    return depths


def change_at(place: Part, solution: Solution, best: Solution) -> Change:
    """What would change in the best answer if it were like this one at the place."""
    graph, before = best.instance, Part.of(best)
    after = (before - place) | (Part.of(solution) & place)
    if not isinstance(graph, Instance):
        old, new = (sum(graph.objective_parts(*each).values()) for each in (before, after))
        return Change(_rounded(new - old, old), 0.0)
    (prize, cost), (new_prize, new_cost) = (graph.prize_and_cost(*x) for x in (before, after))
    return Change(_rounded(new_cost - cost, cost), _rounded(new_prize - prize, prize))


def _rounded(difference: float, scale: float) -> float:
    return difference if abs(difference) > _ROUNDING * abs(scale) else 0.0


def still(solution: Solution, everyone: Sequence[Solution], best: Solution) -> Trace:
    """The answer, with what the others have too faded."""
    return _faded(solution, everyone, best, 0).build(1.0, summary=result_sentence(solution))


def _faded(
    solution: Solution, everyone: Sequence[Solution], best: Solution, bold_from: float
) -> TraceBuilder:
    narration, near, own = TraceBuilder(), comparable(everyone, best), Part.of(solution)
    shared, (agreed, disputed) = shared_by(near) & own, legends(near, everyone)
    role: Role = "faded" if any(Part.of(each).size > shared.size for each in everyone) else "tree"
    for target, common, rest in zip(_TARGETS, shared, own - shared, strict=True):
        narration.mark(target, role, common, 0, legend=agreed, weight=1 + (target == "edges") / 3)
        narration.mark(target, "tree", rest, 0, bold_from, legend=disputed, weight=0.45)
        narration.mark(target, "tree", rest, bold_from, legend=disputed)
    return narration


def tours(solutions: Mapping[str, Solution], best_name: str) -> dict[str, Trace]:
    """For each answer, a step for each place, the costliest first, and at the end all of them."""
    everyone, best = list(solutions.values()), solutions[best_name]
    near = comparable(everyone, best)
    found = sorted(places_of(near), key=lambda place: -place.size)
    if not found:
        return {name: still(each, everyone, best) for name, each in solutions.items()}
    others = [each for each in near if each is not best]

    def stake(place: Part) -> tuple[float, float]:
        changes = [change_at(place, each, best) for each in others]
        return max(abs(each.loss) for each in changes), max(abs(each.cost) for each in changes)

    weighed = found[: max(_MOST_PLACES_TOLD, _MOST_WORK // best.instance.node_count)]
    told = sorted(weighed, key=stake, reverse=True)[:_MOST_PLACES_TOLD]
    heads = [
        f"Place {rank} of {len(found):,}, {_at(best.instance, x)}" for rank, x in enumerate(told, 1)
    ]
    whole = reduce(Part.__or__, map(Part.of, everyone))
    if len(told) < len(found):
        heads.append(f"The other {counted(len(found) - len(told), 'place')}")
        told.append(
            reduce(Part.__or__, map(Part.of, near)) - reduce(Part.__or__, told, shared_by(near))
        )
    traces = {}
    for name, solution in solutions.items():
        narration, own = _faded(solution, everyone, best, bold_from=1), Part.of(solution)
        for rank, (head, place) in enumerate(zip(heads, told, strict=True)):
            start, end = rank / len(told), (rank + 1) / len(told)
            narration.step(
                start, f"{head}: {_verdict(place, solution, best, best_name)}", role="cut"
            )
            lacking, here = (Part.of(best) & place) - own, own & place
            for target, gone, held in zip(_TARGETS, lacking, here, strict=True):
                narration.mark(target, "removed", gone, start, end, legend="left out", weight=1.8)
                narration.mark(target, "cut", held, start, end, legend="this place", weight=2.4)
        total = _verdict(whole, solution, best, best_name)
        if solution is best:
            total = "the others are measured against this one. ← and → step through the places."
        narration.step(1, f"In total: {total}", role="tree")
        traces[name] = narration.build(1.0, summary=result_sentence(solution))
    return traces


def _at(graph: Graph, place: Part) -> str:
    ends, uses = np.unique(graph.edges[place.edges], return_counts=True)
    nodes = place.nodes if len(place.nodes) else ends[uses == uses.max()]
    if isinstance(graph, GroupQuery):
        return f"at {graph.graph.node_title(nodes[0])}"
    assert isinstance(graph, Instance)
    return f"at {graph.describe_node(nodes[graph.prizes[nodes].argmax()])}"


def _verdict(place: Part, solution: Solution, best: Solution, best_name: str) -> str:
    own, theirs = Part.of(solution) & place, Part.of(best) & place
    if solution is best:
        held = [
            counted(len(x), word) for x, word in zip(own, ("node", "edge"), strict=True) if len(x)
        ]
        return f"the best answer has {' and '.join(held) or 'nothing'} here."
    if not (own - theirs).size and not (theirs - own).size:
        return f"the same as {best_name}."
    change = change_at(place, solution, best)
    terms = [
        f"{verb} {number(abs(amount))} {'more' if amount > 0 else 'less'}"
        for verb, amount in zip(("pays", "collects"), change, strict=True)
        if amount
    ]
    if not terms:
        return f"another way than {best_name}'s, at the same cost."
    text = f"{' and '.join(terms)} than {best_name}"
    if len(terms) == 1 or controls_of(best).sets_size:  # there, the two are not to be set off
        return f"{text}."
    net = f"{'loses' if change.loss > 0 else 'gains'} {number(abs(change.loss))}"
    return f"{text}, so it {net if change.loss else 'breaks even'}."
