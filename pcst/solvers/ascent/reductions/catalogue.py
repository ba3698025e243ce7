"""The list of all reductions. The option `without`, the statistics, the animation and the tests
against brute force all read it.

To add a reduction, give it an entry at the end of this file. Its code must ask `is_on` first, and
add to `counts` each time that it applies. The family says where that code goes:

- "bound" needs reduced costs: `bounds.apply_bounds`.
- "alternative" needs no reduced costs: `local._choose_test` if it removes one node by looking at
  its arcs alone. Otherwise, and if it needs the cutoff, it gets a module of its own that
  `rounds.reduce_once` calls, as it does `paths`. `problem.graph` says what the cutoff measures.
- "voronoi" needs an undirected graph with two fixed nodes: `voronoi.apply_voronoi_tests`.
- "decomposition" runs searches of its own: `search.decomposition`.
- "extended" is too slow for easy graphs: the package `portfolio.extended`.

A test that only deletes or fixes needs no more. One that merges nodes or joins arcs must record
that with `add_link`, so that `history` can undo it. In a symmetric graph, an arc and its twin must
go together.
"""

from collections.abc import Iterable
from typing import Literal, NamedTuple

Family = Literal["bound", "alternative", "voronoi", "decomposition", "extended", "unused"]


class Reduction(NamedTuple):
    number: int  # its bit in a set of reductions, and its place in an array of counts
    family: Family
    title: str
    reason: str  # why it is right, as the animation says it


REDUCTIONS: dict[str, Reduction] = {}  # by the names that `without` takes


def _add(name: str, family: Family, title: str, reason: str) -> int:
    REDUCTIONS[name] = Reduction(len(REDUCTIONS), family, title, reason)
    return REDUCTIONS[name].number


def bits_of(names: Iterable[str]) -> int:
    return sum(1 << REDUCTIONS[name].number for name in set(names))


def numbers_of(*families: Family) -> list[int]:
    return [each.number for each in REDUCTIONS.values() if each.family in families]


# Tests 1 to 11 of Leitner et al., in their order, and cost shifting.
BOUND_ARC = _add(
    "bound-arc", "bound", "Bound-based arc elimination", "no better tree can afford these arcs"
)
BOUND_NODE = _add(
    "bound-node", "bound", "Bound-based node elimination", "no better tree can afford these nodes"
)
BOUND_INCLUSION = _add(
    "bound-inclusion",
    "bound",
    "Bound-based node inclusion",
    "no better tree can leave these nodes out",
)
LEAST_COST = _add("least-cost", "alternative", "Least cost", "another path is no dearer")
MIN_ADJACENCY = _add(
    "min-adjacency",
    "alternative",
    "Minimum adjacency",
    "neighbours that both pay for their cheapest edge go together",
)
ASYMMETRIC_ADJACENCY = _add(
    "asymmetric-adjacency",
    "alternative",
    "Asymmetric minimum adjacency",
    "neighbours go together once their costs are balanced",
)
MIN_SUCCESSOR = _add(
    "min-successor",
    "alternative",
    "Minimum successor",
    "all paths to a node pass one neighbour, whose arc to it is the cheapest",
)
SINGLE_SUCCESSOR = _add(
    "single-successor", "alternative", "Single successor", "there is only one useful way in"
)
UNREACHABLE = _add("unreachable", "alternative", "Non-reachability", "no path leads there")
DEGREE_ONE = _add("degree-one", "alternative", "Degree one", "a leaf pays for its edge or goes")
DEGREE_TWO = _add(
    "degree-two",
    "alternative",
    "Degree two",
    "a tree either passes through a node of degree two or avoids it",
)
COST_SHIFT = _add(
    "cost-shift", "alternative", "Cost shifting", "prizes move into the arcs that collect them"
)

# These are not in that paper. The literature uses "special distance" and "bottleneck Steiner
# distance" for one notion: the first test bounds it by a search near the edge, through nodes with
# prizes, and the second by the Voronoi regions of the fixed nodes.
SPECIAL_DISTANCE = _add(
    "special-distance", "alternative", "Special distance", "a detour by other prizes is no dearer"
)
SPLIT = _add(
    "split",
    "decomposition",
    "Splitting at the root",
    "parts that meet only at the root are solved one by one",
)
ARTICULATION = _add(
    "articulation",
    "decomposition",
    "Splitting at articulation points",
    "the part behind a fixed cut node can be solved by itself",
)
BOTTLENECK = _add(
    "bottleneck",
    "voronoi",
    "Bottleneck Steiner distance",
    "shorter hops from terminal to terminal join the edge's ends",
)
_add("nearest-vertex", "unused", "Nearest vertex", "")  # `without` has always accepted the name
SHORT_LINK = _add(
    "short-link",
    "voronoi",
    "Short link",
    "a region's cheapest way out beats its second, path and all",
)
REACH = _add(
    "reach",
    "extended",
    "Prizes within reach",
    "these prizes are worth more than the way to them from a terminal",
)
NTDK = _add(
    "star",
    "extended",
    "Stars of degree 3 to 5",
    "a best tree need not fork at these nodes, so edges replace the ways through",
)
EXTENSION = _add(
    "extension",
    "extended",
    "Extension along paths",
    "however a tree goes on from these edges, a shortcut or the bound beats it",
)
