"""GKA, of Guha and Khuller: contract the spider or the set of paths with the best ratio.

A spider is a centre with a leg to each of several trees. At first each group is a tree of its own:
the dummy terminal of exENSteiner. A weight is a pair (how many dummy edges, the rest), compared in
that order, so that M never meets a real weight. A dummy keeps only the first edge that joins it,
since a tree that ran through a dummy would fall apart without it.
"""

import math
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from pcst.model.arrays import Floats, Indices
from pcst.model.runs.monitor import Monitor
from pcst.solvers.groups.group_paths import GroupPaths, find_group_paths, path_to_group
from pcst.solvers.groups.method import GroupMethod, GroupResult
from pcst.solvers.groups.narration import GroupNarration
from pcst.solvers.groups.problem import GroupProblem, GroupTree, SearchGraph
from pcst.solvers.groups.trees import span


class _Weight(NamedTuple):
    dummies: Fraction
    rest: float

    def times(self, factor: Fraction) -> "_Weight":
        return _Weight(self.dummies * factor, self.rest * float(factor))


class _Spider(NamedTuple):
    """A path is a spider of two legs."""

    weight: _Weight
    centre: int
    trees: tuple[int, ...]

    @property
    def ratio(self) -> _Weight:
        return self.weight.times(Fraction(1, len(self.trees)))


class _ContractedGraph:
    """The graph with each tree contracted: its nodes and edges are free."""

    def __init__(self, problem: GroupProblem, trees: list[Indices], dummies: list[Indices]) -> None:
        node_costs, weights = problem.node_costs.copy(), problem.graph.weights.copy()
        for nodes in trees:
            node_costs[nodes] = 0.0
            if len(nodes) > 1:
                weights[span(problem, nodes).edges] = 0.0
        graph = SearchGraph(problem.node_count, problem.graph.ends, weights)
        self.problem = replace(problem, graph=graph, node_costs=node_costs, members=trees + dummies)
        self.real, self.count = len(trees), len(trees) + len(dummies)

    def choose(self, group_paths: GroupPaths) -> list[_Spider]:
        spiders = self._best_spiders(group_paths.distance)
        best = min(spiders, key=lambda spider: spider.ratio)
        if len(best.trees) > 2 or self.count == 2:
            return [best]
        wide = min(spiders[1:], key=lambda spider: spider.ratio)
        cap = min(best.ratio.times(Fraction(8, 3)), wide.ratio.times(Fraction(2)))
        paths = [path for path in self._nearest_paths(group_paths.distance) if path.weight <= cap]
        choices = [
            (best.ratio.times(Fraction(2 * self.count)), [best]),
            (wide.ratio.times(Fraction(3 * self.count, 2)), [wide]),
        ]
        if paths:
            dummies, rests = zip(*(path.weight for path in paths), strict=True)
            shrinkage = Fraction(-math.log(1 - len(paths) / self.count))
            choices.insert(
                0, (_Weight(Fraction(sum(dummies)), sum(rests)).times(1 / shrinkage), paths)
            )
        return min(choices, key=lambda choice: choice[0])[1]

    def _best_spiders(self, distance: Floats) -> list[_Spider]:
        """The lightest spider of each size from two up. Legs to real trees hold no M: they lead."""
        order = np.concatenate(
            [
                np.argsort(distance[: self.real], axis=0, kind="stable"),
                np.argsort(distance[self.real :], axis=0, kind="stable") + self.real,
            ]
        )
        totals = (
            np.take_along_axis(distance, order, axis=0).cumsum(axis=0) + self.problem.node_costs
        )
        return [
            self._spider(totals[last, centre], centre, order[: last + 1, centre].tolist())
            for last, centre in enumerate(totals.argmin(axis=1).tolist())
            if last
        ]

    def _nearest_paths(self, distance: Floats) -> list[_Spider]:
        """The path from each tree to its nearest, each pair once, lightest first."""
        paths = {}
        for tree, nodes in enumerate(self.problem.members):
            weights = distance[:, nodes] + self.problem.node_costs[nodes]
            weights[tree] = np.inf
            if self.real > (tree < self.real):
                weights = weights[: self.real]
            other, place = divmod(int(weights.argmin()), len(nodes))
            path = self._spider(weights[other, place], int(nodes[place]), [tree, other])
            paths[frozenset(path.trees)] = path
        # Rounding can close a cycle of equally near trees, and one of its paths is then spare.
        return sorted(paths.values())[: self.count - 1]

    def _spider(self, weight: float, centre: int, trees: list[int]) -> _Spider:
        dummies = sum(tree >= self.real for tree in trees)
        return _Spider(_Weight(Fraction(dummies), float(weight)), centre, tuple(trees))


