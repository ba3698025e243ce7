"""Better trees by perturbation and by search on subgraphs (section 5.1 of Leitner et al.).

A heuristic is a function from a `HeuristicInput` to a tree of its graph, or None. To add one, write
such a function and list it in `Heuristics._in_order`. Both `dual-ascent` and `branch-and-bound`
then run it. The tree must start at the graph's root, hold every fixed node and carry its true
value, since the search prunes by that value unchecked; `grow_tree` and `Tree.evaluated` compute it.
A heuristic must change nothing of the graph but its guiding trees. For a spanning tree of some
nodes, call `grow_tree` as the third attempt of `find_tree` does. docs/algorithms/ascent.md says how
to give a heuristic a switch.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from pcst.model.arrays import StopFlag
from pcst.solvers.ascent.dual_ascent import dual_ascent
from pcst.solvers.ascent.heuristics.construction import find_tree
from pcst.solvers.ascent.problem.graph import FIXED, INFINITE, Graph
from pcst.solvers.ascent.problem.subgraphs import induced, thinned
from pcst.solvers.ascent.problem.tree import BEST_TREE_BIT, GUIDING_TREES, Tree, mark_guiding_tree

# The paper's ε, in turn. Larger shares keep the new tree closer to the best one on average, and
# also add more noise.
_PERTURBATIONS = (0.005, 0.05, 0.015, 0.1)


class HeuristicInput(NamedTuple):
    # It is reduced and rooted. What is left of the best tree has BEST_TREE_BIT in its `tree_bits`,
    # and in a search, the tree that followed the last ascent has LATEST_TREE_BIT.
    graph: Graph
    value: int  # of the best tree so far
    flag: StopFlag
    # A short branch-and-bound on any graph, for a tree below a value.
    search: Callable[[Graph, int], Tree | None]


Heuristic = Callable[[HeuristicInput], Tree | None]


@dataclass(frozen=True)
class Heuristics:
    """The fields are the options of the same names."""

    perturbations: int
    subgraphs: bool

    def _in_order(self) -> Iterator[Heuristic]:
        for attempt in range(self.perturbations):
            yield partial(_perturbed_tree, attempt)
        if self.subgraphs:
            yield _search_union_of_trees
            yield _search_saturated_arcs

    def better_trees(self, given: HeuristicInput) -> Iterator[Tree]:
        """Run each heuristic once, and yield the trees that beat all before them."""
        for heuristic in self._in_order():
            if given.flag[0]:
                return
            tree = heuristic(given)
            if tree is not None and tree.value < given.value:
                mark_guiding_tree(given.graph, BEST_TREE_BIT, tree)
                given = given._replace(value=tree.value)
                yield tree


def _perturbed_tree(attempt: int, given: HeuristicInput) -> Tree | None:
    """Algorithm 2. Each attempt perturbs by another share, which also seeds its noise."""
    graph, flag = given.graph, given.flag
    share = _PERTURBATIONS[attempt % len(_PERTURBATIONS)] * (1 + attempt / 1000)
    dual = dual_ascent(graph, flag, guiding_bit=BEST_TREE_BIT, perturbation=share)
    grown = find_tree(graph, dual.slack, dual.start, flag)
    if grown.value == INFINITE:
        return None
    tree = Tree.of(grown)
    mark_guiding_tree(graph, 2 << attempt % (GUIDING_TREES - 1), tree)
    return tree


def _search_union_of_trees(given: HeuristicInput) -> Tree | None:
    graph = given.graph
    inside = graph.nodes["status"] == FIXED
    inside[graph.heads[graph.arcs["tree_bits"] != 0]] = True
    union = induced(graph, inside)
    tree = given.search(union.graph, given.value)
    return None if tree is None else union.lift(tree)


def _search_saturated_arcs(given: HeuristicInput) -> Tree | None:
    slack = dual_ascent(given.graph, given.flag, guiding_bit=BEST_TREE_BIT).slack
    return given.search(thinned(given.graph, slack <= 0), given.value)