def _contract(
    problem: GroupProblem, monitor: Monitor, narration: GroupNarration | None
) -> Indices | None:
    # A group of one member is a plain terminal, and needs no dummy.
    trees = _merged([members for members in problem.members if len(members) == 1])
    dummies = [members for members in problem.members if len(members) > 1]
    while len(trees) + len(dummies) > 1:
        state = _ContractedGraph(problem, trees, dummies)
        monitor.report(f"{state.count} trees left", share=1 - state.count / len(problem.members))
        group_paths = find_group_paths(state.problem, list(range(state.count)), monitor.flag)
        if group_paths is None:
            return None
        pinned: dict[int, int] = {}
        for spider in state.choose(group_paths):
            legs = {
                tree: path_to_group(problem, group_paths, tree, spider.centre)
                for tree in spider.trees
            }
            feet = {tree: int(leg.nodes[-1]) for tree, leg in legs.items() if tree >= state.real}
            if any(pinned.get(tree, foot) != foot for tree, foot in feet.items()):
                continue
            pinned |= feet
            body = GroupTree(*map(np.concatenate, zip(*legs.values(), strict=True)))
            trees = [*trees, body.nodes]
            if narration:
                shape = (
                    "A path" if len(legs) == 2 else f"A spider at {narration.title(spider.centre)}"
                )
                sentence = f"{shape} of weight {spider.weight.rest:.4g} joins {len(legs)} trees."
                narration.add(body, sentence, 2 if len(legs) == 2 else 1)
        trees = _merged(trees)
        dummies = [each for tree, each in enumerate(dummies, state.real) if tree not in pinned]
    return trees[0]


def _merged(parts: list[Indices]) -> list[Indices]:
    """Unite the parts that share a node."""
    united: list[set[int]] = []
    for part in parts:
        nodes = set(part.tolist())
        touching = [other for other in united if not nodes.isdisjoint(other)]
        united = [other for other in united if nodes.isdisjoint(other)] + [nodes.union(*touching)]
    return [np.array(sorted(nodes), np.int32) for nodes in united]


def _search(
    problem: GroupProblem, monitor: Monitor, narration: GroupNarration | None
) -> GroupResult:
    best, best_weight, best_part = None, math.inf, problem
    components = problem.shared_components()
    for component in components.reshape(-1, 1):
        if monitor.should_stop:
            return GroupResult(best, interrupted=True)
        part = problem.within(component)
        nodes = _contract(part, monitor, narration if len(components) == 1 else None)
        if nodes is None:
            return GroupResult(best, interrupted=True)
        if (weight := problem.weight(span(problem, nodes))) < best_weight:
            best, best_weight, best_part = nodes, weight, part
    if narration and len(components) > 1:
        _contract(best_part, Monitor(), narration)
    return GroupResult(best)


_METHOD = GroupMethod(
    _search,
    (
        "while several trees are left:",
        "  contract the spider of best ratio,",
        "  or light paths between nearest trees",
    ),
)
solve = _METHOD.solve
warm_up = _METHOD.warm_up
